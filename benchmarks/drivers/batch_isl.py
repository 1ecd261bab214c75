"""batch_isl.py FILE: the seconds that `card` takes on a JSON list of isl sets, and then their counts."""

import json
import sys
import time

import islpy  # type: ignore[import-not-found, unused-ignore]

with open(sys.argv[1]) as file:
    sets = [islpy.Set(text) for text in json.load(file)]
start = time.perf_counter()
counts = [points.card() for points in sets]  # type: ignore[attr-defined, unused-ignore]
print(time.perf_counter() - start, *(str(count).strip("{ }") for count in counts))
