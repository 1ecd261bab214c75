"""Sets with parameters, in isl's syntax."""

from collections.abc import Iterable, Sequence
from itertools import combinations, permutations, product
from math import isqrt
from random import Random


def _set(parameters: Iterable[str], variables: Iterable[str], conditions: Iterable[str]) -> str:
    return f"[{', '.join(parameters)}] -> {{ [{', '.join(variables)}] : {' and '.join(conditions)} }}"


def _names(stem: str, size: int) -> list[str]:
    return [f"{stem}{i}" for i in range(size)]


def _linear(coefficients: Iterable[int], names: Iterable[str]) -> str:
    return "0" + "".join(f" {entry:+}{name}" for entry, name in zip(coefficients, names) if entry)


def partitions(matrix: Sequence[Sequence[int]]) -> str:
    """A vector partition function."""
    sides, variables = _names("b", len(matrix)), _names("x", len(matrix[0]))
    equations = (f"{_linear(row, variables)} = {side}" for row, side in zip(matrix, sides))
    return _set(sides, variables, [f"{', '.join(variables)} >= 0", *equations])


def kostant(rank: int, kind: str = "A") -> str:
    """Kostant's partition function: the columns are the positive roots, in the basis of the simple ones."""
    roots = [[int(i <= k < j) for k in range(rank)] for i, j in combinations(range(rank + 1), 2)]
    if kind == "B":
        roots += [[(k >= i) + (k >= j) for k in range(rank)] for i, j in combinations(range(rank), 2)]
    return partitions(list(zip(*roots)))


def tables(rows: int, columns: int) -> str:
    """Contingency tables with any margins. The last column's sum follows from the others."""
    cells = [[f"x{i}_{j}" for j in range(columns)] for i in range(rows)]
    margins = _names("r", rows) + _names("c", columns - 1)
    sums = [f"{' + '.join(line)} = {margin}" for line, margin in zip([*cells, *zip(*cells)], margins)]
    variables = [cell for row in cells for cell in row]
    return _set(margins, variables, [f"{', '.join(variables)} >= 0", *sums])


def squares(order: int, magic: bool) -> str:
    """Squares whose rows and columns, and if they are magic their diagonals, add up to n."""
    cells = [[f"x{i}_{j}" for j in range(order)] for i in range(order)]
    lines: list[Sequence[str]] = [*cells, *zip(*cells)]
    if magic:
        lines += [[cells[i][i] for i in range(order)], [cells[i][-1 - i] for i in range(order)]]
    variables = [cell for row in cells for cell in row]
    return _set("n", variables, [f"{', '.join(variables)} >= 0", *(f"{' + '.join(x)} = n" for x in lines)])


def elections(event: str) -> str:
    """Profiles of n voters on a, b and c in which a beats each rival, and b beats each by a score."""
    orders = ["".join(order) for order in permutations("abc")]
    scores = {"plurality": (1, 0, 0), "borda": (2, 1, 0), "veto": (1, 1, 0)}[event]
    leads = [[1 if order.index("a") < order.index(rival) else -1 for order in orders] for rival in "bc"]
    leads += [[scores[order.index("b")] - scores[order.index(rival)] for order in orders] for rival in "ac"]
    totals = [f"{', '.join(orders)} >= 0", f"{' + '.join(orders)} = n"]
    return _set("n", orders, totals + [f"{_linear(lead, orders)} > 0" for lead in leads])


def hives(size: int) -> str:
    """Littlewood-Richardson coefficients: hives whose border holds the parameters."""

    def entry(i: int, j: int) -> str:
        return "0" if i == j == 0 else f"h{i}_{j}"

    places = [(i, j) for i in range(size + 1) for j in range(size + 1 - i)]
    inner = [entry(i, j) for i, j in places if i and j and i + j < size]
    border = [entry(i, j) for i, j in places[1:] if entry(i, j) not in inner]
    rhombi = []
    for i, j in places:
        for short, long in (
            (((i + 1, j), (i, j + 1)), ((i, j), (i + 1, j + 1))),
            (((i + 1, j), (i + 1, j + 1)), ((i, j + 1), (i + 2, j))),
            (((i, j + 1), (i + 1, j + 1)), ((i + 1, j), (i, j + 2))),
        ):
            if all(place in places for place in short + long):
                rhombi.append(" >= ".join(" + ".join(entry(*p) for p in pair) for pair in (short, long)))
    return _set(border, inner, rhombi)


def cut_simplex(seed: int, dimension: int, parameters: int, cuts: int, reach: int) -> str:
    """The orthant, cut by random rows whose sides are random in the parameters."""
    random, variables, names = Random(seed), _names("x", dimension), _names("p", parameters)
    rows = [f"{_linear([random.randint(1, reach) for _ in variables], variables)} <= p0"]
    for cut in range(1, cuts + 1):
        normal = [random.randint(-reach, reach) for _ in variables]
        rows.append(f"{_linear(normal, variables)} <= p{cut % parameters} + {random.randint(0, 9)}")
    return _set(names, variables, [f"{', '.join(variables)} >= 0", *rows])


