"""A parallel gripper's pinch: where its pads are, what their friction bears, and when its fingers move."""
