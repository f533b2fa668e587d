"""Solves one program: an augmented Lagrangian over an active set of rows, on IPOPT."""
