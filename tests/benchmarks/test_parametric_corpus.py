"""The benchmark of a folder of sets: its driver, on our side, and its summary."""

import sys
from pathlib import Path

import pytest

from benchmarks.parametric_corpus import outcomes, summary
from benchmarks.results import Run


@pytest.mark.parametrize(("limit", "rounds"), [(30, 1), (0, 2)], ids=["in copies", "in one process"])
def test_the_driver_gives_the_values(tmp_path, limit, rounds):
    texts = ["[n] -> { [i, j] : 0 <= j <= i < n }", "{ [i] : 0 <= i <= 9 }"]
    inputs = []
    for number, (text, points) in enumerate(zip(texts, ([[4], [-1]], [[]]))):
        (path := tmp_path / f"{number}.isl").write_text(text)
        inputs.append({"path": str(path), "points": points})
    inputs += [{"path": str(tmp_path / "missing"), "points": []}] * bool(limit)
    found = outcomes(Path(sys.executable), "ours", inputs, limit, rounds)
    expected = [("done", ["10", "0"]), ("done", ["10"]), ("failed", [])]
    assert [(run.status, values) for run, values in found] == expected[: len(inputs)]


def test_the_summary_has_the_medians_and_the_wins():
    ours = [Run("done", seconds, 0) for seconds in (0.001, 0.003, 0.1, 0.2, 3)]
    theirs = [*(Run("done", seconds, 0) for seconds in (0.002, 0.002, 0.001, 0.9)), Run("stopped", 2, 0)]
    assert summary(ours, theirs, [0, 1, 2]) == [
        "The median of the 3 small ones takes 3.00 ms, against islpy's 2.00 ms: 1.50 times as long.",
        "We are faster on 1 of the 2 that take islpy over 0.5 s.",
    ]
