"""Times counts with parameters against islpy's `card`, each as a whole process that prints its formula.

The two are compared at seeded values: in our pieces, beside them, and anywhere. isl also reads our short formulas.
The exit status is 1 if they differ or this program fails, or if it is slower than the baseline.
With --corpus, the inputs of a folder are timed instead, in a warm process, and must have the values that it lists.
"""

import json
import re
import sys
from dataclasses import replace
from functools import cache
from math import inf
from pathlib import Path
from random import Random

from barvinok import PiecewiseQuasiPolynomial, Polyhedron, count
from barvinok.checks.formulas import points_of
from benchmarks import options as shared
from benchmarks import parametric_corpus, tables
from benchmarks.baseline import Contest
from benchmarks.jobs import DRIVERS, Build, Job
from benchmarks.parametric_instances import INSTANCES
from benchmarks.results import Run
from benchmarks.runner import Runner
from cones.integers import Row

# So many pieces get values of their own, and so many values are drawn without regard to the pieces.
PIECES, ANYWHERE = 20, 30
# isl needs minutes to read a formula with a hundred different floor terms.
READ_FLOORS, READ_LENGTH = 8, 10_000

COLUMNS = ("Instance", "Pieces", "Ours", "`card`", "Ratio", "Values compared")


def _formula_job(text: str, build: Build) -> Job:
    """Its answer is the bytes of the formula."""
    return build.job(["count", "input"], {"input": text}, lambda output: list(output.encode()))


def _values(words: list[str]) -> list[int]:
    """With -1 for infinity."""
    return [-1 if word.startswith("inf") else int(word) for word in words]


def _isl(runner: Runner, text: str, points: list[Row], *mode: str) -> tuple[Run, list[int]]:
    """The run, less the time that the values took; and the values."""
    assert runner.peers is not None
    spent = []

    def values(output: str) -> list[int]:
        *words, seconds = output.splitlines()[-1].split()
        spent.append(float(seconds))
        return _values(words)

    command = [str(runner.peers.python), str(DRIVERS / "card.py"), "input", json.dumps(points), *mode]
    run, found = runner.best(Job(command, {"input": text}, values), runner.cap)
    return replace(run, seconds=run.seconds - max(spent, default=0)), found


def _points(function: PiecewiseQuasiPolynomial) -> list[Row]:
    random, size = Random(0), len(function.parameters)
    pieces = random.sample(function.pieces, min(PIECES, len(function.pieces)))
    inside = [point for piece in pieces for point in points_of(piece, random)]
    beside = [tuple(entry + random.randint(-1, 1) for entry in point) for point in inside[::3]]
    anywhere = [tuple(random.randint(-3, 10 * 2**i) for _ in range(size)) for i in range(ANYWHERE)]
    return sorted({*inside, *beside, *anywhere})


def _compare(name: str, runner: Runner) -> bool:
    """Prints the instance's row, and tells whether all is well."""
    text = INSTANCES[name]
    ours, output = runner.best(_formula_job(text, runner.ours), runner.cap)
    if ours.status != "done":
        print(tables.row([f"`{name}`", "", tables.seconds(ours), "", "", ""]), flush=True)
        return ours.status == "stopped"
    formula, function = bytes(output).decode(), count(Polyhedron.parse(text))
    points = _points(function)
    expected = [-1 if value == inf else value for value in (function(*point) for point in points)]
    theirs, found = _isl(runner, text, points)
    answers = [found] if theirs.status == "done" else []
    verdict = str(len(points)) if answers else ""
    if len(formula) <= READ_LENGTH and len(set(re.findall(r"floor[^/]*/\d+", formula))) <= READ_FLOORS:
        answers.append(_isl(runner, formula, points, "read")[1])
    is_sound = all(answer == expected for answer in answers)
    cells = [f"`{name}`", str(len(function.pieces)), tables.seconds(ours), tables.seconds(theirs)]
    print(
        tables.row([*cells, tables.ratio(ours, theirs), verdict if is_sound else "THEY DIFFER"]), flush=True
    )
    return is_sound


def _contest(name: str) -> Contest:
    """Two builds may write one function in different ways, so their formulas are compared by their values."""
    text = INSTANCES[name]
    points = cache(lambda: json.dumps(_points(count(Polyhedron.parse(text)))))

    def timed(build: Build) -> Job:
        return replace(_formula_job(text, build), answer=lambda output: [bool(output)])

    def values(build: Build) -> Job:
        arguments = ["input", points()]
        return build.script("values_ours.py", arguments, {"input": text}, lambda out: _values(out.split()))

    return Contest(name, timed, values)


def _run() -> bool:
    names = f"instances or patterns, of: {' '.join(INSTANCES)}"
    parser = shared.parser("benchmarks.parametric", __doc__, names, cap=30)
    parser.add_argument("--corpus", type=Path, help="time the inputs that this folder's expected.json lists")
    parser.add_argument(
        "--peer-cap",
        type=shared.seconds,
        default=2,
        help="with --corpus, islpy's seconds (default: %(default)s)",
    )
    options = parser.parse_args()
    if options.corpus:
        if options.baseline or options.command:
            raise ValueError(
                "--corpus times this Python's own build, so it takes no --baseline and no --command"
            )
        runner = shared.runner(options, ("islpy-barvinok",))
        return parametric_corpus.compare(options.corpus, options.names, runner, options.peer_cap)
    chosen = shared.chosen(options.names, INSTANCES)
    if options.baseline:
        return shared.against_baseline(options, map(_contest, chosen))
    runner = shared.runner(options, ("islpy-barvinok",))
    print(tables.heading(COLUMNS))
    failures = [name for name in chosen if not _compare(name, runner)]
    return not failures


if __name__ == "__main__":
    sys.exit(shared.exit_status(_run))
