"""The scalar product <exp f, exp S> of the exponentials of two polynomials in t and the power sums.

Both belong to one ring, whose generators are t, p1, p2, ... in this order. The caller makes sure that the product is
a power series in t, as it is if f or S vanishes at t = 0.
"""

from barvinok.scalar_products.exponentials.solving import equation, system
from barvinok.scalar_products.modular.systems import System

__all__ = ["System", "equation", "system"]
