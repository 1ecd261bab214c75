"""Times counts with parameters against islpy's `card`, each as a whole process that prints its formula.

isl then reads both formulas, and they are compared at seeded values: in our pieces, beside them, and anywhere.
The exit status is 1 if they differ or this program fails.
"""

import argparse
import compileall
import json
import subprocess
import sys
from fnmatch import fnmatch
from math import inf
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from barvinok import Polyhedron
from barvinok.parametric import parametric_count
from barvinok.parametric.checks import points_of
from barvinok.parametric.piecewise import PiecewiseQuasiPolynomial
from benchmarks import peers
from benchmarks.jobs import DRIVERS, Job
from benchmarks.parametric_instances import INSTANCES
from benchmarks.results import Run
from benchmarks.runner import Runner
from cones.integers import Row

ROOT = Path(__file__).parent.parent
# So many pieces get values of their own, and so many values are drawn without regard to the pieces.
PIECES, ANYWHERE = 40, 40

HEADING = "| Instance | Pieces | Ours | `card` | Ratio | Values compared |\n| --- |" + " ---: |" * 5


def _parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.parametric", description=__doc__)
    parser.add_argument("names", nargs="*", help=f"instances or patterns, of: {' '.join(INSTANCES)}")
    parser.add_argument("--peers", type=Path, default=ROOT / ".peers", help="the peers' environment")
    parser.add_argument("--cap", type=float, default=30, help="the most seconds for a program (default: 30)")
    options = parser.parse_args()
    for pattern in options.names:
        if not any(fnmatch(name, pattern) for name in INSTANCES):
            parser.error(f"no instance is called {pattern!r}")
    return options


def _timed(runner: Runner, command: list[str], text: str) -> tuple[Run, str]:
    outputs = [""]

    def keep(output: str) -> list[int]:
        outputs.append(output)
        return [len(output)]

    run, _ = runner.best(Job([*command, "input"], {"input": text}, keep), runner.cap)
    return run, outputs[-1]


def _values(python: Path, formula: str, points: list[Row]) -> list[int | float]:
    with TemporaryDirectory(prefix="benchmark-") as folder:
        Path(folder, "formula").write_text(formula)
        output = subprocess.check_output(
            [python, DRIVERS / "card.py", "formula", json.dumps(points)], cwd=folder, text=True
        )
    return [inf if word == "infty" else int(word) for word in output.split()]


def _points(function: PiecewiseQuasiPolynomial) -> list[Row]:
    random, size = Random(0), len(function.parameters)
    pieces = random.sample(function.pieces, min(PIECES, len(function.pieces)))
    inside = [point for piece in pieces for point in points_of(piece, random)]
    beside = [tuple(entry + random.randint(-1, 1) for entry in point) for point in inside[::3]]
    anywhere = [tuple(random.randint(-3, 10 * 2**i) for _ in range(size)) for i in range(ANYWHERE)]
    return sorted({*inside, *beside, *anywhere})


def _seconds(run: Run) -> str:
    return "failed" if run.status == "failed" else ">" * (run.status == "stopped") + f"{run.seconds:.2f}"


def _compare(name: str, runner: Runner, python: Path) -> bool:
    """Prints the instance's row, and tells whether all is well."""
    text = INSTANCES[name]
    ours, our_formula = _timed(runner, [*runner.command, "count"], text)
    theirs, their_formula = _timed(runner, [str(python), str(DRIVERS / "card.py")], text)
    pieces = ratio = verdict = ""
    is_sound = ours.status != "failed"
    if ours.status == "done":
        function = parametric_count(Polyhedron.parse(text))
        pieces = str(len(function.pieces))
        if theirs.status != "failed":
            ratio = ">" * (theirs.status == "stopped") + f"{theirs.seconds / ours.seconds:.1f}"
        if theirs.status == "done":
            points = _points(function)
            called = [function(*point) for point in points]
            is_sound = all(
                _values(python, formula, points) == called for formula in (our_formula, their_formula)
            )
            verdict = str(len(points)) if is_sound else "THEY DIFFER"
    print(
        f"| `{name}` | {pieces} | {_seconds(ours)} | {_seconds(theirs)} | {ratio} | {verdict} |", flush=True
    )
    return is_sound


def main() -> int:
    options = _parse()
    environment = peers.install(options.peers, ("islpy-barvinok",))
    for package in ("barvinok", "ehrhart", "cones"):
        compileall.compile_dir(ROOT / package, quiet=2)
    runner = Runner([str(Path(sys.executable).with_name("barvinok"))], environment, options.cap, race=False)
    print(HEADING)
    chosen = [name for name in INSTANCES if any(fnmatch(name, pattern) for pattern in options.names or "*")]
    failures = [name for name in chosen if not _compare(name, runner, environment.python)]
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
