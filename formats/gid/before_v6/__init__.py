"""The mesh and results formats of GiD before version 6.1."""
