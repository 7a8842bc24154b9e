"""A problem type with no table: read from its names, and accepted only by its old results."""

import shutil
from dataclasses import replace

import numpy as np
import pytest

import gidcompat
from benchmarks.project_files import text
from gid_projects import (
    BOTTOM,
    INNER,
    LEFT,
    OUTER,
    REAL,
    condition,
    needs_real,
    questions,
    write_old_results,
    write_ring,
)
from gidcompat import GidCompatWarning, ModelError

pytestmark = pytest.mark.filterwarnings("ignore:.*read from their names")
FLAGS = ("Restricción_X#CB#(1,0)", "Restricción_Y#CB#(1,0)")
SPANISH = (
    condition("Desplazamientos_Línea", "lines", "nodes", *FLAGS, "Valor_X", "Valor_Y")
    + condition("Apoyo_Elástico", "lines", "face elements", "Kx", "Ky")
    + condition("Carga_Puntual", "points", "nodes", "Fx", "Fy")
    + condition("CargaNormal", "lines", "face elements", "Presión_Normal")
    + condition("Carga_Uniforme", "lines", "face elements", "Carga-X", "Carga-Y")
    + condition("Sensor", "points", "nodes", "Canal")
)
TYPED = [
    ("Desplazamientos_Línea", BOTTOM, (1, 1, 0, 0.002)),
    ("Apoyo_Elástico", LEFT, (40, 10)),
    ("Carga_Puntual", (3,), (1, -2)),
    ("CargaNormal", INNER, (4,)),
    ("Carga_Uniforme", OUTER, (0.5, 0.25)),
    ("Sensor", (4,), (7,)),
]
CALSEF = {
    "problem_type": "calsef_PlaneState_V1.0",
    "cnd": SPANISH,
    "materials": [
        {"Módulo_de_Young": young, "Coef_Poisson": 0.3, "Densidad": 0.2, "Espesor": 0.5}
        for young in (1000, 3000)
    ],
    "prb": "PROBLEM DATA\nEND PROBLEM DATA\n",
}


def truth(tmp_path, pressure=4.0, per=1.0, weight=0.0, analysis="Plane_Stress"):
    """The same loads in our own problem type, whose conventions are known."""
    loads = [
        ("Line-Support", BOTTOM, (1, 1, 0, 0.002, 0)),
        ("Line-Spring", LEFT, (40, 10)),
        ("Point-Load", (3,), (1, -2)),
        ("Line-Pressure", INNER, (pressure * per, 0)),
        ("Line-Load", OUTER, (0.5 * per, 0.25 * per)),
    ]
    materials = [
        {"Young": young, "Poisson": 0.3, "Thickness": 0.5, "Weight": weight}
        for young in (1000, 3000)
    ]
    data = questions({"Analysis_Type": analysis, "Self_Weight": 1})
    prb = f"PROBLEM DATA\n{data}END PROBLEM DATA\n"
    folder = write_ring(tmp_path / "truth.gid", loads, materials=materials, prb=prb)
    return gidcompat.solve(gidcompat.read(folder))


@pytest.mark.parametrize(
    "conventions",
    [{}, {"pressure": -4, "per": 0.5}, {"weight": 0.2 * 9.81, "analysis": "Plane_Strain"}],
)
def test_the_open_conventions_are_settled(tmp_path, conventions):
    true = truth(tmp_path, **conventions)
    folder = write_ring(tmp_path / "old.gid", TYPED, **CALSEF)
    write_old_results(folder / "old.flavia.res", true.displacements)
    with pytest.warns(GidCompatWarning, match="reproduces old.flavia.res"):
        found = gidcompat.solve(gidcompat.read(folder))
    assert found.model.analysis == true.model.analysis
    assert found.displacements == pytest.approx(true.displacements, rel=1e-9)
    assert found.reactions == pytest.approx(true.reactions, abs=1e-9)


