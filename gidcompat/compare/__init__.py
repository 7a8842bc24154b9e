"""Comparison of results and meshes within tolerances."""
