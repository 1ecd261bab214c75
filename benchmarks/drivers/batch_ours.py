"""batch_ours.py FILE [THREADS]: the seconds that `count` takes on a JSON list of systems, then the counts."""

import json
import sys
import time

from barvinok import Polyhedron, count

threads = int(sys.argv[2]) if sys.argv[2:] else None
with open(sys.argv[1]) as file:
    polytopes = [Polyhedron(inequalities=rows) for rows in json.load(file)]
start = time.perf_counter()
counts = [count(polytope, threads=threads) for polytope in polytopes]
print(time.perf_counter() - start, *counts)
