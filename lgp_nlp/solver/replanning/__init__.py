"""A plan for the rest of a task, from a state that was measured on the way."""
