"""The initial guess: keyframes, the paths between them, and forward stepping."""
