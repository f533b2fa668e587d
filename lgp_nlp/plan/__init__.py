"""A checked plan, and its file."""
