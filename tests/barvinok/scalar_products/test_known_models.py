"""The named models against published equations and terms, and against counts that use no symmetric functions."""

from collections import Counter
from functools import cache
from itertools import product
from math import comb

import pytest
import sympy

from barvinok import scalar_product

MODULUS = 10**18 + 9
# A model, the order and degree of its equation, a number of terms, their sum, and a(100). The last two are taken
# modulo MODULUS. The terms are from a recursion on degrees, and a(100) is from another program's equation.
KNOWN = [
    ({"graphs": 1}, 1, 1, 20, 36633050, 847723494982475299),
    ({"graphs": 2}, 1, 2, 20, 7605250297655770, 244338515305560236),
    ({"graphs": 3}, 2, 11, 31, 440865587825901680, 423277417935700611),
    ({"graphs": 4}, 2, 14, 20, 234086727993483436, 632307658162566409),
    ({"graphs": 5}, 6, 125, 25, 904316826304717926, 255623783436697732),
    ({"graphs": 6}, 6, 145, 20, 863091222745840684, 246594583080263759),
    ({"tableaux": 1}, 1, 1, 20, 6078518912, 918038736994352387),
    ({"tableaux": 2}, 1, 3, 20, 841077243163988153, 865181887491716388),
    ({"tableaux": 3}, 2, 11, 20, 766172602804501782, 378384233450840612),
    ({"tableaux": 4}, 3, 29, 20, 263634971726936002, 156297850531430709),
    ({"tableaux": 5}, 6, 125, 20, 396571631358687213, 90369076707356078),
    ({"tableaux": 6}, 10, 425, 16, 645567623422882395, 456313713502305380),
    ({"graphs": 2, "multi": True}, 1, 2, 20, 12887914009797385, 171499155877016541),
    ({"graphs": 3, "multi": True}, 2, 11, 20, 897990069713962972, 182729119407679711),
    ({"graphs": 4, "multi": True}, 2, 14, 20, 95764655389917536, 259356733483947094),
    ({"graphs": 5, "multi": True}, 6, 125, 20, 376781130297162750, 627730842933869973),
    ({"graphs": 6, "multi": True}, 6, 145, 16, 259349630857902452, 129688192944183563),
    ({"graphs": 3, "multi": True, "loops": 2}, 2, 11, 24, 990076866395455915, 993193028355597453),
    pytest.param({"graphs": 7}, 20, 1683, 23, 69682578149149995, 327584614500329951, marks=pytest.mark.slow),
    pytest.param({"graphs": 8}, 19, 1793, 19, 700564342912233576, 639694713206326439, marks=pytest.mark.slow),
]

ALPHA = (
    "t**14 - t**13 - 5*t**12 - 7*t**11 + 6*t**10 + 35*t**9 + 39*t**7 - 50*t**6 - 162*t**5 - 92*t**4 + 228*t**3"
    " + 424*t**2 + 248*t + 48"
)
BETA = (
    "2*t**21 - 3*t**20 - 17*t**19 - 2*t**18 + 74*t**17 + 105*t**16 - 108*t**15 - 172*t**14 - 252*t**13"
    " + 432*t**12 - 667*t**11 + 1500*t**10 + 7336*t**9 - 3772*t**8 - 23056*t**7 - 20584*t**6 + 15504*t**5"
    " + 38160*t**4 + 17904*t**3 - 4512*t**2 - 5568*t - 1152"
)
GAMMA = (
    "t**28 - t**27 - 14*t**26 - 20*t**25 + 111*t**24 + 278*t**23 - 196*t**22 - 1216*t**21 - 1384*t**20"
    " + 2765*t**19 + 3170*t**18 - 3400*t**17 + 12140*t**16 + 15588*t**15 - 70280*t**14 - 108946*t**13"
    " + 121796*t**12 + 349056*t**11 + 116992*t**10 - 481704*t**9 - 706320*t**8 + 3040*t**7 + 581184*t**6"
    " + 158688*t**5 - 297408*t**4 - 173952*t**3 + 22272*t**2 + 35712*t + 6912"
)
DELTA = (
    "t**29 - 3*t**28 - 16*t**27 + 24*t**26 + 147*t**25 + 14*t**24 - 770*t**23 - 666*t**22 + 1416*t**21"
    " + 3567*t**20 - 916*t**19 - 16598*t**18 + 17766*t**17 + 40678*t**16 - 102556*t**15 - 53272*t**14"
    " + 390656*t**13 + 364080*t**12 - 707936*t**11 - 1406336*t**10 - 552544*t**9 + 1397664*t**8"
    " + 2020864*t**7 + 176256*t**6 - 916864*t**5 + 304896*t**4 + 1283328*t**3 + 877056*t**2 + 253440*t + 27648"
)
# The multipliers of y, y', ... in Tables 1 and 2 and Appendix A of Chyzak, Mishna and Salvy, without the misprints.
PUBLISHED = [
    ({"graphs": 2}, ["-t**2", "-2*t + 2"]),
    (
        {"graphs": 3},
        [
            "t**3*(2*t**2 + t**4 - 2)**2",
            "-3*(t**10 + 6*t**8 + 3*t**6 - 6*t**4 - 26*t**2 + 8)",
            "-9*t**3*(2*t**2 + t**4 - 2)",
        ],
    ),
    (
        {"graphs": 4},
        [
            "-t**4*(t**5 + 2*t**4 + 2*t**2 + 8*t - 4)**2",
            "-4*(t**13 + 4*t**12 - 16*t**10 - 10*t**9 - 36*t**8 - 220*t**7 - 348*t**6 - 48*t**5 + 200*t**4"
            " - 336*t**3 - 240*t**2 + 416*t - 96)",
            "16*t**2*(t - 1)**2*(t**5 + 2*t**4 + 2*t**2 + 8*t - 4)*(t + 2)**2",
        ],
    ),
    ({"tableaux": 1}, ["-(t + 1)", "1"]),
    ({"tableaux": 2}, ["t**3 - 2*t**2 + 2", "-2*(t - 1)**2"]),
    (
        {"tableaux": 3},
        [
            "t**11 + t**10 - 6*t**9 - 4*t**8 + 11*t**7 - 15*t**6 + 8*t**5 - 2*t**3 + 12*t**2 - 24*t - 24",
            "-3*(t**10 - 2*t**8 + 2*t**6 - 6*t**5 + 8*t**4 + 2*t**3 + 8*t**2 + 16*t - 8)",
            "9*t**3*(-t**2 - 2 + t + t**4)",
        ],
    ),
    (
        {"tableaux": 4},
        [
            DELTA,
            f"-4*({GAMMA})",
            f"16*t**2*(t - 2)*(t + 1)**2*({BETA})",
            f"-64*t**4*(t - 2)**2*(t + 1)**4*({ALPHA})",
        ],
    ),
]


