"""Plane curves, and the points that lie on them."""
