"""The kinds of analysis. All that sets one apart from another is in its object here."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar, Literal, TypeAlias

import numpy as np

from gidcompat.model.arrays import Floats, turn_left
from gidcompat.model.errors import ModelError

Analysis: TypeAlias = Literal["plane_stress", "plane_strain", "scalar"]


@dataclass(frozen=True)
class AnalysisType(ABC):
    """The kinematics of an analysis, and the names of its results.

    ``c`` counts a node's degrees of freedom, ``s`` the strains and ``i`` the axes.
    """

    name: Analysis

    is_elastic: ClassVar[bool]
    strain_operator: ClassVar[Floats]  # (s, c, i): which derivatives add up to each strain
    unknown_names: ClassVar[tuple[str, ...]]
    stress_names: ClassVar[tuple[str, ...]]  # the columns of Solution.stresses
    unknown_word: ClassVar[str]  # in text, and as a JSON key
    stress_word: ClassVar[str]
    # Completes "the model can move freely:", where one rigid motion is all that there is.
    unsupported_words: ClassVar[str] = ""

    @property
    def title(self) -> str:
        return self.name.replace("_", " ")

    @property
    def components(self) -> int:
        """Degrees of freedom per node."""
        return len(self.unknown_names)

    def integration_weights(self, thickness: Floats) -> Floats:
        """The volume that a unit of area stands for."""
        return thickness

    @abstractmethod
    def rigid_motions(self, offsets: Floats) -> Floats:
        """(points, c, motions): the strain-free fields, at ``offsets`` from a centre."""


@dataclass(frozen=True)
class PlaneElasticity(AnalysisType):
    """Plane stress or plane strain. The strains are xx, yy and the engineering shear xy."""

    is_confined: bool  # the zz strain is zero, rather than the zz stress

    is_elastic = True
    strain_operator = np.array([[[1.0, 0], [0, 0]], [[0, 0], [0, 1]], [[0, 1], [1, 0]]])
    unknown_names = ("ux", "uy")
    stress_names = ("xx", "yy", "xy", "zz")
    unknown_word, stress_word = "displacement", "stress"

    def rigid_motions(self, offsets: Floats) -> Floats:
        """Translation in x, translation in y, and rotation."""
        translations = np.tile(np.eye(2), (len(offsets), 1, 1))
        return np.dstack([translations, turn_left(offsets)])


@dataclass(frozen=True)
class PlaneConduction(AnalysisType):
    """-div(K grad u) = f, as in heat flow and seepage. The "strain" is grad u."""

    is_elastic = False
    strain_operator = np.array([[[1.0, 0]], [[0, 1]]])
    unknown_names = ("u",)
    stress_names = ("qx", "qy")
    unknown_word, stress_word = "value", "flux"
    unsupported_words = (
        "nothing holds its value, so it can shift by a constant; "
        "prescribe the value at one point at least"
    )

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
