"""This program against LattE, barvinok and Normaliz. See `python -m benchmarks --help`."""
