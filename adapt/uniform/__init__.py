"""Uniform refinement, and the convergence study built on it."""
