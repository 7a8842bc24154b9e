"""Constrained Delaunay triangulation, by either of two libraries."""
