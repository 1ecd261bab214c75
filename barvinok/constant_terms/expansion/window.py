"""Which monomials of a series can still contribute to the first terms of a constant term."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from cones.integers import Row, Rows, dot, negated, unit_rows

# A window with more forms than this keeps only so many, because each lengthens every monomial's key.
_MOST_FORMS = 64


class Operators(NamedTuple):
    """The places of the variables that are kept, under the constant term, and under Omega>=."""

    kept: Sequence[int]
    eliminated: Sequence[int] = ()
    nonnegative: Sequence[int] = ()

    @property
    def size(self) -> int:
        return len(self.kept) + len(self.eliminated) + len(self.nonnegative)


class Window(NamedTuple):
    """The exponents e with form.e <= slope * (highest degree), for each form and its slope.

    No form is negative on a step of the series. The first, the grade, is positive on all steps.
    """

    forms: Rows
    slopes: Row

    def bounds(self, degree: int) -> Row:
        """For the terms below this degree."""
        return tuple(slope * (degree - 1) for slope in self.slopes)


# Map an exponent to its eliminated part, its part under Omega>=, and its degree. A monomial matters only if steps
# lead from it to (0, >= 0, <= N). So (0, 0, N) less its image lies in the cone of the steps, the (0, -1, 0) and
# (0, 0, 1), which the rays of the dual cone describe. Finitely many monomials matter if that cone is pointed.
def window_of(steps: Collection[Row], operators: Operators, weights: Row) -> Window | None:
    """None if infinitely many products of the steps may add up to the terms below some degree."""
    from cones.faces.cddlib import dual_cone

    size, by_place = operators.size, dict(zip(operators.kept, weights))
    images = [unit_rows(size)[i] for i in (*operators.eliminated, *operators.nonnegative)]
    images.append(tuple(by_place.get(i, 0) for i in range(size)))
    *downwards, upwards = unit_rows(len(images))[len(operators.eliminated) :]
    generators = {tuple(dot(image, step) for image in images) for step in steps}
    generators |= {upwards, *map(negated, downwards)}
    rays, lines = dual_cone(sorted(generators), ())
    grade = tuple(map(sum, zip(*rays)))
    if any(dot(grade, generator) <= 0 for generator in generators):
        return None
    chosen = [grade, *[*lines, *map(negated, lines), *rays][:_MOST_FORMS]]
    forms = tuple(tuple(dot(ray, column) for column in zip(*images)) for ray in chosen)
    return Window(forms, tuple(ray[-1] for ray in chosen))
