"""Describes the public interface of whichever release is imported, and says how a later one may differ from it."""

import argparse
import ast
import contextlib
import inspect
import io
import json
import re
import shlex
import typing
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

from result_samples import OTHER_SAMPLES, PARAMETRIC, SAMPLES, TRIANGLE

import barvinok
from barvinok.cli import latte_options, main

# Users get these from functions. Their constructors take internal objects or private fields.
PRIVATE_CONSTRUCTORS = {
    "EhrhartSeries",
    "LatticePoints",
    "PiecewiseQuasiPolynomial",
    "PreparedCounter",
    "QuasiPolynomial",
    "RationalSum",
    "WeightedSeries",
}
# Samples of objects that results hand out, whose classes have no public name.
HANDED_OUT = ("denominator", "piece", "term", "weighted quasi-polynomial")
OPERATORS = "add bool call contains eq getitem hash int iter len mul neg radd reversed rmul sub"

FILES = {"triangle": TRIANGLE, "parametric": PARAMETRIC, "thin": "x, y >= 0, 1000003x + 2000003y <= 1"}
# The keys that describe the run depend on the route, so these commands force one.
JSON_COMMANDS = (
    "count triangle --route dual --check",
    "count triangle --route dual --weight x",
    "count triangle --estimate",
    "count parametric --latex",
    "ehrhart triangle --route dual --dilation 5 --quasipolynomial --latex --check",
    "ehrhart parametric --at n=6,m=3 --route primal",
    "ehrhart triangle --route dual --weight x",
    "ehrhart thin --route dual --terms 2 --dilation 5",
    "volume triangle --route dual --check",
    "volume triangle --route triangulate --weight x",
    "genfun triangle",
    "ct 1/(1-x*t)/(1-y/t) --eliminate t --terms 3 --check",
    "points triangle",
    "points triangle --sample 2",
    "points triangle --rank 1,1 --check",
    "points triangle --unrank 2",
    "points triangle --maximize x",
    "points triangle --minimize x",
)


def described():
    """Sections that each map a name to a line of text."""
    return {
        "names": _names(),
        "classes": _classes(),
        "options": _options(),
        "flags": _flags(),
        "latte-count": _latte_options(),
        "json": _json_keys(),
    }


def broken_promises(section, promised, present):
    """A line for each name of the section that is gone, or that has changed in a way that callers would notice."""
    keeps = {"names": _keeps_calls, "flags": _keeps_flag}.get(section, _keeps_words)
    broken = [
        f"{name}: {old} is now {present.get(name, 'gone')}"
        for name, old in promised.items()
        if name not in present or not keeps(old, present[name])
    ]
    if section == "flags":
        commands = {name.split()[0] for name in promised}
        added = (name for name in present if name not in promised and name.split()[0] in commands)
        broken += [f"{name} is new and required" for name in added if "required" in present[name].split()]
    return broken


def _signature(function, *, is_method=False):
    parameters = list(inspect.signature(function).parameters.values())[is_method:]
    return str(inspect.Signature([each.replace(annotation=each.empty) for each in parameters]))


def _members(label, kind, instances):
    """What the class has from this project and not from Python, and the instances' own attributes."""
    ours = [base for base in kind.__mro__ if base.__module__.startswith(("barvinok", "ehrhart", "cones"))]
    names = {name for owner in (*ours, *instances) for name in getattr(owner, "__dict__", ())}
    names = {name for name in names if not name.startswith("_") or name.strip("_") in OPERATORS.split()}
    found = {}
    for name in sorted(names):
        member = inspect.getattr_static(kind, name, "an attribute of the instances")
        if isinstance(member, classmethod | staticmethod):
            found[f"{label}.{name}"] = _signature(getattr(kind, name))
        elif name.startswith("_"):
            found |= {} if member is None else {f"{label}.{name}": "operator"}
        else:
            is_method = inspect.isfunction(member)
            found[f"{label}.{name}"] = _signature(member, is_method=True) if is_method else "attribute"
    # A named tuple can be unpacked, so its fields can neither move nor grow.
    return found | ({label: f"tuple of {', '.join(kind._fields)}"} if issubclass(kind, tuple) else {})


def _names():
    samples = {name: make() for name, (make, _) in (SAMPLES | OTHER_SAMPLES).items()}
    found = {"__version__": type(barvinok.__version__).__name__}
    for name in barvinok.__all__:
        value = getattr(barvinok, name)
        if inspect.isfunction(value):
            found[name] = _signature(value)
        elif inspect.isclass(value):
            is_public = inspect.isfunction(value.__init__) and name not in PRIVATE_CONSTRUCTORS
            found[name] = _signature(value.__init__, is_method=True) if is_public else "class"
            found |= _members(name, value, [each for each in samples.values() if type(each) is value])
    for name in HANDED_OUT:
        found |= _members(f"<{name}>", type(samples[name]), [samples[name]])
    for name in ("families", "elliott.problems"):
        module = import_module(f"barvinok.{name}")
        for member, value in inspect.getmembers(module, inspect.isfunction):
            if value.__module__ == module.__name__ and not member.startswith("_"):
                found[f"{name}.{member}"] = _signature(value)
    return found


