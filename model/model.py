"""A model ready to solve: a mesh with materials, supports and loads."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from gidcompat.model.adapt_settings import AdaptSettings
from gidcompat.model.analysis_types import Analysis, AnalysisType, analysis_type
from gidcompat.model.conditions import LoadCase, Restraints, SideSprings, Springs
from gidcompat.model.materials import Conductor, Material
from gidcompat.model.mesh import Mesh


@dataclass(frozen=True)
class ForeignSection:
    """Lines of a deck in a layout that we do not know: kept, and never interpreted."""

    line: int
    text: str
    before_geometry: bool = False


@dataclass(frozen=True, eq=False)
class Model:
    """A plane stress, plane strain or scalar model. One with foreign sections cannot be solved."""

    mesh: Mesh
    materials: tuple[Material | Conductor, ...]
    analysis: Analysis = "plane_stress"
    restraints: Restraints | None = None
    springs: Springs | None = None
    side_springs: SideSprings | None = None
    load_cases: tuple[LoadCase, ...] = (LoadCase(),)
    title: str = ""
    probes: Mapping[str, tuple[float, float]] = field(default_factory=dict)  # points to report
    settings: AdaptSettings | None = None
    foreign: tuple[ForeignSection, ...] = ()

    @property
    def analysis_type(self) -> AnalysisType:
        return analysis_type(self.analysis)

    @property
    def components(self) -> int:
        """Unknowns per node."""
        return self.analysis_type.components
