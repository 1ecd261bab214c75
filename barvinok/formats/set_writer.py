"""A set that need not be convex, in isl's syntax."""

import re
from collections.abc import Iterable
from fractions import Fraction

from barvinok.formats.system import fresh_name
from barvinok.formats.writers import affine_text, is_isl_name
from barvinok.model.logic import TRUE, Comparison, Condition, Junction
from barvinok.model.sets import Part, PresburgerSet, StepWeight
from barvinok.model.step_forms import FloorAtom, Form, combination
from cones.integers import decimal


def isl_text(plain: PresburgerSet) -> str:
    """If a part has a weight, the text is a piecewise quasi-polynomial."""
    # isl drops the primes from a name, so those alone would not tell two parameters apart.
    stems = [name.rstrip("'") for name in plain.parameters]
    names = _with_names({}, plain.parameters, keeps_primes=len(set(stems)) == len(stems))
    is_weighted = any(part.weight is not None for part in plain.parts)
    prefix = f"[{', '.join(names.values())}] -> " if names else ""
    return f"{prefix}{{ {'; '.join(_piece(part, names, is_weighted) for part in plain.parts)} }}"


def _with_names(outer: dict[str, str], new: Iterable[str], keeps_primes: bool = True) -> dict[str, str]:
    """How each name is written. One that isl could not read loses its odd characters."""
    wishes = {}
    for name in new:
        wish = name if keeps_primes and is_isl_name(name.rstrip("'")) else re.sub(r"(?a)\W+", "_", name)
        wishes[name] = wish if is_isl_name(wish.rstrip("'")) else f"v{wish}"
    taken = set(outer.values())
    written = {
        name: fresh_name(name, taken) for name, wish in wishes.items() if wish == name and name not in taken
    }
    return outer | {
        name: written.get(name) or fresh_name(wish.rstrip("'"), taken) for name, wish in wishes.items()
    }


def _piece(part: Part, outer: dict[str, str], is_weighted: bool) -> str:
    names = _with_names(outer, part.coordinates)
    entries = [names[name] for name in part.coordinates]
    # A polynomial on a nested tuple would be summed over only half of it.
    if "->" in part.label and not is_weighted:
        text = part.label.replace("*", "{}").format(*entries)
    else:
        text = f"{'' if '->' in part.label else part.label}[{', '.join(entries)}]"
    if is_weighted:
        text += " -> " + ("1" if part.weight is None else _polynomial(part.weight, names))
    return text if part.condition == TRUE else f"{text} : {_condition(part.condition, names)}"


def _condition(condition: Condition, names: dict[str, str], is_operand: bool = False) -> str:
    if isinstance(condition, Comparison):
        return _comparison(condition, names)
    if isinstance(condition, Junction):
        if not condition.parts:
            return "true" if condition.word == "and" else "false"
        text = f" {condition.word} ".join([_condition(part, names, True) for part in condition.parts])
        return f"({text})" if is_operand else text
    names = _with_names(names, condition.names)
    bound = ", ".join(names[name] for name in condition.names)
    return f"{condition.word} ({bound} : {_condition(condition.body, names)})"


def _comparison(comparison: Comparison, names: dict[str, str]) -> str:
    """Each variable stands on the side on which its coefficient is positive."""
    constant, slopes = comparison.form
    left = Form(0, tuple((atom, slope) for atom, slope in slopes if slope > 0))
    right = Form(-constant, tuple((atom, -slope) for atom, slope in slopes if slope < 0))
    if not left.slopes and comparison.relation == ">=":
        return f"{_form(Form(0, right.slopes), names)} <= {decimal(constant)}"
    return f"{_form(left, names)} {comparison.relation} {_form(right, names)}"


def _form(form: Form, names: dict[str, str]) -> str:
    atoms = [
        f"floor(({_form(atom.form, names)})/{decimal(atom.modulus)})"
        if isinstance(atom, FloorAtom)
        else names[atom]
        for atom, _ in form.slopes
    ]
    return affine_text((form.constant, *(slope for _, slope in form.slopes)), atoms)


def _polynomial(weight: StepWeight, names: dict[str, str]) -> str:
    text = ""
    for product, coefficient in weight.polynomial.items():
        size = Fraction(abs(coefficient), weight.divisor)
        factors = [decimal(size)] * (size != 1 or not product)
        for row, exponent in product:
            base = _form(combination(zip(row, (Form(1), *weight.arguments))), names)
            factors.append((base if base.isidentifier() else f"({base})") + f"^{exponent}" * (exponent > 1))
        text += f" {'-' if coefficient < 0 else '+'} {' * '.join(factors)}"
    return "-" + text[3:] if text.startswith(" -") else text[3:] or "0"
