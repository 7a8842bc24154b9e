"""Continuous stresses from the elements' own."""
