"""The ``gmsh`` package as a judge. Importing this skips the tests where it is missing."""

import numpy as np
import pytest
from scipy.spatial import KDTree

from gidcompat.formats.gmsh.geo_language.interpreter import Script
from gidcompat.formats.text.decoding import read_text

try:
    import gmsh
except (ImportError, OSError):  # the wheel needs system libraries
    pytest.skip("gmsh cannot be imported", allow_module_level=True)


@pytest.fixture(autouse=True)
def session():
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    gmsh.option.setNumber("General.Terminal", 0)
    yield
    gmsh.finalize()


def write_mesh(geo, version, **options):
    gmsh.clear()
    gmsh.open(str(geo))
    for name, value in {"MshFileVersion": version, **options}.items():
        gmsh.option.setNumber(f"Mesh.{name}", value)
    gmsh.model.mesh.generate(2)
    gmsh.write(str(geo.with_suffix(".msh")))
    return geo.with_suffix(".msh")


def points_along(tag, count=9):
    (low,), (high,) = gmsh.model.getParametrizationBounds(1, tag)
    return gmsh.model.getValue(1, tag, np.linspace(low, high, count)).reshape(-1, 3)[:, :2]


def check_entities(path):
    """Every tag that we claim to know names the same thing in Gmsh. Gives the count of others."""
    entities = Script(read_text(path)).entities
    gmsh.clear()
    gmsh.parser.clear()
    gmsh.open(str(path))
    unknown = 0
    for dimension, ours in enumerate(entities.by_tag[:3]):
        theirs = {tag for _, tag in gmsh.model.getEntities(dimension)}
        known = set(filter(entities.is_known_tag, ours))
        unknown += len(ours) - len(known)
        assert known <= theirs
        assert len(known) < len(ours) or known == theirs
        for tag in known:
            (_check_point, _check_curve, _check_surface)[dimension](entities, ours[tag], tag)
    return unknown


def _check_point(entities, point, tag):
    assert point.place == pytest.approx(gmsh.model.getValue(0, tag, [])[:2], abs=1e-6), tag


def _check_curve(entities, curve, tag):
    theirs = points_along(tag)
    if not np.allclose(curve.shape.at(np.linspace(0, 1, 9)), theirs, atol=1e-7):
        # Another parameter may trace the same curve.
        gaps, nearest = KDTree(curve.shape.at(np.linspace(0, 1, 20001))).query(theirs)
        assert gaps.max() < 1e-3, tag
        assert nearest[2] < nearest[6], tag
        assert np.allclose(curve.shape.at(np.array([0.0, 1.0])), theirs[[0, -1]], atol=1e-6), tag


def _check_surface(entities, surface, tag):
    theirs = {abs(curve) for _, curve in gmsh.model.getBoundary([(2, tag)], False, False)}
    ours = {entities.tag_of[curve] for curve in surface.parts}
    assert set(filter(entities.is_known_tag, ours)) <= theirs, tag
    corners = np.concatenate([points_along(curve, 200) for curve in theirs])
    own = np.concatenate([curve.shape.at(np.linspace(0, 1, 200)) for curve in surface.parts])
    for bound in (np.min, np.max):
        assert bound(own, axis=0) == pytest.approx(bound(corners, axis=0), abs=1e-2), tag
