"""The points at which the exact stress is infinite or jumps, found from the problem alone."""
