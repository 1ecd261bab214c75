"""Gathers the pieces between a pair of isl's braces: a set for each domain, and in it a part for each space."""

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, NamedTuple

from barvinok.formats.presburger import Translator
from barvinok.formats.system import Clause, System, conjunction, fresh_name
from barvinok.model import logic
from barvinok.model.sets import Part, PresburgerSet
from barvinok.syntax.tree import Node
from cones.errors import InputError

if TYPE_CHECKING:
    from barvinok.formats import Content


class TypedPiece(NamedTuple):
    """What stands between two semicolons. A shape is a tuple with * for each entry, or "" if there is no tuple."""

    line: int | None
    domain: str  # the shape before a map's arrow
    shape: str
    keys: list[str]  # the entries of the domain, and then the others
    names: list[str]  # the name that the text gives each entry, or ""
    clause: Clause
    polynomial: Node | None


def content(system: System, parameters: list[str], pieces: list[TypedPiece]) -> "Content":
    """What is left in the system are the conditions that came with the parameters."""
    for piece in pieces:
        if _kind(piece) != _kind(pieces[0]):
            raise InputError(f"{_kind(pieces[0])} and {_kind(piece)} cannot be united", line=piece.line)
    context = system.cut()
    domains = _grouped(pieces, lambda piece: piece.domain)
    sets = [_set_of(system, context, parameters, group) for group in domains]
    return sets[0] if len(sets) == 1 else [(group[0].line, each) for group, each in zip(domains, sets)]


def _kind(piece: TypedPiece) -> str:
    if piece.polynomial is not None:
        return "a polynomial"
    return "a map" if piece.domain else "a set of tuples" if piece.shape else "a set of parameters"


def _grouped(pieces: Iterable[TypedPiece], key: Callable[[TypedPiece], str]) -> list[list[TypedPiece]]:
    groups: dict[str, list[TypedPiece]] = {}
    for piece in pieces:
        groups.setdefault(key(piece), []).append(piece)
    return list(groups.values())


def _set_of(
    system: System, context: Clause, parameters: list[str], pieces: list[TypedPiece]
) -> PresburgerSet:
    inputs = pieces[0].domain.count("*")
    outer = parameters + _names(pieces, range(inputs), "x", parameters)
    spaces = [
        (group, _names(group, range(inputs, len(group[0].keys)), "y" if pieces[0].domain else "x", outer))
        for group in _grouped(pieces, lambda piece: piece.shape)
    ]
    translator = Translator(system, outer + [name for _, names in spaces for name in names])
    parts = []
    for group, coordinates in spaces:
        # A nested tuple keeps its whole shape, since that tells its space from others.
        shape = group[0].shape
        label = shape if "->" in shape else shape.partition("[")[0]
        names = outer + coordinates
        conditions = [
            translator.condition(
                conjunction([context, piece.clause]), dict(zip(parameters + piece.keys, names))
            )
            for piece in group
        ]
        if group[0].polynomial is None:
            parts.append(Part(label, tuple(coordinates), logic.any_of(conditions)))
            continue
        from barvinok.formats.step_weights import isl_weight

        # Where the pieces of a polynomial overlap their values add up, as in isl.
        for piece, condition in zip(group, conditions):
            assert piece.polynomial is not None
            weight = isl_weight(piece.polynomial, parameters + piece.names, names)
            parts.append(
                Part(label, tuple(coordinates), condition if weight.polynomial else logic.FALSE, weight)
            )
    return PresburgerSet(tuple(outer), tuple(parts))


def _names(pieces: list[TypedPiece], places: range, letter: str, outer: list[str]) -> list[str]:
    """For each place, the first name that a piece gives it, or else the letter and its number in the tuple."""
    taken = set(outer)
    given = [next(filter(None, (piece.names[place] for piece in pieces)), "") for place in places]
    given = [name and fresh_name(name, taken) for name in given]
    return [name or fresh_name(f"{letter}{number}", taken) for number, name in enumerate(given, 1)]
