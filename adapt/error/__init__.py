"""The error estimate, and the singular points that distort it."""
