"""Text files: decoding, grammar pieces, formulas and safe output."""
