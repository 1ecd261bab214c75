"""An instance as each program's input, command and answer. None of this is timed."""

import inspect
import json
import os
import re
import subprocess
import sys
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial
from math import factorial
from pathlib import Path
from random import Random
from typing import cast

from barvinok import Polyhedron, read, write
from benchmarks.generators import shuffled
from benchmarks.instances import DUAL, ISL, NORMALIZ, PRIMAL, Instance
from benchmarks.peers import Peers
from benchmarks.problem import Problem, numbers
from cones.integers import Rows

DRIVERS = Path(__file__).parent / "drivers"
# Series are compared at the dilations from 1 to this.
TERMS = 1000

_LATTE_MODES = {DUAL: [], PRIMAL: ["--irrational-all-primal", "--maxdet=500", "--exponential"]}


@dataclass(frozen=True)
class Job:
    command: list[str]
    files: dict[str, str]  # the folder that it runs in
    answer: Callable[[str], list[int]]  # from its output
    times_itself: bool = False  # its output starts with the seconds to report
    environment: dict[str, str] = field(default_factory=dict)  # the variables that differ from ours


@dataclass(frozen=True)
class Build:
    """An installation of this program."""

    python: Path
    command: list[str]
    environment: dict[str, str]

    @classmethod
    def running(cls, command: list[str] | None = None) -> "Build":
        """The one that belongs to this Python."""
        python = Path(sys.executable)
        return cls(python, command or [str(python.with_name("barvinok"))], {})

    @classmethod
    def installed(cls, place: Path) -> "Build":
        """The one that belongs to another Python, or to a virtual environment."""
        python = (place / "bin" / "python" if place.is_dir() else place).absolute()
        if not python.is_file() or not python.with_name("barvinok").is_file():
            raise ValueError(f"{place} is not a Python or a virtual environment with barvinok installed")
        # With our PYTHONPATH it might import our build.
        return cls(python, [str(python.with_name("barvinok"))], {"PYTHONPATH": ""})

    def folder(self) -> str:
        """Where its Python finds the package."""
        script = [str(self.python), "-P", "-c", "import barvinok; print(*barvinok.__path__)"]
        return subprocess.check_output(script, env=os.environ | self.environment, text=True).strip()

    def job(self, arguments: list[str], files: dict[str, str], answer: Callable[[str], list[int]]) -> Job:
        """A run of its command."""
        return Job([*self.command, *arguments], files, answer, environment=self.environment)

    def script(
        self, name: str, arguments: list[str], files: dict[str, str], answer: Callable[[str], list[int]]
    ) -> Job:
        """A run of one of the scripts in drivers/ by its Python."""
        command = [str(self.python), str(DRIVERS / name), *arguments]
        return Job(command, files, answer, environment=self.environment)


def corpus_file(corpus: Path | None, name: str) -> Path | None:
    """The file of that name, at any depth in the folder."""
    return min((path for path in corpus.rglob(name) if path.is_file()), default=None) if corpus else None


