"""A problem: conditions on the named parts of a domain, so that they fit any mesh of it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NoReturn

from gidcompat.model.adapt_settings import AdaptSettings, TriangleKind
from gidcompat.model.analysis_types import Analysis, AnalysisType, analysis_type
from gidcompat.model.arrays import Floats
from gidcompat.model.curves.curve_shapes import Point
from gidcompat.model.errors import ModelError
from gidcompat.model.geometry import Geometry
from gidcompat.model.loading.spatial_fields import Field
from gidcompat.model.loading.temperatures import Temperature
from gidcompat.model.materials import Conductor, Material
from gidcompat.model.mesh import Mesh


@dataclass(frozen=True)
class Support:
    """A Dirichlet boundary condition on points and curves.

    Where two disagree at a node, the later one holds.

    Attributes
    ----------
    on : str
        The name of one of the domain's sets.
    values : tuple
        The displacement of each degree of freedom: a number or a function of arrays ``x`` and
        ``y``. None leaves it free.
    angle : float or callable
        Degrees anticlockwise by which the axes are turned.

    Examples
    --------
    >>> from gidcompat import Support
    >>> clamp, roller = Support("wall", (0, 0)), Support("slope", (None, 0), angle=30)
    """

    on: str
    values: tuple[Field | None, ...]
    angle: Field = 0.0


@dataclass(frozen=True)
class Spring:
    """Springs to the ground, at points or along curves.

    Attributes
    ----------
    on : str
        The name of one of the domain's sets.
    stiffness : tuple
        For each degree of freedom, a number or a function of arrays ``x`` and ``y``: force per
        displacement at points, and that per length on curves. In a scalar problem's K grad u . n =
        alpha u + beta, it is -alpha.

    Examples
    --------
    >>> from gidcompat import Spring
    >>> soil = Spring("base", (0, 5e3))
    """

    on: str
    stiffness: tuple[Field, ...]


@dataclass(frozen=True)
class Load:
    """Force at points, per length on curves, or per volume in regions.

    On a body of revolution it is the whole ring's force at a point, and per area on a curve.

    Attributes
    ----------
    on : str
        The name of one of the domain's sets.
    values : tuple
        For each degree of freedom, a number or a function of arrays ``x`` and ``y``.
    axes : {"global", "local", "drawn"}
        On curves, ``local`` axes are (into the body, along the curve) and ``drawn`` axes are (to
        the curve's left, along the curve).

    Examples
    --------
    >>> from gidcompat import Load
    >>> water = Load("upstream", (lambda x, y: 9810 * (12 - y), 0), axes="local")
    """

    on: str
    values: tuple[Field, ...]
    axes: Literal["global", "local", "drawn"] = "global"


@dataclass(frozen=True)
class Loading:
    """The loads of a `Problem` that act together: one load case.

    Attributes
    ----------
    loads : tuple of Load
        They add up.
    self_weight : bool or float
        Whether the materials' weight acts, towards -y; or the factor on it.
    title : str
        Its name in listings.
    temperatures : tuple of Temperature
        Changes of temperature. They add up.
    factors : tuple of (str, float)
        Of a combination that `with_combinations` made: the load cases whose loads it holds.

    Examples
    --------
    >>> from gidcompat import Load, Loading
    >>> snow = Loading((Load("roof", (0, -1.5e3)),), self_weight=True, title="Snow")
    """

    loads: tuple[Load, ...] = ()
    self_weight: bool | float = False
    title: str = "Load case 1"
    temperatures: tuple[Temperature, ...] = ()
    factors: tuple[tuple[str, float], ...] = ()


@dataclass(frozen=True, eq=False)
class Problem:
    """A geometry or a mesh with conditions on its named sets, so that they fit any mesh of it.

    Any consistent units will do.

    Attributes
    ----------
    domain : Geometry or Mesh
        The body.
    materials : tuple of Material or Conductor
        What ``domain.materials`` indexes.
    analysis : {"plane_stress", "plane_strain", "scalar", "axisymmetric", "axisymmetric_scalar"}
        What is solved for. In a body of revolution x is the radius, y the axis and zz the hoop.
    supports : tuple of Support
        Dirichlet boundary conditions.
    springs : tuple of Spring
        Springs to the ground.
    loadings : tuple of Loading
        The load cases.
    element : {"T3", "T6"}
        The element of a geometry's first mesh.
    title : str
        Its name in listings and reports.
    probes : mapping of str to (x, y)
        Points at which to report results.
    settings : AdaptSettings or None
        Defaults for `solve_adaptive`.
    exact : tuple or None
        The first load case's exact solution, if known: a function of arrays ``x`` and ``y`` for
        each degree of freedom.
    sections : mapping of str to (point, point)
        Straight cuts, on which the forces or the flow are reported.

    Examples
    --------
    >>> import numpy as np
    >>> from gidcompat import Load, Loading, Material, Mesh, Problem, Selection, Support
    >>> from gidcompat import solve
    >>> left, right = Selection(sides=np.array([(0, 3)])), Selection(sides=np.array([(1, 2)]))
    >>> points, sets = [(0, 0), (2, 0), (2, 1), (0, 1)], {"left": left, "right": right}
    >>> bar = Problem(
    ...     Mesh.from_arrays(points, [(0, 1, 2), (0, 2, 3)], sets=sets),
    ...     (Material(young=100, poisson=0),),
    ...     supports=(Support("left", (0, 0)),),
    ...     loadings=(Loading((Load("right", (5, 0)),)),),
    ... )
    >>> print(solve(bar).reactions[0, :, 0].sum().round(6))
    -5.0
    """

    domain: Geometry | Mesh
    materials: tuple[Material | Conductor, ...]
    analysis: Analysis = "plane_stress"
    supports: tuple[Support, ...] = ()
    springs: tuple[Spring, ...] = ()
    loadings: tuple[Loading, ...] = (Loading(),)
    element: TriangleKind = "T3"
    title: str = ""
    probes: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    exact: tuple[Field, ...] | None = None
    settings: AdaptSettings | None = None
    sections: Mapping[str, tuple[Point, Point]] = field(default_factory=dict)

    @property
    def analysis_type(self) -> AnalysisType:
        return analysis_type(self.analysis)


@dataclass(frozen=True)
class SteadyTemperature:
    """The solution of a heat problem on the same body, as the rise of a `Temperature`.

    The heat problem is solved first, on a mesh of its own and more accurately than the stresses.

    Attributes
    ----------
    problem : Problem
        A scalar one, whose value is the temperature.
    reference : float
        The temperature at which the body is free of stress.

    Examples
    --------
    >>> from gidcompat import Conductor, Mesh, Problem, SteadyTemperature, Temperature
    >>> mesh = Mesh.from_arrays([(0, 0), (1, 0), (0, 1)], [(0, 1, 2)])
    >>> heat = Problem(mesh, (Conductor(),), "scalar")
    >>> in_service = Temperature(SteadyTemperature(heat, reference=20))
    """

    problem: Problem
    reference: float = 0.0

    def __call__(self, x: Floats, y: Floats) -> NoReturn:
        raise ModelError("a SteadyTemperature has no values until `as_model` has solved for them")