@pytest.mark.parametrize(("model", "multipliers"), PUBLISHED, ids=[str(model) for model, _ in PUBLISHED])
def test_the_published_equations(model, multipliers):
    rows = [sympy.Poly(text, sympy.Symbol("t")).all_coeffs()[::-1] for text in multipliers]
    sign = sympy.sign(rows[-1][-1])
    assert scalar_product(**model).ode == tuple(tuple(sign * c for c in row) for row in rows)


@pytest.mark.parametrize(("model", "order", "degree", "number", "total", "hundredth"), KNOWN, ids=str)
def test_known_orders_degrees_and_terms(model, order, degree, number, total, hundredth):
    found = scalar_product(**model)
    assert (found.ode.order, found.ode.degree, found.initial_values) == (order, degree, {0: 1})
    terms = found.terms(101)
    assert (sum(terms[:number]) % MODULUS, terms[100] % MODULUS) == (total, hundredth)


def graphs_by_degrees(n, degrees, multi, loops):
    """Gives each vertex a degree in all ways, and then takes one vertex after the other out of the graph."""

    @cache
    def with_degrees(wanted):
        if not wanted:
            return 1
        *others, last = wanted
        at_loops = range(0, (last if multi else min(last, loops)) + 1, loops) if loops else [0]
        choices = product(*(range(min(other, last if multi else 1) + 1) for other in others))
        rests = Counter(
            tuple(sorted(other - edges for other, edges in zip(others, choice) if other > edges))
            for choice in choices
            if last - sum(choice) in at_loops
        )
        return sum(ways * with_degrees(rest) for rest, ways in rests.items())

    sequences = Counter(tuple(sorted(filter(None, chosen))) for chosen in product(degrees, repeat=n))
    return sum(ways * with_degrees(wanted) for wanted, ways in sequences.items())


@pytest.mark.parametrize("degrees", [(0,), (0, 1), (1, 2), (1, 3), (0, 2, 3), (2, 4), (3, 4)], ids=str)
@pytest.mark.parametrize("multi", [False, True])
@pytest.mark.parametrize("loops", [0, 1, 2])
def test_other_models_against_a_count_by_degrees(degrees, multi, loops):
    expected = [graphs_by_degrees(n, degrees, multi, loops) for n in range(7 if multi else 9)]
    found = scalar_product(graphs=degrees, multi=multi, loops=loops)
    assert found.terms(4) == expected[:4]
    assert found.ode.order > 0
    assert found.terms(len(expected)) == expected


def test_a_few_terms_need_no_equation():
    # The complement of a 7-regular graph on 10 vertices is 2-regular.
    assert scalar_product(graphs=9).terms(5) == [1, 0, 0, 0, 0]
    found = scalar_product(graphs=7)
    assert found.terms(11)[8:] == [1, 0, graphs_by_degrees(10, (2,), False, 0)]
    assert repr(found) == "<ScalarProduct>"


def test_thousands_of_terms():
    # An involution of 3000 things has some number of pairs.
    pairings = [1]
    for pairs in range(1, 1501):
        pairings.append(pairings[-1] * (2 * pairs - 1))
    expected = sum(comb(3000, 2 * pairs) * ways for pairs, ways in enumerate(pairings))
    assert scalar_product(tableaux=1).terms(3001)[-1] == expected
