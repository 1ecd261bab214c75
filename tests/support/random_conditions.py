"""Random conditions on x and y as trees of tuples, their values by Python's own arithmetic, and their spellings.

A quantifier ranges over -2..2, and says so in its text.
"""

import operator

BOUND = 2
_RELATIONS = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    "!=": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}
_MEANINGS = {
    **_RELATIONS,
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "div": operator.floordiv,
    "mod": operator.mod,
    "min": min,
    "max": max,
    "abs": abs,
    "ite": lambda test, then, otherwise: then if test else otherwise,
    "and": operator.and_,
    "or": operator.or_,
    "xor": operator.xor,
    "iff": operator.eq,
    "not": operator.not_,
    "implies": lambda first, second: second or not first,
}
_COMMON = "+", "+", "-", "*", "div", "mod", "min", "max", "and", "or", "not", "implies"
OPERATORS = {
    "plain": (*_COMMON, "abs", "exists", "forall"),
    "isl": (*_COMMON, "abs", "ite", "exists", "forall"),
    "smtlib": (*_COMMON, "abs", "ite", "xor", "iff", "exists", "forall"),
    "sympy": (*_COMMON, "abs", "ite", "xor", "iff"),
    "isl itself": (*_COMMON, "exists"),
}
_LOGIC = "and", "or", "not", "implies", "xor", "iff", "exists", "forall"


def random_condition(rng, operators, depth=3, names=("x", "y")):
    kind = rng.choice([kind for kind in operators if kind in _LOGIC]) if depth and rng.random() < 0.85 else ""
    if not kind:
        return rng.choice(list(_RELATIONS)), *(_random_term(rng, operators, size, names) for size in (2, 1))
    if kind in ("exists", "forall"):
        name = rng.choice("aby")  # it may hide another variable
        return kind, name, random_condition(rng, operators, depth - 1, (*names, name, name))
    return kind, *(random_condition(rng, operators, depth - 1, names) for _ in range(1 + (kind != "not")))


def _random_term(rng, operators, depth, names):
    if not depth or rng.random() < 0.25:
        return rng.choice(names) if rng.random() < 0.75 else rng.randint(-3, 3)
    kind = rng.choice([kind for kind in operators if kind not in _LOGIC])
    first, second = (_random_term(rng, operators, depth - 1, names) for _ in range(2))
    if kind == "ite":
        return kind, (rng.choice(list(_RELATIONS)), rng.choice(names), rng.randint(-1, 1)), first, second
    if kind in ("*", "div", "mod"):
        return kind, first, rng.choice((-2, 2, 3) if kind == "*" else (2, 3, 4))
    return (kind, first) if kind == "abs" else (kind, first, second)


def value(tree, values):
    if not isinstance(tree, tuple):
        return values.get(tree, tree)
    kind, *parts = tree
    if kind in ("exists", "forall"):
        cases = (value(parts[1], values | {parts[0]: k}) for k in range(-BOUND, BOUND + 1))
        return any(cases) if kind == "exists" else all(cases)
    return _MEANINGS[kind](*(value(part, values) for part in parts))


def infix(tree, rng, least=0):
    """As isl and plain constraints write it, with no more brackets in the logic than the precedence needs."""
    if not isinstance(tree, tuple):
        return str(tree)
    kind, *parts = tree
    if kind in ("exists", "forall"):
        name, body = parts
        rest = f"and {infix(body, rng, 3)}" if kind == "exists" else f"implies {infix(body, rng, 2)}"
        inside = f"{name} : {-BOUND} <= {name} <= {BOUND} {rest}"
        return f"{kind} ({inside})" if rng.random() < 0.5 else f"({kind} {inside})"
    if kind in _LOGIC:
        level, spellings = {
            "implies": (1, ["implies"]),
            "or": (2, ["or", "||", "\\/"]),
            "and": (3, ["and", "&&", "/\\"]),
            "not": (4, ["not", "!"]),
        }[kind]
        texts = [infix(part, rng, level + (kind in ("implies", "not"))) for part in parts]
        text = f" {rng.choice(spellings)} ".join([""] * (kind == "not") + texts)
        return f"({text})" if level < least else text
    texts = [infix(part, rng) for part in parts]
    if kind in _RELATIONS:
        return f" {kind} ".join(texts)
    patterns = {"div": "floor(({})/{})", "mod": "(({}) mod {})", "ite": "({} ? {} : {})", "*": "({1}*({0}))"}
    patterns |= {"+": "({} + {})", "-": "({} - ({}))"}
    return patterns[kind].format(*texts) if kind in patterns else f"{kind}({', '.join(texts)})"


def prefix(tree):
    """As SMT-LIB writes it."""
    if not isinstance(tree, tuple):
        return f"(- {-tree})" if isinstance(tree, int) and tree < 0 else str(tree)
    kind, *parts = tree
    texts = list(map(prefix, parts))
    if kind in ("exists", "forall"):
        word = "and" if kind == "exists" else "=>"
        return f"({kind} (({texts[0]} Int)) ({word} (<= (- {BOUND}) {texts[0]} {BOUND}) {texts[1]}))"
    if kind in ("min", "max"):
        return f"(let ((x {texts[0]}) (y {texts[1]})) (ite ({'<' if kind == 'min' else '>'} x y) x y))"
    name = {"!=": "distinct", "implies": "=>", "iff": "="}.get(kind, kind)
    return f"({name} {' '.join(texts)})"


def as_sympy(tree):
    import sympy

    if not isinstance(tree, tuple):
        return sympy.Symbol(tree, integer=True) if isinstance(tree, str) else sympy.Integer(tree)
    functions = {
        **_MEANINGS,
        "=": sympy.Eq,
        "!=": sympy.Ne,
        "div": lambda form, divisor: sympy.floor(form / divisor, evaluate=False),
        "mod": lambda form, modulus: sympy.Mod(form, modulus, evaluate=False),
        "min": lambda *forms: sympy.Min(*forms, evaluate=False),
        "max": lambda *forms: sympy.Max(*forms, evaluate=False),
        "abs": lambda form: sympy.Abs(form, evaluate=False),
        "ite": lambda test, then, otherwise: sympy.Piecewise((then, test), (otherwise, True)),
        "iff": sympy.Equivalent,
        "not": sympy.Not,
        "implies": sympy.Implies,
    }
    return functions[tree[0]](*map(as_sympy, tree[1:]))
