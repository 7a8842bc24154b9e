"""Join curves that were drawn one by one, so that they meet only at their ends."""
