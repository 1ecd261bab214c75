"""`python -m barvinok`."""

from barvinok.cli.main import main

raise SystemExit(main())
