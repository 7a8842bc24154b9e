"""GiD's text format for results."""
