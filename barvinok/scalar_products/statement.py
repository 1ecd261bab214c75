"""From the arguments that users give to a problem."""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

from barvinok.model.arrays import exact_integer, shown
from barvinok.scalar_products import models
from barvinok.scalar_products.problems import Exponentials, General, Graphs, Problem
from barvinok.scalar_products.symmetric import MAX_INDEX
from cones.errors import InputError, LimitError

Result = TypeVar("Result")


def stated_problem(
    first: Any, second: Any, graphs: Any, multi: bool, loops: Any, tableaux: Any, initial: Any
) -> Problem:
    has_sides = first is not None or second is not None
    if has_sides + (graphs is not None) + (tableaux is not None) != 1:
        raise InputError("give either the two sides of a scalar product, or graphs, or tableaux")
    if graphs is None and (multi or loops):
        raise InputError("multiple edges and loops apply only to graphs")
    if has_sides and (first is None or second is None):
        raise InputError("a scalar product has two sides")
    problem: Problem
    if has_sides:
        problem = _of_sides(first, second, initial)
    elif tableaux is not None:
        problem = Graphs(models.tableaux(valid_index(tableaux, "the number of times that an entry occurs")))
    else:
        if (loops := exact_integer(loops or 0, "what a loop adds to a degree")) not in (0, 1, 2):
            raise InputError(f"a loop adds 1 or 2 to the degree of its vertex, not {shown(loops)}")
        problem = Graphs(models.GraphModel(_degrees(graphs), bool(multi), loops))
    if initial is not None and not isinstance(problem, General):
        raise InputError("these sides determine all the terms, so they take no initial values")
    return problem


def valid_index(value: Any, role: str, least: int = 0) -> int:
    if (index := exact_integer(value, role, least)) > MAX_INDEX:
        raise LimitError(f"{role} may be at most {MAX_INDEX}")
    return index


def _degrees(graphs: Any) -> tuple[int, ...]:
    if isinstance(graphs, str | bytes):
        raise InputError(f"the degrees must be an integer or a list of integers, not {shown(graphs)}")
    degrees = {valid_index(d, "a degree") for d in (graphs if hasattr(graphs, "__iter__") else [graphs])}
    if not degrees:
        raise InputError("the graphs need at least one degree")
    return tuple(sorted(degrees))


def _of_sides(first: Any, second: Any, initial: Any) -> Problem:
    from barvinok.scalar_products.reading import exponent_of, largest_index, side_tree
    from barvinok.syntax.weights import refusals_of

    # Annihilators are told apart only after a refusal, so that exponentials need not import the general method.
    def read(function: Callable[[], Result], role: str) -> Result | None:
        try:
            with refusals_of(role):
                return function()
        except InputError:
            from barvinok.scalar_products.general import is_operators

            if not is_operators(sides[role]):
                raise
            return None

    sides = {"the first side": first, "the second side": second}
    trees = {role: tree for role, side in sides.items() if (tree := read(partial(side_tree, side), role))}
    k = largest_index(trees.values())
    exponents = [
        f for role, tree in trees.items() if (f := read(partial(exponent_of, tree, k), role)) is not None
    ]
    return Exponentials(*exponents) if len(exponents) == 2 else General(first, second, initial)
