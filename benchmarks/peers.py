"""The peers' own Python environment, kept apart from ours."""

import json
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

# barvinok, Normaliz and LattE, each as a wheel with its libraries.
PACKAGES = ("islpy-barvinok", "PyNormaliz", "passagemath-latte-4ti2")

_DESCRIBE = """
import importlib.metadata, json, sysconfig
versions = {each.name.lower().replace("_", "-"): each.version for each in importlib.metadata.distributions()}
print(json.dumps([versions, sysconfig.get_path("platlib")]))
"""


@dataclass(frozen=True)
class Peers:
    python: Path
    programs: Path  # LattE's `count`, and the cddlib programs that it calls
    versions: dict[str, str]


def install(folder: Path, packages: tuple[str, ...] = PACKAGES) -> Peers:
    """Makes the environment if it is not there, and installs those packages that it lacks."""
    python = folder.absolute() / "bin" / "python"
    if not python.exists():
        subprocess.run([sys.executable, "-m", "venv", folder], check=True)
    versions, library = json.loads(subprocess.check_output([python, "-I", "-c", _DESCRIBE]))
    if missing := [name for name in packages if name.lower() not in versions]:
        print(f"installing {', '.join(missing)} in {folder}", file=sys.stderr)
        subprocess.run(
            [python, "-m", "pip", "install", "-q", "--disable-pip-version-check", *missing], check=True
        )
        versions, library = json.loads(subprocess.check_output([python, "-I", "-c", _DESCRIBE]))
    return Peers(
        python, Path(library, "sage_wheels", "bin"), {name: versions[name.lower()] for name in packages}
    )