class BuiltInstance:
    """An instance, built."""

    def __init__(self, instance: Instance, corpus: Path | None, seed: int, *, shuffle: bool = False) -> None:
        self.instance = instance
        self._text, rng = None, Random(f"{instance.name} {seed}")
        if isinstance(instance.source, str):
            if (path := corpus_file(corpus, instance.source)) is None:
                raise ValueError(f"{instance.name} needs a --corpus with LattE's example {instance.source}")
            with warnings.catch_warnings(action="ignore"):
                built: Polyhedron | list[Polyhedron] | Problem = cast(Polyhedron, read(path))
            self._text = path.read_text()
        else:
            built = instance.source(rng)
        self.problem = built if isinstance(built, Problem) else None
        built = built.polytope if isinstance(built, Problem) else built
        self._batch = built if isinstance(built, list) else [built]
        if shuffle:
            self._batch, self._text = [shuffled(rng, each) for each in self._batch], None
        self.polytope = self._batch[0]
        self._has_vertices = self.polytope.generators is not None
        if instance.dilation != 1:
            self.polytope, self._text = _dilated(self.polytope, instance.dilation), None

    def ours(self, build: Build, threads: int | None) -> Job:
        if self.instance.task == "batch":
            files = {"input": json.dumps([each.inequalities for each in self._batch])}
            job = build.script(
                "batch_ours.py", ["input", *([str(threads)] * bool(threads))], files, _integers
            )
            return replace(job, times_itself=True)
        options = ["input", "--format", self._latte_format(), *(["--threads", str(threads)] * bool(threads))]
        if self.instance.task == "count":
            return build.job(["count", *options], self._latte_file(), _integers)
        if self.instance.task == "volume":
            return build.job(["volume", *options], self._latte_file(), _fraction)
        return build.job(["ehrhart", *options, "--json"], self._latte_file(), _our_terms)

    def plain(self, build: Build) -> Job | None:
        """The plain program, if the instance has one. It is never given shuffled input."""
        if self.problem is None:
            return None
        arguments = [inspect.getfile(self.problem.program), self.problem.program.__name__, "input"]
        answer = _fraction if self.instance.task == "volume" else _integers
        return build.script("run_plain.py", arguments, {"input": json.dumps(self.problem.arguments)}, answer)

    def peer(self, name: str, peers: Peers) -> Job:
        if name == ISL:
            return self._isl(peers)
        return self._normaliz(peers) if name == NORMALIZ else self._latte(peers, _LATTE_MODES[name])

    def latte_text(self) -> str:
        return self._text or write(self.polytope, self._latte_format())

    def _latte_format(self) -> str:
        return "latte-v" if self._has_vertices else "latte"

    def _latte_file(self) -> dict[str, str]:
        return {"input": self.latte_text()}

    def _latte(self, peers: Peers, mode: list[str]) -> Job:
        command = [str(peers.programs / "count"), *mode, *(["--vrep"] * self._has_vertices)]
        # LattE takes a file whose name starts like one of its options for that option.
        files = {"polytope": self.latte_text()}
        if self.instance.task == "volume":
            integrate = [str(peers.programs / "integrate"), "--valuation=volume", "--cone-decompose"]
            return Job([*integrate, *(["--vrep"] * self._has_vertices), "polytope"], files, _latte_volume)
        if self.instance.task == "count":
            return Job([*command, "polytope"], files, lambda output: [int(output.split()[-1])])
        return Job([*command, "--ehrhart-polynomial", "polytope"], files, _latte_terms)

    def _isl(self, peers: Peers) -> Job:
        """isl reads no vertices, so it is given the facets free of charge."""
        if self.instance.task == "batch":
            texts = json.dumps([_isl_set(each, "") for each in self._batch])
            return Job(
                [str(peers.python), str(DRIVERS / "batch_isl.py"), "input"], {"input": texts}, _integers, True
            )
        text = _isl_set(self.polytope, "t" if self.instance.task == "series" else "")
        return Job([str(peers.python), str(DRIVERS / "run_isl.py"), "input"], {"input": text}, _integers)

    def _normaliz(self, peers: Peers) -> Job:
        polytope = self.polytope
        blocks = {
            "vertices": polytope.generators,
            "inhom_inequalities": polytope.inequalities,
            "inhom_equations": polytope.equations,
        }
        cone = {name: [(*row[1:], row[0]) for row in rows] for name, rows in blocks.items() if rows}
        goals: dict[str, tuple[str, Callable[[str], list[int]]]] = {
            "count": ("NumberLatticePoints", _integers),
            "series": ("EhrhartSeries", _normaliz_terms),
            "volume": ("Volume", partial(_normaliz_volume, polytope.ambient_dimension)),
        }
        goal, answer = goals[self.instance.task]
        command = [str(peers.python), str(DRIVERS / "run_normaliz.py"), goal, "input"]
        return Job(command, {"input": json.dumps(cone)}, answer)


def _dilated(polytope: Polyhedron, factor: int) -> Polyhedron:
    def scaled(rows: Rows) -> Rows:
        return tuple((factor * row[0], *row[1:]) for row in rows)

    inequalities, equations = polytope.halfspaces
    return Polyhedron(inequalities=scaled(inequalities), equations=scaled(equations))


def _isl_set(polytope: Polyhedron, parameter: str) -> str:
    """The polytope, or its dilate by a parameter."""
    names = [f"x{i}" for i in range(polytope.ambient_dimension)]
    conditions = [f"{parameter} >= 1"] if parameter else []
    for rows, relation in zip(polytope.halfspaces, (">=", "=")):
        for constant, *normal in rows:
            terms = "".join(f" {entry:+}{name}" for entry, name in zip(normal, names) if entry)
            conditions.append(f"{constant}{parameter}{terms} {relation} 0")
    prefix = f"[{parameter}] -> " if parameter else ""
    return f"{prefix}{{ [{', '.join(names)}] : {' and '.join(conditions)} }}"


def _integers(output: str) -> list[int]:
    return [int(word) for word in output.split()]


def _fraction(output: str) -> list[int]:
    return numbers(Fraction(output))


def _latte_volume(output: str) -> list[int]:
    return _fraction(re.findall(r"Answer: (\S+)", output)[0])


def _normaliz_volume(dimension: int, output: str) -> list[int]:
    """Of a polytope of full dimension. For Normaliz the unit simplex has the volume 1."""
    return numbers(Fraction(*json.loads(output)) / factorial(dimension))


def _expanded(numerator: list[int], periods: list[int]) -> list[int]:
    """The coefficients from q^1 on of numerator / prod(1 - q^period)."""
    terms = (numerator + [0] * (TERMS + 1))[: TERMS + 1]
    for period in periods:
        for t in range(period, TERMS + 1):
            terms[t] += terms[t - period]
    return terms[1:]


def _our_terms(output: str) -> list[int]:
    series = json.loads(output)
    periods = [int(period) for period, power in series["denominator"].items() for _ in range(power)]
    return _expanded(list(map(int, series["numerator"])), periods)


def _normaliz_terms(output: str) -> list[int]:
    numerator, periods, shift = json.loads(output)
    return _expanded([0] * shift + numerator, periods)


def _latte_terms(output: str) -> list[int]:
    terms = re.findall(r"([+-]) (\d+(?:/\d+)?) \* t\^(\d+)", output.strip().rpartition("\n")[2])
    if not terms:
        raise ValueError("no polynomial")
    polynomial = [(Fraction(sign + size), int(power)) for sign, size, power in terms]
    return [int(sum(factor * t**power for factor, power in polynomial)) for t in range(1, TERMS + 1)]
