"""What the conditions and fields of a GiD project mean, and the problem that they state."""
