"""A GiD project written as a problem file."""
