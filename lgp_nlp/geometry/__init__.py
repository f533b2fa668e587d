"""Poses, shapes and the distances between them."""
