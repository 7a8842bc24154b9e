"""What a body is made of."""

import math
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from gidcompat.model.analysis_types import Analysis, PlaneElasticity, analysis_type
from gidcompat.model.arrays import Floats
from gidcompat.model.hookes_law import faults
from gidcompat.model.loading.spatial_fields import Field

ByAxis: TypeAlias = Field | tuple[Field, ...]

THIRD_AXIS = (
    "E3 = E2 across the plane, and nu13 = nu23 = nu12. If that is not meant, give "
    "young = [E1, E2, E3] and poisson = [nu12, nu13, nu23]"
)


@dataclass(frozen=True)
class Material:
    """An elastic material, isotropic or orthotropic, in any consistent units.

    All but the thickness and the weight may be functions of arrays ``x`` and ``y``. Axis 1 of an
    orthotropic material lies at ``angle``, axis 2 across it, and axis 3 across the plane. Without
    the constants of axis 3, it is taken to be like axis 2, and nu23 to be nu12.

    Attributes
    ----------
    young : float, callable or tuple
        Young's modulus, as force per area; or (E1, E2), or (E1, E2, E3).
    poisson : float, callable or tuple
        Poisson's ratio; or nu12, or (nu12, nu13, nu23). Stress along i strains j by -nuij / Ei.
    thickness : float
        Of the body, across its plane.
    weight : float
        Force per volume.
    id : int
        Its number in files.
    name : str
        What the user calls it, if anything.
    expansion : float, callable or tuple
        Strain per degree; or that along each axis.
    shear_modulus : float or callable
        G12 of an orthotropic material.
    angle : float or callable
        Degrees anticlockwise from x to axis 1.

    Examples
    --------
    >>> from gidcompat import Material
    >>> steel = Material(young=210e9, poisson=0.3, thickness=0.01, weight=77e3, expansion=12e-6)
    >>> spruce = Material(young=(11e9, 370e6), poisson=0.35, shear_modulus=690e6, angle=30)
    >>> clay = Material(young=lambda x, y: 5e6 - 2e6 * y, poisson=0.4)
    """

    young: ByAxis
    poisson: ByAxis
    thickness: float = 1.0
    weight: float = 0.0
    id: int = 1
    name: str = ""
    expansion: ByAxis = 0.0
    shear_modulus: Field = 0.0
    angle: Field = 0.0

    @property
    def is_orthotropic(self) -> bool:
        return len(_each(self.young)) > 1

    @property
    def expands(self) -> bool:
        return any(_each(self.expansion))

    @property
    def is_known(self) -> bool:
        """False for the stand-in that a deck without materials gets."""
        return not (isinstance(self.young, float) and math.isnan(self.young))

    @property
    def varies(self) -> bool:
        """Whether any of its constants is a function of position."""
        return any(map(callable, self.constants))

    @property
    def constants(self) -> tuple[Field, ...]:
        """A row as `hookes_law` takes it. What only plane stress may leave out is made up."""
        young, poisson, shear = _each(self.young), _each(self.poisson), self.shear_modulus
        if not self.is_orthotropic:
            poisson, shear = poisson * 3, _shear_modulus(young[0], poisson[0])
        return (
            *_padded(young),
            *(*poisson, 0.0, 0.0)[:3],
            shear,
            self.angle,
            *_padded(_each(self.expansion)),
        )

    def lacks_third_axis(self, kind: PlaneElasticity) -> bool:
        """Whether an analysis needs constants across the plane that were not given."""
        return kind.is_confined and len(_each(self.young)) == 2

    def completed(self, kind: PlaneElasticity) -> "Material":
        """With axis 3 like axis 2, and one Poisson's ratio for all, if it ``lacks_third_axis``."""
        if not self.lacks_third_axis(kind):
            return self
        return replace(self, young=_padded(_each(self.young)), poisson=_each(self.poisson) * 3)

    def fault(self, analysis: Analysis) -> str | None:
        """Why no such material can exist, if so. Functions are checked where they are used."""
        kind = analysis_type(analysis)
        if not isinstance(kind, PlaneElasticity):
            return "is elastic, but the problem is scalar"
        if not self.is_known and self.poisson != self.poisson:
            return "is not given: the deck has no MATERIALS section or Identifier trailer"
        if fault := self._count_fault(kind):
            return fault
        numbers = [c for c in (*self.constants, self.thickness, self.weight) if not callable(c)]
        if not all(map(math.isfinite, numbers)):
            return "has a value that is not a finite number"
        for young in _each(self.young):
            if not callable(young) and young <= 0:
                return f"has Young's modulus {young:g}, which must be positive"
        if self.thickness <= 0:
            return f"has thickness {self.thickness:g}, which must be positive"
        if kind.is_revolved and self.thickness != 1:
            return f"has thickness {self.thickness:g}, but a body of revolution has none"
        if not self.is_orthotropic and not callable(poisson := _each(self.poisson)[0]):
            if not -1 < poisson <= 0.5:
                return f"has Poisson's ratio {poisson:g}, which must lie between -1 and 0.5"
            if poisson == 0.5 and kind.is_confined:
                return f"has Poisson's ratio 0.5, which is infinitely stiff in {kind.title}"
        if self.varies:
            return None
        found = faults(kind, np.array(self.completed(kind).constants, dtype=np.float64))
        hint = f". It is taken to have {THIRD_AXIS}" * self.lacks_third_axis(kind)
        return next((cause + hint for cause, is_so in found.items() if is_so), None)

    def _count_fault(self, kind: PlaneElasticity) -> str | None:
        young, poisson, expansion = map(len, map(_each, (self.young, self.poisson, self.expansion)))
        if (young, poisson) not in ((1, 1), (2, 1), (3, 3)) or not 1 <= expansion <= 3:
            return (
                "needs young = E, or [E1, E2], with one Poisson's ratio; or young = [E1, E2, E3] "
                "with poisson = [nu12, nu13, nu23]; and three expansions at most"
            )
        if self.is_orthotropic != bool(self.shear_modulus):
            return "needs both young = [E1, E2] and a shear_modulus over 0, or neither"
        if expansion > 1 and not self.is_orthotropic:
            return "has an expansion for each axis, which needs young = [E1, E2] too"
        if kind.is_confined and (young, expansion) == (3, 2):
            return f"needs its expansion across the plane too in {kind.title}: give three"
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

    @property
    def varies(self) -> bool:
        """Whether it is a function of position."""
        return any(map(callable, (self.xx, self.yy, self.xy)))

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


