"""Divide curves into sides of the desired size."""

import numpy as np
from scipy.spatial import KDTree

from gidcompat.adapt.meshing.boundary_sides import Boundary
from gidcompat.adapt.meshing.curve_points import curve_spans
from gidcompat.adapt.meshing.sharp_wedges import clear_tips
from gidcompat.adapt.meshing.size_mesh import SizeFunction
from gidcompat.model.arrays import Floats, norm
from gidcompat.model.curves.curve_shapes import Arc, Line, Nurbs, Spline, length
from gidcompat.model.errors import ModelError
from gidcompat.model.geometry import Geometry
from gidcompat.model.point_text import point_text

MAX_TURN = np.radians(18)  # along one side: five to a quarter circle
_MIN_SIDES = {Line: 1, Arc: 3, Spline: 4, Nurbs: 4}  # so that the shape can be reconstructed
_FIRST_SAMPLES = 16  # pieces per curve
_LONGEST_SAMPLE = 0.4  # of the desired size
_MAX_HALVINGS = 40


def divide_by_curvature(geometry: Geometry) -> Boundary:
    """The fewest sides, found by halving, that follow each curve's bends."""
    _check_lengths(geometry)
    counts = [_MIN_SIDES[type(curve.shape)] for curve in geometry.curves]
    boundary = Boundary.at_parameters(geometry, [np.linspace(0, 1, n + 1) for n in counts])
    for _ in range(_MAX_HALVINGS // 2):
        bent = boundary.turns > MAX_TURN
        if not bent.any():
            break
        boundary = boundary.halved(bent)
    return boundary


def divide(geometry: Geometry, size_at: SizeFunction, spacings: Floats) -> Boundary:
    """Sides that each hold an equal share of the integral of 1 / size along their curve.

    ``spacings`` has, per curve, the length of a side in local sizes.
    """
    samples, side_counts = _sample(geometry, size_at)
    side_counts /= spacings[samples.curves]
    parameters = []
    for curve, span in zip(geometry.curves, curve_spans(geometry, samples.curves), strict=True):
        total = np.concatenate([[0], np.cumsum(side_counts[span])])
        count = max(round(total[-1]), _MIN_SIDES[type(curve.shape)])
        t = np.append(samples.parameters[span, 0], 1)
        parameters.append(np.interp(np.linspace(0, total[-1], count + 1), total, t))
    clear_tips(geometry, parameters)
    _match_slit_faces(geometry, parameters)
    return Boundary.at_parameters(geometry, parameters)


def _sample(geometry: Geometry, size_at: SizeFunction) -> tuple[Boundary, Floats]:
    """Pieces much shorter than a side, and the length of each over the desired size there."""
    first = np.linspace(0, 1, _FIRST_SAMPLES + 1)
    samples = Boundary.at_parameters(geometry, [first] * len(geometry.curves))
    for _ in range(_MAX_HALVINGS):
        side_counts = norm(samples.chords) / size_at(samples.along_sides(0.5))
        coarse = side_counts > _LONGEST_SAMPLE
        if not coarse.any():
            break
        samples = samples.halved(coarse)
    return samples, side_counts


def _match_slit_faces(geometry: Geometry, parameters: list[Floats]) -> None:
    """Divide curves that lie on each other alike, or their chords would cross."""
    samples = np.array([curve.shape.at(np.array([0.25, 0.5, 0.75])) for curve in geometry.curves])
    near = 1e-6 * np.ptp(samples.reshape(-1, 2), axis=0).max()
    for one, other in KDTree(samples[:, 1]).query_pairs(near):
        if len(parameters[one]) < len(parameters[other]):
            one, other = other, one
        if norm(samples[one] - samples[other]).max() < near:
            parameters[other] = parameters[one]
        elif norm(samples[one] - samples[other, ::-1]).max() < near:
            parameters[other] = 1 - parameters[one][::-1]


def _check_lengths(geometry: Geometry) -> None:
    if not geometry.curves:
        raise ModelError("the geometry has no curves", geometry.path)
    lengths = np.array([length(curve.shape) for curve in geometry.curves])
    if not (np.isfinite(lengths).all() and np.isfinite(geometry.points).all()):
        raise ModelError("the geometry has a coordinate that is not a finite number", geometry.path)
    if lengths.min() <= 1e-10 * lengths.max():
        x, y = geometry.points[geometry.curves[int(lengths.argmin())].start]
        raise ModelError(f"the curve at {point_text((x, y))} has no length", geometry.path)
