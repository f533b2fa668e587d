"""From a skeleton file to a validated task that remembers its lines."""
