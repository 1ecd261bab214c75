"""Runs a call that ignores signals in a child process, so that Ctrl-C can end it."""

import pickle
import subprocess
import sys
from collections.abc import Callable
from typing import TypeVar, cast

Result = TypeVar("Result")

_CHILD = """
import pickle, sys
sys.set_int_max_str_digits(0)
sys.path[:] = pickle.load(sys.stdin.buffer)
function, arguments = pickle.load(sys.stdin.buffer)
pickle.dump(function(*arguments), sys.stdout.buffer)
"""


def call_in_child(
    function: Callable[..., Result], *arguments: object, timeout: float | None = None
) -> Result:
    """`function(*arguments)`, for a function at the top level of a module."""
    request = pickle.dumps(sys.path) + pickle.dumps((function, arguments))
    command = [sys.executable, "-P", "-c", _CHILD]
    try:
        child = subprocess.run(command, input=request, capture_output=True, check=False, timeout=timeout)
    except subprocess.TimeoutExpired:
        raise TimeoutError from None
    if child.returncode:
        last_words = child.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise ChildProcessError(f"{function.__name__} ended with status {child.returncode}: {last_words}")
    return cast(Result, pickle.loads(child.stdout))
