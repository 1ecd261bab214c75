"""Step forms: integer combinations of variables and of floors of step forms.

A variable or a floor is an *atom*. Both are strings, so that they sort and hash quickly, and alike in every run.
"""

from collections.abc import Iterable, Iterator, Mapping
from math import gcd
from typing import NamedTuple

from cones.errors import LimitError

# The coefficients of a form, sorted by atom. None is 0.
Slopes = tuple[tuple[str, int], ...]

# A floor's text starts with the last of all characters, so floors sort after the variables.
_FLOOR_MARK = "\U0010ffff"
# A remainder holds its argument twice, so each level of nested remainders doubles the text. This allows a dozen.
_LONGEST_FLOOR = 200_000


class Form(NamedTuple):
    """The function constant + sum of coefficient * atom."""

    constant: int
    slopes: Slopes = ()

    def plus(self, other: "Form", factor: int = 1) -> "Form":
        """This form plus `factor` times the other."""
        return combination(((1, self), (factor, other)))

    def times(self, factor: int) -> "Form":
        if not factor:
            return Form(0)
        return Form(factor * self.constant, tuple([(atom, factor * slope) for atom, slope in self.slopes]))

    def shifted(self, constant: int) -> "Form":
        return Form(self.constant + constant, self.slopes)


class FloorAtom(str):
    """The atom floor(form / modulus). Only `floor` makes one, so that it is in normal form."""

    form: Form
    modulus: int
    variables: frozenset[str]

    def __new__(cls, form: Form, modulus: int) -> "FloorAtom":
        terms = "".join([f"{slope:x}*{len(atom)}:{atom}" for atom, slope in form.slopes])
        if len(terms) > _LONGEST_FLOOR:
            raise LimitError("floor and mod are nested too deeply")
        atom = super().__new__(cls, f"{_FLOOR_MARK}{modulus:x}/{form.constant:x}+{terms}")
        atom.form, atom.modulus, atom.variables = form, modulus, variables_of(form)
        return atom

    def __reduce__(self) -> tuple[type["FloorAtom"], tuple[Form, int]]:
        return FloorAtom, (self.form, self.modulus)

    def __repr__(self) -> str:
        return f"FloorAtom({self.form}, {self.modulus})"


def variable(atom: str) -> Form:
    return Form(0, ((atom, 1),))


def form_of(constant: int, slopes: Iterable[tuple[str, int]]) -> Form:
    """The form with these coefficients of different atoms, in any order. Some may be 0."""
    return Form(constant, tuple(sorted([pair for pair in slopes if pair[1]])))


def combination(terms: Iterable[tuple[int, Form]]) -> Form:
    """The sum of factor * form."""
    constant, slopes = 0, dict[str, int]()
    for factor, form in terms:
        constant += factor * form.constant
        for atom, slope in form.slopes:
            slopes[atom] = slopes.get(atom, 0) + factor * slope
    return form_of(constant, slopes.items())


# For integers, floor((m a + b) / m) = a + floor(b / m), floor((g b + c) / (g m)) = floor((b + floor(c / g)) / m), and
# floor(-b / m) = -floor((b + m - 1) / m).
def floor(form: Form, modulus: int) -> Form:
    """floor(form / modulus), for a positive modulus.

    In the floor that is left, the coefficients are coprime to the modulus as a whole, at most half of it in size,
    and the first that is less than half is positive. The constant is a remainder.
    """
    divisor = gcd(modulus, *[slope for _, slope in form.slopes])
    constant, modulus = form.constant // divisor, modulus // divisor
    slopes = [(atom, slope // divisor) for atom, slope in form.slopes]
    if modulus == 1:
        return Form(constant, tuple(slopes))
    # A coefficient of exactly half the modulus can have either sign, so the others decide.
    residues = (slope % modulus for _, slope in slopes)
    sign = -1 if 2 * next((rest for rest in residues if 2 * rest % modulus), 0) > modulus else 1
    if sign < 0:
        constant, slopes = modulus - 1 - constant, [(atom, -slope) for atom, slope in slopes]
    half = (modulus - 1) // 2
    rests = tuple([(atom, rest) for atom, slope in slopes if (rest := (slope + half) % modulus - half)])
    whole = form_of(constant // modulus, [(atom, (slope + half) // modulus) for atom, slope in slopes])
    inner = FloorAtom(Form(constant % modulus, rests), modulus)
    return combination(((sign, whole), (sign, variable(inner))))


def ceiling(form: Form, modulus: int) -> Form:
    return floor(form.shifted(modulus - 1), modulus)


def remainder(form: Form, modulus: int) -> Form:
    """form mod modulus, which is at least 0 and less than the positive modulus."""
    return form.plus(floor(form, modulus), -modulus)


def exact_quotient(form: Form, divisor: int) -> Form:
    """form / divisor, wherever that is an integer. Forms that differ by a constant share its floor."""
    return floor(Form(0, form.slopes), divisor).shifted(-(-form.constant // divisor))


def variables_of(form: Form) -> frozenset[str]:
    """The variables on which a form depends, also inside its floors."""
    names: set[str] = set()
    for atom, _ in form.slopes:
        if isinstance(atom, FloorAtom):
            names |= atom.variables
        else:
            names.add(atom)
    return frozenset(names)


def floors_of(atoms: Iterable[str]) -> Iterator[FloorAtom]:
    """The floors among these atoms and inside them, each after those that it holds. Some may repeat."""
    for atom in atoms:
        if isinstance(atom, FloorAtom):
            yield from floors_of(inner for inner, _ in atom.form.slopes)
            yield atom


def replaced(form: Form, values: Mapping[str, Form]) -> Form:
    """The form with other forms in the place of some variables."""
    return combination(
        [(1, Form(form.constant)), *[(slope, _replaced_atom(atom, values)) for atom, slope in form.slopes]]
    )


def _replaced_atom(atom: str, values: Mapping[str, Form]) -> Form:
    if isinstance(atom, FloorAtom) and not atom.variables.isdisjoint(values):
        return floor(replaced(atom.form, values), atom.modulus)
    return values.get(atom) or variable(atom)


def value_of(form: Form, values: Mapping[str, int]) -> int:
    """The form's value, given those of all its variables."""
    return form.constant + sum(
        slope * (value_of(atom.form, values) // atom.modulus if isinstance(atom, FloorAtom) else values[atom])
        for atom, slope in form.slopes
    )
