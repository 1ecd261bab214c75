"""From two exponents to the differential system and the equation of their scalar product."""

from collections.abc import Callable
from random import Random

from flint import fmpq_mpoly, fmpz_poly

from barvinok.model.options import RunOptions
from barvinok.scalar_products.exponentials.proof import proved_system
from barvinok.scalar_products.exponentials.shrinking import shrunk
from barvinok.scalar_products.exponentials.tables import smallest_table
from barvinok.scalar_products.modular.reconstruction import MAX_DEGREE, with_fresh_choices
from barvinok.scalar_products.modular.stages import Stages
from barvinok.scalar_products.modular.systems import System, first_equation
from cones.errors import LimitError
from ehrhart.jobs import Settings

# The most unknowns in a system. A power sum with a higher exponent than the second limit would make about as many.
MAX_UNKNOWNS = 100
MAX_POWER = 200
# The most unknowns times relations from which an equation is sought. The 8-regular graphs have 7,087. The tableaux of
# degree 8 have 24,000, and their equation, of order 35, would fill hundreds of megabytes.
MAX_FACTORS = 15_000
# The part of the time that the system takes, for graphs of degree 7 and 8.
SYSTEM_SHARE = 0.3


def system(f: fmpq_mpoly, s: fmpq_mpoly, options: RunOptions) -> System:
    """A system whose first unknown is <exp f, exp s>. It is proved."""
    found = _system(f, s, options.settings, Stages(options.settings.progress).between(0, 1), False)
    options.settings.note(verification="proved")
    return found


def equation(f: fmpq_mpoly, s: fmpq_mpoly, options: RunOptions) -> list[fmpz_poly]:
    """The multipliers of y, y', y'', ... in an equation of y = <exp f, exp s>. It is proved."""
    settings, stages = options.settings, Stages(options.settings.progress)
    closed = _system(f, s, settings, stages.between(0, SYSTEM_SHARE), True)
    found = first_equation(closed, settings._replace(progress=stages.between(SYSTEM_SHARE, 1)))
    settings.note(verification="proved")
    return found


def _system(
    f: fmpq_mpoly, s: fmpq_mpoly, settings: Settings, progress: Callable[[float], None], for_equation: bool
) -> System:
    random, (left, right) = Random(settings.seed), shrunk(f, s)
    if max(left.degrees()[0], right.degrees()[0]) > MAX_DEGREE:
        raise LimitError(f"the differential system needs powers of t above {MAX_DEGREE:,}, the limit")
    if any(degree > MAX_POWER for each in (left, right) for degree in each.degrees()[1:]):
        raise LimitError(f"a power sum has an exponent above {MAX_POWER}, the limit")

    def attempt() -> System:
        table = smallest_table(left, right, random, lambda: progress(0))
        if len(table.basis) > MAX_UNKNOWNS:
            raise LimitError(
                f"the differential system has {len(table.basis)} unknowns, and the limit is {MAX_UNKNOWNS}"
            )
        if for_equation and len(table.basis) * len(table.relations) > MAX_FACTORS:
            raise LimitError(
                f"the equation is too large: its system has {len(table.basis)} unknowns and needs "
                f"{len(table.relations)} relations, and the limit on their product is {MAX_FACTORS:,}"
            )
        return proved_system(table, random, progress)

    return with_fresh_choices(attempt)
