"""Removes the quantifiers of a condition, or at least gives each of them a unique witness."""

from collections.abc import Callable, Collection, Iterable, Sequence
from itertools import count, islice
from math import prod
from typing import NamedTuple

from barvinok.model.logic import (
    FALSE,
    Comparison,
    Condition,
    Junction,
    Quantified,
    all_of,
    any_of,
    exists,
    free_variables,
    is_zero,
    negation,
    with_values,
)
from barvinok.model.step_forms import Form, floors_of, form_of, variable
from barvinok.sets import isl_divs
from barvinok.sets.cells import Cell, rest_of
from barvinok.sets.last_witness import last_witness
from barvinok.sets.projection import Constraint, simplified_projection, slabs_of, with_floors
from barvinok.sets.splitting import cells_of, conjuncts
from barvinok.sets.sums import sums_of_multiples
from cones.faces.outline import shadow_rows
from cones.forms.blocks import independent_blocks
from cones.integers import Rows

# A table of sums is preferred to a Gröbner basis if it has at most this many intervals, by the number of unknowns. An
# interval is counted in a millisecond, and these are about the times of the bases and their cells on random images.
FEW_INTERVALS = (0, 0, 10, 100, 1000)
# Where nothing else is left, a table may have this many intervals, and this many values of witnesses are listed.
MANY_CASES = 20_000
# So many values of witnesses are listed without asking isl, which often needs fewer cases but may stall.
FEW_CASES = 300
# From this many unknowns on a Gröbner basis often takes seconds, so it is first tried to list the witnesses.
MANY_UNKNOWNS = 5
# So many witnesses are listed in about a second. Where nothing else is left, twenty times as many may be.
FEW_POINTS = 500_000
MANY_POINTS = 20 * FEW_POINTS
# If a Gröbner basis is not quickly found, a row with at most so many values is set to each in turn. The results
# overlap, and making them disjoint is slow for more.
MAX_LAYERS = 4


class _Origin(NamedTuple):
    """The projection that a quantifier with a unique witness stands for."""

    # As it was given, and after the easy steps. Those leave a context, outside which the quantifier does not matter.
    inequalities: Sequence[Constraint]
    equations: Sequence[Constraint]
    rows: list[Constraint]
    context: list[Condition]


