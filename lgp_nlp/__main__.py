"""`python -m lgp_nlp` is the `lgp-nlp` command."""

from lgp_nlp.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
