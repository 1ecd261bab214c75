"""From cones to numbers: short sums, the slack limit, primes and series. Internal to `barvinok`."""
