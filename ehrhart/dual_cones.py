"""Counts, series and volumes of a polytope in lattice form, by the kernel's dual vertex cones."""

from fractions import Fraction
from math import factorial, gcd, lcm, prod

from cones.integers import primitive
from cones.lattice_form import LatticeForm
from cones.point_bound import PointBound
from ehrhart import _kernel
from ehrhart.jobs import Job, Problem, Settings, WalkSystem
from ehrhart.passes import Passes, reporter
from ehrhart.primes import chinese_remainders


def count_problem(form: LatticeForm, scale: int) -> Problem:
    """The number of points at the dilation scale * step."""
    system = WalkSystem.of(form)
    lengths = [gcd(*normal) for normal in system.normals]
    # A cone keeps its lattice points when a row is divided by its normal's gcd and rounded. The walk keeps to
    # the undilated polytope, so that a huge dilation never enters its pivots.
    shift = tuple(scale * b // length for b, length in zip(system.position, lengths))
    if (common := lcm(*lengths)) > 1:
        position = tuple(b * (common // length) for b, length in zip(system.position, lengths))
        system = system._replace(normals=tuple(map(primitive, system.normals)), position=position)
    return Problem(system, (shift,))


def series_problem(form: LatticeForm) -> Problem:
    """The number of points at the dilation t * step, as a function of t."""
    system = WalkSystem.of(form)
    return Problem(system, ((0,) * len(form.rows),), direction=system.position)


def volume(form: LatticeForm, settings: Settings) -> Fraction:
    """The volume of the dilate by `step`, where the lattice's cell has volume 1."""

    def perform(job: Job) -> tuple[list[int], dict[int, int]]:
        native = job.native()
        counted = job._replace(mode="count").native() if settings.progress else native
        return _kernel.sum_volume(native, settings.thread_count(), reporter(counted, settings))

    size, size_bound = form.dimension, PointBound(form).normalized_volume()
    passes = Passes(series_problem(form), "series", settings)
    residues: list[int] = []
    # The first pass learns the vertices' denominators; the known vertices give a guess.
    denominator = lcm(*(vertex[0] for vertex in form.outline.vertices)) ** size
    while not passes.covers(size_bound * denominator):
        _, (found, bases_by_denominator) = passes.run(size_bound * denominator, perform)
        residues += found
        denominator = _volume_denominator(bases_by_denominator, size)
    scaled = [[residue * denominator % prime] for residue, prime in zip(residues, passes.primes)]
    return Fraction(chinese_remainders(scaled, passes.primes)[0], denominator * factorial(size))


# Triangulate with the vertices alone. A simplex's d! vol is an integer over the product of its d + 1 vertices'
# denominators, and also over the d-th power of a common denominator.
def _volume_denominator(bases_by_denominator: dict[int, int], size: int) -> int:
    of_any_simplex = prod(q ** min(bases, size + 1) for q, bases in bases_by_denominator.items())
    return gcd(of_any_simplex, pow(lcm(*bases_by_denominator), size))
