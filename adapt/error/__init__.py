"""The error estimate, and the singular points that need special treatment in it."""
