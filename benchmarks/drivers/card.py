"""card.py FILE POINTS: barvinok's count of an isl set; then its values, and the seconds that those took.

With a third argument, the file holds a count that was printed.
"""

import json
import sys
import time
from operator import methodcaller

import islpy  # type: ignore[import-not-found, unused-ignore]

with open(sys.argv[1]) as file:
    text = file.read()
# Only islpy-barvinok has `card`, and the types may be checked against plain islpy.
function = islpy.PwQPolynomial(text) if sys.argv[3:] else methodcaller("card")(islpy.Set(text))
print(function)
began = time.perf_counter()
for values in json.loads(sys.argv[2]):
    point = islpy.Point.zero(function.get_domain_space())
    for position, value in enumerate(values):
        point = point.set_coordinate_val(islpy.dim_type.param, position, islpy.Val(str(value)))
    print(function.eval(point), end=" ")
print(time.perf_counter() - began)
