"""A project of a known problem type, as a model."""

import re
import tomllib

import numpy as np
import pytest

import gidcompat
from gid_projects import (
    BOTTOM,
    DIAGONAL,
    INNER,
    LAME,
    LAME_INNER,
    LEFT,
    OURS,
    OUTER,
    REAL,
    ROLLERS,
    condition,
    needs_real,
    questions,
    write_ring,
)
from gidcompat import Arc, GidCompatWarning, ModelError, Nurbs
from gidcompat.formats.gid.project.form_files import read_numbered, read_problem_data
from gidcompat.formats.gid.project_meaning.table_files import our_tables

pytestmark = pytest.mark.filterwarnings("ignore:.*assigned after meshing")
TWO = (
    {"Young": 1000, "Poisson": 0.3, "Thickness": 0.5, "Weight": 2},
    {"Young": 3000, "Poisson": 0.2, "Thickness": 2, "Weight": 0},
)
EVERYTHING = [
    ("Line-Support", BOTTOM, (1, 1, 0.001, 0, 0)),
    ("Point-Support", (4,), (0, 1, 0, 0, 30)),
    ("Line-Spring", LEFT, (40, 10)),
    ("Point-Spring", (3,), (5, 6)),
    ("Point-Load", (5,), (1, -2)),
    ("Line-Load", OUTER, (0.5, 0.25)),
    ("Line-Pressure", INNER, (5, 2)),
    ("Line-Linear-Load", LEFT, (1, 0, 1, 2, 1, 0, 2, 6, 3)),
]
MAT_FEM = {
    "problem_type": "teaching/MAT-fem_v1.2",
    "cnd": condition(
        "Linear_Constraints",
        "lines",
        "nodes",
        *("X_Constraint:#CB#(1,0)", "Displacement-X#UNITS#"),
        *("Y_Constraint:#CB#(1,0)", "Displacement-Y#UNITS#"),
    )
    + condition("Uniform_Side_Load", "lines", "face elements", "X-Load:#UNITS#", "Y-Load:#UNITS#"),
    "materials": [{"YOUNG": "2e9", "POISSON": 0, "DENSITY": 1, "THICKNESS": 0.1}],
    "prb": "PROBLEM DATA\n"
    + questions({"Problem_Type": "Plane-Stress", "Consider_Self_weight": "No"})
    + "END PROBLEM DATA\n",
}


def solved(folder):
    return gidcompat.solve(gidcompat.read(folder))


@pytest.mark.parametrize("on", ["both", "geometry", "mesh"])
@pytest.mark.parametrize("clockwise", [False, True])
def test_lame_wherever_the_conditions_are(tmp_path, on, clockwise):
    solution = solved(
        write_ring(tmp_path / "a.gid", LAME, on=on, clockwise=clockwise, quadratic=True)
    )
    assert solution.displacements[0, 0, 0] == pytest.approx(LAME_INNER, rel=1e-3)
    assert solution.model.materials[0].name == "Hormigón_1"


@pytest.mark.parametrize("options", [{}, {"on": "mesh"}, {"meshed": False}])
def test_adapting_follows_the_true_curves(tmp_path, options):
    project = gidcompat.read(write_ring(tmp_path / "a.gid", LAME, **options))
    run = gidcompat.solve_adaptive(project, eta=0.5, element="T6")
    assert {Arc, Nurbs} <= set(map(type, run.curves))
    radii = np.hypot(*run.solution.model.mesh.points.T)
    assert (radii.min(), radii.max()) == pytest.approx((1, 2), abs=1e-12)
    assert np.hypot(*run.solution.displacements[0].T).max() == pytest.approx(LAME_INNER, rel=1e-3)


def test_accuracy_on_a_project(tmp_path, run):
    found = run("adapt", write_ring(tmp_path / "a.gid", LAME), "--accuracy", 1, "--json").json
    assert not any("reconstructed" in note for note in found["notes"])
    (peak,) = (a for a in found["answers"] if (a["name"], a["quantity"]) == ("peak", "principal_1"))
    assert peak["material"] == "Hormigón_1" and abs(peak["value"] - 50 / 3) <= peak["error"] + 1e-6


@pytest.mark.parametrize("clockwise", [False, True])
@pytest.mark.parametrize("meshed", [False, True])
def test_a_tangential_load_runs_as_the_elements_do(tmp_path, clockwise, meshed):
    loads = [*ROLLERS, ("Line-Pressure", BOTTOM, (0, 3))]
    folder = write_ring(tmp_path / "a.gid", loads, clockwise=clockwise, meshed=meshed)
    assert solved(folder).loads[0].sum(axis=0) == pytest.approx([-3 if clockwise else 3, 0])


