"""Readers of the files in a GiD project folder, ``NAME.gid``."""
