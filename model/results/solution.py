"""What the solver finds."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from gidcompat.model.arrays import Floats, Ints, positions
from gidcompat.model.elements.material_zones import Zones, cut_by_material
from gidcompat.model.model import Model

Smoothing: TypeAlias = Literal["average", "nearest", "calsef2001", "spr", "l2"]


@dataclass(frozen=True, eq=False)
class InterfaceStresses:
    """Each material's own stress at the nodes where several meet, a row for each."""

    nodes: Ints
    materials: Ints
    stresses: Floats  # (cases, rows, s)

    @classmethod
    def of(cls, zones: Zones, stresses: Floats) -> "InterfaceStresses | None":
        """From the ``stresses`` (cases, copies, s) of every zone. None if no zones meet."""
        shared = np.bincount(zones.origins)[zones.origins] > 1
        if not shared.any():
            return None
        return cls(zones.origins[shared], zones.materials[shared], stresses[:, shared])


@dataclass(frozen=True, eq=False)
class Solution:
    """Nodal results of every load case, in global axes and the model's units.

    ``c`` is the number of degrees of freedom per node: 2 in elasticity, 1 in a scalar problem.

    Attributes
    ----------
    model : Model
        What was solved.
    displacements : ndarray, shape (cases, nodes, c)
        ux and uy; or the scalar u.
    stresses : ndarray, shape (cases, nodes, 4)
        Smoothed xx, yy, xy and zz; or the flux -K grad u, (cases, nodes, 2). Where materials
        meet this is their mean, which neither of them carries.
    loads : ndarray, shape (cases, nodes, c)
        The applied loads as consistent nodal forces. A temperature is none of them.
    reactions : ndarray, shape (cases, nodes, c)
        The forces that supports and springs exert on the body.
    strain_energy : ndarray, shape (cases,)
        ``u.T @ K @ u / 2``, springs included. Thermal strain stores none.
    smoothing : str
        How the stresses reached the nodes.
    interfaces : object or None
        Each material's own ``stresses`` (cases, rows, 4) where several meet, with the ``nodes`` and
        the ``materials`` of the rows.
    notes : tuple of str
        What was assumed, as for a body with no supports.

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
    >>> solution = solve(bar)
    >>> solution.stresses.shape, solution.strain_energy.round(6).tolist()
    ((1, 4, 4), [0.25])
    """

    model: Model
    displacements: Floats
    stresses: Floats
    loads: Floats
    reactions: Floats
    strain_energy: Floats
    smoothing: Smoothing
    interfaces: InterfaceStresses | None = None
    notes: tuple[str, ...] = ()

    @property
    def potential_energy(self) -> Floats:
        """(cases,): strain energy less the work of the loads."""
        work: Floats = np.einsum("lnc,lnc->l", self.loads, self.displacements)
        return self.strain_energy - work


def by_material(solution: Solution) -> tuple[Zones, Floats, Floats]:
    """The mesh cut along its interfaces, with the displacements and each side's stresses on it."""
    zones = cut_by_material(solution.model.mesh)
    stresses = solution.stresses.take(zones.origins, axis=1)
    if sides := solution.interfaces:
        count = len(solution.model.materials)
        keys = zones.origins * count + zones.materials
        stresses[:, positions(keys, sides.nodes * count + sides.materials)] = sides.stresses
    return zones, solution.displacements.take(zones.origins, axis=1), stresses


def von_mises(stresses: Floats) -> Floats:
    """The equivalent stress of rows xx, yy, xy, zz."""
    xx, yy, xy, zz = (stresses[..., column] for column in range(4))
    return np.asarray(np.sqrt(((xx - yy) ** 2 + (yy - zz) ** 2 + (zz - xx) ** 2) / 2 + 3 * xy**2))


def principal(stresses: Floats) -> tuple[Floats, Floats, Floats]:
    """The greater and lesser stress in the plane, and the angle of the greater in radians."""
    xx, yy, xy = np.moveaxis(stresses[..., :3], -1, 0)
    return *extreme_principals(stresses, is_revolved=False), np.arctan2(2 * xy, xx - yy) / 2


def extreme_principals(stresses: Floats, is_revolved: bool) -> tuple[Floats, Floats]:
    """The greatest and the least in the plane; in a body of revolution, the hoop stress too."""
    xx, yy, xy = (stresses[..., column] for column in range(3))
    centre, radius = (xx + yy) / 2, np.hypot((xx - yy) / 2, xy)
    greater, lesser = centre + radius, centre - radius
    if not is_revolved:
        return greater, lesser
    return np.maximum(greater, stresses[..., 3]), np.minimum(lesser, stresses[..., 3])
