"""How each mode moves its object."""
