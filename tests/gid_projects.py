"""Small GiD projects: a quarter of a ring between radii 1 and 2, in two sectors."""

from pathlib import Path

import numpy as np
import pytest

import gidcompat
from benchmarks.project_files import entity, geo_bytes, ints, lin_bytes, msh_bytes, reals
from gidcompat import Mesh, Result, Results

REAL = Path(__file__).parents[2] / "shared" / "projects"
needs_real = pytest.mark.skipif(not REAL.is_dir(), reason="the real projects are not here")
OURS = Path(gidcompat.__file__).parent / "problemtype" / "files"

BOTTOM, OUTER, LEFT, INNER, DIAGONAL = (1,), (2, 3), (4,), (5, 6), (7,)
POINTS = {n + 1: at for n, at in enumerate([(1, 0), (2, 0), (2, 45), (2, 90), (1, 90), (1, 45)])}
LINES = {1: (1, 2), 2: (2, 3), 3: (3, 4), 4: (4, 5), 5: (6, 5), 6: (6, 1), 7: (6, 3)}
SURFACES = {1: (1, 2, 7, 6), 2: (7, 3, 4, 5)}
RINGS, SECTORS = 3, 8


def xyz(radius, degrees):
    return radius * np.array([np.cos(np.radians(degrees)), np.sin(np.radians(degrees)), 0])


def drawing(problem_type, materials, clockwise, quadratic):
    """The outer lines are arcs, and the inner ones rational NURBS."""
    entities = [entity(1, n, reals(xyz(*at))) for n, at in POINTS.items()]
    for n, ends in LINES.items():
        (radius, first), (_, last) = (POINTS[end] for end in ends)
        if n in OUTER:
            circle = [0, 0, radius, *np.radians([first, last]), *np.eye(4).ravel()]
            entities.append(entity(3, n, ints(*ends) + reals(circle, "<f4")))
        elif n in INNER:
            weight = np.cos(np.pi / 8)
            control = [xyz(1, first), xyz(1 / weight, (first + last) / 2), xyz(1, last)]
            body = ints(3, 2) + reals(control) + reals([0, 0, 0, 1, 1, 1, np.pi / 4])
            entities.append(entity(11, n, body + ints(1) + reals([1, weight, 1]) + ints(*ends)))
        else:
            entities.append(entity(2, n, ints(*ends)))
    for (n, lines), material in zip(SURFACES.items(), materials, strict=True):
        body = ints(4, *lines, 0, 0, 0, 0) + reals([0, 0, 0, 0, 0, -1 if clockwise else 1])
        net = ints(1, 2, 2, 1, 1) + reals([0] * 12 + [0, 0, 1, 1] * 2) + ints(0)
        entities.append(entity(14, n, body + net, material))
    return geo_bytes(problem_type, entities, quadratic)


def ring_mesh(materials=(1, 1), clockwise=False, quadratic=False):
    """Q4, or Q8 with its mid-side nodes on the curves."""
    i, j = np.mgrid[: 2 * RINGS + 1, : 2 * SECTORS + 1]
    points = (1 + i / (2 * RINGS)).reshape(-1, 1) * np.column_stack(
        [f(j.ravel() * np.pi / (4 * SECTORS)) for f in (np.cos, np.sin)]
    )
    steps = [(0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1)][
        : 8 if quadratic else 4
    ]
    steps = [step[::-1] for step in steps] if clockwise else steps
    grid = np.arange(i.size).reshape(i.shape)
    cells = [(a, b) for a in range(0, 2 * RINGS, 2) for b in range(0, 2 * SECTORS, 2)]
    used, nodes = np.unique(
        [[grid[a + p, b + q] for p, q in steps] for a, b in cells], return_inverse=True
    )
    numbers = [materials[b >= SECTORS] - 1 for _, b in cells]
    return Mesh.from_arrays(points[used], nodes.reshape(len(cells), -1), materials=numbers)


def on_entity(mesh, over, number):
    """Per node."""
    radius, angle = np.hypot(*mesh.points.T), np.degrees(np.arctan2(*mesh.points.T[::-1]))
    ends = np.array([POINTS[end] for end in (LINES[number] if over == "line" else [number])])
    at = np.column_stack([radius, angle])
    return ((at > ends.min(axis=0) - 1e-9) & (at < ends.max(axis=0) + 1e-9)).all(axis=1)


