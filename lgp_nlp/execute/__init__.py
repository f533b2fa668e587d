"""A plan as a controller needs it: smooth, sampled at a fixed rate, checked again, and written to a file."""
