"""Places where the parts of a given mesh touch but share no nodes."""
