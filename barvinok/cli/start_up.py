"""Shortens the start of a process that runs one command. Never for a process that imports the library."""

import gc
import sys
from collections.abc import Callable
from importlib import import_module
from importlib.util import find_spec, module_from_spec

# All that most jobs use of python-flint. Its other types take as long again to load.
_FLINT_TYPES = ("fmpz", "fmpq", "fmpz_mat", "fmpq_mat", "fmpz_poly", "fmpq_poly")


def run_command(main: Callable[[], int]) -> int:
    # Collecting among the imports, and again at exit, would be a fifth of a small job.
    gc.set_threshold(100_000)
    _load_flint_on_demand()
    try:
        return main()
    finally:
        gc.freeze()


def _load_flint_on_demand() -> None:
    """Puts off the package's `__init__` until something other than the common types is asked of it."""
    spec = None if "flint" in sys.modules else find_spec("flint")
    if spec is None or (loader := spec.loader) is None:
        return
    package = sys.modules["flint"] = module_from_spec(spec)

    def attribute(name: str) -> object:
        if name in _FLINT_TYPES:
            try:
                import_module("flint.pyflint")
                return getattr(import_module(f"flint.types.{name}"), name)
            except ImportError:  # another release may be laid out in another way
                pass
        vars(package).pop("__getattr__", None)
        loader.exec_module(package)
        return getattr(package, name)

    vars(package)["__getattr__"] = attribute
