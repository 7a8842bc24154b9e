"""The types of analysis. Each is one object, which holds all that sets it apart.

In shapes, ``c`` counts a node's degrees of freedom, ``s`` the strains and ``i`` the axes.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar, Literal, Protocol, TypeAlias

import numpy as np

from gidcompat.model.arrays import Floats, turn_left
from gidcompat.model.errors import ModelError

Analysis: TypeAlias = Literal["plane_stress", "plane_strain", "scalar"]


class HasPoints(Protocol):
    """Quadrature points, whose coordinates (..., 2) are computed only if they are asked for."""

    @property
    def points(self) -> Floats: ...


@dataclass(frozen=True)
class AnalysisType(ABC):
    """The kinematics of an analysis, and the names of its results."""

    name: Analysis

    is_elastic: ClassVar[bool]
    strain_operator: ClassVar[Floats]  # (s, c, i): which derivatives add up to each strain
    # Whether the rigid motions are x, y and a rotation. Otherwise there is just one.
    can_rotate: ClassVar[bool]
    free_motion_message: ClassVar[str]  # names that one motion, and the cure
    unknown_names: ClassVar[tuple[str, ...]]
    stress_names: ClassVar[tuple[str, ...]]  # the columns of Solution.stresses
    unknown_word: ClassVar[str]  # in text, and as a JSON key
    stress_word: ClassVar[str]

    @property
    def title(self) -> str:
        return self.name.replace("_", " ")

    @property
    def components(self) -> int:
        """Degrees of freedom per node."""
        return len(self.unknown_names)

    def value_operator(self, at: HasPoints) -> Floats | None:
        """(s, c, ...): strain from the unknowns themselves, such as a hoop strain u / r."""
        return None

    def integration_weights(self, thickness: Floats, at: HasPoints) -> Floats:
        """The extent across the plane at each point, which turns an area into a volume."""
        return thickness

    def tractions(self, stresses: Floats, normals: Floats) -> Floats:
        """(..., c): the load per area that a face with outward ``normals`` (..., 2) bears.

        ``stresses`` are as a solution holds them. In conduction the load is the inflow.
        """
        operator = self.strain_operator * (1 if self.is_elastic else -1)
        flux = np.tensordot(stresses[..., : len(operator)], operator, 1)
        return np.asarray((flux * normals[..., None, :]).sum(axis=-1))

    @abstractmethod
    def rigid_motions(self, offsets: Floats) -> Floats:
        """(points, c, motions): the strain-free fields, at ``offsets`` from a centre."""


@dataclass(frozen=True)
class PlaneElasticity(AnalysisType):
    """Plane stress or plane strain. The strains are xx, yy and the engineering shear xy."""

    is_confined: bool  # the zz strain is zero, rather than the zz stress

    is_elastic = True
    strain_operator = np.array([[[1.0, 0], [0, 0]], [[0, 0], [0, 1]], [[0, 1], [1, 0]]])
    can_rotate = True
    unknown_names = ("ux", "uy")
    stress_names = ("xx", "yy", "xy", "zz")
    unknown_word, stress_word = "displacement", "stress"

    def rigid_motions(self, offsets: Floats) -> Floats:
        """Translation in x, translation in y, and rotation."""
        translations = np.tile(np.eye(2), (len(offsets), 1, 1))
        return np.dstack([translations, turn_left(offsets)])

    def hooke(self, young: Floats, poisson: Floats) -> tuple[Floats, Floats]:
        """The constitutive matrix D and its inverse, both (s, s, materials)."""
        shear = young / (2 * (1 + poisson))
        lame = 2 * shear * poisson / (1 - 2 * poisson if self.is_confined else 1 - poisson)
        lateral = -poisson * (1 + poisson * self.is_confined) / young
        return (
            _isotropic(lame + 2 * shear, lame, shear),
            _isotropic(lateral + 1 / (2 * shear), lateral, 1 / shear),
        )

    def with_zz(self, stresses: Floats, poisson: Floats) -> Floats:
        """(rows, 4): xx, yy, xy and zz, from ``stresses`` (rows, s) and each row's ratio."""
        zz = poisson * self.is_confined * (stresses[:, 0] + stresses[:, 1])
        return np.column_stack([stresses, zz])


@dataclass(frozen=True)
class PlaneConduction(AnalysisType):
    """-div(K grad u) = f, as in heat flow and seepage. The "strain" is grad u."""

    is_elastic = False
    strain_operator = np.array([[[1.0, 0]], [[0, 1]]])
    can_rotate = False
    free_motion_message = (
        "nothing holds its value, so it can shift by a constant; "
        "prescribe the value at one point at least"
    )
    unknown_names = ("u",)
    stress_names = ("qx", "qy")
    unknown_word, stress_word = "value", "flux"

    def rigid_motions(self, offsets: Floats) -> Floats:
        """A constant."""
        return np.ones((len(offsets), 1, 1))


PLANE_STRESS = PlaneElasticity("plane_stress", is_confined=False)
PLANE_STRAIN = PlaneElasticity("plane_strain", is_confined=True)
SCALAR = PlaneConduction("scalar")

ANALYSIS_TYPES: Mapping[str, AnalysisType] = {
    each.name: each for each in (PLANE_STRESS, PLANE_STRAIN, SCALAR)
}


def analysis_type(name: str) -> AnalysisType:
    """The analysis of that name."""
    if not isinstance(name, str) or name not in ANALYSIS_TYPES:
        raise ModelError(f"{name!r} is not an analysis: choose from {', '.join(ANALYSIS_TYPES)}")
    return ANALYSIS_TYPES[name]


def _isotropic(direct: Floats, lateral: Floats, shear: Floats) -> Floats:
    zero = np.zeros_like(direct)
    return np.array([[direct, lateral, zero], [lateral, direct, zero], [zero, zero, shear]])
