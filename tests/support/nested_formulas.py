"""Seeded random formulas of Presburger arithmetic, each as isl's text and as a Python expression for brute force."""

from itertools import count, product
from typing import NamedTuple


class Formula(NamedTuple):
    isl: str
    python: str


class Maker:
    """Every quantifier has a range, so that Python can try all its values."""

    def __init__(self, random, largest=4):
        self._random, self._largest, self._numbers = random, largest, count()

    def linear(self, names):
        random = self._random
        chosen = {names[-1], *random.sample(names, min(len(names), random.randint(1, 2)))}
        factors = [a for a in range(-self._largest, self._largest + 1) if a]
        terms = [f"{random.choice(factors)}*{name}" for name in sorted(chosen)]
        return " + ".join([*terms, str(random.randint(-6, 6))])

    def term(self, names):
        text, kind, modulus = self.linear(names), self._random.random(), self._random.randint(2, 5)
        if kind < 0.1:
            return Formula(f"floor(({text})/{modulus}) + {names[0]}", f"({text}) // {modulus} + {names[0]}")
        if kind < 0.2:
            return Formula(f"(({text}) mod {modulus}) - 1", f"({text}) % {modulus} - 1")
        return Formula(text, text)

    def formula(self, names, depth):
        random = self._random
        kind = (
            random.choice(["and", "and", "or", "implies", "not", "exists", "exists", "forall"])
            if depth
            else ""
        )
        if kind in ("and", "or", "implies"):
            a, b = (self.formula(names, random.choice([0, depth - 1, depth - 1])) for _ in range(2))
            python = (
                f"(not {a.python} or {b.python})" if kind == "implies" else f"({a.python} {kind} {b.python})"
            )
            return Formula(f"({a.isl} {kind} {b.isl})", python)
        if kind == "not":
            inner = self.formula(names, depth - 1)
            return Formula(f"(not {inner.isl})", f"(not {inner.python})")
        if kind:
            return self._quantified(kind, names, depth)
        term, sign = self.term(names), random.choice([">=", ">=", "<", "=", "!="])
        return Formula(f"({term.isl} {sign} 0)", f"({term.python} {'==' if sign == '=' else sign} 0)")

    def _quantified(self, kind, names, depth):
        bound = [f"e{next(self._numbers)}" for _ in range(self._random.choice([1, 1, 2]))]
        ends = [(self._random.randint(-3, 0), self._random.randint(1, 3)) for _ in bound]
        body = self.formula([*names, *bound], depth - 1)
        ranges = " and ".join(f"{low} <= {name} <= {high}" for name, (low, high) in zip(bound, ends))
        loops = " ".join(f"for {name} in range({low}, {high + 1})" for name, (low, high) in zip(bound, ends))
        link, function = ("and", "any") if kind == "exists" else ("implies", "all")
        isl = f"({kind} ({', '.join(bound)} : ({ranges}) {link} {body.isl}))"
        return Formula(isl, f"{function}({body.python} {loops})")

    def image(self, names, unknowns, rows):
        """A projection of a conjunction, whose unknowns are tied to each other."""
        bound = [f"e{next(self._numbers)}" for _ in range(unknowns)]
        parts = []
        for _ in range(rows):
            factors = [self._random.randint(-self._largest, self._largest) for _ in bound]
            text = " + ".join([*(f"{a}*{e}" for a, e in zip(factors, bound)), self.linear(names)])
            parts.append(f"0 <= {text} <= {self._random.choice([0, 1, 2, 5, 40])}")
        ranges = [f"0 <= {name} <= 3" for name in bound]
        loops = " ".join(f"for {name} in range(4)" for name in bound)
        isl = f"(exists ({', '.join(bound)} : {' and '.join(ranges + parts)}))"
        return Formula(isl, f"any({' and '.join(parts)} {loops})")


def points_by_brute_force(formula, names, reach, **parameters):
    """In lexicographic order, those whose coordinates are at most `reach` in size."""
    holds = eval(f"lambda {', '.join(names)}: {formula.python}", parameters)
    return [point for point in product(range(-reach, reach + 1), repeat=len(names)) if holds(*point)]


def boxed(formula, names, reach, parameters=()):
    listed = ", ".join(names)
    head = f"[{', '.join(parameters)}] -> " if parameters else ""
    return f"{head}{{ [{listed}] : -{reach} <= {listed} <= {reach} and {formula.isl} }}"
