"""A skeleton file as validated plain data that remembers its line numbers."""
