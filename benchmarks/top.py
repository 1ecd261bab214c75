"""Times `barvinok ehrhart --top K` against LattE's `top-ehrhart-knapsack`, and compares their coefficients."""

import re
import sys
from fractions import Fraction
from math import gcd, prod
from random import Random

import barvinok
from benchmarks import options as shared
from benchmarks import tables
from benchmarks.jobs import Job
from benchmarks.runner import Runner

COLUMNS = ("Weights", "K", "Ours", "LattE", "Ratio", "Values")
DILATIONS = (0, 1, 2 * 3 * 5 * 7 * 11, 10**30 + 7)


def _multiples(factors: list[int]) -> list[int]:
    """A seeded six-digit multiple of each factor. LattE needs weights without a common factor."""
    random = Random(0)
    while True:
        weights = [factor * random.randint(10**5 // factor + 1, (10**6 - 1) // factor) for factor in factors]
        if gcd(*weights) == 1:
            return weights


def _sharing_factors() -> list[int]:
    """Each of six primes divides all the weights but two."""
    primes = (2, 3, 5, 7, 11, 13)
    return _multiples([prod(p for i, p in enumerate(primes) if j // 2 != i) for j in range(20)])


# The weights, and the numbers of coefficients. A weight 1 makes the equation an inequality in the other unknowns.
INSTANCES = {
    "random-20": (_multiples([1] * 20), (3, 6)),
    "random-20-and-1": ([*_multiples([1] * 20), 1], (3,)),
    "random-200": (_multiples([1] * 200), (3,)),
    "small-factors-20": (_sharing_factors(), (3, 5, 7)),
    "large-factor-20": (_multiples([1] * 2 + [99991] * 18), (3, 5)),
    "1-to-20": (list(range(1, 21)), (12,)),
}


def latte_values(text: str, t: int) -> list[Fraction]:
    """The coefficients in LattE's output, highest first."""
    text = re.sub(r"MOD\( t \* \((\S+)\), 1 \)", lambda match: str(t * Fraction(match[1]) % 1), text)
    return [_bracketed_value(formula) for formula in re.findall(r"coeff\w+:= (.*);", text)]


def _bracketed_value(formula: str) -> Fraction:
    """LattE puts brackets around every operation, so each pair holds one operand or two."""
    groups: list[list[Fraction | str]] = [[]]
    for number, sign in re.findall(r"(-?[0-9]+(?:/[0-9]+)?)|(\S)", f"({formula})"):
        if sign == "(":
            groups.append([])
        elif sign == ")":
            value = _operation(*groups.pop())
            groups[-1].append(value)
        else:
            groups[-1].append(sign or Fraction(number))
    return Fraction(groups[0][0])


def _operation(first: Fraction | str, sign: Fraction | str = "+", second: Fraction | str = "0") -> Fraction:
    left, right = Fraction(first), Fraction(second)
    if sign == "^":
        return left ** int(right)
    return (
        left / right if sign == "/" else {"+": left + right, "-": left - right, "*": left * right}[str(sign)]
    )


def _compare(name: str, count: int, runner: Runner) -> bool:
    """Prints the instance's row, and tells whether all is well."""
    assert runner.peers is not None
    weights = INSTANCES[name][0]
    knapsack = barvinok.families.knapsack(1, weights)
    arguments, files = ["ehrhart", "input", "--top", str(count)], {"input": barvinok.write(knapsack, "latte")}
    ours, output = runner.best(runner.ours.job(arguments, files, _bytes), runner.cap)
    program = str(runner.peers.programs / "top-ehrhart-knapsack")
    script = f'"$0" -f input --all-k {count} -o output > log && grep ^coeff output'
    files = {"input": " ".join(map(str, [len(weights), *weights]))}
    theirs, their_output = runner.best(Job(["sh", "-c", script, program], files, _bytes), runner.cap)
    verdict = ""
    if ours.status == theirs.status == "done":
        top, text = barvinok.top_coefficients(knapsack, count), bytes(their_output).decode()
        agrees = all(latte_values(text, t) == [top.coefficient(k, t) for k in top.powers] for t in DILATIONS)
        verdict = "agree" if agrees and bytes(output).decode() == f"{top}\n" else "THEY DIFFER"
    times = [tables.seconds(ours), tables.seconds(theirs), tables.ratio(ours, theirs)]
    print(tables.row([f"`{name}`", str(count), *times, verdict]), flush=True)
    return ours.status != "failed" and verdict != "THEY DIFFER"


def _bytes(output: str) -> list[int]:
    return list(output.encode())


def _run() -> bool:
    names = f"instances or patterns, of: {' '.join(INSTANCES)}"
    options = shared.parser("benchmarks.top", __doc__, names, cap=8).parse_args()
    if options.baseline:
        raise ValueError("this benchmark compares only with LattE")
    chosen, runner = (
        shared.chosen(options.names, INSTANCES),
        shared.runner(options, ("passagemath-latte-4ti2",)),
    )
    print(tables.heading(COLUMNS))
    verdicts = [_compare(name, count, runner) for name in chosen for count in INSTANCES[name][1]]
    return all(verdicts)


if __name__ == "__main__":
    sys.exit(shared.exit_status(_run))
