"""run_normaliz.py GOAL FILE: one result for the cone whose input is in a JSON file, on all cores."""

import json
import os
import sys

import PyNormaliz_cpp as normaliz  # type: ignore[import-not-found, unused-ignore]

normaliz.NmzSetNumberOfNormalizThreads(int(os.environ["OMP_NUM_THREADS"]))
with open(sys.argv[2]) as file:
    cone = normaliz.NmzCone(**json.load(file))
print(normaliz.NmzResult(cone, sys.argv[1]))
