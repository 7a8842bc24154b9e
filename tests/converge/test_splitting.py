import numpy as np
import pytest

from gidcompat.adapt.outline.reconstruct import reconstruct_geometry
from gidcompat.adapt.uniform.split_elements import split
from gidcompat.model.elements.element_sides import all_sides
from gidcompat.model.materials import Conductor
from gidcompat.model.mesh import Mesh
from gidcompat.model.model import Model
from gidcompat.solver.checks.model_checks import check_mesh
from meshes import KINDS, grid


def split_twice(mesh):
    binding = reconstruct_geometry(Model(mesh, (Conductor(),), "scalar")).binding
    return split(*split(mesh, binding))


def sorted_points(mesh):
    return np.unique(mesh.points.round(9), axis=0)


@pytest.mark.parametrize("kind", KINDS)
def test_a_split_grid_is_the_finer_grid(kind):
    coarse, fine = grid(kind, 2, 1), grid(kind, 8, 4)
    mesh, _ = split_twice(coarse)
    assert (mesh.node_count, mesh.element_count) == (fine.node_count, fine.element_count)
    assert np.array_equal(sorted_points(mesh), sorted_points(fine))
    assert np.allclose(mesh.signed_areas, fine.signed_areas)
    assert np.array_equal(mesh.points[: coarse.node_count], coarse.points)
    assert np.array_equal(mesh.node_ids[: coarse.node_count], coarse.node_ids)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("turn", [1, -1])
def test_new_boundary_nodes_lie_on_the_arcs(kind, turn):
    def sector(u, v):
        angle = turn * (v + v**2 / 4)  # so that middle nodes are not halfway
        return (1 + u) * np.cos(angle), (1 + u) * np.sin(angle)

    mesh, binding = split_twice(grid(kind, 2, 6, sector))
    check_mesh(mesh)
    sides = all_sides(mesh)
    outer = sides[sides.on_boundary]
    assert len(outer) == len(binding.sides) == 64
    radii = np.hypot(*mesh.points[np.union1d(outer.nodes, outer.middle[outer.middle >= 0])].T)
    for radius in (1, 2):
        assert (np.abs(radii - radius) < 1e-9).sum() == 24 * mesh.degree + 1


def test_mixed_and_collapsed_elements_stay_joined():
    points = [(0, 0), (1, 0), (1, 1), (0, 1), (2, 0.5), (0.5, 2)]
    mesh, _ = split_twice(Mesh.from_arrays(points, [[0, 1, 2, 3], [1, 4, 2, 2]], [[3, 5, 2]]))
    check_mesh(mesh)
    assert len(sorted_points(mesh)) == mesh.node_count
    assert np.abs(mesh.signed_areas).sum() == pytest.approx(2)
