"""Polyhedra as files of LattE, cdd, Normaliz and isl.

A file has the polyhedron's lattice points, and those of its dilates too wherever the format can say so.
Where it cannot, a note says what differs.
"""

import re
import warnings
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction

from cones.errors import InputError
from cones.faces import cddlib
from cones.integers import Row, Rows, decimal, unit_rows
from cones.polyhedron import Polyhedron


def write_latte(polyhedron: Polyhedron) -> str:
    inequalities, equations, dimension = _linear_system(polyhedron, "LattE")
    units = {row: j for j, row in enumerate(unit_rows(dimension + 1)) if j}
    signs = sorted({units[row] for row in inequalities if row in units})
    # LattE cannot read a matrix without rows.
    rows = [*equations, *(row for row in inequalities if row not in units)] or [(1,) + (0,) * dimension]
    clauses = _clause("linearity", range(1, len(equations) + 1)) + _clause("nonnegative", signs)
    return _text([f"{len(rows)} {dimension + 1}", *map(_row, rows), *clauses])


def write_latte_vertices(polyhedron: Polyhedron) -> str:
    if _is_hull(polyhedron):
        generators, lines, dimension = (
            polyhedron.generators or (),
            polyhedron.lines,
            polyhedron.ambient_dimension,
        )
    else:
        inequalities, equations, dimension = _linear_system(polyhedron, "LattE")
        generators, lines = cddlib.generators(inequalities, equations, dimension)
    if lines or not all(row[0] for row in generators):
        raise InputError("the polyhedron is unbounded, and LattE's vertex lists hold only polytopes")
    return _text([f"{len(generators)} {dimension + 1}", *map(_row, generators)])


def write_cdd(polyhedron: Polyhedron) -> str:
    rows: Sequence[Sequence[int | Fraction]]
    if _is_hull(polyhedron):
        kind, two_sided, dimension = "V", polyhedron.lines, polyhedron.ambient_dimension
        rows = [[Fraction(entry, row[0] or 1) for entry in row] for row in polyhedron.generators or ()]
    else:
        kind, (rows, two_sided, dimension) = "H", _linear_system(polyhedron, "cdd")
        rows = rows if rows or two_sided else [(1,) + (0,) * dimension]
    header = f"{len(two_sided) + len(rows)} {dimension + 1} rational"
    linearity = _clause("linearity", range(1, len(two_sided) + 1))
    return _text(
        [f"{kind}-representation", *linearity, "begin", header, *map(_row, [*two_sided, *rows]), "end"]
    )


def write_normaliz(polyhedron: Polyhedron) -> str:
    _refuse_parameters(polyhedron, "Normaliz")
    if polyhedron.ambient_dimension == 0:
        raise InputError("a Normaliz file needs at least one coordinate")
    inequalities = polyhedron.inequalities + _closed(polyhedron.strict, "Normaliz")
    generators = polyhedron.generators or ()
    if polyhedron.generators is not None and not any(row[0] for row in generators):
        inequalities, generators = ((-1,) + (0,) * polyhedron.ambient_dimension,), ()
    blocks = {
        "vertices": [(*row[1:], row[0]) for row in generators if row[0]],
        "cone": [row[1:] for row in generators if not row[0]],
        "subspace": [row[1:] for row in polyhedron.lines if generators],
        "inhom_inequalities": [(*row[1:], row[0]) for row in inequalities],
        "inhom_equations": [(*row[1:], row[0]) for row in polyhedron.equations],
        "inhom_congruences": [(*row[1:-1], row[0], row[-1]) for row in polyhedron.congruences],
        "inhom_excluded_faces": [(*row[1:], row[0]) for row in polyhedron.excluded_faces],
    }
    if not generators and not inequalities:  # Normaliz would add x >= 0
        blocks["inhom_inequalities"] = [(0,) * polyhedron.ambient_dimension + (1,)]
    lines = [f"amb_space {polyhedron.ambient_dimension}"]
    for name, rows in blocks.items():
        if rows:
            lines += [f"{name} {len(rows)}", *map(_row, rows)]
    return _text([*lines, "NumberLatticePoints"])


