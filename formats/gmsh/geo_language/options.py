"""Gmsh's options: those that are followed, those that do no harm, and those that are refused."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from gidcompat.model.errors import FormatError

_FOLLOWED = {
    "Mesh.ElementOrder": "order",
    "Mesh.MeshSizeMax": "size",
    "Mesh.CharacteristicLengthMax": "size",
    "Mesh.MeshSizeFactor": "factor",
    "Mesh.CharacteristicLengthFactor": "factor",
    "Mesh.SaveAll": "save_all",
    "Geometry.AutoCoherence": "merges",
    "Geometry.Tolerance": "tolerance",
}
_POSITIVE = ("order", "size", "factor")
# Another value would change the body's size, its shape or its tags.
_DEFAULTS = {
    "Mesh.ScalingFactor": 1,
    "Geometry.ScalingFactor": 1,
    "Geometry.OldCircle": 0,
    "Geometry.OldNewReg": 1,
    "Geometry.OrientedPhysicals": 1,
    "Geometry.OCCBooleanPreserveNumbering": 1,
    "Geometry.OCCUnionUnify": 1,
    "Geometry.ToleranceBoolean": 0,
}
_CATEGORIES = ("General", "Geometry", "Mesh", "Solver", "PostProcessing", "View", "Print")
_MESHING = r"Mesh\.(?:Recombin|Subdivision|MeshSize|CharacteristicLength|Min\w*(?:Points|Nodes|Pi))"


@dataclass
class GeoOptions:
    order: float = 1
    size: float | None = None
    factor: float = 1
    save_all: float = 0
    merges: float = 1
    tolerance: float = 1e-8

    def set(self, name: str, number: Callable[[], float]) -> bool:
        """Whether it is a hint that would have changed Gmsh's mesh, and does not change ours."""
        if name.split(".")[0] not in _CATEGORIES:
            raise FormatError(f"{name} is no option of Gmsh's")
        if own := _FOLLOWED.get(name):
            value = number()
            if (
                value < 0
                or (own in _POSITIVE and not value)
                or (own == "order" and value not in (1, 2))
            ):
                raise FormatError(f"{name} cannot be {value:g}")
            setattr(self, own, value)
        elif name in _DEFAULTS and number() != _DEFAULTS[name]:
            raise FormatError(f"the option {name} is not read here; mesh the file in Gmsh instead")
        return not own and bool(re.match(_MESHING, name))
