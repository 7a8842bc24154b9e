"""What a solution and an adaptive run give."""
