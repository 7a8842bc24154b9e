"""From a GiD project to a problem: by a table of meanings, or by its old results."""
