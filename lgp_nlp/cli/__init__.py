"""The `lgp-nlp` command."""

import os

from lgp_nlp.cli import interrupts


def main() -> int:
    """Run the command line as this process's whole job, and return its exit code."""
    interrupts.exit_at_once()
    # The matrices are small: more threads only spin, and make the last digits depend on the number of cores.
    for variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"):
        os.environ.setdefault(variable, "1")

    from lgp_nlp.cli.dispatch import dispatch

    return dispatch()
