"""Robots: Pinocchio models, limits, collision shapes and symbolic kinematics."""
