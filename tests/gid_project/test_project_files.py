"""Reading a project's files, sound or damaged."""

import re
import shutil
import time
import warnings

import numpy as np
import pytest

import gidcompat
from benchmarks.project_files import entity, geo_bytes, ints, msh_bytes
from gid_projects import INNER, LAME, REAL, needs_real, ring_mesh, write_ring
from gidcompat import FormatError, GidCompatError, GidCompatWarning, Mesh
from gidcompat.formats.gid.project_body.named_domain import named_domain

ASCII = """RAMSAN-ASCII-gid-v7.6
UNKNOWN 0
0
1 The plate 0 1 0 0 255
0
0
1 1 1 2 2 0 0 1 0
1 0 0
1 2 1 2 2 0 0 1 0
-1 0 0
3 1 1 2 1 0 0 1 0
1 2 0 0 1 0 3.14159
1 0 0 0
0 1 0 0
0 0 1 0
0 0 0 1
11 2 1 2 1 0 0 1 0
2 1 3 1 2.82843
-1 0 0
0 -1 0
1 0 0
0 0 0.5 1 1
0
5 1 1 2 0 0 0 1 0
2
1 2
0 0
0 0 0
0 0 1
0
"""
PRJ = """<?xml version="1.0" encoding="UTF-8"?>
<gid><pre><groups><group id="1" name="bore"/><group id="2" name="half"/></groups><entities_groups>
<entities_group name="lines"><vector name="entity_ids">5:6</vector>
<vector name="entity_num_groups">1x2</vector><vector name="entity_groups">1 1</vector>
</entities_group><entities_group name="surfaces"><vector name="entity_ids">2</vector>
<vector name="entity_num_groups">1</vector><vector name="entity_groups">2</vector>
</entities_group></entities_groups></pre></gid>"""


@pytest.mark.parametrize("as_set", [False, True])
def test_both_mesh_layouts_with_two_kinds_of_element(tmp_path, as_set):
    points = [(0, 0), (1, 0), (1, 1), (0, 1), (2, 0)]
    mesh = Mesh.from_arrays(points, [(0, 1, 2, 3)], [(1, 4, 2)], materials=[0, 2])
    folder = write_ring(tmp_path / "a.gid", [], msh=msh_bytes(mesh, as_set))
    read = gidcompat.read(folder).mesh
    assert read.points.tolist() == [list(point) for point in points]
    assert [(b.kind, b.nodes.tolist(), b.materials.tolist()) for b in read.blocks] == [
        ("Quadrilateral 4", [[0, 1, 2, 3]], [1]),
        ("Triangle 3", [[1, 4, 2]], [3]),
    ]


def test_an_ascii_geometry_is_exact_and_keeps_a_corner_inside_a_curve(tmp_path):
    (tmp_path / "a.gid").mkdir()
    (tmp_path / "a.gid/a.geo").write_text(ASCII)
    geometry = named_domain(gidcompat.read(tmp_path / "a.gid"))
    assert geometry.curves[0].shape.sweep == pytest.approx(np.pi, abs=1e-5)
    assert geometry.points.tolist() == [[1, 0], [-1, 0], [0, -1]]
    assert geometry.sets["surface The plate"].regions == (0,)
    (tmp_path / "a.gid/a.geo").write_text(ASCII.replace("\n2 1 3 1", "\n2 1 3 7"))
    with pytest.raises(FormatError, match=r"a.geo:18: line 2 has degree 7"):
        gidcompat.read(tmp_path / "a.gid")


@pytest.mark.parametrize("meshed", [True, False])
def test_a_problem_file_uses_conditions_groups_and_entities(tmp_path, meshed):
    write_ring(tmp_path / "old.gid", LAME, meshed=meshed, prj=PRJ)
    (tmp_path / "new.toml").write_text(
        'analysis = "plane_stress"\nmesh = "old.gid"\n[material]\nyoung = 1\npoisson = 0\n'
        '[[supports]]\non = "Line-Support"\nux = 0\nuy = 0\n'
        '[[loads]]\non = "bore"\npressure = 3\ncase = "a"\n'
        '[[loads]]\non = "line 1"\nline_load = [7, 0]\ncase = "a"\n'
        '[[loads]]\non = "half"\nbody_force = [1, 0]\ncase = "b"\n'
        '[[loads]]\non = "Layer0"\nbody_force = [0, 1]\ncase = "b"\n'
    )
    totals = gidcompat.solve(gidcompat.read(tmp_path / "new.toml")).loads.sum(axis=1)
    assert totals[0] == pytest.approx([10, 3])
    assert totals[1] == pytest.approx([3 * np.pi / 8, 3 * np.pi / 4], rel=0.01)


def test_info_speaks_the_users_words(tmp_path, run):
    folder = write_ring(tmp_path / "a.gid", LAME, problem_type="mío")
    said = run("info", folder).out
    assert "Line-Pressure on lines 5, 6 and 8 sides of the mesh" in said
    assert "Normal = 5, Tangential = 0" in said and "Hormigón_1: Young = 1000" in said
    assert "its problem type, mío, is not known" in said
    facts = run("info", folder / "a.msh", "--json").json
    assert facts["elements"] == 24 and facts["project"]["conditions"][-1]["entities"] == [*INNER]


def test_a_renamed_folder_with_no_cnd_still_opens(tmp_path, run):
    folder = write_ring(tmp_path / "a.gid", LAME).rename(tmp_path / "copy of a.gid")
    (folder / "a.cnd").unlink()
    assert "value 1 = 5" in run("info", folder).out


