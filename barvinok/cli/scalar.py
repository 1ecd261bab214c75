"""`barvinok scalar`: the differential equation of a scalar product of symmetric functions."""

import argparse
import re
import warnings
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import barvinok
from barvinok.cli.options import add_check_arguments, allow_leading_minus, given_or_read, integer
from barvinok.cli.running import Printout, respond
from barvinok.cli.text import decimal


def _degrees(text: str) -> list[int]:
    if not re.fullmatch(r"[0-9]+(?:(?: *, *| +)[0-9]+)*", listed := text.strip(" {}[]")):
        raise argparse.ArgumentTypeError(f"expected degrees such as 3 or 1,3, not {text!r:.40}")
    return [integer(word) for word in listed.replace(",", " ").split()]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "sides",
        metavar="SIDE",
        nargs="*",
        help='the two sides, such as "exp(e2)" "exp(t h2)", or their annihilators; @FILE reads one from a file',
    )
    allow_leading_minus(parser)
    add("--graphs", type=_degrees, metavar="1,3", help="count the labelled graphs with these degrees")
    add("--multi", action="store_true", help="let the graphs have multiple edges")
    add("--loops", choices=("1", "2"), help="let the graphs have loops, which add so much to a degree")
    add("--tableaux", type=integer, metavar="K", help="count the tableaux with each of 1, ..., n K times")
    add("--initial", metavar="1,0,1/2", help="the first terms, for annihilators that do not determine them")
    add("--recurrence", action="store_true", help="print the recurrence of the terms")
    add(
        "--terms",
        type=integer,
        metavar="N",
        help="print N terms: n! times the coefficient of t^n, from n = 0",
    )
    add("--asymptotics", action="store_true", help="print how the terms grow, as found numerically")
    add("--system", action="store_true", help="print the first-order system from which the equation comes")
    add(
        "--hammond",
        type=integer,
        nargs="?",
        const=True,
        metavar="K",
        help="print the equations of the first side's Hammond series in K variables; the second may be left out",
    )
    add("--latex", action="store_true", help="print LaTeX")
    add("--json", action="store_true", help="print a JSON object, with long integers as strings")
    add_check_arguments(parser)
    parser.set_defaults(estimate=False)


def run(options: argparse.Namespace) -> None:
    if options.terms is not None and options.terms < 0:
        raise barvinok.InputError("--terms must be at least 0")
    sides = _sides(options)

    def compute(**keywords: Any) -> Printout:
        product = barvinok.scalar_product(
            *sides,
            graphs=options.graphs,
            multi=options.multi,
            loops=int(options.loops or 0),
            tableaux=options.tableaux,
            initial=options.initial,
            **keywords,
        )
        parts = _parts(product, options)
        return Printout(
            lambda: "\n".join(_lines(parts, options.latex)), lambda: _fields(parts, options.latex)
        )

    respond(options, compute)


def _sides(options: argparse.Namespace) -> list[str]:
    sides = list(map(given_or_read, options.sides))
    if len(sides) > 2:
        raise barvinok.InputError(
            f"a scalar product has two sides, not {len(sides)}; put each in quotation marks"
        )
    if len(sides) == 1 and options.hammond is not None:
        if options.hammond is True or options.hammond < 1:
            raise barvinok.InputError("with one side, --hammond needs a positive number of variables")
        sides.append(f"exp(t h{decimal(options.hammond)})")
    return sides


def _parts(product: barvinok.ScalarProduct, options: argparse.Namespace) -> dict[str, Any]:
    """All that is to be printed. What may be refused at once is asked for first."""
    parts: dict[str, Any] = {}
    refusal = None
    if options.hammond is not None:
        parts["hammond"] = product.hammond(None if options.hammond is True else options.hammond)
    if options.system:
        parts["system"] = product.system
    if options.json or not (parts or options.recurrence or options.asymptotics or options.terms is not None):
        try:
            parts["ode"] = product.ode
        except barvinok.LimitError as error:
            # Some terms, or a system, may be in reach where the equation is not.
            if options.recurrence or options.asymptotics or (options.terms is None and not parts):
                raise
            refusal = error
    if options.recurrence:
        parts["recurrence"] = product.recurrence
    if "ode" in parts or options.recurrence:
        try:
            parts["initial_values"] = product.initial_values
        except barvinok.InputError as error:
            if options.initial is not None and not isinstance(error, barvinok.LimitError):
                raise
            if options.terms is None and not options.asymptotics:
                warnings.warn(f"the initial values are left out: {error.cause}", stacklevel=1)
    growth = {"asymptotics": product.asymptotics()} if options.asymptotics else {}
    if options.terms is not None:
        parts["terms"] = product.terms(options.terms)
    if refusal:
        warnings.warn(f"the equation is left out: {refusal.cause}", stacklevel=1)
    return parts | growth


def _lines(parts: dict[str, Any], latex: bool) -> Iterator[str]:
    for name, part in parts.items():
        if name == "initial_values":
            for n, value in part.items():
                # The term a(n) is the n-th derivative at 0.
                derivative = "y" + ("'" * n if n <= 3 else f"^{{({n})}}" if latex else f"^({n})")
                unknown = f"a({n})" if "recurrence" in parts else f"{derivative}(0)"
                yield f"{unknown} = {_number(value, latex)}"
        elif name == "terms":
            yield (", " if latex else " ").join(_number(term, latex) for term in part)
        else:
            yield part.latex() if latex else str(part)


def _number(value: int | Fraction, latex: bool) -> str:
    if latex and value.denominator > 1:
        return rf"{'-' * (value < 0)}\frac{{{decimal(abs(value.numerator))}}}{{{decimal(value.denominator)}}}"
    return decimal(value)


def _strings(nested: Any) -> Any:
    return [_strings(item) for item in nested] if isinstance(nested, tuple | list) else decimal(nested)


def _fields(parts: dict[str, Any], latex: bool) -> dict[str, object]:
    fields: dict[str, object] = {}
    if ode := parts.get("ode"):
        fields |= {"ode": _strings(ode), "order": ode.order, "degree": ode.degree}
    if "initial_values" in parts:
        fields["initial_values"] = {str(n): decimal(value) for n, value in parts["initial_values"].items()}
    fields |= {name: _strings(parts[name]) for name in ("recurrence", "terms") if name in parts}
    if system := parts.get("system"):
        fields["system"] = {
            "numerators": _strings(system.numerators),
            "denominator": _strings(system.denominator),
            "monomials": system.monomials,
        }
    if "hammond" in parts:
        fields["hammond"] = parts["hammond"].json()
    if growth := parts.get("asymptotics"):
        classes = [
            {name: value if name == "residue" else str(value) for name, value in each._asdict().items()}
            | {"formula": growth.formula(each.residue)}
            for each in growth.classes
        ]
        fields["asymptotics"] = {"numerical": True, "period": growth.period, "classes": classes}
    if latex:
        fields["latex"] = "\n".join(part.latex() for part in parts.values() if hasattr(part, "latex"))
    return fields
