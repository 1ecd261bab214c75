"""The connection to a Dask scheduler. Only this file imports Dask."""

import logging
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from barvinok.long_runs.signatures import identity
from barvinok.long_runs.units import require_same
from cones.errors import InputError

CONNECT_SECONDS = 10


@contextmanager
def connected(address: str) -> Iterator[Any]:
    """A client whose workers, so far, all run this build. Each unit checks again, for those that join later."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError("a scheduler needs Dask: pip install 'barvinok[cluster]'", address) from None
    # What goes wrong reaches the user as one line from here, and not as Dask's tracebacks.
    logging.getLogger("distributed").setLevel(logging.CRITICAL + 1)
    try:
        client: Any = Client(address, timeout=CONNECT_SECONDS, set_as_default=False, name="barvinok")  # type: ignore[no-untyped-call]
    except OSError:
        raise ConnectionError(f"no Dask scheduler answers at {address}") from None
    except (ValueError, TypeError, RuntimeError) as error:
        raise InputError(
            f"not a scheduler's address, such as tcp://host:8786 ({error!s:.100})", address
        ) from None
    with client:
        workers = client.run(identity, on_error="return")
        for worker, theirs in workers.items():
            if isinstance(theirs, ImportError | AttributeError):
                raise InputError(f"the worker {worker} lacks barvinok {identity()[0]} ({theirs})", address)
            if isinstance(theirs, tuple | list):
                require_same(theirs, identity(), f"the worker {worker}", address)
        if not workers:
            warnings.warn(f"{address} has no workers yet; waiting for them", stacklevel=1)
        yield client