def test_results_with_no_mesh_file_are_on_the_projects_mesh(tmp_path, run):
    folder = write_ring(tmp_path / "a.gid", LAME)
    gidcompat.write(folder / "a.post.res", gidcompat.solve(gidcompat.read(folder)))
    assert run("info", folder / "a.post.res", "--json").json["elements"] == 24


def test_a_project_in_space_is_converted_and_drawn(tmp_path, run):
    nodes = np.zeros(4, [("header", "<i4", 8), ("xyz", "<f8", 3)])
    nodes["header"][:, 0], nodes["xyz"][1:] = range(1, 5), np.eye(3)
    msh = ints(3, 4, 4, 4, 1) + nodes.tobytes() + ints(0, 1, *[0] * 7, 1, 2, 3, 4, 0)
    folder = write_ring(tmp_path / "a.gid", [], msh=msh)
    assert run("convert", folder, tmp_path / "a.post.msh").status == 0
    assert gidcompat.read(tmp_path / "a.post.msh").blocks[0].kind == "Tetrahedra 4"
    assert run("plot", folder, "-o", tmp_path / "a.svg").status == 0
    assert "Tetrahedra 4" in (tmp_path / "a.svg").read_text(encoding="utf-8")
    assert "not a plane mesh" in run("solve", folder).err


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"geo": geo_bytes("x", [entity(4, 1, b"")])}, "a.geo: at byte 77: .* unknown type 4"),
        ({"geo": geo_bytes("x", [entity(2, 1, ints(1, 2))])}, "at byte 77: line 1 uses point 1"),
        ({"geo": b"\x10\0\0\0RAMS"}, "a.geo: at byte 4: the file ends within GiD's header"),
        (
            {"msh": ints(3, 2, 3, 2**31 - 1, 1, 1)},
            "a.msh: at byte 20: the file ends within the nodes",
        ),
        ({"msh": msh_bytes(ring_mesh(), True)[:-9]}, "no end mark"),
        ({"lin": ints(1, 0, 1, 1, 10**9)}, "a.lin: at byte 16: .* 1000000000 values"),
        ({"mat": "MATERIAL: a\nQUESTION: E\nEND MATERIAL\n"}, "a.mat:3: expected VALUE:"),
        ({"mat": "MATERIAL: a\nQUESTION: E\nVALUE: 1\n"}, "a.mat:3: .* may be truncated"),
        ({"prj": PRJ.replace("5:6", "1:999999999")}, "more than 20,000,000 members"),
    ],
)
def test_a_fault_is_placed(tmp_path, run, files, message):
    outcome = run("info", write_ring(tmp_path / "a.gid", [], **files))
    assert outcome.status == 2 and re.search(message, outcome.err)


def test_a_condition_on_a_lost_node_stops_only_solving(tmp_path):
    small = Mesh.from_arrays([(0, 0), (1, 0), (0, 1)], [(0, 1, 2)])
    folder = write_ring(tmp_path / "a.gid", LAME, msh=msh_bytes(small))
    with pytest.warns(GidCompatWarning, match="which the mesh lacks"):
        project = gidcompat.read(folder)
    with pytest.raises(FormatError, match=r"a.lin: at byte \d+: Line-Support is on node"):
        gidcompat.solve(project)


def mutated(data, rng):
    at, kind = int(rng.integers(len(data))), rng.integers(4)
    if kind == 0:
        return data[:at]
    if kind == 1:
        return data[:at] + data[at + int(rng.integers(1, 9)) :]
    word = ints(int(rng.choice([-1, 0, 1, 7, 2**31 - 1, -(2**31)]))) if kind == 2 else rng.bytes(1)
    return data[:at] + word + data[at + len(word) :]


def survives(folder, rounds, seed):
    """The number of mutations that were refused."""
    rng, refused = np.random.default_rng(seed), 0
    paths = sorted(path for path in folder.iterdir() if path.suffix in (".geo", ".msh", ".lin"))
    for path in paths:
        sound = path.read_bytes()
        for _ in range(rounds):
            path.write_bytes(mutated(sound, rng))
            start = time.process_time()
            with warnings.catch_warnings():
                warnings.simplefilter("error")
                warnings.simplefilter("ignore", GidCompatWarning)
                try:
                    project = gidcompat.read(folder)
                    named_domain(project)
                    gidcompat.as_model(project) if project.mesh else None
                except GidCompatError as error:
                    refused += 1
                    assert error.path
            assert time.process_time() - start < 5
        path.write_bytes(sound)
    return refused


@pytest.mark.parametrize("options", [{}, {"as_set": True}, {"meshed": False}])
def test_mutations_raise_only_our_error(tmp_path, options):
    assert survives(write_ring(tmp_path / "a.gid", LAME, **options), 10, seed=1) > 5


@needs_real
@pytest.mark.filterwarnings("ignore::gidcompat.GidCompatWarning")
def test_every_real_project_opens(run):
    for folder in REAL.glob("*.gid"):
        assert run("info", folder).status == 0
    assert len(gidcompat.read(REAL / "ep_fletxa.geo").drawing.entities["line"]) == 3


@needs_real
def test_mutations_of_a_real_project(tmp_path):
    folder = shutil.copytree(
        REAL / "LIBR02.gid", tmp_path / "LIBR02.gid", copy_function=shutil.copyfile
    )
    assert survives(folder, 10, seed=2) > 5
