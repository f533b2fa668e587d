"""Initial guesses, stages and IPOPT. Knows no scene."""