def chain(depth: int) -> str:
    """A loop nest in which each index starts at the one before, and has a bound of its own."""
    indices, bounds = _names("i", depth), _names("n", depth)
    return _set(
        bounds, indices, [f"0 <= {' <= '.join(indices)}", *(f"{i} < {n}" for i, n in zip(indices, bounds))]
    )


def cross_polytope(dimension: int, cut: bool = False) -> str:
    """Every vertex is on half of the facets."""
    variables = _names("x", dimension)
    sides = [f"{_linear(signs, variables)} <= n" for signs in product((1, -1), repeat=dimension)]
    return _set("nm" if cut else "n", variables, sides + ["x0 <= m"] * cut)


def cut_cube(dimension: int) -> str:
    """Dice: many vertices, and no cone to decompose."""
    variables = _names("x", dimension)
    return _set("nm", variables, [f"0 <= {', '.join(variables)} <= n", f"{' + '.join(variables)} <= m"])


def ball(seed: int, dimension: int, sides: int, reach: int) -> str:
    """The dilates of a polytope with many random sides, all about as far from the origin."""
    random, variables = Random(seed), _names("x", dimension)
    normals = [[random.randint(-reach, reach) for _ in variables] for _ in range(sides)]
    return _set(
        "n", variables, [f"{_linear(a, variables)} <= {isqrt(sum(x * x for x in a))}n" for a in normals]
    )


def simplex(dimension: int) -> str:
    indices = _names("i", dimension)
    return _set("nm", indices, [f"m <= {' <= '.join(indices)} <= n"])


INSTANCES = {
    "cholesky": "[n] -> { [i, j, k] : 0 <= k < j <= i < n }",
    "band": "[n, m, w] -> { [i, j] : 0 <= i < n and 0 <= j < m and -w <= i - j <= w }",
    "strided": "[n, m] -> { [i, j, k] : 0 <= i < n and i mod 3 = 1 and 2i <= j < m and 0 <= 5k <= i + j }",
    "tiles": "[n, m] -> { [s, t, i, j] : 0 <= j <= i < n and j < m and 0 <= i - 32s < 32 and 0 <= j - 16t < 16 "
    "and s <= t + 3 }",
    "congruent": "[n, m] -> { [x, y, z] : x, y, z >= 0 and 4x + 6y + 10z = n and 3x + 3y <= m }",
    "unbounded": "[n, m] -> { [x, y] : n <= 3x <= m and y >= x }",
    "chain5": chain(5),
    "chain6": chain(6),
    "coins": partitions([[1, 5, 10, 25, 50, 100]]),
    "knapsack4": partitions([[12223, 12224, 36674, 61119]]),
    "knapsack5": partitions([[101, 233, 317, 419, 557]]),
    "knapsack6": partitions([[7, 11, 13, 17, 19, 23]]),
    "knapsack4-large": partitions([[10**12 + 39, 3141592653589, 2718281828459, 1414213562373]]),
    "knapsack5-large": partitions([[1009, 2333, 3167, 4201, 5557]]),
    "partitions8": partitions([range(1, 9)]),
    "gaussian6": partitions([[1] * 6, range(6)]),
    "gaussian8": partitions([[1] * 8, range(8)]),
    "gaussian9": partitions([[1] * 9, range(9)]),
    "kostant-A3": kostant(3),
    "kostant-A4": kostant(4),
    "kostant-B3": kostant(3, "B"),
    "tables2x4": tables(2, 4),
    "tables3x3": tables(3, 3),
    "semi-magic4": squares(4, False),
    "magic4": squares(4, True),
    "plurality": elections("plurality"),
    "borda": elections("borda"),
    "hives3": hives(3),
    "cuts3": cut_simplex(1, 3, 2, 3, 9),
    "cuts3-three": cut_simplex(2, 3, 3, 4, 5),
    "cuts4": cut_simplex(3, 4, 2, 2, 5),
    "cuts4-three": cut_simplex(4, 4, 3, 3, 3),
    "cuts5": cut_simplex(5, 5, 2, 2, 2),
    "cuts5-wide": cut_simplex(6, 5, 2, 2, 4),
    "cuts2-many": cut_simplex(7, 2, 3, 14, 9),
    "cross5": cross_polytope(5),
    "cross6": cross_polytope(6),
    "cross5-cut": cross_polytope(5, True),
    "dice8": cut_cube(8),
    "dice9": cut_cube(9),
    "ball3": ball(8, 3, 80, 9),
    "ball4": ball(9, 4, 30, 2),
    "simplex20": simplex(20),
}
