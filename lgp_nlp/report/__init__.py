"""What a plan violates, what it costs, and why it failed."""
