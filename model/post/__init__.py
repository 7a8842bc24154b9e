"""Meshes and results as GiD's post-processor knows them."""
