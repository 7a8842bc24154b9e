"""Checks that refuse a model which cannot be solved, and say why."""
