"""Times the inputs of a folder against islpy's `card` or `sum`.

A time is the CPU time of reading and counting in a warm process. The ratio is islpy's time over ours.

The folder's expected.json lists the inputs. Each has the name of its `file` and some `values`, which are an `answer`
`at` a list of parameters. A set also has its `isl` text, and any other file is a polynomial that isl can read.
"""

import json
import subprocess
from collections.abc import Sequence
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from benchmarks import options as shared
from benchmarks import tables
from benchmarks.jobs import DRIVERS
from benchmarks.results import Run
from benchmarks.runner import Runner

# An input is small if islpy needs at most this many seconds.
SMALL_SECONDS = 0.5

COLUMNS = ("Input", "Ours, ms", "islpy, ms", "Ratio", "Values")


class Outcome(NamedTuple):
    run: Run
    values: list[str]


def outcomes(python: Path, program: str, inputs: Sequence[Any], limit: float, rounds: int) -> list[Outcome]:
    """Of one run of the driver, whose description explains the arguments."""
    with TemporaryDirectory(prefix="benchmark-") as folder:
        (file := Path(folder, "inputs.json")).write_text(json.dumps(inputs))
        command = [str(python), str(DRIVERS / "corpus.py"), program, str(file), str(limit), str(rounds)]
        lines = map(json.loads, subprocess.check_output(command, text=True).splitlines())
    return [
        Outcome(Run("done", line[0], 0), line[1])
        if isinstance(line, list)
        else Outcome(Run(line, limit, 0), [])
        for line in lines
    ]


def compare(folder: Path, patterns: Sequence[str], runner: Runner, peer_cap: float) -> bool:
    """Prints the table and its summary, and tells whether we gave all the listed values."""
    assert runner.peers is not None
    listed = {entry["file"]: entry for entry in json.loads((folder / "expected.json").read_text())}
    names = shared.chosen(patterns, listed)
    inputs = [
        {
            **listed[name],
            "path": str(folder.absolute() / name),
            "points": [v["at"] for v in listed[name]["values"]],
        }
        for name in names
    ]
    programs = ((runner.ours.python, "ours", runner.cap), (runner.peers.python, "isl", peer_cap))
    ours, theirs = (outcomes(python, program, inputs, limit, 1) for python, program, limit in programs)
    # Where we took longer than islpy was allowed, it gets twice our time.
    for i, (run, _) in enumerate(ours):
        if run.status == "done" and theirs[i].run.status == "stopped" and run.seconds >= peer_cap:
            (theirs[i],) = outcomes(runner.peers.python, "isl", [inputs[i]], 2 * run.seconds, 1)
    small = [i for i, (run, _) in enumerate(theirs) if run.status == "done" and run.seconds <= SMALL_SECONDS]
    # The quick ones are timed again, all in one process.
    for (python, program, _), found in zip(programs, (ours, theirs)):
        quick = [i for i in small if found[i].run.status == "done" and found[i].run.seconds <= SMALL_SECONDS]
        for i, outcome in zip(
            quick, outcomes(python, program, [inputs[i] for i in quick], 0, runner.repeats)
        ):
            found[i] = outcome
    print(tables.heading(COLUMNS))
    right = 0
    for name, our, their in zip(names, ours, theirs):
        expected = [value["answer"] for value in listed[name]["values"]]
        right += (is_right := our.run.status == "done" and our.values == expected)
        verdict = "right" if is_right else "WRONG" if our.run.status == "done" else "NONE"
        verdict += ", islpy differs" * (their.run.status == "done" and their.values != expected)
        times = (tables.seconds(Run(run.status, 1000 * run.seconds, 0)) for run in (our.run, their.run))
        print(tables.row([f"`{name}`", *times, tables.ratio(our.run, their.run), verdict]))
    print(f"\n{right} of {len(names)} inputs have the listed values.")
    print(*summary([our.run for our in ours], [their.run for their in theirs], small), sep="\n")
    return right == len(names)


def summary(ours: Sequence[Run], theirs: Sequence[Run], small: Sequence[int]) -> list[str]:
    """Sentences on the inputs with these numbers, which are small, and on the others."""
    lines = []
    if small:
        our, their = (1000 * median(runs[i].seconds for i in small) for runs in (ours, theirs))
        lines.append(
            f"The median of the {len(small)} small ones takes {our:.2f} ms, against islpy's {their:.2f} ms: "
            f"{our / their:.2f} times as long."
        )
    if large := [i for i, run in enumerate(theirs) if i not in small and run.status != "failed"]:
        wins = sum(ours[i].status == "done" and ours[i].seconds < theirs[i].seconds for i in large)
        lines.append(f"We are faster on {wins} of the {len(large)} that take islpy over {SMALL_SECONDS} s.")
    return lines
