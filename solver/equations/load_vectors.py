"""Loads as consistent nodal forces."""

import math

import numpy as np

from gidcompat.model.arrays import Floats, turn_left
from gidcompat.model.loading.conditions import BodyLoad, LoadCase, SideLoads
from gidcompat.model.loading.spatial_fields import evaluate_all, is_missed, sample_all
from gidcompat.model.materials import Material
from gidcompat.model.model import Model
from gidcompat.solver.constitutive import law_of
from gidcompat.solver.elements.batches import QuadraturePoints, gauss_points
from gidcompat.solver.elements.quadrature import square, triangle
from gidcompat.solver.elements.side_quadrature import along_sides, side_quadrature

# Sampling points per body load. They find a source narrower than an element, at a bounded cost.
_FINE_POINTS = 100_000


def load_vectors(model: Model) -> Floats:
    """(cases, nodes, c): the nodal forces of every load case."""
    forces = np.zeros((len(model.load_cases), model.mesh.node_count, model.components))
    for case, total in zip(model.load_cases, forces, strict=True):
        _add_case(model, case, total)
    return forces


def _add_case(model: Model, case: LoadCase, total: Floats) -> None:
    if case.point_loads:
        np.add.at(total, case.point_loads.nodes, case.point_loads.forces)
    if case.side_loads:
        _add_side_loads(model, case.side_loads, total)
    if case.self_weight:
        _add_self_weight(model, case.self_weight, total)
    for load in case.body_loads:
        _add_body_load(model, load, total)


def _add_side_loads(model: Model, loads: SideLoads, total: Floats) -> None:
    along = side_quadrature(model.mesh, loads.sides, "a side load")
    values = along_sides(loads.values) * along.weights(model.analysis_type)
    forces = values * along.lengths
    if loads.local.any():
        inward = turn_left(along.steps) * np.where(along.body_on_left, 1, -1)[:, None, None]
        from_local = values[..., :1] * inward + values[..., 1:] * along.steps
        forces[loads.local] = from_local[loads.local]
    np.add.at(total, along.nodes, along.shapes.transpose(0, 2, 1) @ forces)


def _add_self_weight(model: Model, factor: float, total: Floats) -> None:
    law = law_of(model)
    per_volume = np.array([each.weight for each in model.materials if isinstance(each, Material)])
    for at in gauss_points(model.mesh):
        weight = factor * per_volume[model.mesh.materials[at.batch.elements]] * law.thickness(at)
        at.batch.scatter(at.against_shapes(-np.atleast_2d(weight)[None]), total[:, 1:])


def _add_body_load(model: Model, load: BodyLoad, total: Floats) -> None:
    """By the element's own rule, unless many more points show that it misses part of the load."""
    law = law_of(model)
    each_way = math.isqrt(_FINE_POINTS // max(len(load.elements), 1))
    for at in gauss_points(model.mesh, load.elements):
        density = np.moveaxis(evaluate_all(load.values, at.points), -1, 0)
        shares = at.against_shapes(density * law.thickness(at))
        if any(map(callable, load.values)) and each_way**2 > len(at.rule.weights):
            rule = triangle if at.batch.element.is_triangle else square
            fine = QuadraturePoints(at.batch, rule(each_way))
            density = np.moveaxis(sample_all(load.values, fine.points), -1, 0) * law.thickness(fine)
            finer, magnitude = fine.against_shapes(density), (abs(density) * fine.areas).sum(axis=1)
            missed = is_missed(shares.sum(axis=1), finer.sum(axis=1), magnitude)
            shares = np.where(missed[:, None], finer, shares)
        at.batch.scatter(shares, total)
