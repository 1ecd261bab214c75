"""Splits a family into blocks that share only the parameters, and a weight into the blocks' shares of it."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from barvinok.parametric.family import Family
from cones.forms.blocks import Block, blocks_with_basis, independent_blocks
from cones.integers import Rows, unit_rows
from ehrhart.algebra.polynomial import (
    MAX_MONOMIALS,
    ONE,
    Polynomial,
    Product,
    added_up,
    cheapest,
    forms_of,
    in_coordinates,
    joined,
    substituted,
)


class SplitTerm(NamedTuple):
    """The product of a polynomial on (1, q) and of one share for each block, which is on (1, q, the block's y)."""

    common: Polynomial
    shares: tuple[Polynomial, ...]


# The sum of f(y) g(z) over the product of two sets is the sum of f over one, times the sum of g over the other.
def blocks_and_terms(family: Family, weight: Polynomial) -> tuple[list[Rows], list[SplitTerm]]:
    """The rows of each block, on (1, q, its y), and terms that add up to a weight on (1, q, y)."""
    width = family.width
    # Each row's number stands in for its constant.
    numbered = tuple((i, *row[width:]) for i, row in enumerate(family.rows) if any(row[width:]))
    if not numbered:
        return [], [SplitTerm(weight, ())]
    if weight == ONE:
        blocks = independent_blocks(numbered, family.dimension)
        terms = [SplitTerm(ONE, (ONE,) * len(blocks))]
    else:
        blocks, basis = blocks_with_basis(numbered, family.dimension)
        chart = (*unit_rows(width + family.dimension)[:width], *((0,) * width + row for row in basis))
        in_basis = substituted(weight, chart)
        if not _is_split(in_basis, blocks, width):
            if (monomials := in_coordinates(in_basis, MAX_MONOMIALS)) is None:
                return [tuple(row for row in family.rows if any(row[width:]))], [SplitTerm(ONE, (weight,))]
            in_basis = monomials
        terms = _terms(in_basis, blocks, width)
    return [tuple(family.rows[row[0]][:width] + row[1:] for row in block.rows) for block in blocks], terms


def _is_split(weight: Polynomial, blocks: Sequence[Block], width: int) -> bool:
    """Whether each form has the variables of at most one block."""
    return all(
        sum(any(form[width + j] for j in block.coordinates) for block in blocks) <= 1
        for form in forms_of(weight)
    )


def _terms(weight: Polynomial, blocks: Sequence[Block], width: int) -> list[SplitTerm]:
    """For a weight that is split. Products that differ only in the largest block make one term."""

    def share(product: Product, block: Block) -> Product:
        powers = (((*f[:width], *(f[width + j] for j in block.coordinates)), k) for f, k in product)
        return joined((form, k) for form, k in powers if any(form[width:]))

    largest = max(blocks, key=lambda block: block.dimension)
    groups: dict[tuple[Product, ...], list[tuple[Product, int]]] = defaultdict(list)
    for product, coefficient in weight.items():
        common = joined((form[:width], k) for form, k in product if not any(form[width:]))
        others = (() if block is largest else share(product, block) for block in blocks)
        groups[common, *others].append((share(product, largest), coefficient))
    return [
        SplitTerm(
            {common: 1},
            tuple(cheapest(added_up(own)) if b is largest else {part: 1} for b, part in zip(blocks, others)),
        )
        for (common, *others), own in groups.items()
    ]
