"""Choose the library that triangulates."""

import os
import pkgutil

from gidcompat.adapt.meshing.delaunay.planar_graph import Delaunay
from gidcompat.model.errors import GidCompatError

VARIABLE = "GIDCOMPAT_MESHER"
# By package, the quicker first.
LIBRARIES = {"triangle": "with_triangle:TriangleDelaunay", "pythoncdt": "with_cdt:CdtDelaunay"}


def chosen_library() -> type[Delaunay]:
    """The one that the environment names, or else the first that is installed."""
    name = os.environ.get(VARIABLE, "").strip().lower()
    if name and name not in LIBRARIES:
        raise GidCompatError(f"{VARIABLE} is '{name}', but must be {' or '.join(LIBRARIES)}")
    for package in [name] if name else LIBRARIES:
        try:
            library: type[Delaunay] = pkgutil.resolve_name(f"{__package__}.{LIBRARIES[package]}")
        except ImportError:
            continue
        return library
    asker = f"{VARIABLE} asks for" if name else "meshing needs"
    raise GidCompatError(f"{asker} the package '{package}': pip install {package}")
