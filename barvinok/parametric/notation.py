"""Step-polynomials and conditions in isl's syntax and in LaTeX."""

import re
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction

from flint import fmpq_mpoly

from cones.integers import Row, decimal, negated
from cones.polyhedron import Polyhedron
from ehrhart.algebra.steps import Floor, StepPolynomial, powers
from ehrhart.printing import Notation

_ISL_WORDS = "and ceil ceild exists false floor floord implies infinity infty max min mod nan not or rat true"


def isl_names(names: Sequence[str]) -> tuple[str, ...]:
    """The names, with underscores where isl would not take one as it is."""
    return identifiers(names, lambda name: name.lower() in _ISL_WORDS.split())


def identifiers(names: Sequence[str], is_reserved: Callable[[str], bool]) -> tuple[str, ...]:
    """Different names of ASCII letters, digits and underscores. A name that is one already stays, unless reserved."""

    def is_plain(name: str) -> bool:
        return bool(re.fullmatch(r"[A-Za-z_][A-Za-z0-9_]*", name)) and not is_reserved(name)

    taken, chosen = set(filter(is_plain, names)), []
    for name in names:
        if not is_plain(name):
            name = re.sub(r"^(?=[0-9])|[^A-Za-z0-9_]", "_", name)
            while name in taken or not is_plain(name):
                name += "_"
            taken.add(name)
        chosen.append(name)
    return tuple(chosen)


class FormulaWriter:
    """Writes functions of some parameters. Plain text is isl's syntax."""

    def __init__(self, notation: Notation, names: Sequence[str]) -> None:
        self._notation, self._latex = notation, notation.latex
        self.names = [notation.name(name) for name in isl_names(names)]
        # Pieces share most of their walls, floors and terms, so the text of each is kept.
        self._inequalities: dict[Row, str] = {}
        self._floors: dict[Floor, str] = {}
        # A term's coefficient is known by its `id`, so a writer must not outlive the functions that it writes.
        self._terms: dict[tuple[Row, int], str] = {}

    def product(self, factors: Sequence[StepPolynomial]) -> str:
        texts = [text for text in map(self._step_polynomial, factors) if text != "1"]
        if len(texts) == 1:
            return texts[0]
        return self._notation.product(
            self._power(text if re.fullmatch(r"\w+", text) else self._bracketed(text), texts.count(text))
            for text in dict.fromkeys(texts)
        )

    def conditions(self, domain: Polyhedron) -> list[str]:
        """The domain's constraints as texts. Its coordinates are the first of this writer's names."""
        at_least, at_most = (r"\ge", r"\le") if self._latex else (">=", "<=")
        texts = [comparison(_leading_positive(row), self._affine, "=", "=") for row in domain.equations]
        for row in domain.inequalities:
            if row not in self._inequalities:
                self._inequalities[row] = comparison(row, self._affine, at_least, at_most)
            texts.append(self._inequalities[row])
        for constant, *form, modulus in domain.congruences:
            left, rest, size = self._affine((0, *form)), decimal(-constant % modulus), decimal(modulus)
            if self._latex:
                texts.append(rf"{left} \equiv {rest} \pmod{{{size}}}")
            else:
                texts.append(f"{left if left in self.names else f'({left})'} mod {size} = {rest}")
        return texts

    def _affine(self, form: Row) -> str:
        return self._notation.sum([*zip(form[1:], self.names), (form[0], "1")])

    def _bracketed(self, text: str) -> str:
        return rf"\left({text}\right)" if self._latex else f"({text})"

    def _power(self, base: str, exponent: int) -> str:
        return self._notation.power(base, exponent) if self._latex or exponent == 1 else f"{base}^{exponent}"

    def _floor(self, floor: Floor) -> str:
        if floor not in self._floors:
            top, bottom = self._affine(floor.form), decimal(floor.modulus)
            if self._latex:
                self._floors[floor] = rf"\left\lfloor\frac{{{top}}}{{{bottom}}}\right\rfloor"
            else:
                self._floors[floor] = f"floor({top if top in self.names else f'({top})'}/{bottom})"
        return self._floors[floor]

    def _polynomial(self, polynomial: fmpq_mpoly) -> str:
        if not self._latex:
            return str(polynomial)
        return self._notation.sum(
            (
                Fraction(int(c.p), int(c.q)),
                self._notation.product(self._power(x, int(n)) for x, n in zip(self.names, exponents) if n),
            )
            for exponents, c in polynomial.terms()
        )

    def _step_polynomial(self, function: StepPolynomial) -> str:
        parts = []
        for key in sorted(sorted(function.terms), key=len):
            coefficient = function.terms[key]
            if (text := self._terms.get((key, id(coefficient)))) is None:
                text = self._terms[key, id(coefficient)] = self._term(coefficient, key, function.floors)
            parts.append(text)
        return signed_sum(parts)

    def _term(self, coefficient: fmpq_mpoly, key: Row, floors: Sequence[Floor]) -> str:
        """The text of one term. It starts with " + " or " - "."""
        text, times = self._polynomial(coefficient), " " if self._latex else "*"
        if key:
            if len(coefficient) > 1:
                text = self._bracketed(text)
            text = text[:-1] if text in ("1", "-1") else text + times
            text += times.join([self._power(self._floor(floors[i]), n) for i, n in powers(key)])
        return f" - {text[1:]}" if text[0] == "-" else f" + {text}"


def comparison(row: Row, affine: Callable[[Row], str], sign: str, mirrored: str) -> str:
    """A row as a comparison with no negative coefficient. `mirrored` is the sign if the sides change places."""
    constant, *form = row
    above, below = [max(a, 0) for a in form], [max(-a, 0) for a in form]
    if not any(above):
        return f"{affine((0, *below))} {mirrored} {affine((constant, *above))}"
    return f"{affine((0, *above))} {sign} {affine((-constant, *below))}"


def signed_sum(terms: Iterable[str]) -> str:
    """The sum of terms that each start with " + " or " - "."""
    text = "".join(terms)
    return "0" if not text else text[3:] if text[1] == "+" else "-" + text[3:]


def _leading_positive(row: Row) -> Row:
    """An equation with its last parameter on the left."""
    return row if next(filter(None, reversed(row)), 0) > 0 else negated(row)
