"""`latte-count`: the arguments, output and result files of LattE's `count`, for the programs that call it.

Sage, polymake and R search this output for LattE's exact phrases, and polymake reads both streams as one.
"""

import sys
import time
import warnings
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, TextIO

import barvinok
from barvinok import BarvinokError, InputError, Polyhedron, UnboundedError, read
from barvinok.cli.latte_options import LatteOptions
from barvinok.cli.text import decimal

if TYPE_CHECKING:
    from barvinok import EhrhartSeries, ShortSum

_COUNT_FILE = Path("numOfLatticePoints")


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    start = time.perf_counter()
    shown = " ".join(f"'{argument}'" if "=" in argument else argument for argument in arguments)
    _log(f"This is LattE integrale 1.7.6's count protocol, spoken by barvinok {barvinok.__version__}\n\n")
    _log(f"Invocation: {sys.argv[0]} {shown}\n")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", UserWarning)
            warnings.showwarning = lambda message, *_, **__: _log(f"note: {message}\n")
            _run(LatteOptions(arguments))
    except KeyboardInterrupt:
        return 130
    except (BarvinokError, OSError, MemoryError) as error:
        cause = "The polyhedron is unbounded." if isinstance(error, UnboundedError) else str(error)
        _log(f"{cause or 'out of memory'}\n")
        return 1
    total = f"Total time: {time.perf_counter() - start:.2f} sec\n"
    with suppress(OSError):
        Path("latte_stats").write_text(total)
    _log(total)
    return 0


def _run(options: LatteOptions) -> None:
    result_file = Path(f"{'stdin' if options.file == '-' else options.file}.rat")
    writes_result = options.mode.endswith(("series", "function"))
    # Some callers ignore the exit status, and would take an earlier run's files for this one's.
    for stale in (_COUNT_FILE, result_file) if writes_result else (_COUNT_FILE,):
        with suppress(FileNotFoundError):
            stale.unlink()
    polyhedron = read(options.file, format=options.format)
    if not isinstance(polyhedron, Polyhedron):
        raise InputError("this needs one convex set, as LattE does; 'barvinok count' takes other sets")
    if options.nonnegative:
        polyhedron.inequalities += Polyhedron(nonnegative=True, names=polyhedron.names).inequalities
    if options.mode == "count-lattice-points" or options.degree == 1:
        count = barvinok.count(polyhedron, options.dilation, interior=options.interior)
        if not isinstance(count, int):
            raise UnboundedError("infinitely many lattice points")
        _report_count(count)
        return
    polyhedron = _dilated(polyhedron, options.dilation)
    if options.mode == "multivariate-generating-function":
        result_file.write_text(_short_sum(barvinok.generating_function(polyhedron)))
    elif options.mode == "ehrhart-polynomial":
        _require_integral(polyhedron)
        series = barvinok.ehrhart_series(polyhedron)
        _save_count(series(1))
        _log("\nEhrhart polynomial: ")
        _emit(sys.stdout, f"{_polynomial(series)}\n\n")
    elif options.mode == "ehrhart-taylor":
        first, *rest = map(decimal, barvinok.ehrhart_series(polyhedron).terms(options.degree + 1))
        _emit(sys.stdout, f"{first}\n" + "".join(f"{term}t^{k}\n" for k, term in enumerate(rest, 1)))
    else:
        series = barvinok.ehrhart_series(polyhedron)
        result_file.write_text(f"x := {_fraction(series)}:\n")
        _report_count(series(1))
    if writes_result:
        _log(f"Rational function written to `{result_file}'\n")


def _dilated(polyhedron: Polyhedron, factor: int) -> Polyhedron:
    """LattE's files have only inequalities, equations and generators."""

    def constraints(rows: Sequence[Sequence[int]]) -> list[list[int]]:
        return [[factor * row[0], *row[1:]] for row in rows]

    generators = polyhedron.generators
    return Polyhedron(
        inequalities=constraints(polyhedron.inequalities),
        equations=constraints(polyhedron.equations),
        vertices=generators and [[Fraction(factor * entry, q) for entry in v] for q, *v in generators if q],
        rays=generators and [v for q, *v in generators if not q],
        lines=generators and [v for _, *v in polyhedron.lines],
        names=polyhedron.names,
    )


def _require_integral(polyhedron: Polyhedron) -> None:
    """polymake takes this refusal as its test for a lattice polytope."""
    points = polyhedron.generators
    # A hull of lattice points needs no conversion.
    if points is not None and not polyhedron.inequalities and all(point[0] <= 1 for point in points):
        return
    if any(entry.denominator > 1 for vertex in polyhedron.vertices() for entry in vertex):
        raise InputError("Ehrhart polynomials are only implemented for integral polytopes.")


def _report_count(count: int) -> None:
    _save_count(count)
    _log("\n****  The number of lattice points is: ")
    _emit(sys.stdout, decimal(count))
    _log("  ****\n")
    _emit(sys.stdout, "\n")


def _save_count(count: int) -> None:
    try:
        _COUNT_FILE.write_text(f"{decimal(count)}\n")
    except OSError as error:
        warnings.warn(f"cannot write {_COUNT_FILE}: {error.strerror}", stacklevel=2)


def _polynomial(series: "EhrhartSeries") -> str:
    coefficients = enumerate(series.quasipolynomial().constituent(0))
    terms = [f" {'+' if c > 0 else '-'} {decimal(max(c, -c))} * t^{k}" for k, c in coefficients if c]
    return "".join(terms) or " + 0 * t^0"


def _fraction(series: "EhrhartSeries") -> str:
    top = " + ".join(f"({decimal(c)})*t^{k}" for k, c in enumerate(series.numerator) if c)
    bottom = "*".join(f"(1-t^{k})^{power}" for k, power in series.denominator.items())
    return f"({top or 0})/({bottom or 1})"


def _short_sum(function: "ShortSum") -> str:
    def monomial(exponents: Sequence[int]) -> list[str]:
        return [
            f"x[{i}]" + ("" if power == 1 else f"^{decimal(power)}" if power > 0 else f"^({decimal(power)})")
            for i, power in enumerate(exponents)
            if power
        ]

    # Sage needs one `/` in each summand, and takes the number of variables from the highest index it sees.
    last = len(function.names) - 1
    is_seen = last < 0 or any(row[last] for term in function.terms for row in (term.exponent, *term.rays))
    padding = [] if is_seen else [f"x[{last}]^0"]
    summands = []
    for sign, exponent, rays in function.terms or [(0, (), ())]:
        top = [f"({sign})"] * (sign != 1) + monomial(exponent) + padding
        bottom = [f"(1-{'*'.join(monomial(ray))})" for ray in rays]
        summands.append(f"{'*'.join(top) or 1}/({'*'.join(bottom) or 1})")
    return "\n + ".join(summands) + "\n"


def _log(text: str) -> None:
    _emit(sys.stderr, text)


def _emit(stream: TextIO, text: str) -> None:
    stream.write(text)
    stream.flush()


if __name__ == "__main__":
    raise SystemExit(main())
