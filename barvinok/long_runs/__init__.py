"""Checkpoints, clusters and estimates: other ways to sum the kernel's jobs. docs/long-runs.md has the format."""
