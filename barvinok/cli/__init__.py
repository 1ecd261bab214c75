"""The `barvinok` command."""
