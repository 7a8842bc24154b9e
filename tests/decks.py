"""Decks and models for tests of the Calsef formats."""

from dataclasses import fields, is_dataclass, replace

import numpy as np

from gidcompat.model.loading.conditions import (
    LoadCase,
    PointLoads,
    Restraints,
    SideLoads,
    SideSprings,
    Springs,
)
from gidcompat.model.materials import Material
from gidcompat.model.model import Model
from meshes import grid

# Every section, on two triangles.
DECK = """\
CALSEF: PROGRAM FOR STRUCTURAL ANALYSIS
TITLE: Façade
LINEAR-STATIC, SOLIDS
DIMENSIONS :
 NPNOD= 4, NELEM= 2, NMATS= 1, \\
 NNODE= 3, NDIME= 2, NCARG= 2, NTIPO= 1
GEOMETRY
 7 5 10 20 40
 3 5 10 40 30
$ NODAL COORDINATES
 10 0.0 0.0
 20 1.5 0.0
 30 0.0 1.0
 40 1.5 1.0
END_GEOMETRY
MATERIALS
5 1000.0 0.25 0.5 2.0
END_MATERIALS
RESTRAINTS
10 1 1 0.0 -0.125
20 0 1 0.0 0.0 30.0
END_RESTRAINTS
SPRINGS
30 100.0 0.0
END_SPRINGS
SIDE_SPRINGS
10 20 0.0 50.0
END_SIDE_SPRINGS
LOADS
TITLE: Wind $ 2
POINT_LOADS
40 10.0 -2.5
END_POINT_LOADS
END_LOADS
LOADS
SELF_WEIGHT
SIDE_LOADS
40 30 1 1.0 2.0 3.0 4.0
END_SIDE_LOADS
END_LOADS
PROBES
1.5 0.5 right edge
END_PROBES
END_CALSEF
Identifier
2 4 1000.0 0.25 2.0 0.5 1 0
"""


def edited(text, old, new):
    assert old in text
    return text.replace(old, new, 1)


def line_of(text, words):
    """The number of the first line that begins with ``words``."""
    return next(n for n, line in enumerate(text.split("\n"), 1) if line.strip().startswith(words))


def plain(value):
    """Nested data as lists and dicts that compare with ==, without where they were read."""
    if is_dataclass(value):
        names = [field.name for field in fields(value) if field.name not in ("source", "sets")]
        return {name: plain(getattr(value, name)) for name in names}
    if isinstance(value, tuple):
        return list(map(plain, value))
    return value.tolist() if isinstance(value, np.ndarray) else value


def random_model(kind, seed):
    """A solvable model with every kind of condition, and numbers in no order."""
    rng = np.random.default_rng(seed)
    size = 10.0 ** rng.integers(-5, 6)
    mesh = grid(kind, 3, 2, lambda u, v: (size * (u + v / 7), size * (v + u * u / 9)))
    mesh = replace(
        mesh,
        node_ids=rng.choice(10**9, mesh.node_count, replace=False),
        element_ids=rng.choice(10**4, mesh.element_count, replace=False),
        materials=np.arange(mesh.element_count) % 2,
    )
    left, top = np.unique(mesh.sets["left"].sides), mesh.sets["top"].sides
    sides = SideLoads(top, rng.random(3) < 0.5, rng.normal(size=(3, 2, 2)))
    return Model(
        mesh,
        (Material(1e3 * np.pi, 0.3, 0.1, 2.0, id=9), Material(2e4, 1 / 7, 0.2, id=4)),
        ("plane_stress", "plane_strain")[seed % 2],
        Restraints(left, np.ones((3, 2), bool), rng.normal(size=(3, 2)), 90 * rng.random(3)),
        Springs(top[:, 0], rng.random((3, 2))),
        SideSprings(top, rng.random((3, 2, 2))),
        (
            LoadCase("One", True, PointLoads(top[[0, 0], 1], rng.normal(size=(2, 2)))),
            LoadCase("Two", side_loads=sides),
        ),
        probes={"middle": (size / 2, size / 2)},
    )
