"""`python -m barvinok`."""

from barvinok.cli.main import console

raise SystemExit(console())
