"""Supports, loads and temperatures, and how they come onto a mesh."""
