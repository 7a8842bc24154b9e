import numpy as np
import pytest

from gidcompat import GidCompatWarning, read
from gidcompat.adapt.uniform.convergence_study import converge
from gidcompat.api import solve, solve_adaptive
from gidcompat.formats.problem.reader import read_problem
from gidcompat.formats.teaching.ansys import read_ansys
from meshes import grid
from problem_files import at, edited, refusal, save

PLATE = """analysis = "plane_stress"
mesh = "lplate.dat"
[material]
young = 3e7
poisson = 0.3
thickness = 0.1
[[loads]]
on = "POINT_LOAD"
force = [0, -1000]
"""


def ansys_text(points, elements, **selections):
    lines = ["#Nodes", *(f"{n} {x} {y} 0" for n, (x, y) in enumerate(points, 1)), "-1", "#Elements"]
    for number, nodes in enumerate(np.add(elements, 1), 1):
        lines.append(f"1 1 1 1 0 0 0 0 {len(nodes)} 0 {number} {' '.join(map(str, nodes))}")
    lines.append("-1")
    for name, nodes in selections.items():
        lines += ["#NamedSelection", f"{name} NODE {len(nodes)}", *(str(n + 1) for n in nodes)]
    return "\n".join(lines)


def test_the_l_plate(work):
    solution = solve(read_problem(save(work, "l.toml", PLATE)))
    (node,) = np.flatnonzero(solution.model.mesh.node_ids == 26)
    assert solution.displacements[0, node] == pytest.approx([0.01297091, -0.01621091], abs=1e-8)


def test_the_square_plate_matches_ansys(tmp_path):
    mesh = grid("Q4", 4, 4)
    text = ansys_text(mesh.points, mesh.blocks[0].nodes, FIXED=range(5), POINT_LOAD=[24])
    save(tmp_path, "lplate.dat", text)
    solution = solve(read_problem(save(tmp_path, "square.toml", PLATE)))
    assert at(solution, 1, 1) == pytest.approx([0.00142976, -0.00320324], abs=1e-8)


def test_fixed_holds_along_its_edge_on_new_meshes(work):
    model = solve_adaptive(read_problem(save(work, "l.toml", PLATE)), 15).solution.model
    on_edge = np.flatnonzero(np.abs(model.mesh.points[:, 1]) < 1e-9)
    assert len(on_edge) != 6
    assert sorted(model.restraints.nodes) == sorted(on_edge)


def test_the_problem_file_may_restate_fixed(work):
    text = PLATE + '[[supports]]\non = "FIXED"\nuy = 0'
    (support,) = read_problem(save(work, "l.toml", text)).supports
    assert support.values == (None, 0)


def test_a_forgotten_point_load_is_pointed_out(work):
    with pytest.warns(GidCompatWarning, match="no load is on the mesh's POINT_LOAD"):
        read_problem(save(work, "l.toml", PLATE[: PLATE.index("[[loads]]")]))


def test_a_repeated_last_node_makes_a_triangle(tmp_path):
    points = [(0, 0), (1, 0), (1, 1), (0, 1), (2, 0.5)]
    text = ansys_text(points, [[1, 4, 2, 2], [0, 1, 2, 3]], FIXED=[0, 3], POINTLOAD=[4])
    mesh = read_ansys(save(tmp_path, "lplate.dat", text))
    assert [(block.kind, len(block)) for block in mesh.blocks] == [("Q4", 1), ("T3", 1)]
    assert mesh.element_ids.tolist() == [2, 1]
    study = converge(read_problem(save(tmp_path, "p.toml", PLATE)), 1)
    assert (study.levels[1].elements, study.levels[1].nodes) == (8, 12)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("4 0 1 39 54 53 41", "4 0 1 39 54 53 999", "element 1 names node 999"),
        ("4 0 1 39 54 53 41", "8 0 1 39 54 53 41", "node count"),
        ("4 0 2 39 40 55 54", "4 0 1 39 40 55 54", "element 1 is repeated"),
        ("FIXED NODE 6", "FIXED NODE 7", "7 are announced"),
        ("FIXED NODE 6", "FIXED FACE 6", "NODE or ELEMENT"),
        ("2 11 12 13 14 15", "2 11 12 13 14 555", "names node 555"),
        ("POINTLOAD NODE 1", "FIXED NODE 1", "two selections"),
        ("#End", "#Loads", "expected"),
    ],
)
def test_a_bad_file(work, old, new, cause):
    path = save(work, "bad.dat", edited((work / "lplate.dat").read_text(), old, new))
    assert cause in refusal(read_ansys, path, new)


def test_case_and_comments_do_not_matter(work):
    text = edited((work / "lplate.dat").read_text().lower(), "#elements", "# next\n#elements")
    mesh = read(save(work, "lower.dat", f"# nodes of a plate\n{text}"))
    assert {name: len(each.nodes) for name, each in mesh.sets.items()} == {
        "FIXED": 6,
        "POINTLOAD": 1,
    }
