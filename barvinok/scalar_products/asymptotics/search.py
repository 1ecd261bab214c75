"""Finds the period, and a stable formula on each of its residue classes."""

from collections.abc import Callable, Sequence
from decimal import Context, Decimal
from fractions import Fraction
from math import gcd

from flint import arb, ctx, fmpq, fmpz_poly

from barvinok.scalar_products.asymptotics.exponents import exact_exponents
from barvinok.scalar_products.asymptotics.fitting import estimated_exponents, extrapolated_constant, spread
from barvinok.scalar_products.asymptotics.result import EXPONENT_DIGITS, Asymptotics, Growth, small_fraction
from barvinok.scalar_products.recurrence import Shifts
from cones.errors import LimitError

# The numbers of terms that are tried in turn. The first gives over 15 digits for regular graphs up to degree 6.
TERM_COUNTS = (600, 2400)
# The second is not tried if the constants have so many digits, or if the terms have so many bits that it takes long.
GOOD_DIGITS, LONG_BITS = 10, 50_000
# If only every m-th term can differ from 0, those numbers are multiplied by m/2, but by no more than this.
MOST_STRETCH = 32
# The periods that are tried, as multiples of the common divisor of the recurrence's shifts.
PERIOD_FACTORS = (1, 2, 3, 4, 5, 6, 8, 12)
# A fit goes through this many terms, out of the last half of those that are known.
PLACES = 36
# A formula needs the first number of stable digits in its constant, and shows no more than the second.
FEWEST_DIGITS, MOST_DIGITS = 6, 15
# A fit loses about 10 bits for each of its places, and each of the three roots that follow loses some more.
PRECISION = 1200


def asymptotics(terms_up_to: Callable[[int], Sequence[fmpq]], shifts: Shifts) -> Asymptotics:
    """`terms_up_to` gives so many terms of a sequence that satisfies the recurrence."""
    polynomials = shifts.all()
    step = gcd(*(s for s, q in enumerate(polynomials) if q)) or 1
    best = None
    for count in (number * min(max(step // 2, 1), MOST_STRETCH) for number in TERM_COUNTS):
        terms = terms_up_to(count)
        # As many zeros as the recurrence is long, after the last free term, are followed by zeros for ever.
        if max(shifts.free_places(), default=0) < count - shifts.span and not any(
            terms[count - shifts.span :]
        ):
            return Asymptotics(1, (_zero(0),))
        with ctx.workprec(PRECISION + 2 * max(q.height_bits() for q in polynomials)):
            periods = (step * factor for factor in PERIOD_FACTORS if step * factor * PLACES * 2 <= count)
            found = (_with_period(terms, polynomials, period) for period in periods)
            best = next(filter(None, found), best)
        is_good = best and all(not g.constant or _digits(g.constant) >= GOOD_DIGITS for g in best.classes)
        if is_good or max(term.height_bits() for term in terms[-step:]) > LONG_BITS:
            break
    if best is None:
        raise LimitError(
            f"the first {count} terms do not settle on the shape C n!^alpha rho^n exp(beta sqrt(n)) "
            "n^gamma on each residue class, and no other asymptotic shape is supported"
        )
    return best


def _digits(number: Decimal) -> int:
    return len(number.as_tuple().digits)


def _zero(residue: int) -> Growth:
    return Growth(residue, Decimal(0), Fraction(0), Fraction(1), Fraction(0), Fraction(0))


def _with_period(terms: Sequence[fmpq], shifts: Sequence[fmpz_poly], period: int) -> Asymptotics | None:
    classes = []
    for residue in range(period):
        places = range(residue, len(terms), period)
        if (growth := _growth(terms, places[len(places) // 2 :], shifts)) is None:
            return None
        classes.append(growth)
    return _merged(classes) if any(growth.constant for growth in classes) else None


def _growth(terms: Sequence[fmpq], places: range, shifts: Sequence[fmpz_poly]) -> Growth | None:
    residue, signs = places[0] % places.step, {(terms[n] > 0) - (terms[n] < 0) for n in places}
    if len(signs) > 1:
        return None
    if signs == {0}:
        return _zero(residue)
    # The two last places are neighbours in the class, so a longer period cannot hide between the places.
    fine = sorted({*spread(places, PLACES - 1), places[-2]})
    exponents = exact_exponents(shifts, estimated_exponents(terms, fine), places.step)
    if exponents is None:
        return None
    constant = extrapolated_constant(terms, fine, exponents)
    others = (spread(places[: len(places) * 5 // 6], PLACES - 6), spread(places[1:-1], PLACES - 5))
    error = max(
        abs(extrapolated_constant(terms, rough, exponents) / constant - 1).upper() for rough in others
    )
    # Two digits on which the extrapolations agree are kept in reserve.
    digits = max((d for d in range(MOST_DIGITS + 1) if error * 10 ** (d + 2) < 1), default=0)
    if digits < FEWEST_DIGITS:
        return None
    alpha, rho, beta, gamma = map(_exponent, exponents)
    return Growth(residue, _rounded(constant * signs.pop(), digits), alpha, rho, beta, gamma)


def _rounded(value: arb, digits: int) -> Decimal:
    return Context(prec=digits).create_decimal(value.mid().str(digits + 10, radius=False))


def _exponent(value: arb) -> Fraction | Decimal:
    if value.contains(0):
        return Fraction(0)
    rounded = _rounded(value, EXPONENT_DIGITS)
    return small_fraction(Fraction(rounded)) or rounded


def _merged(classes: list[Growth]) -> Asymptotics:
    """With the least period that the formulas have. Signs that alternate go into rho."""
    flipped = [
        g._replace(constant=g.constant.copy_negate() if g.residue % 2 else g.constant, rho=_negated(g.rho))
        for g in classes
    ]
    for period in range(1, len(classes)):
        for formulas in [classes] if len(classes) % 2 else [classes, flipped]:
            merged = [_common(formulas[residue::period]) for residue in range(period)]
            if len(classes) % period == 0 and all(merged):
                return Asymptotics(period, tuple(merged))
    return Asymptotics(len(classes), tuple(classes))


def _negated(number: Fraction | Decimal) -> Fraction | Decimal:
    return number.copy_negate() if isinstance(number, Decimal) else -number


def _common(formulas: list[Growth]) -> Growth | None:
    """The one formula that they all are, to the digits that all have."""
    rounding = Context(prec=min(_digits(growth.constant) for growth in formulas))
    different = {(rounding.create_decimal(growth.constant), *growth[2:]) for growth in formulas}
    return Growth(formulas[0].residue, *different.pop()) if len(different) == 1 else None
