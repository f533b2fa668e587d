"""Variables, named terms and their sparse derivatives. Knows no predicate."""
