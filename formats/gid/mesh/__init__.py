"""GiD's text format for meshes."""
