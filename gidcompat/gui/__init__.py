"""The window. It only shows; the `services` read, solve and draw, in processes of their own."""
