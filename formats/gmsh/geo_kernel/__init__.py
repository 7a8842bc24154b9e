"""The plane geometry that a ``.geo`` file builds, numbered as Gmsh numbers it."""
