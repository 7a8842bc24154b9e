"""A user's files on disk: finding, opening and writing them."""
