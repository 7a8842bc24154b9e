"""Gauss rules on the line, the square and the triangle."""

from dataclasses import dataclass

import numpy as np

from gidcompat.model.arrays import Floats


@dataclass(frozen=True, eq=False)
class Rule:
    """Points in natural coordinates, and their weights."""

    points: Floats  # (points, 2); (points,) on the line
    weights: Floats


def line(count: int) -> Rule:
    """Gauss-Legendre on [-1, 1], from the eigenvectors of the Jacobi matrix (Golub and Welsch)."""
    k = np.arange(1.0, count)
    points, vectors = np.linalg.eigh(np.diag(k / np.sqrt(4 * k**2 - 1), -1))
    weights = vectors[0] ** 2
    return Rule((points - points[::-1]) / 2, weights + weights[::-1])


def square(count: int) -> Rule:
    """``count`` points each way on [-1, 1] squared; the second coordinate runs fastest."""
    rule = line(count)
    points = np.stack(np.meshgrid(rule.points, rule.points, indexing="ij"), axis=-1)
    return Rule(points.reshape(-1, 2), np.outer(rule.weights, rule.weights).ravel())


def triangle(count: int) -> Rule:
    """The square's rule collapsed on the unit triangle: exact to degree ``2 count - 2``."""
    rule = square(count)
    u, v = (rule.points.T + 1) / 2
    return Rule(np.column_stack([u, v * (1 - u)]), rule.weights * (1 - u) / 4)


def _symmetric(*orbits: tuple[float, float]) -> Rule:
    """Three points for each area coordinate and share of the area, one towards each corner."""
    points = [point for a, _ in orbits for point in ((a, a), (1 - 2 * a, a), (a, 1 - 2 * a))]
    return Rule(np.array(points), np.repeat([share / 2 for _, share in orbits], 3))


TRIANGLE_DEGREE_1 = Rule(np.array([[1 / 3, 1 / 3]]), np.array([1 / 2]))
TRIANGLE_DEGREE_2 = _symmetric((1 / 6, 1 / 3))
TRIANGLE_DEGREE_4 = _symmetric(
    (0.44594849091596489, 0.22338158967801147), (0.09157621350977074, 0.10995174365532187)
)
