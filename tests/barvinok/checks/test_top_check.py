"""The second run for the highest coefficients confirms right ones, and notices wrong ones."""

import pytest
from random_polytopes import awkward

from barvinok import CheckError, families, top_coefficients
from barvinok.checks import top

KNAPSACK = families.knapsack(1, [6, 10, 15, 1001, 210])


def checks(polytope, count, interior=False, weight=None):
    top_coefficients(polytope, count, interior=interior, weight=weight, check=True, report=(report := {}))
    return report["checks"]


@pytest.mark.parametrize("seed", range(16))
def test_right_coefficients_pass(seed):
    polytope = awkward(f"top check {seed}")
    weight = f"{polytope.names[0]}^2 + 3" if seed % 2 else None
    expected = top.REORDERED if top_coefficients(polytope, 1).degree < 0 else top.PATCHING
    assert checks(polytope, 1 + seed % 5, seed % 3 == 0, weight) == [expected]


@pytest.mark.parametrize(("most_cones", "way"), [(top.MOST_CONES, top.PATCHING), (60, top.REORDERED)])
def test_a_wrong_periodic_term_is_noticed(most_cones, way, monkeypatch):
    monkeypatch.setattr(top, "MOST_CONES", most_cones)
    assert checks(KNAPSACK, 3) == [way]
    right = top.top_expansion

    def wrong_at_first(question, count, options):
        found = right(question, count, options)
        if not options.settings.seed:
            found.coefficients[-1][(((1, 0, 101), 1),)] = found.coefficients[0][()]
        return found

    monkeypatch.setattr(top, "top_expansion", wrong_at_first)
    with pytest.raises(CheckError, match=way):
        checks(KNAPSACK, 3)