def test_intervals_are_named_load_cases(tmp_path):
    prb = (OURS / "gidcompat.prb").read_text()
    prb += (
        "INTERVAL DATA\n" + questions({"Load_Case": "Dead", "Self_Weight": 1}) + "END INTERVAL DATA"
    )
    later = [("Point-Support", (2,), (1, 1, 0, 0, 0)), ("Line-Load", DIAGONAL, (4, 0))]
    with pytest.warns(GidCompatWarning, match="interval 2 has supports"):
        solution = solved(write_ring(tmp_path / "a.gid", LAME, later, prb=prb, quadratic=True))
    assert [case.title for case in solution.model.load_cases] == ["Loads", "Dead"]
    assert solution.loads.sum(axis=1) == pytest.approx(
        np.array([[5, 5], [4, -3 * np.pi / 4]]), 1e-4
    )


def test_units_are_converted(tmp_path):
    loads = [
        ("Linear_Constraints", BOTTOM, (1, "0.0m", 1, "2 cm")),
        ("Uniform_Side_Load", LEFT, ("3kN/cm", "2,5span/mm")),
    ]
    uni = "model: mm\nBEGIN TABLE\nSTRENGTH: {reference} N, 0.5 span\nEND TABLE\n"
    with pytest.warns(GidCompatWarning, match="drawn in mm"):
        solution = solved(write_ring(tmp_path / "a.gid", loads, uni=uni, **MAT_FEM))
    assert solution.model.mesh.points.max() == pytest.approx(0.002)
    assert solution.loads[0].sum(axis=0) == pytest.approx([300, 5])
    assert solution.displacements[0, 0] == pytest.approx([0, 0.02])
    with pytest.raises(gidcompat.FormatError, match=r"Y-Load .* unit that is not known"):
        solved(write_ring(tmp_path / "b.gid", loads, **MAT_FEM))


def test_values_on_the_mesh_hold_over_later_ones_on_the_geometry(tmp_path):
    folder = write_ring(tmp_path / "a.gid", [*ROLLERS, ("Line-Load", LEFT, (111, 0))])
    lin = folder / "a.lin"
    lin.write_bytes(lin.read_bytes().replace(b"111\0", b"222\0", 1))
    with pytest.warns(GidCompatWarning, match="other values on the mesh"):
        assert solved(folder).loads[0, :, 0].sum() == pytest.approx(111)


def test_a_users_table(tmp_path, run):
    folder = write_ring(tmp_path / "a.gid", LAME, problem_type="mine", materials=TWO)
    refusal = run("solve", folder)
    assert refusal.status == 2 and "mine.meanings" in refusal.err and "model.toml" in refusal.err
    table = (
        '[analysis]\nplane_strain = true\n[material]\nyoung = "Young"\npoisson = 0\n'
        'thickness = "Thickness"\n[[conditions]]\nname = "Line-Support"\nis = "support"\n'
        'fixed = ["Fix_X", "Fix_Y"]\n[[conditions]]\nname = "Line-Pressure"\nis = "load"\n'
        'axes = "local"\nper = "area"\nvalues = ["-Normal", 0]\n'
    )
    (tmp_path / "mine.meanings").write_text(table)
    root = 0.5**0.5
    total = -5 * np.array([0.5 * root + 2 * (1 - root), 0.5 * (1 - root) + 2 * root])
    with pytest.warns(GidCompatWarning, match="no meaning for Poisson"):
        assert solved(folder).loads[0].sum(axis=0) == pytest.approx(total)
    (tmp_path / "mine.meanings").write_text(table.replace("-Normal", "Tangential"))
    with pytest.raises(ModelError, match="does not explain the field Normal"):
        solved(folder)
    (tmp_path / "mine.meanings").write_text(table.replace("area", "aera"))
    assert "mine.meanings:15" in run("solve", folder).err


def test_our_table_explains_every_field_of_our_problem_type():
    (table,) = (each for each in our_tables() if each.problem_type == "gidcompat")
    for form in read_numbered(OURS / "gidcompat.cnd").values():
        read = {name for rule in table.rules if rule.condition == form.name for name in rule.fields}
        assert read == {field.name for field in form.questions}
    for form in read_numbered(OURS / "gidcompat.mat").values():
        assert set(table.material.values()) == {field.name for field in form.questions}
    general, (interval,) = read_problem_data(OURS / "gidcompat.prb")
    read = {table.title, table.case, table.temperature, *table.self_weight, *table.adapt_when}
    read |= {"Analysis_Type", *table.adapt.values()}
    assert read == {field.name for field in (*general.questions, *interval.questions)}
    assert len(table.analyses) == len(general.questions[1].choices)


