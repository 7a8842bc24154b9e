"""The language of ``.geo`` files: its grammar, and what its statements mean."""
