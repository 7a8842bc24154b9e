"""What a body is made of."""

import math
from dataclasses import dataclass
from typing import Any

from gidcompat.model.analysis_types import Analysis, PlaneElasticity, analysis_type
from gidcompat.model.spatial_fields import Field


@dataclass(frozen=True)
class Material:
    """An isotropic elastic material, in any consistent units.

    Attributes
    ----------
    young : float
        Young's modulus, as force per area.
    poisson : float
        Poisson's ratio.
    thickness : float
        Of the body, across its plane.
    weight : float
        Force per volume.
    id : int
        Its number in files.
    name : str
        What the user calls it, if anything.

    Examples
    --------
    >>> from gidcompat import Material
    >>> steel = Material(young=210e9, poisson=0.3, thickness=0.01, weight=77e3)
    """

    young: float
    poisson: float
    thickness: float = 1.0
    weight: float = 0.0
    id: int = 1
    name: str = ""

    def fault(self, analysis: Analysis) -> str | None:
        """Why no such material can exist, if so."""
        kind = analysis_type(analysis)
        if not isinstance(kind, PlaneElasticity):
            return "is elastic, but the problem is scalar"
        if math.isnan(self.young) and math.isnan(self.poisson):
            return "is not given: the deck has no MATERIALS section or Identifier trailer"
        if not all(map(math.isfinite, (self.young, self.poisson, self.thickness, self.weight))):
            return "has a value that is not a finite number"
        if self.young <= 0:
            return f"has Young's modulus {self.young:g}, which must be positive"
        if self.thickness <= 0:
            return f"has thickness {self.thickness:g}, which must be positive"
        if not -1 < self.poisson <= 0.5:
            return f"has Poisson's ratio {self.poisson:g}, which must lie between -1 and 0.5"
        if self.poisson == 0.5 and kind.is_confined:
            return f"has Poisson's ratio 0.5, which is infinitely stiff in {kind.title}"
        return None


@dataclass(frozen=True)
class Conductor:
    """The symmetric conductivity K of the scalar problem -div(K grad u) = f.

    Attributes
    ----------
    xx, yy, xy : float or callable
        Flux per gradient of u: numbers, or functions of arrays ``x`` and ``y``.
    id : int
        Its number in files.
    name : str
        What the user calls it, if anything.

    Examples
    --------
    >>> from gidcompat import Conductor
    >>> layered_soil = Conductor(xx=1e-5, yy=lambda x, y: 1e-6 * (1 + y))
    """

    xx: Field = 1.0
    yy: Field = 1.0
    xy: Field = 0.0
    id: int = 1
    name: str = ""

    def fault(self, analysis: Analysis) -> str | None:
        """Why no such material can exist, if so. Functions are checked where they are used."""
        if analysis_type(analysis).is_elastic:
            return "is a conductor, but the problem is elastic"
        if callable(self.xx) or callable(self.yy) or callable(self.xy):
            return None
        if not (self.xx > 0 and 0 < self.xx * self.yy - self.xy * self.xy < math.inf):
            return "has a conductivity that is not positive definite"
        return None


def material_name(material: Material | Conductor) -> str:
    """The user's name for it, or else its number."""
    return material.name or f"material {material.id}"


def material_values(material: Material | Conductor) -> tuple[Any, ...]:
    """Its properties, without its number and its name."""
    return tuple(value for key, value in vars(material).items() if key not in ("id", "name"))