class Eliminator:
    """Conditions that are equivalent to the given ones. One object names all the new variables of a set."""

    def __init__(self) -> None:
        # No reader lets a name hold a control character.
        self._names = (f"\x01{number}" for number in count())
        self._projections: dict[Condition, Condition] = {}
        # Both are keyed by the variables of a quantifier with a unique witness.
        self._origins: dict[tuple[str, ...], _Origin] = {}
        self._listings: dict[tuple[str, ...], Condition] = {}

    def with_unique_witnesses(self, condition: Condition) -> Condition:
        """Each quantifier that is left has a unique witness, and no quantifier in its body."""
        return _with_quantifiers_changed(condition, self._projection)

    def without_quantifiers(self, unique: Condition) -> Condition:
        """For a result of `with_unique_witnesses`, or a part of one."""
        return _with_quantifiers_changed(unique, self._listing)

    def for_disjoint_cells(self, unique: Condition) -> Condition:
        """The same, but the quantifiers stay that splitting will not negate."""
        return all_of(
            part if part[0] == "exists" else self.without_quantifiers(part) for part in conjuncts(unique)
        )

    def _projection(self, quantified: Quantified) -> Condition:
        if quantified not in self._projections:
            names: list[str] = []
            body = self._pulled_out(quantified, names)
            self._projections[quantified] = self._projected(names, body)
        return self._projections[quantified]

    def _pulled_out(self, condition: Condition, names: list[str]) -> Condition:
        """The condition without quantifiers. Those that say `exists` add new names for their variables to `names`."""
        if isinstance(condition, Comparison):
            return condition
        if isinstance(condition, Junction):
            join = all_of if condition.word == "and" else any_of
            return join([self._pulled_out(part, names) for part in condition.parts])
        if condition.word == "not exists":
            return self.without_quantifiers(self.with_unique_witnesses(condition))
        body, is_outermost = condition.body, not names
        if is_outermost:
            names += condition.names
        else:
            fresh = {name: next(self._names) for name in condition.names}
            names += fresh.values()
            body = with_values(body, {name: variable(new) for name, new in fresh.items()})
        return self._pulled_out(body, names)

    # exists u, v (A and B(u) and C(v)) = A and exists u B(u) and exists v C(v)
    def _projected(self, names: Sequence[str], body: Condition) -> Condition:
        free, groups = _grouped(conjuncts(body), names)
        for group in groups:
            if all(part[0] in (">=", "=") for part in group):
                free.append(self._shadow(group, names))
            else:
                cells = cells_of(all_of(group), "overlapping")
                free.append(any_of(self._shadow(cell.facts, names) for cell in cells))
        return all_of(free)

    def _shadow(self, parts: Sequence[Condition], names: Collection[str]) -> Condition:
        """The condition that these equations and inequalities hold for some values of the named variables."""
        facts = [part for part in parts if isinstance(part, Comparison)]
        atoms = dict.fromkeys(atom for _, form in facts for atom, _ in form.slopes)
        floors = [floor for floor in dict.fromkeys(floors_of(atoms)) if not floor.variables.isdisjoint(names)]
        unknowns = [*names, *floors]
        inequalities = [_constraint(form, unknowns) for relation, form in facts if relation == ">="]
        equations = [_constraint(form, unknowns) for relation, form in facts if relation == "="]
        for floor in floors:
            rest = rest_of(floor)
            sides = (rest, rest.times(-1).shifted(floor.modulus - 1))
            inequalities += [_constraint(side, unknowns) for side in sides]
        return self._solvable(inequalities, equations)

    def _solvable(self, inequalities: Sequence[Constraint], equations: Sequence[Constraint]) -> Condition:
        found, rows = simplified_projection(inequalities, equations)
        if not rows or FALSE in found:
            return all_of(found)
        size = len(rows[0].normal)
        few = FEW_INTERVALS[min(size, len(FEW_INTERVALS) - 1)]
        if few and (table := sums_of_multiples(inequalities, equations, few)):
            return table
        if size >= MANY_UNKNOWNS and (table := _by_listing(inequalities, equations, FEW_POINTS, few)):
            return table
        names = tuple(islice(self._names, size))
        forms = [row.known.plus(form_of(0, zip(names, row.normal))) for row in rows]
        if (simpler := _simpler_systems(rows, forms, found)) is not None:
            return all_of([*found, *(self._solvable(system, ()) for system in simpler)])
        layers = _layers(rows)
        if (
            body := last_witness(forms, tuple(row.normal for row in rows), is_last_resort=not layers)
        ) is None:
            table = sums_of_multiples(inequalities, equations, MANY_CASES)
            table = table or _by_listing(inequalities, equations, MANY_POINTS, MANY_CASES)
            if table is None and layers:
                return all_of([*found, any_of(self._solvable(rows, [layer]) for layer in layers)])
            return table or all_of([*found, isl_divs.projection(rows)])
        self._origins[names] = _Origin(inequalities, equations, rows, found)
        return all_of([*found, exists(names, body)])

    def _listing(self, unique: Quantified) -> Condition:
        if unique.names not in self._listings:
            self._listings[unique.names] = self._listed(unique)
        return self._listings[unique.names]

    def _listed(self, unique: Quantified) -> Condition:
        """On each cell of last witnesses, some row with unknowns has few values. They are tried one by one."""
        names = unique.names
        inequalities, equations, rows, context = self._origins[names]
        if len(names) == 1:
            return with_floors(rows)
        if table := sums_of_multiples(inequalities, equations, FEW_INTERVALS[-1]):
            return table
        cells = cells_of(all_of([*context, unique.body]), "disjoint")
        choices = [(cell, ranges) for cell in cells if (ranges := _bounded_rows(cell, names))]
        # The last unknown needs no trying.
        cases = sum(prod(size for size, _, _ in ranges[: len(names) - 1]) for _, ranges in choices)
        if cases > FEW_CASES and (shorter := isl_divs.quick_projection(rows)) is not None:
            return shorter
        if cases > MANY_CASES:
            return isl_divs.projection(rows)
        found = []
        for cell, ((size, low, form), *_) in choices:
            for value in range(low, low + size):
                if (equation := is_zero(form.shifted(-value))) != FALSE:
                    found.append(self.without_quantifiers(self._shadow([*cell.facts, equation], names)))
        return any_of(found)


