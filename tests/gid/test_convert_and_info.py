"""``convert`` and ``info`` on every kind of file."""

import csv
from pathlib import Path

import numpy as np
import pytest

import gidcompat
from gid_cases import ALL, BACKGROUND, MESH, OLD_MESH, RESULTS, plain, saved
from gidcompat import FormatError, GidCompatWarning
from gidcompat.formats.read_and_write import detect
from gidcompat.samples.catalogue import FOLDER

FORMATS = {
    "beam.cal": "deck",
    "foreign/ring.gid/ring.cal": "deck",
    "foreign/ring.gid/ring.flavia.res": "gid-results",
    "bracket.m": "matfem",
    "cook.geo": "geo",
    "cook.inp": "inp",
    "cook.msh": "gmsh",
    "lplate.dat": "ansys",
    str(FOLDER / "cook.toml"): "problem",
}


def scalar(step, rows, place="OnNodes"):
    return f"Result T run {step} Scalar {place}\nValues\n{rows}End Values\n"


def line(element, nodes):
    rows = "".join(f"{node} {node} 0\n" for node in nodes)
    return (
        f"MESH dimension 2 ElemType Linear Nnode 2\nCoordinates\n{rows}End Coordinates\n"
        f"Elements\n{element} {nodes[0]} {nodes[1]}\nEnd Elements\n"
    )


@pytest.mark.parametrize("name", FORMATS, ids=lambda name: Path(name).name)
def test_every_kind_of_file_is_known_by_content_described_and_converted(work, run, name):
    assert detect(saved(work, Path(name).read_bytes(), "nameless")) == FORMATS[name]
    facts = run("info", name, "--json").json
    assert f"{facts['nodes']} nodes, {facts['elements']} elements" in run("info", name).out
    assert run("convert", name, "out.post.msh").status == 0
    mesh = gidcompat.read("out.post.msh")
    assert (mesh.node_count, mesh.element_count) == (facts["nodes"], facts["elements"])


@pytest.mark.parametrize("kind", ALL)
def test_info_on_gids_files(tmp_path, run, kind):
    expected = {
        "mesh": "2 x Triangle 3, material 2, 3 (plate)",
        "results": "heat flux: Vector OnGaussPoints two, 4 rows",
        "old results": "-0.5 to 0",
        "old mesh": "x 0 to 1, y 0 to 1.5",
        "background": f"{0.25 / 0.75**0.5:.7g}",
    }
    assert expected[kind] in run("info", saved(tmp_path, ALL[kind])).out


def test_quality_in_the_plane_and_in_space(tmp_path, run):
    def quality(content):
        return run("info", saved(tmp_path, content), "--json").json["quality"]

    def solid(element, row):
        nodes = "1 1 1 1\n2 1 -1 -1\n3 -1 -1 1\n4 -1 1 -1\n"  # a regular tetrahedron
        heading = f"MESH dimension 3 ElemType {element} Nnode {len(row.split()) - 1}\n"
        return f"{heading}Coordinates\n{nodes}End Coordinates\nElements\n{row}\nEnd Elements\n"

    right_angled = quality(OLD_MESH.replace("0.0 1.5", "0.0 -1.0"))
    assert right_angled["distortion"]["max"] == pytest.approx(1 + 2**0.5)
    assert (right_angled["area"], right_angled["clockwise_elements"]) == (0.5, 1)
    face = quality(solid("Triangle", "1 1 2 3"))
    assert (face["distortion"]["max"], face["area"]) == pytest.approx((2, 2 * 3**0.5))
    assert (face["unused_nodes"], face["clockwise_elements"]) == (1, 0)
    assert quality(solid("Tetrahedra", "1 1 2 3 4"))["scaled_jacobian"]["min"] == pytest.approx(1)
    assert quality(solid("Tetrahedra", "1 2 1 3 4"))["inverted_elements"] == 1


