"""Coincident and hanging nodes in a given mesh: found, named, and joined on request."""

from dataclasses import replace

import numpy as np
import pytest

import gidcompat as gc
from gidcompat.model.seams.find import find_seams
from gidcompat.model.seams.near_pairs import points_in_discs

KINDS = ["T3", "T6", "Q4", "Q8"]
STRAIN = np.array([[1e-3, 4e-4], [2e-4, -5e-4]])


def block(kind, x, y):
    """The points and elements of a grid with lines at x and y."""
    step = 2 if kind in ("T6", "Q8") else 1
    x, y = (np.interp(np.arange(0, len(v) - 0.9, 1 / step), range(len(v)), v) for v in (x, y))
    grid = np.arange(len(x) * len(y)).reshape(len(x), len(y))
    cells = [[(0, 0), (1, 0), (1, 1), (0, 1)]]
    if kind[0] == "T":
        cells = [[(0, 0), (1, 0), (1, 1)], [(0, 0), (0, 1), (1, 1)]]  # one of them clockwise
    cells = np.array(cells) * step
    if step == 2:
        cells = np.hstack([cells, (cells + np.roll(cells, -1, axis=1)) // 2])
    nodes = grid[:-1:step, :-1:step].reshape(-1, 1, 1) + cells @ [len(y), 1]
    used, nodes = np.unique(nodes.reshape(-1, cells.shape[1]), return_inverse=True)
    return np.stack(np.meshgrid(x, y, indexing="ij"), axis=-1).reshape(-1, 2)[used], nodes


def side_by_side(kind, left, right, gap=0.0):
    (p, a), (q, b) = block(kind, [0, 0.5, 1], left), block(kind, [1 + gap, 1.6, 2], right)
    return gc.Mesh.from_arrays(np.vstack([p, q]), np.vstack([a, b + len(p)]))


def joined(given):
    with pytest.warns(gc.GidCompatWarning, match="joined a seam"):
        return gc.join_seams(given)


def even(count):
    return np.linspace(0, 1, count + 1)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    ("left", "right", "pairs", "hanging"), [(3, 3, 4, 0), (2, 4, 3, 2), (1, 5, 2, 4), (3, 4, 2, 5)]
)
def test_a_joined_mesh_passes_the_patch_test(kind, left, right, pairs, hanging):
    mesh = side_by_side(kind, even(left), even(right))
    seams = find_seams(mesh)
    assert (len(seams.coincident), len(seams.hanging)) == (pairs, hanging)
    mesh = joined(mesh)
    assert not find_seams(mesh)
    assert len(np.unique(np.concatenate([b.nodes.ravel() for b in mesh.blocks]))) == mesh.node_count
    assert len(set(mesh.node_ids)) == mesh.node_count
    assert len(set(mesh.element_ids)) == mesh.element_count
    rim = np.flatnonzero((np.abs(np.abs(mesh.points - (1, 0.5)) - (1, 0.5)) < 1e-9).any(axis=1))
    exact = mesh.points @ STRAIN
    held = gc.Restraints(rim, np.ones((len(rim), 2), bool), exact[rim], np.zeros(len(rim)))
    solution = gc.solve(gc.Model(mesh, (gc.Material(1, 0.3),), restraints=held))
    assert solution.displacements[0] == pytest.approx(exact, abs=1e-14)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("scale", "offset"), [(1e-6, 0), (1, 6e6), (1e6, -1e6)])
def test_seams_are_found_within_a_tolerance_anywhere(kind, scale, offset):
    for gap, count in ((1e-5, 2), (-1e-5, 2), (1e-2, 0)):
        mesh = side_by_side(kind, even(2), even(4), gap)
        mesh = replace(mesh, points=mesh.points @ [[0.6, 0.8], [-0.8, 0.6]] * scale + offset)
        assert len(find_seams(mesh).hanging) == count
    assert len(find_seams(mesh, 0.02 * scale).hanging) == 2


@pytest.mark.parametrize("kind", KINDS)
def test_a_curved_seam_whose_nodes_do_not_match(kind):
    mesh = side_by_side(kind, even(6), even(11))
    z = (1 + mesh.points[:, 0]) * np.exp(1.5j * mesh.points[:, 1])
    mesh = replace(mesh, points=np.column_stack([z.real, z.imag]))
    assert len(find_seams(mesh).hanging) == 15
    assert not find_seams(joined(mesh))


@pytest.mark.parametrize("kind", KINDS)
def test_a_thin_wall_is_no_seam(kind):
    assert not find_seams(gc.Mesh.from_arrays(*block(kind, [0, 1, 2], [0, 1e-6])))


