"""The exponents that a recurrence allows, near some estimates.

Put c(n) = n!^(alpha - 1) rho^n exp(beta sqrt(n)) n^gamma into the sum of q_s(n) c(n - s), divide by c(n), and expand
in x = 1/sqrt(n). The largest terms must cancel. For that, alpha - 1 must be a slope of the Newton polygon of the
points (s, degree of q_s), and 1/rho a root of the polynomial of that edge. Then the first coefficient of the series
that is left is a polynomial in beta, and once beta is a root of it, the next one is a polynomial in gamma.
"""

from collections.abc import Iterator, Sequence
from math import factorial

from flint import acb, acb_poly, arb, ctx, fmpq, fmpq_poly, fmpz_poly

from barvinok.scalar_products.asymptotics.fitting import Exponents

# An estimate must be this near to an exponent of the recurrence. Good fits are nearer by ten digits or more.
TOLERANCE = 1e-7
# On one residue class, two solutions may cancel in their first terms. Each such term lowers gamma by 1/2.
MOST_CANCELLED_TERMS = 40


def exact_exponents(shifts: Sequence[fmpz_poly], estimate: Exponents, period: int) -> Exponents | None:
    """To the working precision. On a residue class, rho may stand for itself times a root of unity."""
    degrees = {s: q.degree() for s, q in enumerate(shifts) if q}
    slope = next((slope for slope in _slopes(degrees) if abs(slope + 1 - estimate.alpha) < TOLERANCE), None)
    if slope is None:
        return None
    top = max(degree - slope * s for s, degree in degrees.items())
    # The term s starts with this power of x.
    depths = {s: 2 * (top - degree + slope * s) for s, degree in degrees.items()}
    edge = [shifts[s].leading_coefficient() if depths.get(s) == 0 else 0 for s in range(len(shifts))]
    for turn in range(period):
        guess = acb(fmpq(2 * turn, period)).exp_pi_i() / estimate.rho
        if not (found := _root_near(acb_poly(edge), guess, abs(guess))):
            continue
        root, multiplicity = found
        # The multiplicity bounds the order in d/dn, and d/dn lowers a power of n by x^2.
        length = 2 * multiplicity + 1
        near = {s: depth for s, depth in depths.items() if depth < length}
        if any(depth.q != 1 for depth in near.values()):
            continue
        series = {s: _term(shifts[s], s, int(depth.p), slope, length) * root**s for s, depth in near.items()}
        if rest := _beta_and_gamma(series, estimate, length):
            return Exponents(arb(slope + 1), 1 / abs(root), *rest)
    return None


def _slopes(degrees: dict[int, int]) -> Iterator[fmpq]:
    """Of the upper hull of the points (s, degree)."""
    corner = 0
    while later := [(fmpq(d - degrees[corner], s - corner), s) for s, d in degrees.items() if s > corner]:
        slope, corner = max(later)
        yield slope


# ((n - s)!/n!)^slope is n^(-slope s) times the exponential of slope times the sum of (j x^2)^m/m over j < s, m >= 1.
def _term(q: fmpz_poly, s: int, depth: int, slope: fmpq, length: int) -> acb_poly:
    powers = [fmpq(sum(j**m for j in range(s)), m) * slope if m else 0 for m in range(length)]
    reversed_q = acb_poly(fmpq_poly(q.coeffs()[::-1])(fmpq_poly([0, 0, 1]))).left_shift(depth)
    return _times_exponential(reversed_q, acb_poly(fmpq_poly(powers)(fmpq_poly([0, 0, 1]))), length)


def _beta_and_gamma(series: dict[int, acb_poly], estimate: Exponents, length: int) -> tuple[arb, arb] | None:
    # sqrt(n - s) - sqrt(n) = (sqrt(1 - s x^2) - 1)/x, and log(n - s) - log(n) = log(1 - s x^2).
    roots, logarithms = {}, {}
    for s in series:
        roots[s], logarithms[s], binomial = acb_poly(), acb_poly(), fmpq(1)
        for m in range(1, length):
            binomial *= s * fmpq(2 * m - 3, 2 * m)
            roots[s][2 * m - 1], logarithms[s][2 * m] = acb(binomial), acb(fmpq(-(s**m), m))
    if not (found := _root_near(_first_coefficient(series, roots, length), acb(estimate.beta))):
        return None
    beta = found[0]
    series = {s: _times_exponential(term, roots[s] * beta, length) for s, term in series.items()}
    indicial = _first_coefficient(series, logarithms, length)
    for cancelled in range(MOST_CANCELLED_TERMS + 1):
        if found := _root_near(indicial, acb(estimate.gamma + fmpq(cancelled, 2))):
            gamma = found[0] - fmpq(cancelled, 2)
            return (beta.real, gamma.real) if beta.imag.contains(0) and gamma.imag.contains(0) else None
    return None


def _powers(series: acb_poly, exponent: acb_poly, length: int) -> Iterator[acb_poly]:
    """The terms of Taylor's series of series * exp(exponent), where the exponent has no constant term."""
    for m in range(length):
        yield series.truncate(length) * acb(fmpq(1, factorial(m)))
        series = (series * exponent).truncate(length)


def _times_exponential(series: acb_poly, exponent: acb_poly, length: int) -> acb_poly:
    return sum(_powers(series, exponent, length), acb_poly())


def _first_coefficient(series: dict[int, acb_poly], exponents: dict[int, acb_poly], length: int) -> acb_poly:
    """The first coefficient that is not 0 in the sum of series[s] exp(u exponents[s]), as a polynomial in u."""
    by_power = [
        sum(terms, acb_poly()) for terms in zip(*(_powers(series[s], exponents[s], length) for s in series))
    ]
    for place in range(length):
        if polynomial := acb_poly([0 if term[place].contains(0) else term[place] for term in by_power]):
            return polynomial
    return acb_poly()


# Newton's method converges quickly to a root of multiplicity m if it is applied to the derivative of order m - 1.
def _root_near(polynomial: acb_poly, guess: acb, scale: arb | int = 1) -> tuple[acb, int] | None:
    """A root within the tolerance, times the scale, and its multiplicity."""
    lower: list[acb_poly] = []
    while polynomial.degree() > 0:
        derivative, root, step = polynomial.derivative(), guess.mid(), acb()
        for _ in range(ctx.prec.bit_length()):
            step = polynomial(root) / derivative(root)
            root = (root - step).mid()
        radius = 4 * step.abs_upper()
        root += acb(arb(0, radius), arb(0, radius))
        if radius < scale * arb(2) ** (-ctx.prec // 4) and abs(root - guess) < scale * TOLERANCE:
            if all(other(root).contains(0) for other in lower):
                return root, len(lower) + 1
        elif abs(polynomial(guess)) > abs(derivative(guess)) * scale * TOLERANCE * 4:
            return None
        lower.append(polynomial)
        polynomial = derivative
    return None
