"""Attempts, each a start and its optimisation, until the check passes one."""
