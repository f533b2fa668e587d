"""Force-level manipulation planning: a skeleton in, a checked plan out."""