def test_gid_to_gid_loses_nothing_and_takes_the_mesh_along(work, run):
    saved(work, MESH, "A.FLAVIA.MSH")
    outcome = run("convert", saved(work, RESULTS, "A.FLAVIA.RES"), "new/b.post.res.gz")
    assert (outcome.status, outcome.err) == (0, "")
    for old, new in (("A.FLAVIA.RES", "b.post.res.gz"), ("A.FLAVIA.MSH", "b.post.msh.gz")):
        assert plain(gidcompat.read(work / "new" / new)) == plain(gidcompat.read(old))


def test_a_problem_becomes_a_deck_with_the_same_solution(work, run):
    assert run("convert", FOLDER / "hole.toml", "hole.cal").status == 0
    given, deck = (gidcompat.solve(gidcompat.read(f)) for f in (FOLDER / "hole.toml", "hole.cal"))
    np.testing.assert_allclose(deck.stresses, given.stresses, atol=1e-9)


@pytest.mark.parametrize(
    ("source", "target", "lost"),
    [
        ("beam.cal", "x.post.msh", "material properties, supports and loads"),
        ("sizes.bgm", "x.post.msh", "the desired sizes"),
        ("cook.msh", "x.vtu", "the named sets"),
        ("a.post.res", "x.flavia.res --format gid-old-results", "units; nor the ranges tables"),
    ],
)
def test_what_is_lost_is_named(work, run, source, target, lost):
    saved(work, BACKGROUND, "sizes.bgm")
    saved(work, RESULTS, "a.post.res")
    outcome = run("convert", source, *target.split(), "--quiet")
    assert outcome.status == 0
    assert lost in outcome.err


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("a.post.res x.vtu", "name one with --mesh"),
        ("a.post.res a.post.res", "overwrite an input"),
        ("a.post.res m.post.msh --mesh m.post.msh", "overwrite an input"),
        ("springs/t3.flavia.res springs/t3.cal", "no materials, supports or loads"),
        ("beam.cal x.csv", "this format holds results"),
        ("beam.cal x.doc", "the name implies no format"),
        ("beam.cal x --format doc", "there is no format 'doc'"),
        ("m.post.msh x.flavia.dat", "x.flavia.dat: the old mesh format holds one type"),
        ("absent.res x.vtu", "no such file"),
    ],
)
def test_a_refusal_changes_nothing(work, run, words, cause):
    saved(work, RESULTS, "a.post.res")
    saved(work, MESH, "m.post.msh")
    before = {path: path.read_bytes() for path in work.rglob("*") if path.is_file()}
    outcome = run("convert", *words.split())
    assert outcome.status == 2
    assert cause in outcome.err
    assert {path: path.read_bytes() for path in work.rglob("*") if path.is_file()} == before


def test_a_file_of_another_kind_is_not_replaced_by_the_mesh(work, run):
    before = Path("cook.msh").read_bytes()
    assert "mesh is not written" in run("convert", "springs/t3.flavia.res", "cook.res").err
    assert Path("cook.msh").read_bytes() == before


def test_results_on_nodes_that_the_mesh_lacks_are_reported(work, run):
    outcome = run("convert", "springs/t6.flavia.res", "x.vtu", "--mesh", "springs/t3.cal")
    assert "has values on 5 nodes, such as 5, that the mesh does not have" in outcome.err


def test_csv(work, run):
    saved(work, MESH, "a.post.msh")
    source = saved(
        work, RESULTS.replace('"T"', '{=cmd("a,b")}').replace("run 1", "-1, x"), "a.post.res"
    )
    assert run("convert", source, "a.csv").status == 0
    with Path("a.csv").open(encoding="utf-8-sig", newline="") as stream:
        rows = [{k: v for k, v in row.items() if v != ""} for row in csv.DictReader(stream)]
    node = {"analysis": "'-1, x", "location": "node", "id": "30", "x": "1.5", "y": "1.0"}
    assert len(rows) == 10
    assert rows[2] == {**node, "step": "0.5", "Presión [Pa]": "0.125"}
    assert list(rows[7].values())[1:] == ["0.5", "element", "two", "9", "2", "0.2", "0.3"]
    values = {"u: x [m]": "0.3", "u: y [m]": "0.4", '\'=cmd("a,b")': "294.0"}
    assert rows[9] == {**node, "step": "2", **values}


