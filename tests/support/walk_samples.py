"""Random step sets, and walks counted by a table of points that shares nothing with the library."""

from collections import Counter
from fractions import Fraction

REGIONS = ("plane", "half", "strip:0", "strip:2", "strip:5", "slit", "half-slit", "quarter")


def is_inside(region, x, y):
    """Whether a step may end at the point."""
    name, _, top = region.partition(":")
    if "slit" in name and y == 0 and x <= 0:
        return False
    if name in ("plane", "slit"):
        return True
    return y >= 0 and (name != "quarter" or x >= 0) and (not top or y <= int(top))


def counted_walks(steps, region, start, end, terms, radius=None):
    """`steps` maps steps to weights. None in `end` is free. Points beyond the `radius` are dropped."""
    reached, counts = {start: 1}, []
    for _ in range(terms):
        counts.append(sum(c for (x, y), c in reached.items() if end[0] in (None, x) and end[1] in (None, y)))
        earlier, reached = reached, Counter()
        for (x, y), count in earlier.items():
            for (a, b), weight in steps.items():
                if is_inside(region, x + a, y + b) and not (radius and max(abs(x + a), abs(y + b)) > radius):
                    reached[x + a, y + b] += count * weight
    return counts


def step_text(steps):
    return " + ".join(f"({weight})*x^({a})*y^({b})" for (a, b), weight in steps.items())


def random_steps(random, width=2, height=2, most=6):
    weights = random.choice([(1,), (1,), (1, 2, 3), (1, -1, 2, -3), (1, Fraction(1, 2), Fraction(-2, 3))])
    steps = {
        (random.randint(-width, width), random.randint(-height, height)): random.choice(weights)
        for _ in range(random.randint(1, most))
    }
    if random.random() < 0.25:
        steps |= {(-a, b): steps.get((abs(a), b), weight) for (a, b), weight in steps.items()}
    return steps


def random_points(random, region, reach=2):
    """A start in the region, and an end of any kind."""
    low = 0 if region == "quarter" else -reach, -reach if region in ("plane", "slit") else 0
    top = int(region.partition(":")[2] or reach)
    start = (random.randint(low[0], reach), random.randint(low[1], top)) if random.random() < 0.5 else (0, 0)
    end = (random.randint(low[0], reach), random.randint(low[1], top))
    return start, tuple(None if random.random() < 0.35 else value for value in end)
