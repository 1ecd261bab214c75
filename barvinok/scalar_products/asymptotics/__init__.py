"""How the terms of a series grow: a(n) ~ C n!^alpha rho^n exp(beta sqrt(n)) n^gamma on each residue class of n.

    fitting     estimates all five numbers from some hundreds of terms, and extrapolates the constant
    exponents   finds the four exponents near those estimates that the recurrence allows
    search      tries the periods, and keeps the digits on which two extrapolations agree
    result      is what users get

This is numerical work. Its result is labelled so, and nothing exact depends on it.
"""
