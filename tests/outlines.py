"""Meshes of drawn outlines, and conditions on them, for the geometry and `recover` tests."""

from dataclasses import replace

import numpy as np
import triangle

from gidcompat.model.arrays import cross
from gidcompat.model.elements.element_sides import all_sides
from gidcompat.model.loading.conditions import Restraints, SideLoads
from gidcompat.model.mesh import Mesh
from gidcompat.solver.equations.load_vectors import load_vectors


def straight(start, end, sides):
    """Nodes from ``start`` on, without ``end``: so are those of ``arc`` and ``polygon``."""
    return np.linspace(start, end, sides, endpoint=False)


def arc(centre, radius, start, end, sides):
    """``radius`` may be a pair of semi-axes. Angles are degrees."""
    angles = np.radians(np.linspace(start, end, sides, endpoint=False))
    return centre + np.multiply(radius, np.column_stack([np.cos(angles), np.sin(angles)]))


def polygon(corners, sides=1):
    ends = zip(corners, np.roll(corners, -1, axis=0), strict=True)
    return np.concatenate([straight(start, end, sides) for start, end in ends])


def fill(*loops, holes=(), regions=(), decimals=5):
    """Triangles inside loops of nodes. ``regions`` has a point in each material after the first."""
    points = np.concatenate(loops)
    starts = np.cumsum([0, *map(len, loops)])
    rings = [start + np.arange(len(loop)) for start, loop in zip(starts, loops, strict=False)]
    given = {
        "vertices": points,
        "segments": np.concatenate([np.column_stack([ring, np.roll(ring, -1)]) for ring in rings]),
    }
    if holes:
        given["holes"] = holes
    if regions:
        given["regions"] = [[*point, index + 1, 0] for index, point in enumerate(regions)]
    result = triangle.triangulate(given, "pq20YY" + "A" * bool(regions))
    materials = result["triangle_attributes"].ravel() if regions else 0
    points = result["vertices"] if decimals is None else result["vertices"].round(decimals)
    return Mesh.from_arrays(points, result["triangles"], materials=materials)


def moved(mesh, scale=1.0, degrees=0.0, shift=0.0):
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    return replace(mesh, points=scale * mesh.points @ [[cos, sin], [-sin, cos]] + shift)


def rounded(mesh, decimals=5):
    return replace(mesh, points=mesh.points.round(decimals))


def node_at(mesh, *point):
    return int(np.linalg.norm(mesh.points - point, axis=1).argmin())


def boundary(mesh, where=lambda x, y: x == x):
    """The boundary sides with both ends ``where``, with the body on their left."""
    sides = all_sides(mesh)
    return sides.nodes[sides.on_boundary & where(*mesh.points.T)[sides.nodes].all(axis=1)]


def nodes_of(mesh, sides):
    """The corner and middle nodes of some sides."""
    every = all_sides(mesh)
    middle = every.middle[np.isin(np.sort(every.nodes) @ [1, 1j], np.sort(sides) @ [1, 1j])]
    return np.union1d(sides, middle[middle >= 0])


def total(model):
    """Per load case, the force and the moment about the origin."""
    forces = load_vectors(model)
    return np.column_stack([forces.sum(axis=1), cross(model.mesh.points, forces).sum(axis=1)])


def held(nodes, fixed=(1, 1), values=(0.0, 0.0), angles=0.0):
    nodes = np.asarray(nodes)
    rows = (len(nodes), 2)
    return Restraints(
        nodes,
        np.broadcast_to(fixed, rows).astype(bool),
        np.broadcast_to(values, rows).astype(float),
        np.broadcast_to(angles, len(nodes)).astype(float),
    )


def pressure(sides, value=1.0):
    return SideLoads(sides, np.ones(len(sides), bool), np.tile([value, 0.0], (len(sides), 2, 1)))
