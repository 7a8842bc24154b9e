from pathlib import Path

import numpy as np
import pytest

from gidcompat import GidCompatWarning
from gidcompat.api import solve
from gidcompat.formats.calsef.deck import read_deck
from gidcompat.formats.read_and_write import read
from gidcompat.formats.teaching.matfem import read_matfem
from gidcompat.model.errors import FormatError
from problem_files import edited, refusal, save

DECK = """CALSEF: the bracket
GEOMETRY
1 1 1 2 3
2 1 1 3 4
$
$
1 0 0
2 2 0
3 2 1
4 0 1
END_GEOMETRY
DIMENSIONS : NTIPO= 1
MATERIALS
1 210e9 0.3 0.01 78000
END_MATERIALS
RESTRAINTS
1 1 1 0 0
4 1 1 0 0
END_RESTRAINTS
LOADS
SELF_WEIGHT
SIDE_LOADS
3 4 0 0 -1000 0 -1000
END_SIDE_LOADS
END_LOADS
END_CALSEF
"""
BY_HAND = """clear all; close all, clc
%{
young = 1;
%}
name = 'bracket; 50% done';  # Octave's comment
L = 2; E = 2.1d11, poiss = [0.3]
young = 1; young = ...  the later one holds
   E;
denss=7800 * 10;pstrs=1;thick=1e-2
global coordinates elements
coordinates = [0 0; L 0   % a bracket ] in a comment
   L, sind(90)
   L - 2 ...
     +1;;
];
elements = [3 2 1; 1 3 4];
fixnodes = [1 1 5; 1 1 0; 1 2 0; 4 1 0; 4 2 0; 4 2 0];
pointload = [
%  3, 1, 100;
];
sideload = [4 3 0 -500; 3,4,max(0, -1) -(2 * 250)]
"""


@pytest.fixture
def bracket(data):
    return (data / "bracket.m").read_text()


def displacements(folder, text):
    return solve(read_matfem(save(folder, "model.m", text))).displacements


def test_the_bracket_equals_its_deck(data, tmp_path):
    ours, deck = (
        solve(read_matfem(data / "bracket.m")),
        solve(read_deck(save(tmp_path, "b.cal", DECK))),
    )
    assert ours.loads[0].sum(axis=0) == pytest.approx([0, -2000 - 78000 * 0.02])
    assert np.array_equal(ours.displacements, deck.displacements)
    assert np.array_equal(ours.stresses, deck.stresses)


def test_a_file_by_hand_equals_gids(tmp_path, bracket):
    assert np.allclose(displacements(tmp_path, BY_HAND), displacements(tmp_path, bracket), 1e-12, 0)


def test_plane_strain_is_zero_and_keeps_the_thickness(tmp_path, bracket):
    model = read_matfem(save(tmp_path, "m.m", edited(bracket, "pstrs =  1", "pstrs = 0")))
    assert (model.analysis, model.materials[0].thickness) == ("plane_strain", 0.01)


def test_a_pair_that_is_no_side_loads_its_two_nodes(tmp_path, bracket):
    with pytest.warns(GidCompatWarning, match="nodes 2 and 4 share no element side"):
        paired = displacements(tmp_path, edited(bracket, "3  ,     4  ,    0", "2, 4, 0"))
    forces = f"pointload = [2 2 {-500 * 5**0.5}];\nsideload = [];"
    assert np.allclose(paired, displacements(tmp_path, bracket + forces), 1e-12, 0)


def test_an_unused_node_changes_nothing(tmp_path, bracket):
    spare = edited(bracket, "1.00000  ] ;", "1; 9 9];")
    assert np.array_equal(displacements(tmp_path, spare)[:, :4], displacements(tmp_path, bracket))


def test_an_unknown_matrix_is_not_dropped_in_silence(tmp_path, bracket):
    with pytest.warns(GidCompatWarning, match="did you mean 'pointload'"):
        read_matfem(save(tmp_path, "m.m", bracket + "pointloads = [3 1 5];"))


@pytest.mark.parametrize(
    ("new", "cause"),
    [
        ("for i = 1:3", "is code"),
        ("system('echo');", "is code"),
        ("function y = f(x)", "is code"),
        ("coordinates(2, 1) = 3;", "is code"),
        ("young = input('E');", "not run"),
        ("young = 2^3^2;", "which power"),
        ("young = [1 2];", "one number"),
        ("pointload = [3 1 5]';", "closed matrix"),
        ("pointload = [3 1 5", "closed matrix"),
        ("pointload = [3 1 1:4];", "cannot read"),
        ("pointload = [3 1 5; 3 1];", "needs 3 numbers"),
        ("pointload = [3 1 2,5];", "needs 3 numbers"),
        ("pointload = [3 1 1e];", "1e"),
        ("pointload = [3 3 5];", "direction"),
        ("pointload = [9 1 5];", "node 9"),
        ("pointload = [2.5 1 5];", "whole number"),
        ("elements = [1 2 0];", "element 1 names node 0"),
        ("elements = [];", "with rows"),
        ("young = -1;", "must be positive"),
    ],
)
def test_a_bad_file(tmp_path, bracket, new, cause):
    assert cause in refusal(read_matfem, save(tmp_path, "m.m", f"{bracket}{new}\n"), new)


