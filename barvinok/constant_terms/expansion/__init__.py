"""Direct expansion of a function as a series, of which only the monomials that can matter are kept."""