def _classes():
    """The public and standard classes that each class is a kind of."""
    classes = {name: value for name in barvinok.__all__ if inspect.isclass(value := getattr(barvinok, name))}

    def is_known(base):
        return base in classes.values() or base.__module__ in ("builtins", "collections.abc")

    return {
        name: " ".join(b.__name__ for b in kind.__mro__[1:] if is_known(b)) for name, kind in classes.items()
    }


def _options():
    """The shared keywords, each with the values that it lists when it refuses another."""
    (options,) = typing.get_args(barvinok.count.__annotations__["options"])
    found = dict.fromkeys(options.__annotations__, "")
    for name in ("route", "vertices", "backend"):
        try:
            barvinok.count(barvinok.families.cube(1), **{name: "?"})
        except barvinok.InputError as error:
            found[name] = re.search("one of (.*), not", str(error))[1].replace(",", "")
    return found


def _flags():
    found = {}
    for command in main.COMMANDS:
        parser = argparse.ArgumentParser(add_help=False)
        import_module(f"barvinok.cli.{command}").add_arguments(parser)
        places = [action for action in parser._actions if not action.option_strings]
        for action in parser._actions:
            words = [{0: "switch", None: "value", "?": "optional", "*": "values"}[action.nargs]]
            words += ["repeatable"] * isinstance(action, argparse._AppendAction)
            words += ["required"] * (action.required and action.nargs != "*")
            words += [f"default={action.default}"] * (action.nargs is None and action.default is not None)
            choices = f": {' '.join(action.choices)}" if action.choices else ""
            for flag in action.option_strings or [f"argument {places.index(action) + 1}"]:
                found[f"{command} {flag}"] = " ".join(words) + choices
    return found


def _latte_options():
    return {
        "modes": " ".join(latte_options._MODES),
        "options": " ".join(latte_options._OTHERS),
        "ignored options": " ".join(latte_options._IGNORED.split()),
        "bare words": " ".join(f"{word}={option}" for word, option in latte_options._BARE_WORDS.items()),
    }


def _json_keys():
    found = {}
    with TemporaryDirectory() as folder, contextlib.chdir(folder):
        for name, text in FILES.items():
            Path(name).write_text(text)
        for command in JSON_COMMANDS:
            # In release 1 an estimate ends the process.
            with contextlib.redirect_stdout(output := io.StringIO()), contextlib.suppress(SystemExit):
                main.main([*shlex.split(command), "--json"])
            found[command] = " ".join(_keys(json.loads(output.getvalue())))
    return found


def _keys(fields, prefix=""):
    for key, value in fields.items():
        yield f"{prefix}{key}:{type(value).__name__}"
        if isinstance(value, list) and value and isinstance(value[0], dict):
            yield from _keys(value[0], f"{key}.")


def _keeps_words(old, new):
    return set(old.split()) <= set(new.split())


def _keeps_flag(old, new):
    (old_kind, _, old_choices), (new_kind, _, new_choices) = old.partition(": "), new.partition(": ")
    is_alike = new_kind in (old_kind, old_kind.replace(" required", ""))
    return is_alike and (not new_choices or (bool(old_choices) and _keeps_words(old_choices, new_choices)))


def _parameters(signature):
    """The names that take a place, those that take a keyword, the defaults, and whether * and ** are there."""
    found = ast.parse(f"def function{signature}: pass").body[0].args
    places = [each.arg for each in found.posonlyargs + found.args]
    keywords = [each.arg for each in found.args + found.kwonlyargs]
    pairs = [*zip(places[::-1], found.defaults[::-1]), *zip(keywords[len(found.args) :], found.kw_defaults)]
    defaults = {name: ast.unparse(value) for name, value in pairs if value is not None}
    stars = {star for star, argument in (("*", found.vararg), ("**", found.kwarg)) if argument}
    return places, set(keywords), defaults, stars


def _keeps_calls(old, new):
    """Whether every call that fits the old signature means the same under the new one."""
    if not (old.startswith("(") and new.startswith("(")):
        return old in (new, "class")
    old_places, old_keywords, old_defaults, old_stars = _parameters(old)
    places, keywords, defaults, stars = _parameters(new)
    added = {*places, *keywords} - {*old_places, *old_keywords}
    return (
        (places if "*" in old_stars else places[: len(old_places)]) == old_places
        and old_keywords <= keywords
        and old_defaults.items() <= defaults.items()
        and old_stars <= stars
        and added <= defaults.keys()
    )
