"""A task as plain data, and what each predicate means. Needs no NumPy."""