def test_a_load_on_a_side_that_is_split_keeps_its_resultant_and_moment():
    mesh = side_by_side("Q4", [0, 1], [0, 0.25])
    water = gc.SideLoads(np.array([(4, 5)]), np.array([False]), np.array([[(0.0, 0), (6, 0)]]))
    held = gc.Restraints(np.arange(2), np.ones((2, 2), bool), np.zeros((2, 2)), np.zeros(2))
    case = gc.LoadCase(side_loads=water)
    model = joined(gc.Model(mesh, (gc.Material(1, 0),), restraints=held, load_cases=(case,)))
    forces = gc.solve(model).loads[0, :, 0]
    assert (forces.sum(), forces @ model.mesh.points[:, 1]) == pytest.approx((3, 2))


def test_the_grid_finds_what_a_full_search_finds():
    random = np.random.default_rng(0)
    points, centres = random.normal(size=(2, 300, 2))
    radii = 10 ** random.uniform(-3, 1, 300)
    expected = np.argwhere(np.hypot(*(centres - points[:, None]).T) <= radii[:, None]).tolist()
    assert sorted(np.transpose(points_in_discs(points, centres, radii)).tolist()) == expected


def stresses(name):
    return gc.read(name).stresses[0, :, 0]


@pytest.mark.parametrize(
    ("name", "place"),
    [
        ("unfused.toml", "coincide from (1, 0) to (1, 1)"),
        ("hanging.cal", "hanging.cal:16: the mesh has a seam: node 8 at (1, 0.5) hangs"),
    ],
)
def test_commands_warn_once_and_join_on_request(run, work, name, place):
    name = f"seams/{name}"
    for command in (["solve"], ["adapt", "--max-cycles", 1], ["converge", "--levels", 1]):
        outcome = run(*command, name)
        assert (outcome.err.count("has a seam"), place in outcome.err) == (1, True)
        assert "seam" not in run(*command, name, "--no-join").err
    assert "joined a seam" in run("solve", name, "--join").err
    assert stresses(f"{name.partition('.')[0]}.res") == pytest.approx(1)
    assert run("adapt", name, "--join").status == 0
    with pytest.warns(gc.GidCompatWarning, match="has a seam"):
        gc.solve(gc.read(name))
    assert gc.solve(gc.join_seams(gc.read(name), False)).stresses[0, :, 0].min() < 0.9


def test_calsef_warns_and_joins(work):
    from gidcompat.calsef_cli import main

    assert main(["seams/hanging.cal"]) == 0
    assert "node 8" in (work / "seams/hanging.wrn").read_text()
    assert main(["seams/hanging.cal", "--join"]) == 0
    assert stresses("seams/hanging.res") == pytest.approx(1)


def test_the_key_of_a_problem_file(work):
    path = work / "seams/unfused.toml"
    text = path.read_text()
    path.write_text("join = false\n" + text)
    assert gc.solve(gc.read(path)).stresses[0, :, 0] == pytest.approx(0, abs=1e-9)
    path.write_text("join = true\n" + text)
    with pytest.warns(gc.GidCompatWarning, match="joined a seam"):
        problem = gc.read(path)
    assert gc.solve(problem).stresses[0, :, 0] == pytest.approx(1)


def test_info_counts_them(run, work):
    assert run("info", "seams/unfused.msh", "--json").json["quality"]["coincident_nodes"] == 6
    assert run("info", "seams/hanging.cal", "--json").json["quality"]["hanging_nodes"] == 1


def test_surfaces_of_a_geo_file_that_were_never_fused(work):
    squares = "".join(
        f"Point({n + 1}) = {{{x}, 0, 0}}; Point({n + 2}) = {{{x + 1}, 0, 0}};\n"
        f"Point({n + 3}) = {{{x + 1}, 1, 0}}; Point({n + 4}) = {{{x}, 1, 0}};\n"
        + "".join(f"Line({n + k + 1}) = {{{n + k + 1}, {n + (k + 1) % 4 + 1}}};" for k in range(4))
        + f"Line Loop({n + 1}) = {{{n + 1}:{n + 4}}}; Plane Surface({n + 1}) = {{{n + 1}}};\n"
        for n, x in ((0, 0), (4, 1))
    )
    groups = 'Physical Curve("left") = {4}; Physical Curve("right") = {6};'
    (work / "two.geo").write_text(squares + groups)
    text = (work / "seams/unfused.toml").read_text().replace("unfused.msh", "two.geo")
    (work / "two.toml").write_text(text)
    with pytest.warns(gc.GidCompatWarning, match="a slit at .* join = true"):
        gc.read("two.toml")
    (work / "two.toml").write_text("join = true\n" + text)
    assert gc.solve(gc.read("two.toml")).stresses[0, :, 0] == pytest.approx(1)
