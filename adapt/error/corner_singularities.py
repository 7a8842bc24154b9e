"""Corners where the solution is not smooth though its energy is finite, and how strong they are."""

import numpy as np
from scipy.sparse import csr_array

from gidcompat.adapt.error.estimator import ErrorEstimate
from gidcompat.adapt.meshing.geometry_binding import Binding
from gidcompat.adapt.meshing.size_mesh import SizeMesh
from gidcompat.model.arrays import Bools, Floats, Ints, cross, norm
from gidcompat.model.curve_shapes import end_directions
from gidcompat.model.geometry import VOID, Geometry
from gidcompat.model.materials import Material
from gidcompat.model.model import Model

_STRONGEST = 0.4  # a crack has 0.5; joints of unlike materials can have less
_STEEP = 0.9  # from 1 on, the stress is finite
_DOMINANT = 6  # times the squared error of the elements around
_IDLE = 1e-6  # of the mean energy density: such a load case says nothing about a corner
_REENTRANT, _OBTUSE, _SQUARE = np.radians([190, 100, 89])


class _NestedPatches:
    """At each of some nodes, the triangles that touch it, and those within three rings of it."""

    def __init__(self, size_mesh: SizeMesh, nodes: Ints) -> None:
        count = len(size_mesh.triangles)
        layout = (np.ones(3 * count), size_mesh.triangles.ravel(), np.arange(0, 3 * count + 1, 3))
        corners = csr_array(layout, shape=(count, len(size_mesh.points)))
        triangles = corners.T.tocsr()
        self._inner = triangles[nodes]
        self._outer = (self._inner @ corners @ triangles @ corners @ triangles).sign()

    def sums(self, values: Floats) -> tuple[Floats, Floats]:
        """Of (triangles, cases) values, over the inner and over the outer patches."""
        return np.asarray(self._inner @ values), np.asarray(self._outer @ values)


def corner_rates(
    model: Model, binding: Binding, size_mesh: SizeMesh, estimate: ErrorEstimate
) -> Floats:
    """Per point of the geometry, lambda in u ~ r^lambda where it is singular, and else NaN."""
    patches = _NestedPatches(size_mesh, binding.point_nodes)
    observed = _observed_rates(patches, size_mesh, estimate)
    singular = observed < _weakest_rates(model, binding)
    rates = np.where(singular, observed.clip(min=_STRONGEST), np.nan)
    if model.mesh.degree == 2:
        # A mere jump in stress, as where a load ends, is enough to slow quadratic elements.
        rates[~singular & _dominant(patches, size_mesh, estimate)] = 1.0
    return rates


def _observed_rates(
    patches: _NestedPatches, size_mesh: SizeMesh, estimate: ErrorEstimate
) -> Floats:
    """The energy within r of a point grows as r^(2 lambda), so two nested patches show lambda.

    See Coorevits, Ladeveze and Pelle, Comput. Methods Appl. Mech. Engrg. 121, 1995.
    """
    energies = size_mesh.divided(estimate.energies + estimate.errors**2).T
    near, far = patches.sums(energies)
    near_area, far_area = patches.sums(size_mesh.areas[:, None])
    telling = near > _IDLE * energies.sum(axis=0) * near_area / size_mesh.areas.sum()
    growth = np.log(np.divide(far, near, out=np.full_like(far, np.inf), where=telling)).min(axis=1)
    # A point at the middle node of a given mesh's side has no patch.
    ratio = np.divide(far_area, near_area, out=np.ones_like(far_area), where=near_area > 0)
    spread = np.log(ratio).ravel()
    return np.asarray(np.divide(growth, spread, out=np.ones_like(growth), where=spread > 1))


def _dominant(patches: _NestedPatches, size_mesh: SizeMesh, estimate: ErrorEstimate) -> Bools:
    near, far = patches.sums(size_mesh.divided(estimate.errors**2).T)
    near_count, far_count = patches.sums(np.ones((len(size_mesh.areas), 1)))
    excess = near * (far_count - near_count) > _DOMINANT * (far - near) * near_count
    return np.asarray(excess.any(axis=1))


def _weakest_rates(model: Model, binding: Binding) -> Floats:
    """Per point, the observed rate under which it counts as singular.

    On a coarse mesh any peak would look so. Where theory demands an infinite stress, any rise
    towards the point will do; where it only allows one, the rise must be steep.
    """
    angles = _body_angles(binding.geometry)
    fewest, most = _held_directions(model, binding)
    support_ends = (most > fewest) & ((most == 2) | (angles > _OBTUSE))
    contracts = all(isinstance(each, Material) and each.contracts for each in model.materials)
    clamp_ends = (most == 2) & (fewest == 0) & (angles > _SQUARE) & contracts
    demanded = (angles > _REENTRANT) | clamp_ends
    return np.select([demanded, support_ends | _joints(binding.geometry)], [1, _STEEP], -np.inf)


def _held_directions(model: Model, binding: Binding) -> tuple[Floats, Floats]:
    """The fewest and the most that are held along the sides that meet at each point."""
    held = np.zeros(model.mesh.node_count)
    if model.restraints is not None:
        held[model.restraints.nodes] = model.restraints.fixed.sum(axis=1)
    along = held[binding.sides].min(axis=1, keepdims=True)
    fewest, most = np.full(len(held), np.inf), np.zeros(len(held))
    np.minimum.at(fewest, binding.sides, along)
    np.maximum.at(most, binding.sides, along)
    return fewest[binding.point_nodes], most[binding.point_nodes]


def _joints(geometry: Geometry) -> Bools:
    """The ends of the curves between unlike materials."""
    joints = np.zeros(len(geometry.points), dtype=bool)
    for curve in geometry.curves:
        if VOID not in (curve.left, curve.right):
            unlike = geometry.materials[curve.left] != geometry.materials[curve.right]
            joints[[curve.start, curve.end]] |= unlike
    return joints


def _body_angles(geometry: Geometry) -> Floats:
    """The angle that the body fills at each point, between the true curves; 0 off the boundary."""
    leaving, returning = np.zeros((2, len(geometry.points), 2))
    for curve in geometry.curves:
        if VOID in (curve.left, curve.right):
            at_start, at_end = (leaving, returning) if curve.right == VOID else (returning, leaving)
            at_start[curve.start], at_end[curve.end] = end_directions(curve.shape)
    angles = np.arctan2(cross(leaving, returning), (leaving * returning).sum(axis=1))
    slit = 0.01  # a crack's tip has a whole turn, not none
    return np.where(norm(leaving) > 0, (angles - slit) % (2 * np.pi) + slit, 0)
