"""Model files of teaching codes: ANSYS-derived meshes, linel_T and MAT-fem."""
