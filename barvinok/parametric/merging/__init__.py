"""From a sum of pieces that overlap to pieces that are disjoint.

`collecting` adds the summands that have the same domain. `overlay` cuts the space of the parameters into cells on
which the same summands apply, and `joining` puts neighbouring cells together again where one formula serves both.
"""
