"""Boundary conditions and loads as tables over a mesh: what a deck holds."""

from dataclasses import dataclass

from gidcompat.model.arrays import Bools, Floats, Ints
from gidcompat.model.loading.spatial_fields import Field
from gidcompat.model.loading.temperatures import Temperature


@dataclass(frozen=True, eq=False)
class Restraints:
    """Dirichlet boundary conditions: prescribed displacements, the same in every load case.

    ``c`` is the number of degrees of freedom per node: 2 in elasticity, 1 in a scalar problem.

    Attributes
    ----------
    nodes : ndarray of int, shape (rows,)
        Each node at most once, counted from 0.
    fixed : ndarray of bool, shape (rows, c)
        Which degrees of freedom are prescribed.
    values : ndarray, shape (rows, c)
        Their displacements.
    angles : ndarray, shape (rows,)
        Degrees anticlockwise by which the row's axes are turned.

    Examples
    --------
    A pin at node 0, and a roller on a slope of 30 degrees at node 1:

    >>> import numpy as np
    >>> from gidcompat import Restraints
    >>> fixed = np.array([(True, True), (False, True)])
    >>> supports = Restraints(np.array([0, 1]), fixed, np.zeros((2, 2)), np.array([0.0, 30.0]))
    """

    nodes: Ints
    fixed: Bools
    values: Floats
    angles: Floats


@dataclass(frozen=True, eq=False)
class Springs:
    """Springs from nodes to the ground. Repeats add up.

    Attributes
    ----------
    nodes : ndarray of int, shape (rows,)
        Counted from 0.
    stiffness : ndarray, shape (rows, 2)
        Force per displacement in x and y; (rows, 1) in a scalar problem.

    Examples
    --------
    >>> import numpy as np
    >>> from gidcompat import Springs
    >>> vertical = Springs(np.array([3]), np.array([(0.0, 5e3)]))
    """

    nodes: Ints
    stiffness: Floats


@dataclass(frozen=True, eq=False)
class SideSprings:
    """An elastic foundation, whose stiffness is linear along each element side.

    Attributes
    ----------
    sides : ndarray of int, shape (rows, 2)
        Corner nodes, counted from 0.
    stiffness : ndarray, shape (rows, 2, 2)
        Force per displacement and length: at either end, in x and y. It is (rows, 2, 1) in a scalar
        problem.

    Examples
    --------
    >>> import numpy as np
    >>> from gidcompat import SideSprings
    >>> soil = SideSprings(np.array([(0, 1)]), np.array([[(0.0, 5e3), (0.0, 5e3)]]))
    """

    sides: Ints
    stiffness: Floats


@dataclass(frozen=True, eq=False)
class PointLoads:
    """Forces at nodes. Repeats add up.

    Attributes
    ----------
    nodes : ndarray of int, shape (rows,)
        Counted from 0.
    forces : ndarray, shape (rows, 2)
        In x and y; (rows, 1) in a scalar problem.

    Examples
    --------
    >>> import numpy as np
    >>> from gidcompat import PointLoads
    >>> downwards = PointLoads(np.array([2]), np.array([(0.0, -10.0)]))
    """

    nodes: Ints
    forces: Floats


@dataclass(frozen=True, eq=False)
class SideLoads:
    """Tractions as force per length: linear along each side, and not multiplied by the thickness.

    On a body of revolution they are force per area.

    Attributes
    ----------
    sides : ndarray of int, shape (rows, 2)
        Corner nodes, counted from 0.
    local : ndarray of bool, shape (rows,)
        In a local row the first component presses into the body (on an inner side, towards the
        side's left) and the second runs from the side's first node to its second. Other rows are in
        x and y.
    values : ndarray, shape (rows, 2, 2)
        At either end, both components; (rows, 2, 1) in a scalar problem.

    Examples
    --------
    A pressure that rises from 0 to 8 along one side:

    >>> import numpy as np
    >>> from gidcompat import SideLoads
    >>> water = SideLoads(np.array([(0, 1)]), np.array([True]), np.array([[(0.0, 0), (8, 0)]]))
    """

    sides: Ints
    local: Bools
    values: Floats


@dataclass(frozen=True, eq=False)
class BodyLoad:
    """Force per volume on some elements; the source term of a scalar problem.

    Attributes
    ----------
    elements : ndarray of int, shape (rows,)
        Counted from 0.
    values : tuple
        For each degree of freedom, a number or a function of arrays ``x`` and ``y``.

    Examples
    --------
    >>> import numpy as np
    >>> from gidcompat import BodyLoad
    >>> centrifugal = BodyLoad(np.arange(4), (lambda x, y: 7.8 * x, lambda x, y: 7.8 * y))
    """

    elements: Ints
    values: tuple[Field, ...]


@dataclass(frozen=True, eq=False)
class LoadCase:
    """The loads of a `Model` that act together.

    Attributes
    ----------
    title : str
        Its name in listings.
    self_weight : bool or float
        Whether the materials' weight acts, towards -y; or the factor on it.
    point_loads : PointLoads or None
        Forces at nodes.
    side_loads : SideLoads or None
        Forces per length.
    body_loads : tuple of BodyLoad
        Forces per volume.
    temperatures : tuple of Temperature
        Changes of temperature. They add up.
    factors : tuple of (str, float)
        Of a combination that `with_combinations` made: the load cases whose loads it holds.

    Examples
    --------
    >>> import numpy as np
    >>> from gidcompat import LoadCase, PointLoads
    >>> crane = PointLoads(np.array([2]), np.array([(0.0, -10.0)]))
    >>> case = LoadCase("Dead and crane", self_weight=True, point_loads=crane)
    """

    title: str = "Load case 1"
    self_weight: bool | float = False
    point_loads: PointLoads | None = None
    side_loads: SideLoads | None = None
    body_loads: tuple[BodyLoad, ...] = ()
    temperatures: tuple[Temperature, ...] = ()
    factors: tuple[tuple[str, float], ...] = ()
