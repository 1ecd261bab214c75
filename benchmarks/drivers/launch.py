"""launch.py SECONDS COMMAND...: runs a command for at most so long, and prints its status, time and peak KiB.

A child's peak memory starts at its parent's, so this is a small process of its own. The command's output goes
to the files `stdout` and `stderr`.
"""

import contextlib
import os
import resource
import signal
import sys
import time


def stop(*_: object) -> None:
    with contextlib.suppress(ProcessLookupError):
        os.killpg(child, signal.SIGKILL)


# A program that wants more than half of the memory fails, rather than the machine.
half = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") // 2
with contextlib.suppress(ValueError):
    resource.setrlimit(resource.RLIMIT_DATA, (half, half))
files = [(0, os.devnull), (1, "stdout"), (2, "stderr")]
actions = [(os.POSIX_SPAWN_OPEN, number, name, os.O_RDWR | os.O_CREAT, 0o600) for number, name in files]
start = time.perf_counter()
child = os.posix_spawnp(sys.argv[2], sys.argv[2:], os.environ, file_actions=actions, setpgroup=0)
for cause in (signal.SIGALRM, signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
    signal.signal(cause, stop)
signal.setitimer(signal.ITIMER_REAL, float(sys.argv[1]))
_, status, usage = os.wait4(child, 0)
seconds = time.perf_counter() - start
signal.setitimer(signal.ITIMER_REAL, 0)
print(
    os.waitstatus_to_exitcode(status), seconds, usage.ru_maxrss // (1024 if sys.platform == "darwin" else 1)
)
