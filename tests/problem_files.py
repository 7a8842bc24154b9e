"""What the tests of model files share."""

from pathlib import Path

import numpy as np
import pytest

from gidcompat import GidCompatError


def save(folder, name, text):
    path = Path(folder, name)
    path.write_text(text, encoding="utf-8")
    return path


def edited(text, old, new):
    assert old in text
    return text.replace(old, new, 1)


def refusal(read, path, at):
    """The cause with which a file is refused, on the first line that holds ``at``."""
    with pytest.raises(GidCompatError) as caught:
        read(path)
    lines = path.read_text(encoding="utf-8").split("\n")
    assert Path(caught.value.path) == path
    assert caught.value.line == next(n for n, line in enumerate(lines, 1) if at in line), (
        caught.value
    )
    return caught.value.cause


def at(solution, x, y, case=0):
    """The displacement of the node at a place."""
    distances = np.hypot(*(solution.model.mesh.points - (x, y)).T)
    assert distances.min() < 1e-8
    return solution.displacements[case, distances.argmin()]


def area(mesh):
    return np.abs(mesh.signed_areas).sum()


def region_areas(geometry):
    """Each region's area, by Green's theorem along the true curves."""
    areas = np.zeros(len(geometry.materials) + 1)
    for curve in geometry.curves:
        x, y = (curve.shape.at(np.linspace(0, 1, 2001)) - geometry.points[0]).T
        fine, coarse = (np.trapezoid(x[::step], y[::step]) for step in (1, 2))
        np.add.at(areas, [curve.left, curve.right], np.array([1, -1]) * (4 * fine - coarse) / 3)
    return areas[:-1]


def assert_ends_on_points(geometry):
    for curve in geometry.curves:
        misses = curve.shape.at(np.array([0.0, 1.0])) - geometry.points[[curve.start, curve.end]]
        assert np.abs(misses).max() <= 1e-14 * np.abs(geometry.points).max()
