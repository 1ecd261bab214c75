"""The order in which the powers are multiplied: all those of one variable, then those of the next."""

from math import log2
from random import Random

from barvinok.constant_terms.products.product import Product

Spans = dict[int, int]  # by variable, the highest exponent of a power less its lowest


def spans_of(product: Product) -> list[Spans]:
    boxes = (zip(*power.box) for power in product.powers)
    return [{place: high - low for place, (low, high) in enumerate(box) if high > low} for box in boxes]


def ordered(product: Product, seed: int = 0) -> Product:
    """Next is always the variable whose powers leave the smallest box of exponents. A seed breaks the ties anew."""
    if seed:
        product = product._replace(powers=Random(seed).sample(product.powers, len(product.powers)))
    spans, operated = spans_of(product), set(product.operated)
    done, left = [0] * len(product.target), [0] * len(product.target)
    # For each variable, what its remaining powers add to the span of every variable.
    added: dict[int, Spans] = {}
    members: dict[int, dict[int, None]] = {}
    for number, span in enumerate(spans):
        for place, width in span.items():
            left[place] += width
        for variable in operated.intersection(span):
            members.setdefault(variable, {})[number] = None
            sums = added.setdefault(variable, {})
            for place, width in span.items():
                sums[place] = sums.get(place, 0) + width

    def growth(variable: int) -> float:
        before = after = 1
        for place, width in added[variable].items():
            is_operated = place in operated
            before *= 1 + (min(done[place], left[place]) if is_operated else done[place])
            after *= 1 + (
                min(done[place] + width, left[place] - width) if is_operated else done[place] + width
            )
        return log2(after) - log2(before)

    # The last power of a variable has its term chosen for it, so that should be a long one, and a slack above all.
    def urgency(number: int) -> tuple[bool, bool, int, int]:
        power, span = product.powers[number], spans[number]
        opened = sum(not done[place] for place in span)
        return power.is_slack, len(span) == 1, opened, power.most * len(power.base)

    order: list[int] = []
    while members:
        variable = min([v for v in members if done[v]] or members, key=growth)
        for number in sorted(members[variable], key=urgency):
            order.append(number)
            for place, width in spans[number].items():
                done[place] += width
                left[place] -= width
            for other in operated.intersection(spans[number]):
                del members[other][number]
                for place, width in spans[number].items():
                    added[other][place] -= width
                if not members[other]:
                    del members[other]
    return product._replace(powers=[product.powers[number] for number in order])
