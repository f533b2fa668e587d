"""Points of attack, forces and their laws."""