def test_a_support_that_the_old_template_dropped(tmp_path, run):
    cnd = condition("Apoyo", "lines", "nodes", *FLAGS) + condition(
        "Fuerza", "points", "nodes", "X", "Y"
    )
    typed = [("Apoyo", BOTTOM, (1, 1)), ("Apoyo", INNER, (1, 0)), ("Fuerza", (3,), (1, -2))]
    folder = write_ring(tmp_path / "old.gid", typed, **(CALSEF | {"cnd": cnd}))
    model = truth(tmp_path).model
    radii, y = np.hypot(*model.mesh.points.T), model.mesh.points[:, 1]
    nodes = np.flatnonzero((radii < 1.01) | (y == 0))
    fixed = np.column_stack([nodes >= 0, radii[nodes] > 1.01])
    restraints = gidcompat.Restraints(nodes, fixed, 0.0 * fixed, 0.0 * nodes)
    case = replace(model.load_cases[0], side_loads=None)
    old = gidcompat.solve(
        replace(model, restraints=restraints, side_springs=None, load_cases=(case,))
    )
    write_old_results(folder / "old.post.res", old.displacements)
    assert run("recover", folder, "--json").json["misfit"] < 1e-6
    with pytest.warns(GidCompatWarning, match="kept only one"):
        assert gidcompat.as_model(gidcompat.read(folder)).restraints.fixed[0].all()


def test_results_of_other_loads_confirm_nothing(tmp_path):
    folder = write_ring(tmp_path / "old.gid", TYPED, **CALSEF)
    write_old_results(folder / "old.post.res", truth(tmp_path, pressure=4.02).displacements)
    with pytest.raises(ModelError, match=r"old.post.res confirms no reading .* out by"):
        gidcompat.solve(gidcompat.read(folder))


def test_with_no_results_there_is_only_a_draft(tmp_path, run):
    folder = write_ring(tmp_path / "old.gid", TYPED, **CALSEF)
    assert "no old results" in run("solve", folder).err
    assert "TO BE CONFIRMED" in run("convert", folder, tmp_path / "old.toml").err
    blocks = (tmp_path / "old.toml").read_text(encoding="utf-8").split("\n\n")
    marks = {block.split()[1]: block.splitlines()[1] for block in blocks if " on " in block[:40]}
    assert marks["Desplazamientos_Línea"].startswith("# certain")
    assert marks["Carga_Puntual"].startswith("# certain")
    assert "per length" in marks["Carga_Uniforme"] and "presses" in marks["CargaNormal"]
    assert "left out" in marks["Sensor"]
    # The draft's own results must not come to vouch for the guess.
    assert "nobody has confirmed" in run("solve", tmp_path / "old.toml").err
    assert "no old results" in run("solve", folder).err


@pytest.mark.parametrize("draft", ["copy.toml", "old.v2.toml", "copy.gid/model.toml"])
def test_a_draft_under_any_name_does_not_vouch_for_itself(tmp_path, run, draft):
    folder = write_ring(tmp_path / "old.gid", TYPED, **CALSEF).rename(tmp_path / "copy.gid")
    run("convert", folder, tmp_path / draft)
    assert run("solve", tmp_path / draft).status == 0
    assert "no old results" in run("solve", folder / "old.geo").err


def test_a_draft_follows_the_analysis_that_a_material_names(tmp_path, run):
    materials = [CALSEF["materials"][0] | {"Ley": "DeformaciónPlana"}]
    folder = write_ring(tmp_path / "old.gid", TYPED, **(CALSEF | {"materials": materials}))
    run("convert", folder, tmp_path / "old.toml")
    draft = (tmp_path / "old.toml").read_text(encoding="utf-8")
    assert 'DeformaciónPlana, suggests this\nanalysis = "plane_strain"' in draft


@pytest.mark.parametrize(
    ("ending", "cause"), [("lin", "old.lin is lost"), ("geo", "not its geometry, old.geo")]
)
def test_a_lost_file_is_named(tmp_path, run, ending, cause):
    folder = write_ring(tmp_path / "old.gid", TYPED, **CALSEF)
    (folder / f"old.{ending}").unlink()
    assert cause in run("solve", folder).err


def test_a_folder_that_lost_its_ending_gets_results_for_gid(tmp_path, run):
    truth(tmp_path)
    folder = (tmp_path / "truth.gid").rename(tmp_path / "copy")
    assert run("solve", folder).status == 0
    assert (folder / "truth.post.res").exists() and (folder / "truth.flavia.res").exists()


def test_convert_keeps_the_mesh_that_gid_made(tmp_path, run):
    gidcompat.write(tmp_path / "other.cal", truth(tmp_path).model)
    mesh = tmp_path / "truth.gid" / "truth.msh"
    before = mesh.read_bytes()
    assert "truth.msh.old" in run("convert", tmp_path / "other.cal", mesh).err
    assert mesh.with_name("truth.msh.old").read_bytes() == before


