"""General projections by isl's `compute_divs`. No other file imports islpy, which is the extra `sets`.

The distribution islpy-barvinok installs the same module, and serves as well.
"""

from collections.abc import Sequence
from importlib.util import find_spec
from typing import Any

from barvinok.model.logic import Condition, all_of, any_of, at_least_zero, is_zero
from barvinok.model.step_forms import Form, combination, floor, variable
from barvinok.sets.projection import Constraint, matrix_of
from cones.errors import LimitError
from cones.integers import Rows, decimal, from_decimal

# isl counts its pivots and allocations, and stops at a limit. So many take about a second.
FEW_OPERATIONS = 1_000_000
# So many take about a minute.
MAX_OPERATIONS = 60_000_000

# A conjunction as isl gives it: its floors as rows that end in the modulus, its inequalities and its equations. The
# rows are on the constant, the known atoms and the floors.
_Piece = tuple[Rows, Rows, Rows]


def quick_projection(rows: Sequence[Constraint]) -> Condition | None:
    """The condition that the rows have a solution, if islpy is there and finds it in about a second."""
    if find_spec("islpy") is None:
        return None
    atoms, matrix = matrix_of(rows)
    return _condition(_pieces(matrix, len(atoms), FEW_OPERATIONS), atoms)


def projection(rows: Sequence[Constraint]) -> Condition:
    """The condition that the rows have a solution. isl ignores signals, so it runs in a child process."""
    from cones.faces.interruptible import call_in_child

    if find_spec("islpy") is None:
        raise LimitError("this projection needs islpy, which comes with the extra 'sets': pip install islpy")
    atoms, matrix = matrix_of(rows)
    found = _condition(call_in_child(_pieces, matrix, len(atoms), MAX_OPERATIONS), atoms)
    if found is None:
        raise LimitError(f"this projection is too hard: isl did not finish it in {MAX_OPERATIONS} operations")
    return found


def _pieces(matrix: Rows, known: int, most_operations: int) -> list[_Piece] | None:
    """The projection of the rows onto their first `known` variables; None if isl needs more operations."""
    import islpy

    names = [f"v{j}" for j in range(len(matrix[0]) - 1)]
    rows = " and ".join(
        " + ".join([decimal(row[0]), *(f"{decimal(entry)}*{name}" for entry, name in zip(row[1:], names))])
        + " >= 0"
        for row in matrix
    )
    context = islpy.Context()
    whole = islpy.Set.read_from_str(context, f"{{ [{', '.join(names)}] : {rows} }}")
    context.reset_operations()
    context.set_max_operations(most_operations)
    try:
        shadow = whole.project_out(islpy.dim_type.set, known, len(names) - known).compute_divs()
    except islpy.Error:
        return None
    context.set_max_operations(0)
    return [_piece(part, known) for part in shadow.get_basic_sets()]


def _piece(part: Any, known: int) -> _Piece:
    from islpy import dim_type

    floors = part.dim(dim_type.div)

    def entries(function: Any, kind: Any) -> list[Any]:
        values = [function.get_coefficient_val(kind, j) for j in range(known)]
        values += [function.get_coefficient_val(dim_type.div, j) for j in range(floors)]
        return [function.get_constant_val(), *values]

    def integers(values: list[Any]) -> tuple[int, ...]:
        return tuple(from_decimal(value.to_str()) for value in values)

    definitions = []
    for j in range(floors):
        argument = part.get_div(j)
        modulus = argument.get_denominator_val()
        definitions.append(
            integers([*(value.mul(modulus) for value in entries(argument, dim_type.in_)), modulus])
        )
    rows = [(row.is_equality(), integers(entries(row, dim_type.set))) for row in part.get_constraints()]
    return (
        tuple(definitions),
        tuple(row for is_equation, row in rows if not is_equation),
        tuple(row for is_equation, row in rows if is_equation),
    )


def _condition(pieces: list[_Piece] | None, atoms: Sequence[str]) -> Condition | None:
    if pieces is None:
        return None
    conjunctions = []
    for definitions, inequalities, equations in pieces:
        columns = [Form(1), *map(variable, atoms)]
        for *row, modulus in definitions:
            if any(row[len(columns) :]):
                raise ArithmeticError("isl defined a floor by a later one")
            columns.append(floor(combination(zip(row, columns)), modulus))
        conjunctions.append(
            all_of(
                [
                    *(at_least_zero(combination(zip(row, columns))) for row in inequalities),
                    *(is_zero(combination(zip(row, columns))) for row in equations),
                ]
            )
        )
    return any_of(conjunctions)
