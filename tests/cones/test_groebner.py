from collections import defaultdict
from itertools import product
from random import Random

import pytest

from cones.integers import dot
from cones.lattices.groebner import groebner_bases
from cones.lattices.matrices import solution_lattice


@pytest.mark.parametrize("seed", range(20))
def test_each_fibre_has_one_point_without_a_move(seed):
    random = Random(seed)
    size = random.randint(2, 4)
    weights, residues = ([random.randint(1, 9) for _ in range(size)] for _ in range(2))
    modulus, degree = random.randint(1, 4), 24
    fibres = defaultdict(list)
    for point in product(*(range(degree // weight + 1) for weight in weights)):
        if dot(weights, point) <= degree:
            fibres[dot(weights, point), dot(residues, point) % modulus].append(point)
    bases = list(groebner_bases(solution_lattice([weights], [(*residues, modulus)], size), 10**7))
    assert bases
    for moves, points in product(bases, fibres.values()):
        assert sum(not any(all(map(int.__ge__, point, move)) for move in moves) for point in points) == 1


def test_no_basis_comes_of_too_little_work():
    assert not list(groebner_bases(solution_lattice([(101, 137, 211, 307)], [], 4), 10))
