"""Matplotlib building blocks that all pictures share."""
