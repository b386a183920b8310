"""`python -m mortalis` is the command line."""

from mortalis.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
