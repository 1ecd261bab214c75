"""Sets of Presburger arithmetic as signed sums of polyhedra, which the rest of the package can count."""
