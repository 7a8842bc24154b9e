"""Distributed loads detected in the nodal forces along chains of sides."""
