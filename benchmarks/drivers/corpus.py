"""corpus.py PROGRAM FILE LIMIT ROUNDS: reads and counts a JSON list of inputs, by `ours` or by `isl`.

An input has a `path`, perhaps an `isl` text, and the `points` at which to evaluate. For each, one line of JSON gives
the least CPU seconds of all rounds and the values, or says "stopped" or "failed". With a LIMIT other than 0, each input
runs once in a copy of the warm process, which gets so many seconds. Otherwise all run in this one.
"""

import json
import os
import signal
import sys
import time
import traceback
import warnings
from collections.abc import Callable
from operator import methodcaller
from pathlib import Path
from typing import Any

WARM_UP = ["[n] -> { [x, y] : x, y >= 0 and 3x + 5y <= n }", "{ [x] : exists y : 0 <= x = 2y <= 9 or x = 3 }"]

# Takes an input to its formula, and that takes a point to the text of its value.
Counter = Callable[[dict[str, Any]], Callable[[list[int]], str]]


def ours() -> Counter:
    import barvinok

    warnings.simplefilter("ignore")

    def counted(entry: dict[str, Any]) -> Callable[[list[int]], str]:
        found: Any = barvinok.count(barvinok.read(entry["path"]))
        return lambda point: str(found(*point) if callable(found) else found)

    return counted


def isl() -> Counter:
    import islpy  # type: ignore[import-not-found, unused-ignore]

    def counted(entry: dict[str, Any]) -> Callable[[list[int]], str]:
        if "isl" in entry:
            function = methodcaller("card")(islpy.Set(entry["isl"]))
        else:
            function = methodcaller("sum")(islpy.PwQPolynomial(Path(entry["path"]).read_text()))

        def value(values: list[int]) -> str:
            point = islpy.Point.zero(function.get_domain_space())
            for position, number in enumerate(values):
                point = point.set_coordinate_val(islpy.dim_type.param, position, islpy.Val(str(number)))
            return str(function.eval(point))

        return value

    return counted


def timed(counted: Counter, entries: list[dict[str, Any]], rounds: int) -> None:
    seconds, functions = [float("inf")] * len(entries), {}
    for _ in range(rounds):
        for number, entry in enumerate(entries):
            began = time.process_time()
            functions[number] = counted(entry)
            seconds[number] = min(seconds[number], time.process_time() - began)
    signal.setitimer(signal.ITIMER_REAL, 0)
    for number, entry in enumerate(entries):
        print(json.dumps([seconds[number], list(map(functions[number], entry["points"]))]), flush=True)


def timed_in_copy(counted: Counter, entry: dict[str, Any], limit: float) -> None:
    if not (child := os.fork()):
        signal.setitimer(signal.ITIMER_REAL, limit)
        try:
            timed(counted, [entry], 1)
        except Exception:
            traceback.print_exc()
            os._exit(1)
        os._exit(0)
    if status := os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]):
        print(json.dumps("stopped" if status == -signal.SIGALRM else "failed"), flush=True)


def main(program: str, file: str, limit: str, rounds: str) -> None:
    counted, entries = {"ours": ours, "isl": isl}[program](), json.loads(Path(file).read_text())
    for text in WARM_UP:
        (path := Path(file).with_name("warm-up.isl")).write_text(text)
        counted({"path": str(path), "isl": text})
    if float(limit):
        for entry in entries:
            timed_in_copy(counted, entry, float(limit))
    else:
        timed(counted, entries, int(rounds))


if __name__ == "__main__":
    main(*sys.argv[1:])
