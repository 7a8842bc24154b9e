"""A problem: conditions on the named parts of a domain, so that they fit any mesh of it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from gidcompat.model.adapt_settings import AdaptSettings, TriangleKind
from gidcompat.model.analysis_types import Analysis, AnalysisType, analysis_type
from gidcompat.model.geometry import Geometry
from gidcompat.model.materials import Conductor, Material
from gidcompat.model.mesh import Mesh
from gidcompat.model.spatial_fields import Field


@dataclass(frozen=True)
class Support:
    """Prescribed values on points and curves. Where two disagree at a node, the later holds."""

    on: str
    values: tuple[Field | None, ...]  # one per unknown; None leaves it free
    angle: Field = 0.0  # degrees anticlockwise by which the axes are turned


@dataclass(frozen=True)
class Spring:
    """Stiffness at points, or per length on curves. In the scalar problem it is -alpha."""

    on: str
    stiffness: tuple[Field, ...]


@dataclass(frozen=True)
class Load:
    """Force at points, per length on curves, or per volume in regions.

    On curves, ``local`` axes are (into the body, along the curve) and ``drawn`` axes are
    (to the curve's left, along the curve).
    """

    on: str
    values: tuple[Field, ...]
    axes: Literal["global", "local", "drawn"] = "global"


@dataclass(frozen=True)
class Loading:
    """The loads of one load case."""

    loads: tuple[Load, ...] = ()
    self_weight: bool = False
    title: str = "Load case 1"


@dataclass(frozen=True, eq=False)
class Problem:
    """A geometry or a mesh, with conditions on its named sets."""

    domain: Geometry | Mesh
    materials: tuple[Material | Conductor, ...]
    analysis: Analysis = "plane_stress"
    supports: tuple[Support, ...] = ()
    springs: tuple[Spring, ...] = ()
    loadings: tuple[Loading, ...] = (Loading(),)
    element: TriangleKind = "T3"  # of a geometry's first mesh
    title: str = ""
    probes: Mapping[str, tuple[float, float]] = field(default_factory=dict)  # points to report
    exact: tuple[Field, ...] | None = None  # the first load case's solution, one per unknown
    settings: AdaptSettings | None = None

    @property
    def analysis_type(self) -> AnalysisType:
        return analysis_type(self.analysis)
