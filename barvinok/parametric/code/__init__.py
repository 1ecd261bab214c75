"""Formulas as the source of a function: `program` clears their denominators, and `python` and `c` write them."""