def test_a_merge_list_joins_its_parts(tmp_path):
    for name, nodes in (("p 1", (1, 2)), ("p2", (2, 3))):
        saved(tmp_path, line(nodes[0], nodes), f"{name}.post.msh")
        saved(tmp_path, scalar(1, "".join(f"{n} {10 * n}\n" for n in nodes)), f"{name}.post.res")
    content = "# parts\nmerge\np 1.post.res\n\nC:\\moved\\P2.post.res\np2.post.msh\ncurve.grf\n"
    with pytest.warns(GidCompatWarning, match=":7: graphs are not read"):
        whole = gidcompat.read(saved(tmp_path, content))
    assert whole.find("T").values[:, 0].tolist() == [10, 20, 30]
    assert [whole.mesh.node_ids[b.nodes].tolist() for b in whole.mesh.blocks] == [
        [[1, 2]],
        [[2, 3]],
    ]
    for name, cause in (("file.txt", "neither GiD results nor"), ("absent", "does not exist")):
        with pytest.raises(FormatError, match=f":2: .*{cause}"):
            gidcompat.read(saved(tmp_path, f"Single\n{name}\n"))


def test_a_multiple_list_becomes_groups_and_back(work, run):
    for step in (1, 2):
        saved(work, line(1, (step, 5)), f"s{step}.post.msh")
        saved(work, scalar(step, f"5 {step}\n"), f"s{step}.post.res")
    saved(work, "Multiple\ns1.post.res\ns2\n", "all.post.lst")
    assert run("convert", "all.post.lst", "one.post.res").err == ""
    assert [result.group for result in gidcompat.read("one.post.res")] == ["s1", "s2"]
    assert gidcompat.read("one.post.msh").groups["s2"].node_ids.tolist() == [2, 5]
    assert run("convert", "one.post.res", "back.post.lst").status == 0
    assert (
        run("diff", "all.post.lst", "back.post.lst", "--json").json["compared"]
        == "results and meshes"
    )
    assert run("diff", "all.post.lst", "back.post.lst").status == 0
    assert len(run("convert", "one.post.res", "x.pvd", "--json").json["files"]) == 3


def test_a_file_that_was_not_named_is_replaced_only_with_the_one_it_goes_with(work, run):
    saved(work, line(1, (1, 2)), "a.post.msh")
    saved(work, scalar(1, "1 1\n") + scalar(2, "1 2\n"), "a.post.res")
    for output, unnamed, status in [
        ("b.post.res", "b.post.msh", 0),
        ("c.post.lst", "c.post.msh", 2),
        ("d.vtu", "d_0002.vtu", 2),
    ]:
        precious = saved(work, MESH, unnamed)
        outcome = run("convert", "a.post.res", output)
        assert (outcome.status, unnamed in outcome.err) == (status, True)
        assert precious.read_text(encoding="utf-8") == MESH
    assert "replacing the earlier b.post.msh" in run("convert", "a.post.res", "b.post.res").err
    assert gidcompat.read("b.post.msh").node_count == 2
    assert run("convert", "a.post.res", "b.post.res").err == ""


def test_results_in_a_gmsh_file_are_not_dropped_in_silence(work, run):
    run("convert", "springs/t3.flavia.res", "t3.msh")
    assert "not the results in $NodeData" in run("convert", "t3.msh", "t3.vtu").err


def test_an_old_mesh_whose_free_text_is_a_heading_of_ansys(tmp_path):
    content = "#\n" * 6 + "1 3 3\n# Nodes\n1 0 0\n2 1 0\n3 0 1\n# Elements\n1 1 2 3\n"
    assert gidcompat.read(saved(tmp_path, content)).element_count == 1