def _with_quantifiers_changed(condition: Condition, change: Callable[[Quantified], Condition]) -> Condition:
    """`change` is given the outermost quantifiers, as `exists`."""
    if isinstance(condition, Comparison):
        return condition
    if isinstance(condition, Junction):
        join = all_of if condition.word == "and" else any_of
        return join(_with_quantifiers_changed(part, change) for part in condition.parts)
    found = change(condition._replace(word="exists"))
    return found if condition.word == "exists" else negation(found)


def _layers(rows: Sequence[Constraint]) -> list[Constraint]:
    """Equations of which one must hold, for the few values of some row; none if no row has so few."""
    thin = [slab for slab in slabs_of(rows) if slab[1] < MAX_LAYERS]
    row, width = min(thin, key=lambda slab: slab[1], default=(rows[0], -1))
    return [Constraint(row.known.shifted(-value), row.normal) for value in range(width + 1)]


def _by_listing(
    inequalities: Sequence[Constraint], equations: Sequence[Constraint], most_points: int, most_intervals: int
) -> Condition | None:
    from barvinok.sets.listed_image import listed_image

    return listed_image(inequalities, equations, most_points, most_intervals)


def _constraint(form: Form, unknowns: Sequence[str]) -> Constraint:
    slopes = dict(form.slopes)
    normal = tuple([slopes.pop(atom, 0) for atom in unknowns])
    return Constraint(Form(form.constant, tuple(slopes.items())), normal)


def _grouped(
    parts: Iterable[Condition], names: Collection[str]
) -> tuple[list[Condition], list[Sequence[Condition]]]:
    """The parts that hold none of the named variables, and groups of the others that share none of them."""
    free: list[Condition] = []
    groups: dict[frozenset[str], list[Condition]] = {}
    for part in parts:
        if not (held := free_variables(part).intersection(names)):
            free.append(part)
            continue
        touched = [key for key in groups if key & held]
        members = [member for key in touched for member in groups.pop(key)]
        groups[held.union(*touched)] = [*members, part]
    return free, list(groups.values())


def _simpler_systems(
    rows: Sequence[Constraint], forms: Sequence[Form], context: Iterable[Condition]
) -> list[list[Constraint]] | None:
    """Systems that are all solvable exactly if the rows are, within the context; None if there are no simpler ones.

    They lack the directions in which the witnesses are unbounded, or split the unknowns, or lack redundant rows.
    """

    def system(numbered: Rows) -> list[Constraint]:
        return [Constraint(rows[row[0]].known, row[1:]) for row in numbered]

    # Each row's number stands in for its known part.
    numbered, size = tuple((i, *row.normal) for i, row in enumerate(rows)), len(rows[0].normal)
    if size == 1:
        return None
    if (bounded := shadow_rows(numbered, 1, size)) is not None:
        return [system(bounded)]
    if len(blocks := independent_blocks(numbered, size)) > 1:
        return [system(block.rows) for block in blocks]
    facts = [fact for fact in context if isinstance(fact, Comparison)]
    needed = {i: Comparison(">=", form) for i, form in enumerate(forms)}
    for i in range(len(forms)):
        row = needed.pop(i)
        outside = Cell().narrowed(
            [*facts, *needed.values(), Comparison(">=", row.form.times(-1).shifted(-1))]
        )
        if outside is not None and not outside.is_empty():
            needed[i] = row
    return [[rows[i] for i in sorted(needed)]] if len(needed) < len(rows) else None


# If every row were unbounded on a cell, then some direction would raise them all. Far enough along it, every move of
# the Gröbner basis would be possible. So a cell of last witnesses without a bounded row has no lattice point.
def _bounded_rows(cell: Cell, names: Collection[str]) -> list[tuple[int, int, Form]]:
    """For the rows with unknowns that are bounded, the number of values, the least one, and the row; fewest first."""
    normals = {max(form.slopes, form.times(-1).slopes) for _, form in cell.facts}
    forms = [Form(0, normal) for normal in sorted(normals) if any(atom in names for atom, _ in normal)]
    ranges = [(*cell.extent_of(form), form) for form in forms]
    return sorted(
        (high - low + 1, low, form) for low, high, form in ranges if low is not None and high is not None
    )