def test_a_heated_orthotropic_body_and_its_draft(tmp_path, run):
    wood = TWO[0] | {"Expansion": 1e-3, "E2": 100, "G12": 50, "Angle": 30, "Creep": 3}
    prb = (OURS / "gidcompat.prb").read_text().replace("Rise\nVALUE: 0", "Rise\nVALUE: 20")
    folder = write_ring(tmp_path / "a.gid", ROLLERS, materials=[wood], prb=prb)
    with pytest.warns(GidCompatWarning, match="for Creep of the material"):
        solution = solved(folder)
    run("convert", folder, tmp_path / "model.toml")
    for each in (solution, solved(tmp_path / "model.toml")):
        assert (each.model.materials[0].young, each.model.materials[0].angle) == ((1000, 100), 30)
        assert each.displacements[0] == pytest.approx(0.02 * each.model.mesh.points)


def test_a_hollow_sphere(tmp_path):
    prb = (OURS / "gidcompat.prb").read_text().replace("VALUE: Plane_Stress", "VALUE: Axisymmetric")
    options = {"materials": [TWO[0] | {"Thickness": 1}], "prb": prb, "quadratic": True}
    solution = solved(write_ring(tmp_path / "a.gid", LAME, **options))
    assert solution.displacements[0, 0, 0] == pytest.approx(5 * (0.4 + 1.3 * 4) / 7000, rel=5e-3)


def test_a_deck_in_the_folder_comes_first_and_a_listing_does_not(tmp_path, run):
    folder = write_ring(tmp_path / "a.gid", LAME)
    assert run("solve", folder).status == 0
    assert run("info", folder, "--json").json["format"] == "gid-project"
    assert run("convert", folder, folder / "a.cal").status == 0
    facts = run("info", folder, "--json").json
    assert facts["format"] == "deck" and "project" not in facts


@pytest.mark.parametrize("options", [{"on": "mesh", "clockwise": True}, {"meshed": False}])
def test_the_draft_states_the_same_problem(tmp_path, run, options):
    folder = write_ring(tmp_path / "a.gid", EVERYTHING, materials=TWO, **options)
    assert run("convert", folder, tmp_path / "model.toml").err == ""
    text = (tmp_path / "model.toml").read_text(encoding="utf-8")
    assert "Hormigón_2" in tomllib.loads(text)["materials"] and "CONFIRMED" not in text
    ours, drafted = (
        gidcompat.solve_adaptive(gidcompat.read(path), eta=6, element="T6").solution
        for path in (folder, tmp_path / "model.toml")
    )
    assert drafted.loads.sum(axis=1) == pytest.approx(ours.loads.sum(axis=1), rel=1e-3)
    assert drafted.potential_energy == pytest.approx(ours.potential_energy, rel=0.02)


@needs_real
def test_pefica_and_mat_femcal_results_are_reproduced():
    pairs = {"LIBR02.gid": "LIBR02.gid.res", "rettangolo.gid": "prove_1.flavia.res"}
    for name, results in pairs.items():
        stored = next(iter(gidcompat.read(REAL / results))).values
        ours = solved(REAL / name).displacements[0]
        assert np.abs(ours - stored[:, : ours.shape[1]]).max() < 1e-6 * np.abs(stored).max()


@needs_real
def test_conditions_equal_those_of_the_decks_that_gid_wrote():
    model = gidcompat.as_model(gidcompat.read(REAL / "prueba6.gid"))
    table = re.search(r"fixnodes = \[(.*?)\]", (REAL / "prueba6.m").read_text("latin-1"), re.S)[1]
    rows = np.column_stack([model.restraints.nodes + 1, model.restraints.values])
    assert rows.ravel().tolist() == list(map(float, re.findall(r"[0-9.]+", table)))
    ours = solved(REAL / "tension_triangulos.gid")
    assert ours.loads[0, 9].tolist() == [3500, 6062.17]
    deck = gidcompat.read(REAL / "tension_triangulos.m").restraints
    assert ours.model.restraints.fixed.tolist() == deck.fixed.tolist()


@needs_real
@pytest.mark.parametrize("name", ["gancho_ef_triangular_6_nodos", "ring_and_foundation", "ironing"])
def test_real_meshes_lie_on_their_curves(name):
    from gidcompat.adapt.outline.trace_geometry import trace_geometry
    from gidcompat.formats.gid.project_body.meshed_body import MeshedBody

    _, traced = trace_geometry(MeshedBody(gidcompat.read(REAL / f"{name}.gid")).domain, 55)
    assert all(chain.is_exact for chain in traced)


@pytest.mark.parametrize("command", [("adapt", "--eta", 30), ("converge", "--levels", 1)])
def test_a_deck_in_its_project_is_remeshed_on_the_true_curves(tmp_path, run, command):
    folder = write_ring(tmp_path / "ring.gid", LAME)
    run("convert", folder, folder / "ring.cal")
    assert "project's own: 2 straight lines and 4 curves" in run(*command, folder).err
    (folder / "ring.geo").write_bytes((folder / "ring.geo").read_bytes()[:200])
    damaged = run(*command, folder)
    assert damaged.status == 0 and "without GiD's own curves" in damaged.err
