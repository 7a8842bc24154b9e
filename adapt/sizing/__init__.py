"""From estimated errors to the sizes of the next mesh."""
