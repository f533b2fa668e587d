"""What the rules measure on a motion: poses, velocities, gaps and loads."""
