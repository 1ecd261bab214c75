"""Compares `barvinok ct` with no flag against each forced backend, as whole commands.

    python -m benchmarks.constant_terms [FOLDER]

It takes each file FOLDER/*.ct, and then a few generated problems. A cell holds the seconds on the clock and the bytes
that were printed. A star marks a result that stayed a short sum.
"""

import argparse
import json
import os
import signal
import subprocess
import sys
from collections.abc import Mapping, Sequence
from itertools import cycle
from pathlib import Path
from time import perf_counter
from typing import NamedTuple

from barvinok.elliott.problems import hdd, sdd

FLAGS = {"no flag": (), "geometric": ("--backend", "geometric"), "algebraic": ("--backend", "algebraic")}


def inequalities(rows: Sequence[Mapping[int, int]], marks: Sequence[str]) -> str:
    """The series of the natural solutions, where a row maps unknowns to their coefficients in a form >= 0."""
    factors = (
        f"(1 - {mark}" + "".join(f"*l{i}^({row[j]})" for i, row in enumerate(rows) if j in row) + ")"
        for j, mark in enumerate(marks)
    )
    return f"nonnegative: {', '.join(f'l{i}' for i in range(len(rows)))}\n1/({'*'.join(factors)})"


def diamonds(count: int) -> str:
    """Plane partition diamonds, with a variable for each part."""
    covers = ((0, 1), (0, 2), (1, 3), (2, 3))
    rows = [{3 * i + above: 1, 3 * i + below: -1} for i in range(count) for above, below in covers]
    return inequalities(rows, [f"x{j + 1}" for j in range(3 * count + 1)])


def lecture_hall(parts: int, letters: str) -> str:
    """Lecture hall partitions, whose parts take the letters in turn."""
    rows = [{i + 1: i + 1, i: -i - 2} for i in range(parts - 1)]
    return inequalities(rows, [letter for letter, _ in zip(cycle(letters), range(parts))])


def polygons(sides: int) -> str:
    """The partitions whose parts are the sides of a polygon, which may be flat."""
    rows = [{i + 1: 1, i: -1} for i in range(sides - 1)]
    rows.append(dict.fromkeys(range(sides - 1), 1) | {sides - 1: -1})
    return inequalities(rows, [f"x{j + 1}" for j in range(sides)])


class Outcome(NamedTuple):
    cell: str
    route: str = ""


def timed(text: str, flags: Sequence[str], limit: float) -> Outcome:
    command = [sys.executable, "-m", "barvinok", "ct", "-", "--json", *flags]
    began, pipe = perf_counter(), subprocess.PIPE
    with subprocess.Popen(
        command, stdin=pipe, stdout=pipe, stderr=pipe, text=True, start_new_session=True
    ) as run:
        try:
            out, notes = run.communicate(text, timeout=limit)
        except subprocess.TimeoutExpired:
            os.killpg(run.pid, signal.SIGKILL)
            return Outcome(f"over {limit:g} s")
    seconds = perf_counter() - began
    if run.returncode:
        return Outcome("refused")
    fields = json.loads(out)
    star = "*" * ("short sum" in notes)
    return Outcome(f"{seconds:.2f} s, {len(fields['expression'])}{star}", fields.get("route", ""))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path, nargs="?", help="a folder of .ct files")
    parser.add_argument("--limit", type=float, default=3.0, help="the seconds that one command may take")
    options = parser.parse_args()
    paths = sorted(options.folder.glob("*.ct")) if options.folder else []
    problems = {path.stem: path.read_text() for path in paths}
    if options.folder and not problems:
        parser.error(f"{options.folder} holds no .ct file")
    problems |= {
        "12 diamonds": diamonds(12),
        "lecture hall, 11 parts": lecture_hall(11, "xy"),
        "9-gons": polygons(9),
        "G_5": hdd(5),
        "W_5": sdd(5),
    }
    print(f"| Problem | Route | {' | '.join(FLAGS)} |\n|---|---|{'---:|' * len(FLAGS)}")
    for name, text in problems.items():
        outcomes = [timed(text, flags, options.limit) for flags in FLAGS.values()]
        print(
            f"| {name} | {outcomes[0].route} | {' | '.join(outcome.cell for outcome in outcomes)} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
