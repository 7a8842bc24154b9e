"""The choice between the two libraries that triangulate, and their agreement."""

import sys

import pytest

import gidcompat
from drawings import rectangle
from gidcompat import GidCompatError
from gidcompat.adapt.meshing import delaunay
from gidcompat.adapt.meshing.delaunay.libraries import LIBRARIES, VARIABLE, chosen_library
from gidcompat.adapt.meshing.mesher import Mesher
from gidcompat.samples.catalogue import SAMPLES


@pytest.fixture
def uninstall(monkeypatch):
    monkeypatch.delenv(VARIABLE, raising=False)

    def hide(package):
        module = LIBRARIES[package].partition(":")[0]
        monkeypatch.setitem(sys.modules, package, None)
        monkeypatch.delitem(sys.modules, f"{delaunay.__name__}.{module}", raising=False)

    return hide


def test_cdt_meshes_where_triangle_is_absent(uninstall):
    pytest.importorskip("pythoncdt")
    uninstall("triangle")
    assert chosen_library().__name__ == "CdtDelaunay"
    assert Mesher(rectangle(2, 3).geometry()).first()[0].signed_areas.sum() == pytest.approx(6)


def test_with_neither_the_one_to_install_is_named(uninstall):
    uninstall("triangle")
    uninstall("pythoncdt")
    with pytest.raises(GidCompatError, match="pip install pythoncdt"):
        Mesher(rectangle().geometry())


@pytest.mark.parametrize(
    ("name", "cause"), [("Triangle", "pip install triangle"), ("gmsh", "triangle or pythoncdt")]
)
def test_a_choice_that_cannot_be_met_is_refused(name, cause, uninstall, monkeypatch):
    uninstall("triangle")
    monkeypatch.setenv(VARIABLE, name)
    with pytest.raises(GidCompatError, match=f"{VARIABLE}.*{cause}"):
        Mesher(rectangle().geometry())


@pytest.mark.parametrize(
    ("name", "eta", "element"), [("hole", 3, "T3"), ("notch", 3, "T3"), ("le1", 0.2, "T6")]
)
def test_both_adapt_to_as_many_elements(name, eta, element, monkeypatch):
    counts = []
    for package in LIBRARIES:
        monkeypatch.setenv(VARIABLE, pytest.importorskip(package).__name__)
        run = gidcompat.solve_adaptive(gidcompat.read(SAMPLES[name].path), eta, element=element)
        counts.append(run.best.elements)
    assert counts[1] == pytest.approx(counts[0], rel=0.05)
