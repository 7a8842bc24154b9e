"""Assembly, boundary conditions and the linear solve."""
