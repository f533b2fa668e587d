"""A plan's exported commands, run in MuJoCo. Only `world`, `controller`, `run` and `trials` import it."""
