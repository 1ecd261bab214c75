"""card.py FILE: barvinok's count of an isl set. card.py FILE POINTS: the values of a count that was printed."""

import json
import sys

import islpy  # type: ignore[import-not-found, unused-ignore]

with open(sys.argv[1]) as file:
    text = file.read()
if len(sys.argv) == 2:
    print(islpy.Set(text).card())
else:
    function = islpy.PwQPolynomial(text)
    for values in json.loads(sys.argv[2]):
        point = islpy.Point.zero(function.get_domain_space())
        for position, value in enumerate(values):
            point = point.set_coordinate_val(islpy.dim_type.param, position, islpy.Val(str(value)))
        print(function.eval(point))
