"""Linear algebra over the rational functions of t, by way of their values at points modulo primes."""
