"""A written deck reads back exactly, and has its rows where legacy scripts look."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from decks import DECK, plain, random_model
from gidcompat import FormatError
from gidcompat.formats.calsef.deck import deck_fault, read_deck, write_deck
from gidcompat.model.adapt_settings import AdaptSettings
from gidcompat.model.loading.conditions import BodyLoad, LoadCase
from gidcompat.model.materials import Conductor, Material
from gidcompat.model.mesh import Mesh
from gidcompat.model.model import Model
from meshes import KINDS, grid


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(4))
def test_round_trip(read, written, kind, seed):
    model = replace(random_model(kind, seed), settings=AdaptSettings(2.5, "C", "T6", 1e-7, 3.0))
    assert plain(read(written(model))) == plain(model)


@given(st.text(min_size=1))
@example("a\nEND_LOADS")
@example('"quoted"')
@example("C:\\folder\\")
@example(" $ 5 # \x00\u2028\x1a")
def test_any_text_stays_text(read, written, words):
    cases = (LoadCase(words, True), LoadCase(""))
    model = replace(read(DECK), title=words, load_cases=cases, probes={words: (1.0, 2.0)})
    assert plain(read(written(model))) == plain(model)


@pytest.mark.parametrize("name", ["cylinder.cal", "springs/q8.cal", "foreign/beam.gid/beam.cal"])
def test_legacy_scripts_find_the_rows_by_position(data, written, name):
    model = read_deck(data / name)
    mesh, lines = model.mesh, written(model).splitlines()
    elements = np.loadtxt(lines[50:], max_rows=mesh.element_count, ndmin=2)
    nodes = np.loadtxt(lines[52 + mesh.element_count :], max_rows=mesh.node_count)
    assert (elements[:, 2:] == mesh.node_ids[mesh.blocks[0].nodes]).all()
    assert (nodes[:, 1:] == mesh.points).all()
    assert lines[-2:] == (data / name).read_text().splitlines()[-2:]


def test_no_trailer_for_several_materials(written):
    assert "Identifier" not in written(random_model("T3", 0))


def test_materials_left_with_one_number_get_their_own(read, written):
    mesh = replace(grid("Q4", 2, 1), materials=np.array([1, 0]))
    back = read(written(Model(mesh, (Material(1, 0), Material(np.float64(2), 0)))))
    assert [back.materials[index].young for index in back.mesh.materials] == [2, 1]


@pytest.mark.parametrize("triangle, square", [("T3", "Q4"), ("T6", "Q8")])
def test_mixed_elements(read, written, triangle, square):
    left, right = grid(triangle, 1, 1), grid(square, 1, 1, lambda u, v: (u + 1, v))
    mesh = Mesh.from_arrays(
        np.vstack([left.points, right.points]),
        left.blocks[0].nodes,
        right.blocks[0].nodes + left.node_count,
    )
    assert plain(read(written(Model(mesh, (Material(1, 0),)))).mesh) == plain(mesh)


def test_what_a_deck_cannot_hold_is_refused(tmp_path):
    mesh = grid("T3", 1, 1)
    pushed = LoadCase(body_loads=(BodyLoad(np.arange(2), (1.0, 0.0)),))
    for model, cause in [
        (Model(mesh, (Conductor(),), "scalar"), "scalar problem"),
        (Model(mesh, (Material(1, 0),), load_cases=(pushed,)), "body loads"),
    ]:
        assert cause in deck_fault(model)
        with pytest.raises(FormatError, match=cause):
            write_deck(tmp_path / "no.cal", model)
    assert not any(tmp_path.iterdir())


def test_linear_among_quadratic_elements_are_refused(written):
    mesh = grid("T6", 1, 1)
    nodes = mesh.blocks[0].nodes
    with pytest.raises(FormatError, match="linear and quadratic"):
        written(Model(Mesh.from_arrays(mesh.points, nodes[:1], nodes[1:, :3]), (Material(1, 0),)))