def write_isl(polyhedron: Polyhedron) -> str:
    _note_excluded_faces(polyhedron, "isl")
    names = _isl_names(polyhedron.names)
    inequalities, equations = polyhedron.halfspaces
    conditions = [
        *(f"{affine_text(row, names)} = 0" for row in equations),
        *(f"{affine_text(row, names)} >= 0" for row in inequalities),
        *(f"{affine_text(row, names)} > 0" for row in polyhedron.strict),
        *(f"({affine_text(row[:-1], names)}) mod {decimal(row[-1])} = 0" for row in polyhedron.congruences),
    ]
    split = len(names) - len(polyhedron.parameters)
    prefix = f"[{', '.join(names[split:])}] -> " if polyhedron.parameters else ""
    condition = " :\n  " + " and\n  ".join(conditions) if conditions else ""
    return f"{prefix}{{ [{', '.join(names[:split])}]{condition} }}\n"


WRITERS: dict[str, Callable[[Polyhedron], str]] = {
    "latte": write_latte,
    "latte-v": write_latte_vertices,
    "cdd": write_cdd,
    "normaliz": write_normaliz,
    "isl": write_isl,
}


def _is_hull(polyhedron: Polyhedron) -> bool:
    """Whether generators alone describe it, among which is a point."""
    constraints = (polyhedron.inequalities, polyhedron.equations, polyhedron.strict, polyhedron.congruences)
    if any(constraints) or polyhedron.excluded_faces or polyhedron.parameters:
        return False
    return any(row[0] for row in polyhedron.generators or ())


def _linear_system(polyhedron: Polyhedron, program: str) -> tuple[Rows, Rows, int]:
    """Weak inequalities, equations and their number of coordinates."""
    _refuse_parameters(polyhedron, program)
    _note_excluded_faces(polyhedron, program)
    inequalities, equations = polyhedron.halfspaces
    inequalities += _closed(polyhedron.strict, program)
    # m divides b + a.x exactly if b + a.x = m k for one integer k, at every dilation.
    extra = len(polyhedron.congruences)
    if extra:
        warnings.warn(
            f"{program} has no congruences: each became an equation in one more coordinate", stacklevel=2
        )
    quotients = tuple(
        (*row[:-1], *(-row[-1] * entry for entry in unit))
        for row, unit in zip(polyhedron.congruences, unit_rows(extra))
    )
    inequalities, equations = (
        tuple(row + (0,) * extra for row in rows) for rows in (inequalities, equations)
    )
    return inequalities, equations + quotients, polyhedron.ambient_dimension + extra


def _closed(strict: Rows, program: str) -> Rows:
    if strict:
        warnings.warn(
            f"for {program}, each strict inequality became a weak one with the same lattice points; "
            "dilates and volume differ",
            stacklevel=2,
        )
    return tuple((row[0] - 1, *row[1:]) for row in strict)


def _note_excluded_faces(polyhedron: Polyhedron, program: str) -> None:
    if polyhedron.excluded_faces:
        warnings.warn(
            f"{program} has no excluded faces: the count is kept, the Ehrhart series is not", stacklevel=2
        )


def _refuse_parameters(polyhedron: Polyhedron, program: str) -> None:
    if polyhedron.parameters:
        raise InputError(
            f"a {program} file cannot have parameters ({', '.join(polyhedron.parameters)}); use isl"
        )


def is_isl_name(name: str) -> bool:
    """Whether isl reads this as a name, and our own reader too."""
    reserved = (
        "and or not mod min max abs floor ceil ceiling floord ceild exists forall true false implies "
        "infty infinity nan rat _"
    )
    return bool(re.fullmatch(r"[A-Za-z_][A-Za-z0-9_]*", name)) and name.lower() not in reserved.split()


def _isl_names(names: Sequence[str]) -> Sequence[str]:
    return names if all(map(is_isl_name, names)) else [f"x{i + 1}" for i in range(len(names))]


def affine_text(row: Row, names: Sequence[str]) -> str:
    terms = [(entry, name) for entry, name in zip((*row[1:], row[0]), (*names, "")) if entry]
    text = " ".join(
        f"{'-' if entry < 0 else '+'} {name if abs(entry) == 1 and name else decimal(abs(entry))}"
        + (f"*{name}" if abs(entry) != 1 and name else "")
        for entry, name in terms
    )
    return "-" + text[2:] if text.startswith("-") else text[2:] or "0"


def _clause(keyword: str, indices: Sequence[int]) -> list[str]:
    return [f"{keyword} {len(indices)} {_row(indices)}"] if indices else []


def _row(entries: Iterable[int | Fraction]) -> str:
    return " ".join(map(decimal, entries))


def _text(lines: list[str]) -> str:
    return "\n".join(lines) + "\n"
