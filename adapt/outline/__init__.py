"""Geometry reconstructed from a mesh, with the boundary conditions moved onto it."""
