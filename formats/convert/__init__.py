"""One kind of data as another, and what is lost on the way."""
