"""The connection to a Dask scheduler. Only this file imports Dask."""

import logging
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any

from barvinok.long_runs.signatures import identity
from barvinok.long_runs.units import require_same
from cones.errors import InputError

CONNECT_SECONDS = 10

_ADDRESS = re.compile(r"((tcp|tls|ucx|wss?)://)?([\w.-]+|\[[0-9a-fA-F:.]+\]):[0-9]{1,5}")


@contextmanager
def connected(address: str) -> Iterator[Any]:
    """A client whose workers, so far, all run this build. Each unit checks again, for those that join later."""
    with _silenced(), _client(address) as client:
        workers = client.run(identity, on_error="return")
        for worker, theirs in workers.items():
            if isinstance(theirs, ImportError | AttributeError):
                raise InputError(f"the worker {worker} lacks barvinok {identity()[0]} ({theirs})", address)
            if isinstance(theirs, tuple | list):
                require_same(theirs, identity(), f"the worker {worker}", address)
        if not workers:
            warnings.warn(f"{address} has no workers yet; waiting for them", stacklevel=1)
        yield client


def _client(address: str) -> Any:
    try:
        distributed = import_module("distributed")
    except ImportError:
        raise InputError(
            "a scheduler needs Dask: install the extra, with pip install '.[cluster]' in a checkout", address
        ) from None
    # A client that fails on its address takes 20 seconds to close.
    if not _ADDRESS.fullmatch(address):
        raise InputError(
            f"expected a scheduler's address such as tcp://host:8786, not {address!r:.60}", "--scheduler"
        )
    try:
        return distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False, name="barvinok")
    except OSError:
        raise ConnectionError(f"no Dask scheduler answers at {address}") from None
    except (ValueError, TypeError, RuntimeError) as error:
        raise InputError(f"Dask cannot connect: {error!s:.200}".splitlines()[0], address) from None


@contextmanager
def _silenced() -> Iterator[None]:
    """What goes wrong reaches the command's user as one line, and not as Dask's log."""
    before = logging.root.manager.disable
    logging.disable()
    try:
        yield
    finally:
        logging.disable(before)
