"""A cell is a conjunction of equations and inequalities, kept so that it can quickly decide further ones."""

from collections.abc import Hashable, Iterable
from math import gcd

from barvinok.model.logic import Comparison
from barvinok.model.step_forms import FloorAtom, Form, Slopes, combination, floors_of, variable
from cones.faces import cddlib
from cones.integers import Row, dot, times
from cones.lattices.matrices import solution_lattice

# The least and the greatest value, where None means that there is none.
Interval = tuple[int | None, int | None]

_ANY: Interval = (None, None)


class Cell:
    """A polyhedron whose coordinates are atoms. A floor among them has the two rows that define it.

    Attributes:
        equations: Forms that are 0, by their last atom. That has a positive coefficient, and occurs nowhere else.
        bounds: The intervals of linear forms with coprime coefficients, of which the first is positive.
        floors: The floors, each after those that it holds.
        witnesses: Variables of quantifiers, whose values the other variables determine.
        facts: The comparisons as they were added.
    """

    __slots__ = ("_denominator", "_point", "bounds", "equations", "facts", "floors", "witnesses")

    def __init__(self) -> None:
        self.equations: dict[str, Form] = {}
        self.bounds: dict[Slopes, Interval] = {}
        self.floors: tuple[FloorAtom, ...] = ()
        self.witnesses: tuple[str, ...] = ()
        self.facts: tuple[Comparison, ...] = ()
        # A rational point of this cell or of one around it. It often spares a linear program.
        self._point: dict[str, int] = {}
        self._denominator = 1

    def narrowed(
        self, comparisons: Iterable[Comparison], atoms: Iterable[str] = (), witnesses: tuple[str, ...] = ()
    ) -> "Cell | None":
        """A copy with more equations, inequalities, floors and witnesses; None if they plainly contradict."""
        cell = Cell()
        cell.equations, cell.bounds, cell.floors = dict(self.equations), dict(self.bounds), self.floors
        cell.witnesses = self.witnesses + tuple([name for name in witnesses if name not in self.witnesses])
        cell._point, cell._denominator = self._point, self._denominator
        added = tuple(comparisons)
        cell.facts = self.facts + added
        for floor in floors_of([*atoms, *[atom for _, form in added for atom, _ in form.slopes]]):
            if floor not in cell.floors:
                cell.floors += (floor,)
                if not cell._bound(rest_of(floor), 0, floor.modulus - 1):
                    return None
        holds = all(cell._bound(form, 0, 0 if relation == "=" else None) for relation, form in added)
        return cell if holds else None

    def key(self) -> Hashable:
        """Cells with the same key have the same points."""
        return frozenset(self.equations.values()), frozenset(self.bounds.items()), frozenset(self.witnesses)

    def inequalities(self) -> list[Form]:
        """The bounds, as forms that are at least 0."""
        forms = []
        for normal, (low, high) in self.bounds.items():
            if low is not None:
                forms.append(Form(-low, normal))
            if high is not None:
                forms.append(Form(-high, normal).times(-1))
        return forms

    def decides(self, comparison: Comparison) -> bool | None:
        """Whether the comparison holds on the whole cell or on none of it, if the bounds tell at a glance."""
        relation, form = comparison
        low, high = self.range_of(form)
        if relation == ">=":
            return True if low is not None and low >= 0 else False if high is not None and high < 0 else None
        if (low is not None and low > 0) or (high is not None and high < 0):
            return relation == "!="
        return relation == "=" if low == high == 0 else None

    def range_of(self, form: Form) -> Interval:
        """Bounds on the form: by its own interval if it has one, and else by those of its atoms."""
        scale, constant, factor, normal = self._on_normal(form)
        if not normal:
            return -(-constant // scale), constant // scale
        low, high = self.bounds.get(normal) or self._by_atoms(normal)
        if factor < 0:
            low, high = high, low
        return (
            None if low is None else -(-(constant + factor * low) // scale),
            None if high is None else (constant + factor * high) // scale,
        )

    def extent_of(self, form: Form) -> Interval:
        """Bounds on the form by linear programs, for a cell that is not empty."""
        scale, constant, factor, normal = self._on_normal(form)
        if not normal:
            return self.range_of(form)
        atoms = _atoms_of([*self.bounds, normal])
        rows, ((_, *objective),) = (
            dense(self.inequalities(), atoms),
            dense([Form(0, normal).times(factor)], atoms),
        )

        def greatest(sign: int) -> int | None:
            point = cddlib.maximize(times(sign, tuple(objective)), rows) if rows else "unbounded"
            if isinstance(point, str):
                return None
            return (sign * (constant * point[0] + dot(objective, point[1:]))) // (scale * point[0])

        lowest = greatest(-1)
        return None if lowest is None else -lowest, greatest(1)

    def is_empty(self) -> bool:
        """Whether the rows have no rational solution, or the equations no integer one."""
        if sum(form.slopes[-1][1] > 1 for form in self.equations.values()) > 1:
            atoms = _atoms_of(form.slopes for form in self.equations.values())
            solutions = solution_lattice(dense(self.equations.values(), atoms), (), 1 + len(atoms))
            if not solutions or solutions[0][0] != 1:
                return True
        if (
            len(self.bounds) == 1
            or all(len(normal) == 1 for normal in self.bounds)
            or self._holds_its_point()
        ):
            return False
        atoms = _atoms_of(self.bounds)
        point = cddlib.maximize((0,) * len(atoms), dense(self.inequalities(), atoms))
        if isinstance(point, str):
            return True
        self._denominator, self._point = point[0], dict(zip(atoms, point[1:]))
        return False

    def _holds_its_point(self) -> bool:
        point, scale = self._point, self._denominator
        for normal, (low, high) in self.bounds.items():
            value = sum([slope * point.get(atom, 0) for atom, slope in normal])
            if (low is not None and value < low * scale) or (high is not None and value > high * scale):
                return False
        return True

    def _by_atoms(self, normal: Slopes) -> Interval:
        low: int | None = 0
        high: int | None = 0
        for atom, slope in normal:
            least, most = self.bounds.get(((atom, 1),), _ANY)[:: 1 if slope > 0 else -1]
            low = None if low is None or least is None else low + slope * least
            high = None if high is None or most is None else high + slope * most
        return low, high

    def _on_normal(self, form: Form) -> tuple[int, int, int, Slopes]:
        """Numbers s > 0, c and g, and a key n for `bounds`, such that s * form = c + g * n on the cell."""
        scale = 1
        if self.equations:
            for atom in [atom for atom, _ in form.slopes if atom in self.equations]:
                equation = self.equations[atom]
                scale *= equation.slopes[-1][1]
                form = _without(form, atom, equation)
        constant, slopes = form
        if not slopes:
            return scale, constant, 0, ()
        factor = gcd(*[slope for _, slope in slopes]) * (1 if slopes[0][1] > 0 else -1)
        normal = slopes if factor == 1 else tuple([(atom, slope // factor) for atom, slope in slopes])
        return scale, constant, factor, normal

    def _bound(self, form: Form, least: int | None, most: int | None) -> bool:
        """Keeps the form in an interval, and says whether the cell may still have points."""
        scale, constant, factor, normal = self._on_normal(form)
        low = None if least is None else scale * least - constant
        high = None if most is None else scale * most - constant
        if not normal:
            return (low is None or low <= 0) and (high is None or high >= 0)
        if factor < 0:
            low, high = high, low
        old_low, old_high = self.bounds.get(normal, _ANY)
        low = old_low if low is None else -(-low // factor)
        high = old_high if high is None else high // factor
        if low is not None and old_low is not None:
            low = max(low, old_low)
        if high is not None and old_high is not None:
            high = min(high, old_high)
        if low is None or high is None or low < high:
            self.bounds[normal] = low, high
            return True
        self.bounds.pop(normal, None)
        return low == high and self._solve(Form(-low, normal))

    def _solve(self, equation: Form) -> bool:
        """Adds an equation that holds none of the others' last atoms."""
        pivot, slope = equation.slopes[-1]
        equation = equation if slope > 0 else equation.times(-1)
        for atom, other in self.equations.items():
            if any(name == pivot for name, _ in other.slopes):
                constant, slopes = _without(other, pivot, equation)
                divisor = gcd(*[entry for _, entry in slopes])
                if constant % divisor:
                    return False
                self.equations[atom] = Form(
                    constant // divisor, tuple([(name, entry // divisor) for name, entry in slopes])
                )
        self.equations[pivot] = equation
        moved = [normal for normal in self.bounds if any(name == pivot for name, _ in normal)]
        intervals = [self.bounds.pop(normal) for normal in moved]
        return all(self._bound(Form(0, normal), *interval) for normal, interval in zip(moved, intervals))


def rest_of(floor: FloorAtom) -> Form:
    """The remainder that the floor leaves. It is at least 0 and less than the modulus, and that defines the floor."""
    return floor.form.plus(variable(floor), -floor.modulus)


def dense(forms: Iterable[Form], atoms: Iterable[str]) -> list[Row]:
    """The forms as rows on (1, atoms)."""
    columns = {atom: j for j, atom in enumerate(atoms, 1)}
    rows = []
    for constant, slopes in forms:
        row = [constant] + [0] * len(columns)
        for atom, slope in slopes:
            row[columns[atom]] = slope
        rows.append(tuple(row))
    return rows


def _atoms_of(normals: Iterable[Slopes]) -> list[str]:
    return sorted({atom for normal in normals for atom, _ in normal})


def _without(form: Form, pivot: str, equation: Form) -> Form:
    """The form times the coefficient of the equation's last atom, less the multiple of the equation that removes it."""
    return combination(((equation.slopes[-1][1], form), (-dict(form.slopes)[pivot], equation)))
