"""Reference elements, quadrature, and their mapping to the plane."""
