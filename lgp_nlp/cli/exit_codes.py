"""What the process's exit code means."""

SUCCESS = 0
NO_VALID_PLAN = 1
BAD_INPUT = 2
INTERRUPTED = 130