def test_solving_twice_still_finds_the_old_results(tmp_path, run):
    folder = write_ring(tmp_path / "old.gid", TYPED, **CALSEF)
    write_old_results(folder / "old.flavia.res", truth(tmp_path).displacements)
    assert [run("solve", folder).status for _ in range(2)] == [0, 0]


def legacy(tmp_path, true, **options):
    """With the deck that its template wrote, which has sections that we do not know."""
    folder = write_ring(tmp_path / "old.gid", TYPED, **CALSEF, **options)
    write_old_results(folder / "old.flavia.res", true.displacements)
    gidcompat.write(folder / "old.cal", true.model)
    deck = (folder / "old.cal").read_text(encoding="utf-8")
    geometry = deck[: deck.index("END_GEOMETRY")]
    (folder / "old.cal").write_text(f"{geometry}END_GEOMETRY\nCONJUNTOS\n1 2 3\nEND_CALSEF\n")
    return folder


@pytest.mark.parametrize("meshed", [True, False])
def test_recover_gives_springs_settlements_and_materials_as_such(tmp_path, run, meshed):
    true = truth(tmp_path, per=0.5)
    folder = legacy(tmp_path, true, meshed=meshed)
    found = run("recover", folder, "-o", tmp_path / "new.cal", "--json").json
    assert "Apoyo_Elástico on line 4: spring (40, 10) per length" in found["findings"]
    assert "Desplazamientos_Línea on line 1: ux = 0, uy = 0.002" in found["findings"]
    model = gidcompat.read(tmp_path / "new.cal")
    assert [material.young for material in model.materials] == [1000, 3000]
    assert gidcompat.solve(model).displacements == pytest.approx(true.displacements, rel=1e-6)
    assert "CargaNormal" in run("info", folder).out
    assert "project's own" in run("adapt", folder, "--eta", 30).err
    assert run("solve", folder, "-o", tmp_path / "out").status == 0


def test_without_the_conditions_recover_still_takes_materials_and_curves(tmp_path, run):
    model = truth(tmp_path).model
    restraints = replace(model.restraints, values=0 * model.restraints.values)
    true = gidcompat.solve(replace(model, restraints=restraints, side_springs=None))
    folder = legacy(tmp_path, true)
    (folder / "old.lin").unlink()
    assert run("recover", folder, "-o", tmp_path / "new.cal").status == 0
    assert [m.young for m in gidcompat.read(tmp_path / "new.cal").materials] == [1000, 3000]
    assert "project's own" in run("adapt", folder, "--eta", 30).err


@needs_real
def test_heat_flow_under_another_name(tmp_path):
    folder = shutil.copytree(
        REAL / "rettangolo.gid", tmp_path / "rettangolo.gid", copy_function=shutil.copyfile
    )
    geo, cnd = folder / "rettangolo.geo", folder / "rettangolo.cnd"
    geo.write_bytes(geo.read_bytes().replace(text("MAT-femCal"), text("calor")))
    cnd.write_bytes(cnd.read_bytes().replace(b"Flux", b"Flujo"))
    results = shutil.copy(REAL / "prove_1.flavia.res", tmp_path / "rettangolo.flavia.res")
    stored = next(iter(gidcompat.read(results))).values
    ours = gidcompat.solve(gidcompat.read(folder)).displacements[0]
    assert np.abs(ours - stored).max() < 1e-6 * np.abs(stored).max()


@needs_real
@pytest.mark.parametrize(
    "names",
    [
        {"Line-Constraints": "Apoyos_en_línea", "Face-Load": "Carga_repartida"},
        {"Line-Constraints": "C2", "Face-Load": "C3", "X-": "A", "Y-": "B", "_preassure": ""},
    ],
)
def test_pefica_under_other_names(tmp_path, names):
    folder = shutil.copytree(
        REAL / "LIBR02.gid", tmp_path / "LIBR02.gid", copy_function=shutil.copyfile
    )
    geo, cnd = folder / "LIBR02.geo", folder / "LIBR02.cnd"
    geo.write_bytes(geo.read_bytes().replace(text("PEFICA-O"), text("otro")))
    for old, new in names.items():
        cnd.write_bytes(cnd.read_bytes().replace(old.encode(), new.encode()))
    with pytest.raises(ModelError, match="no old results"):
        gidcompat.solve(gidcompat.read(folder))
    stored = next(iter(gidcompat.read(shutil.copy(REAL / "LIBR02.gid.res", tmp_path)))).values
    ours = gidcompat.solve(gidcompat.read(folder)).displacements[0]
    assert np.abs(ours - stored).max() < 1e-6 * np.abs(stored).max()
