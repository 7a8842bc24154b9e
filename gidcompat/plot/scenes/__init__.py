"""What can be drawn of a model or a file, as arrays."""