def test_a_row_is_blamed_on_its_own_line(tmp_path):
    text = edited(BY_HAND, "+1;;", "+1;\n 7 7 7;")
    assert "needs 2 numbers" in refusal(read_matfem, save(tmp_path, "m.m", text), "7 7 7")


@pytest.mark.parametrize(("line", "cause"), [("fixdesp = []", "beams"), ("uniload = []", "plates")])
def test_another_mat_fem_is_named(tmp_path, bracket, line, cause):
    path = save(tmp_path, "m.m", edited(bracket, "pstrs =  1", line))
    assert cause in refusal(read_matfem, path, line)


def test_a_decimal_comma_is_named(work):
    text = edited((work / "bracket.m").read_text(), "0.30000", "0,3")
    assert "decimal comma" in refusal(read_matfem, save(work, "a.m", text), "poiss")


def test_quadrilaterals_against_the_results_that_matfem_stored(tmp_path):
    """A pulled plate of 20 by 10. The figures are those of Test 3 in escudero89/femris."""

    def matrix(name, rows):
        return f"{name} = [{'; '.join(' '.join(map(str, row)) for row in rows)}];\n"

    nodes = np.arange(1, 232).reshape(21, 11)
    corners = nodes[:-1, :-1], nodes[1:, :-1], nodes[1:, 1:], nodes[:-1, 1:]
    text = (
        "young = 210e9; poiss = 0.2; denss = 0; pstrs = 1; thick = 1;\n"
        + matrix("coordinates", ((0.5 * i, 0.3 * j) for i, j in np.ndindex(nodes.shape)))
        + matrix("elements", np.stack(corners, axis=-1).reshape(-1, 4))
        + matrix("fixnodes", ((node, axis, 0) for node in nodes[0] for axis in (1, 2)))
        + matrix("sideload", ((node, node + 1, 30, 0) for node in nodes[-1, :-1]))
    )
    solution = solve(read_matfem(save(tmp_path, "plate.m", text)))
    stored = [[7.93593e-11, 2.79495e-11], [1.42588e-9, 4.28572e-11]]
    np.testing.assert_allclose(solution.displacements[0, [11, 220]], stored, rtol=5e-6)
    np.testing.assert_allclose(solution.reactions[0, 0], [-5.74203, -1.55921], rtol=5e-6)
    stored = [[34.7197, 6.94394, 4.89116], [30.2260, 0.697240, 1.03137]]
    np.testing.assert_allclose(solution.stresses[0, [0, 12], :3], stored, rtol=5e-6)


HEAT = """kx = 2; ky = 7; heat = {heat};
coordinates = [0 0; 1 0; 2 0; 0 1; 1 1; 2 1];
elements = [1 2 5 4; 2 3 6 5];
fixnodes = [1 {one} 10; 4 {one} 10];
pointload = [3 {one} 0.5; 6 {one} 0.5];
sideload = [3 6 3];
"""


@pytest.mark.parametrize("one", ["", "1"])
@pytest.mark.parametrize("heat", [0, 6])
def test_heat_flows_along_a_bar(tmp_path, heat, one):
    model = read_matfem(save(tmp_path, "bar.m", HEAT.format(heat=heat, one=one)))
    x = model.mesh.points[:, 0]
    exact = 10 + (4 * x + heat * (2 * x - x**2 / 2)) / 2
    np.testing.assert_allclose(solve(model).displacements[0, :, 0], exact)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("ky = 7;", "", "ky is not given"),
        ("kx = 2", "kx = -2", "material"),
        ("4 1 10", "4 2 10", "direction"),
    ],
)
def test_a_faulty_heat_model_is_refused(tmp_path, old, new, cause):
    with pytest.raises(FormatError, match=cause):
        read_matfem(save(tmp_path, "bar.m", edited(HEAT.format(heat=0, one=1), old, new)))


def test_a_real_heat_model_gives_the_temperatures_that_mat_femcal_stored():
    stem = Path(__file__).parents[3] / "shared" / "projects" / "prove_1"
    if not stem.parent.is_dir():
        pytest.skip("no real projects here")
    stored = read(f"{stem}.flavia.res").find("Temperature").values
    np.testing.assert_allclose(solve(read(f"{stem}.m")).displacements[0], stored, atol=1e-6)
