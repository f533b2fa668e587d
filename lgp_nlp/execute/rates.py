"""The sampling rates that are accepted. This module imports nothing, so that the command line starts quickly."""

DEFAULT_RATE, LOWEST_RATE, HIGHEST_RATE = 100.0, 1.0, 10_000.0  # in Hz

MOST_SAMPLES = 200_000
