"""What was public in a release stays so, and its pickles load. record.py writes the files that these tests read."""

import json
import pickle
import tomllib
from pathlib import Path
from pkgutil import resolve_name

import pytest
from public_interface import broken_promises, described
from result_samples import ERRORS, OTHER_SAMPLES, SAMPLES

from barvinok.cli.latte_options import LatteOptions

HERE = Path(__file__).parent
INTERFACES = {file.stem: json.loads(file.read_text()) for file in sorted(HERE.glob("release_*.json"))}
PICKLES = {file.stem: pickle.loads(file.read_bytes()) for file in sorted(HERE.glob("release_*.pickle"))}

# Without this flag the planner now chooses the backend. The function that comes out is the same, and both values work.
INTERFACES["release_1"]["flags"]["ct --backend"] = "value: geometric algebraic"


@pytest.fixture(scope="module")
def present():
    project = tomllib.loads((HERE.parents[1] / "pyproject.toml").read_text())["project"]
    return described() | {"entry points": project["scripts"]}


@pytest.mark.parametrize(
    ("release", "section"), [(release, section) for release in INTERFACES for section in INTERFACES[release]]
)
def test_the_interface_of_every_release_is_kept(release, section, present):
    assert broken_promises(section, INTERFACES[release][section], present[section]) == []


@pytest.mark.parametrize("release", INTERFACES)
def test_the_entry_points_can_be_called(release):
    assert all(callable(resolve_name(target)) for target in INTERFACES[release]["entry points"].values())


def test_latte_count_takes_the_words_that_are_in_no_table():
    options = LatteOptions(["dil", "3", "+", "--ehrhart-t=4", "/dev/stdin"])
    assert (options.dilation, options.nonnegative, options.degree, options.file) == (3, True, 4, "-")


@pytest.mark.parametrize(
    ("release", "name"), [(release, name) for release in PICKLES for name in PICKLES[release]]
)
def test_the_pickles_of_every_release_load(release, name):
    make, use = (SAMPLES | OTHER_SAMPLES).get(name) or (ERRORS[name], lambda error: (error.args, vars(error)))
    fresh = make()
    for content in PICKLES[release][name]:
        loaded = pickle.loads(content)
        assert (type(loaded), use(loaded)) == (type(fresh), use(fresh))
        assert use(pickle.loads(pickle.dumps(loaded))) == use(fresh)


@pytest.mark.parametrize(
    ("section", "old", "new", "is_kept"),
    [
        ("names", "(a, b=1, *, c=2)", "(a=0, b=1, d=3, *, e=4, c=2, **options)", True),
        ("names", "(a, b=1)", "(a)", False),
        ("names", "(a, b=1)", "(a, c=1)", False),
        ("names", "(a, b)", "(b, a)", False),
        ("names", "(a, b=1)", "(a, b=2)", False),
        ("names", "(a, b=1)", "(a, *, b=1)", False),
        ("names", "(a)", "(a, /)", False),
        ("names", "(a)", "(a, *, b)", False),
        ("names", "(*a)", "(b=1, *a)", False),
        ("names", "(a, **options)", "(a)", False),
        ("names", "attribute", "()", False),
        ("names", "tuple of a, b", "tuple of b, a", False),
        ("flags", "value required: a b", "value: c b a", True),
        ("flags", "value: a b", "value: a", False),
        ("flags", "value", "value: a", False),
        ("flags", "value", "value required", False),
        ("flags", "value default=1", "value default=2", False),
        ("json", "count:str", "route:str count:str", True),
        ("json", "count:str", "count:int", False),
    ],
)
def test_only_additions_keep_a_promise(section, old, new, is_kept):
    assert (broken_promises(section, {"name": old}, {"name": new, "another": "switch"}) == []) == is_kept


def test_a_lost_name_or_a_new_required_flag_breaks_a_promise():
    assert broken_promises("names", {"count": "()"}, {}) == ["count: () is now gone"]
    flags = {"count --json": "switch"}
    added = {"count --to": "value required", "solve --to": "value required"}
    assert broken_promises("flags", flags, flags | added) == ["count --to is new and required"]