def material_values(material: Material | Conductor) -> tuple[Field, ...]:
    """Its row of a deck's MATERIALS. Of an orthotropic material that has E1 and nu12."""
    if isinstance(material, Conductor):
        return material.xx, material.yy, material.xy
    return _each(material.young)[0], _each(material.poisson)[0], material.thickness, material.weight


def formula_place(material: Material | Conductor) -> tuple[str, int] | None:
    """The file and the line of its first formula, if it was read from a file."""
    fields = material.constants if isinstance(material, Material) else material_values(material)
    for origin in filter(None, (getattr(field, "origin", "") for field in fields)):
        path, _, line = origin.rpartition(":")
        return path, int(line)
    return None


def _each(given: ByAxis) -> tuple[Field, ...]:
    return tuple(given) if isinstance(given, tuple | list) else (given,)


def _padded(values: tuple[Field, ...]) -> tuple[Field, ...]:
    return (*values, values[-1], values[-1])[:3]


def _shear_modulus(young: Field, poisson: Field) -> Field:
    """Of an isotropic material. It is 0 where the ratio is impossible."""
    if not callable(young) and not callable(poisson):
        return young / (2 + 2 * poisson) if poisson > -1 else 0.0

    def shear_modulus(x: Floats, y: Floats) -> Floats:
        modulus, ratio = (np.asarray(f(x, y) if callable(f) else f) for f in (young, poisson))
        return np.where(ratio > -1, modulus / (2 + 2 * ratio), 0.0)

    return shear_modulus
