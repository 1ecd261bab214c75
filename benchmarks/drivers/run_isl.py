"""run_isl.py FILE: the count of an isl set or, if it has the parameter t, its counts at t = 1, ..., 10."""

import sys

import islpy  # type: ignore[import-not-found, unused-ignore]

with open(sys.argv[1]) as file:
    text = file.read()
counter = islpy.Set(text).card()  # type: ignore[attr-defined, unused-ignore]
if text.startswith("[t]"):
    origin = islpy.Point.zero(counter.get_domain_space())
    print(*(counter.eval(origin.set_coordinate_val(islpy.dim_type.param, 0, t)) for t in range(1, 11)))
else:
    print(str(counter).strip("{ }"))
