"""Supports and loads identified from stored displacements."""
