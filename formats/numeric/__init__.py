"""Tables of numbers, read and written at numpy's speed."""
