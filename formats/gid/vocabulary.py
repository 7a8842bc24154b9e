"""GiD's words and codes: element types, ready-made Gauss points, the old formats' numbers."""

import re
from collections.abc import Mapping

from gidcompat.model.post.post_mesh import NODE_COUNTS, ElementType
from gidcompat.model.post.post_results import GaussPoints, ResultType

NO_VALUE = -3.4028234663852886e38  # the lowest single-precision number

ELEMENT_TYPES: Mapping[str, ElementType] = {
    **{name.lower(): name for name in NODE_COUNTS},
    "linear": "Line",
    "tetrahedron": "Tetrahedra",
    "hexahedron": "Hexahedra",
    "tetrahedral": "Tetrahedra",
    "hexahedral": "Hexahedra",
    "piramid": "Pyramid",
}
# How many points GiD can place by itself. It spaces any number along a line.
INTERNAL_COUNTS: Mapping[ElementType, tuple[int, ...]] = {
    "Point": (1,),
    "Triangle": (1, 3, 6),
    "Quadrilateral": (1, 4, 9),
    "Tetrahedra": (1, 4, 10),
    "Hexahedra": (1, 8, 27),
    "Prism": (1, 6),
    "Pyramid": (1, 5),
    "Sphere": (1,),
    "Circle": (1,),
}

OLD_NAME_WIDTH = 15
OLD_ANALYSES: Mapping[int, str] = {1: "Time", 2: "Load", 3: "Frequency", 4: "User"}
OLD_TYPES: Mapping[int, ResultType] = {
    1: "Scalar",
    2: "Vector",
    3: "Matrix",
    4: "PlainDeformationMatrix",
    5: "MainMatrix",
    6: "LocalAxes",
}
OLD_PLANE_CODES: Mapping[int, tuple[ElementType, int]] = {
    2: ("Line", 2),
    3: ("Triangle", 3),
    6: ("Triangle", 6),
    4: ("Quadrilateral", 4),
    8: ("Quadrilateral", 8),
    9: ("Quadrilateral", 9),
}
OLD_SPACE_CODES: Mapping[int, tuple[ElementType, int]] = {
    1: ("Hexahedra", 8),
    3: ("Tetrahedra", 4),
    7: ("Triangle", 3),
    9: ("Quadrilateral", 4),
    11: ("Line", 2),
}


def unplaced(count: int, coordinates: tuple[tuple[float, ...], ...] | None = None) -> GaussPoints:
    """Gauss points of the old format, which does not say what elements they are in."""
    plain = count == 1 and coordinates is None
    return GaussPoints("GP_ELEMENT_1" if plain else f"{count} points", None, count, coordinates)


def built_in(name: str) -> GaussPoints | None:
    """The set that GiD knows without a definition, such as ``GP_TRIANGLE_3``."""
    if name.upper() == "GP_ELEMENT_1":
        return GaussPoints(name, None, 1)
    found = re.fullmatch(r"gp_([a-z]+)_([0-9]{1,2})", name.lower())
    element = ELEMENT_TYPES.get(found[1]) if found else None
    if found and element and int(found[2]) in INTERNAL_COUNTS.get(element, (1,)):
        return GaussPoints(name, element, int(found[2]))
    return None
