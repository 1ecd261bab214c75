"""Entry point: picks the subcommand, and turns errors into one line and an exit status."""

import os
import sys
import warnings
from collections.abc import Sequence

from barvinok import BarvinokError, InputError
from barvinok.cli.failures import BROKEN_PIPE, INTERRUPTED, cause_of, status_of
from barvinok.cli.start_up import run_command

# Each is a module of this package with `add_arguments(parser)` and `run(options)`, which may return an exit
# status. Only the one that is asked for is imported: start-up is most of a small job.
COMMANDS = {
    "count": "count the lattice points of a polyhedron",
    "ehrhart": "compute the Ehrhart series and quasi-polynomial",
    "volume": "compute the exact relative volume",
    "genfun": "write the generating function of the lattice points as a short sum",
    "ct": "take the constant term of a rational function, or apply MacMahon's Omega",
    "walks": "count lattice walks with any steps in the plane or a part of it",
    "scalar": "find the differential equation of regular graphs, tableaux or another scalar product",
    "points": "list, number, sample or optimize over the lattice points",
    "symmetries": "find the lattice symmetries, and the orbits of the vertices or extreme rays",
    "plot": "draw a polytope, a vertex cone, an Ehrhart function or chambers",
    "convert": "write a polyhedron in another file format",
    "make": "write a polytope of a standard family",
}


def _note(message: object) -> None:
    # In a terminal the note takes the line of the progress bar, which is then drawn again below it.
    print("\r\x1b[K" * sys.stderr.isatty() + f"note: {message}", file=sys.stderr)


def _fail(message: object, status: int) -> int:
    print(f"barvinok: {message}", file=sys.stderr)
    return status


def main(arguments: Sequence[str] | None = None) -> int:
    # This imports argparse, which must wait until `run_command` has prepared for it.
    from barvinok.cli.command_line import parsed

    options = None
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", UserWarning)
            warnings.showwarning = lambda message, *_, **__: _note(message)
            options = parsed(sys.argv[1:] if arguments is None else arguments, COMMANDS)
            status: int = options.run(options) or 0
        sys.stdout.flush()
    except BarvinokError as error:
        if isinstance(error, InputError) and error.source is None and getattr(options, "file", "-") != "-":
            error.source = getattr(options, "file", None)
        return _fail(error, status_of(error))
    except KeyboardInterrupt:
        return _fail("interrupted", INTERRUPTED)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return BROKEN_PIPE
    except (MemoryError, OSError) as error:
        return _fail(cause_of(error), status_of(error))
    return status


def console() -> int:
    """`main` in a process of its own."""
    return run_command(main)
