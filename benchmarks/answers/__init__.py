"""Seeded problems on which answers and their error bars are checked against NGSolve."""
