"""A model ready to solve: a mesh with materials, supports and loads."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from gidcompat.model.adapt_settings import AdaptSettings
from gidcompat.model.analysis_types import Analysis, AnalysisType, analysis_type
from gidcompat.model.curves.curve_shapes import Point
from gidcompat.model.loading.conditions import LoadCase, Restraints, SideSprings, Springs
from gidcompat.model.loading.spatial_fields import Field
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
    """A mesh with materials, and supports and loads as tables over it: what a deck holds.

    Any consistent units will do.

    Attributes
    ----------
    mesh : Mesh
        Nodes and elements.
    materials : tuple of Material or Conductor
        What ``mesh.materials`` indexes.
    analysis : {"plane_stress", "plane_strain", "scalar", "axisymmetric", "axisymmetric_scalar"}
        What is solved for. In a body of revolution x is the radius, y the axis and zz the hoop.
    restraints : Restraints or None
        Dirichlet boundary conditions.
    springs : Springs or None
        Springs at nodes.
    side_springs : SideSprings or None
        Springs along sides.
    load_cases : tuple of LoadCase
        Each is solved on its own.
    title : str
        Its name in listings and reports.
    probes : mapping of str to (x, y)
        Points at which to report results.
    settings : AdaptSettings or None
        Defaults for `solve_adaptive`.
    foreign : tuple
        A deck's sections in an unknown layout. A model that has any cannot be solved.
    sections : mapping of str to (point, point)
        Straight cuts, on which the forces or the flow are reported.
    exact : tuple or None
        The first load case's exact solution, as in `Problem`.

    Examples
    --------
    >>> import numpy as np
    >>> from gidcompat import LoadCase, Material, Mesh, Model, PointLoads, Restraints, solve
    >>> mesh = Mesh.from_arrays([(0, 0), (1, 0), (0, 1)], [(0, 1, 2)])
    >>> pins = Restraints(np.array([0, 2]), np.ones((2, 2), bool), np.zeros((2, 2)), np.zeros(2))
    >>> pull = LoadCase(point_loads=PointLoads(np.array([1]), np.array([(1.0, 0.0)])))
    >>> model = Model(mesh, (Material(100, 0),), restraints=pins, load_cases=(pull,))
    >>> print(solve(model).displacements[0, 1, 0].round(6))
    0.02
    """

    mesh: Mesh
    materials: tuple[Material | Conductor, ...]
    analysis: Analysis = "plane_stress"
    restraints: Restraints | None = None
    springs: Springs | None = None
    side_springs: SideSprings | None = None
    load_cases: tuple[LoadCase, ...] = (LoadCase(),)
    title: str = ""
    probes: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    settings: AdaptSettings | None = None
    foreign: tuple[ForeignSection, ...] = ()
    sections: Mapping[str, tuple[Point, Point]] = field(default_factory=dict)
    exact: tuple[Field, ...] | None = None

    @property
    def analysis_type(self) -> AnalysisType:
        return analysis_type(self.analysis)

    @property
    def components(self) -> int:
        """Degrees of freedom per node."""
        return self.analysis_type.components

    @property
    def is_heated(self) -> bool:
        """Whether any load case has a change of temperature."""
        return any(case.temperatures for case in self.load_cases)
