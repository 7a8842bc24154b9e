"""The types of analysis. Each is one object, which holds all that sets it apart.

In shapes, ``c`` counts a node's degrees of freedom, ``s`` the strains and ``i`` the axes.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar, Literal, Protocol, TypeAlias

import numpy as np

from gidcompat.model.arrays import Bools, Floats, cross, extents, turn_left
from gidcompat.model.errors import ModelError

Analysis: TypeAlias = Literal[
    "plane_stress", "plane_strain", "scalar", "axisymmetric", "axisymmetric_scalar"
]

_ON_AXIS = 1e-11  # of the body's extent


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
    free_motion: ClassVar[str]  # names that one motion
    free_motion_cure: ClassVar[str] = "add supports or springs"
    is_revolved: ClassVar[bool] = False  # about the y axis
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

    def on_axis(self, points: Floats) -> Bools:
        """Which of all a body's ``points`` (points, 2) lie on an axis of revolution."""
        if not self.is_revolved:
            return np.zeros(len(points), dtype=bool)
        return np.asarray(points[:, 0] <= _ON_AXIS * extents(points).max())

    def resultant(self, forces: Floats, points: Floats) -> Floats:
        """The sum of ``forces`` (points, c); then, if the body can rotate, their moment about 0."""
        return np.asarray(forces.sum(axis=0))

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

    is_confined: bool  # the zz strain is not free, so there is a zz stress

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

    def resultant(self, forces: Floats, points: Floats) -> Floats:
        return np.append(forces.sum(axis=0), cross(points, forces).sum())


@dataclass(frozen=True)
class PlaneConduction(AnalysisType):
    """-div(K grad u) = f, as in heat flow and seepage. The "strain" is grad u."""

    is_elastic = False
    strain_operator = np.array([[[1.0, 0]], [[0, 1]]])
    can_rotate = False
    free_motion = "shift by a constant"
    free_motion_cure = "prescribe the value at one point at least"
    unknown_names = ("u",)
    stress_names = ("qx", "qy")
    unknown_word, stress_word = "value", "flux"

    def rigid_motions(self, offsets: Floats) -> Floats:
        """A constant."""
        return np.ones((len(offsets), 1, 1))


class _Revolved(AnalysisType):
    """A body of revolution: x is the radius, and y the axis.

    Loads on sides are per area. Those at nodes, like all totals, are for the whole ring.
    """

    is_revolved = True

    def integration_weights(self, thickness: Floats, at: HasPoints) -> Floats:
        return np.asarray(2 * np.pi * at.points[..., 0].clip(min=0))


@dataclass(frozen=True)
class RevolvedElasticity(_Revolved, PlaneElasticity):
    """The fourth strain is the hoop strain zz."""

    strain_operator = np.concatenate([PlaneElasticity.strain_operator, np.zeros((1, 2, 2))])
    can_rotate = False
    free_motion = "slide along its axis"

    def value_operator(self, at: HasPoints) -> Floats:
        operator = np.zeros((4, 2, *at.points.shape[:-1]))
        operator[3, 0] = 1 / at.points[..., 0]
        return operator

    def rigid_motions(self, offsets: Floats) -> Floats:
        return np.tile([[0.0], [1.0]], (len(offsets), 1, 1))

    def resultant(self, forces: Floats, points: Floats) -> Floats:
        """Radial forces cancel round the ring."""
        return np.array([0.0, forces[:, 1].sum()])


@dataclass(frozen=True)
class RevolvedConduction(_Revolved, PlaneConduction):
    """Only the weight of the integrals sets it apart."""


PLANE_STRESS = PlaneElasticity("plane_stress", is_confined=False)
PLANE_STRAIN = PlaneElasticity("plane_strain", is_confined=True)
SCALAR = PlaneConduction("scalar")
AXISYMMETRIC = RevolvedElasticity("axisymmetric", is_confined=True)
AXISYMMETRIC_SCALAR = RevolvedConduction("axisymmetric_scalar")

ANALYSIS_TYPES: Mapping[str, AnalysisType] = {
    each.name: each
    for each in (PLANE_STRESS, PLANE_STRAIN, SCALAR, AXISYMMETRIC, AXISYMMETRIC_SCALAR)
}


def analysis_type(name: str) -> AnalysisType:
    """The analysis of that name."""
    if not isinstance(name, str) or name not in ANALYSIS_TYPES:
        raise ModelError(f"{name!r} is not an analysis: choose from {', '.join(ANALYSIS_TYPES)}")
    return ANALYSIS_TYPES[name]