def mesh_rows(mesh, over, on_nodes, number):
    on = on_entity(mesh, over, number)
    if on_nodes:
        return [(int(node), -1) for node in mesh.node_ids[on]]
    corners = on[mesh.blocks[0].corners]
    sides = [(int(e) + 1, int(k) + 1) for e, k in np.argwhere(corners & np.roll(corners, -1, 1))]
    return sides[:: 2 if number in DIAGONAL else 1]


def questions(fields):
    return "".join(f"QUESTION: {name}\nVALUE: {value}\n" for name, value in fields.items())


def condition(name, over, on_mesh, *fields):
    head = f"CONDITION: {name}\nCONDTYPE: over {over}\nCONDMESHTYPE: over {on_mesh}\n"
    return head + questions(dict.fromkeys(fields, 0)) + "END CONDITION\n"


def write_ring(
    folder,
    *intervals,
    problem_type="gidcompat",
    cnd=None,
    materials=({"Young": 1000, "Poisson": 0.3, "Thickness": 0.5, "Weight": 2},),
    prb=None,
    on="both",
    meshed=True,
    as_set=False,
    clockwise=False,
    quadratic=False,
    **more_files,
):
    """Each interval is a list of (condition, entities, values). ``on`` may be geometry or mesh."""
    folder = Path(folder)
    folder.mkdir()
    cnd = cnd or (OURS / "gidcompat.cnd").read_text()
    blocks = [block for block in cnd.split("END CONDITION") if block.strip()]
    numbers = (1, len(materials))
    mesh = ring_mesh(numbers, clockwise, quadratic)
    tables = [{n: [] for n in range(1, len(blocks) + 1)} for _ in intervals]
    for table, assigned in zip(tables, intervals, strict=True):
        for name, entities, values in assigned:
            index = next(n for n, block in enumerate(blocks) if f"CONDITION: {name}\n" in block)
            over = "point" if "over points" in blocks[index] else "line"
            for number in entities:
                places = mesh_rows(mesh, over, "over nodes" in blocks[index], number)
                places = places * (meshed and on != "geometry") + [(number,)] * (on != "mesh")
                table[index + 1] += [(place, values) for place in places]
    files = {
        "geo": drawing(problem_type, numbers, clockwise, quadratic),
        "lin": lin_bytes(tables),
        "cnd": cnd,
        "mat": "".join(
            f"NUMBER: {n} MATERIAL: Hormigón_{n}\n{questions(fields)}END MATERIAL\n"
            for n, fields in enumerate(materials, 1)
        ),
        "prb": prb or (OURS / "gidcompat.prb").read_text(),
        **({"msh": msh_bytes(mesh, as_set)} if meshed else {}),
        **more_files,
    }
    for ending, content in files.items():
        path = folder / f"{folder.stem}.{ending}"
        path.write_bytes(content.encode("cp1252") if isinstance(content, str) else content)
    return folder


def write_old_results(path, displacements, name="Desplazamientos"):
    """As another program would: to seven digits, under its own names."""
    rounded = np.vectorize(lambda value: float(f"{value:.6e}"))(displacements)
    ids, kind = np.arange(1, rounded.shape[1] + 1), "Vector" if rounded.shape[2] > 1 else "Scalar"
    steps = (Result(name, "Cálculo", n, kind, ids, each) for n, each in enumerate(rounded, 1))
    gidcompat.write(path, Results(tuple(steps)), format="gid-results")


ROLLERS = [("Line-Support", BOTTOM, (0, 1, 0, 0, 0)), ("Line-Support", LEFT, (1, 0, 0, 0, 0))]
LAME = [*ROLLERS, ("Line-Pressure", INNER, (5, 0))]
# Plane stress, with p = 5 / 0.5: u = p a^2 ((1 - nu) r + (1 + nu) b^2 / r) / (E (b^2 - a^2))
LAME_INNER = 10 * (0.7 + 1.3 * 4) / (1000 * 3)
