"""Calls a public function with the options that the flags ask for, and prints what came of it."""

import argparse
import sys
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from time import perf_counter
from typing import Any, NamedTuple, TypeVar

import barvinok

Result = TypeVar("Result")

_KEYWORDS = ("threads", "memory", "backend", "check", "route", "vertices", "checkpoint", "scheduler")


class Printout(NamedTuple):
    """An answer in both styles. Only the one that is asked for is made."""

    text: Callable[[], str]
    fields: Callable[[], Mapping[str, object]]


def respond(options: argparse.Namespace, compute: Callable[..., Printout | None]) -> None:
    """`compute` passes its keywords on to the library. It returns None if it has printed the answer itself."""
    printout, report = computed(
        options, compute if options.estimate else partial(_with_progress_bar, compute)
    )
    print_checks(report)
    if printout is not None and options.json:
        print_json(json_fields(printout, report))
    elif printout is not None:
        print(printout.text())


def keywords_of(options: argparse.Namespace) -> dict[str, Any]:
    if options.estimate and (
        options.check or options.checkpoint is not None or options.scheduler is not None
    ):
        raise barvinok.InputError("--estimate does not go with --check, --checkpoint or --scheduler")
    return {name: getattr(options, name) for name in _KEYWORDS if getattr(options, name, None) is not None}


def computed(
    options: argparse.Namespace, compute: Callable[..., Printout | None]
) -> tuple[Printout | None, dict[str, object]]:
    """The answer or the estimate, and the facts about the run."""
    keywords = keywords_of(options)
    if options.estimate:
        estimate = barvinok.estimate(compute, **keywords)
        return Printout(lambda: "\n".join(_estimate_lines(estimate)), estimate._asdict), {}
    report: dict[str, object] = {}
    began = perf_counter()
    printout = compute(report=report, **keywords)
    report["seconds"] = round(perf_counter() - began, 4)
    return printout, report


def json_fields(printout: Printout, report: Mapping[str, object]) -> dict[str, object]:
    fields = printout.fields()
    return {**fields, **{key: value for key, value in report.items() if key not in fields}}


def _with_progress_bar(compute: Callable[..., Result], **keywords: Any) -> Result:
    if not sys.stderr.isatty():
        return compute(**keywords)
    from barvinok.cli.progress import ProgressBar

    bar = ProgressBar(sys.stderr)
    try:
        return compute(progress=bar, **keywords)
    finally:
        bar.close()


def lines_of(fields: Mapping[str, str | list[str]]) -> str:
    """A line for each field's value, with blanks between the items of a list."""
    return "\n".join(value if isinstance(value, str) else " ".join(value) for value in fields.values())


def checks_of(report: Mapping[str, object]) -> str | None:
    return "; ".join(checks) if isinstance(checks := report.get("checks"), list) else None


def print_checks(report: Mapping[str, object]) -> None:
    if (checks := checks_of(report)) is not None:
        print(f"checked: {checks}", file=sys.stderr)


def print_json(fields: Mapping[str, object]) -> None:
    import json

    print(json.dumps(fields))


def _estimate_lines(estimate: "barvinok.Estimate") -> Iterator[str]:
    from barvinok.cli.text import duration

    threads = f"{estimate.threads} thread{'s' * (estimate.threads > 1)}"
    if estimate.passes or not estimate.routes:
        for name, size in (("passes", estimate.passes), ("bases", estimate.bases), ("cones", estimate.cones)):
            yield f"{name}: {size if size < 10**6 else format(size, '.2g')}"
        yield f"time: about {duration(estimate.seconds)} on {threads}, by the vertex cones"
    else:
        yield f"time: about {duration(estimate.seconds)} on {threads}, without the vertex cones"
    for name, seconds in estimate.routes.items():
        shown = "no prediction" if seconds is None else f"about {duration(max(seconds, 0.001))}"
        yield f"route {name}: {shown}"
    yield f"choice: {estimate.route}"
