"""What a deck means, however it was saved."""

import re
from dataclasses import replace

import numpy as np
import pytest

import gidcompat.api
from decks import DECK, edited, line_of, plain, random_model
from gidcompat import GidCompatWarning, ModelError
from gidcompat.model.adapt_settings import AdaptSettings
from gidcompat.model.materials import Material
from gidcompat.model.mesh import Block


def geometry(elements, nodes):
    return f"CALSEF:\nGEOMETRY\n{elements}\n{nodes}\nEND_GEOMETRY\n"


def test_every_section_means_what_the_manual_says(read):
    model = read(DECK)
    mesh, (wind, weight) = model.mesh, model.load_cases
    assert (model.title, model.analysis, model.foreign) == ("Façade", "plane_stress", ())
    assert mesh.element_ids.tolist() == [7, 3]
    assert mesh.node_ids[mesh.blocks[0].nodes].tolist() == [[10, 20, 40], [10, 40, 30]]
    assert mesh.points[3].tolist() == [1.5, 1.0]
    assert model.materials == (Material(young=1000, poisson=0.25, thickness=0.5, weight=2, id=5),)
    assert plain(model.restraints) == {
        "nodes": [0, 1],
        "fixed": [[True, True], [False, True]],
        "values": [[0, -0.125], [0, 0]],
        "angles": [0, 30],
    }
    assert plain(model.springs) == {"nodes": [2], "stiffness": [[100, 0]]}
    assert plain(model.side_springs) == {"sides": [[0, 1]], "stiffness": [[[0, 50], [0, 50]]]}
    assert (wind.title, wind.self_weight, wind.side_loads) == ("Wind $ 2", False, None)
    assert plain(wind.point_loads) == {"nodes": [3], "forces": [[10, -2.5]]}
    assert (weight.title, weight.self_weight) == ("Load case 2", True)
    assert plain(weight.side_loads) == {
        "sides": [[3, 2]],
        "local": [True],
        "values": [[[1, 2], [3, 4]]],
    }
    assert model.probes == {"right edge": (1.5, 0.5)}
    assert model.settings is None


def in_rows(change):
    """Apply ``change`` to each row of numbers but the probe's."""
    return re.sub(r"(?m)^[-\d. ]+$", lambda row: change(row[0]), DECK)


def sections_reversed():
    head, body = DECK.split("END_CALSEF")[0].split("GEOMETRY\n", 1)
    geometry, tables = body.split("END_GEOMETRY\n")
    banner, parameters = head.split("\n", 1)
    return f"{banner}\n{tables}GEOMETRY\n{geometry}END_GEOMETRY\n{parameters}END_CALSEF\n"


SAVED = {
    "CRLF": DECK.replace("\n", "\r\n"),
    "CR": DECK.replace("\n", "\r"),
    "byte-order mark": DECK.encode("utf-8-sig"),
    "UTF-16": DECK.encode("utf-16"),
    "cp1252": DECK.encode("cp1252"),
    "Ctrl-Z": DECK + "\x1a",
    "no last line end": DECK.rstrip(),
    "tabs": in_rows(lambda row: row.replace(" ", "\t")),
    "lower case": re.sub(r"[A-Z_]{4,}", lambda word: word[0].lower(), DECK),
    "indented and padded": DECK.replace("\n", "  \n\t"),
    "blank lines": DECK.replace("\n", "\n\n"),
    "comment lines": DECK.replace("\n", "\n$ END_LOADS 1 2 \\\n"),
    "comments after rows": in_rows(lambda row: f"{row} $ 1 2"),
    "continued rows": in_rows(lambda row: row.strip().replace(" ", " \\ \n", 2)),
    "a backslash too many": edited(DECK, "NTIPO= 1", "NTIPO= 1, \\"),
    "D exponents": in_rows(lambda row: re.sub(r"\.\d+", r"\g<0>D+00", row)),
    "no exponent letter": in_rows(lambda row: re.sub(r"\.\d+", r"\g<0>+000", row)),
    "decimal commas": DECK.replace(".", ","),
    "fields that touch": edited(DECK, "10.0 -2.5", "10.0-2.5"),
    "a z column": re.sub(r"(?m)^ \d0 \S+ \S+$", r"\g<0> 0.0", DECK),
    "trailer on many lines": edited(DECK, "2 4 1000.0 0.25 2.0 ", "2\n4\n1000.0\n0.25 2.0\n"),
    "trailer on its keyword's line": edited(DECK, "Identifier\n", "Identifier: "),
    "no trailer": DECK.split("Identifier")[0],
    "no GEOMETRY keyword": re.sub(r".*GEOMETRY\n", "", DECK).replace("= 1\n", "= 1\n$\n"),
    "a section in two parts": edited(DECK, "-0.125\n", "-0.125\nEND_RESTRAINTS\nRESTRAINTS\n"),
    "an empty section": edited(DECK, "PROBES\n", "SPRINGS\nEND_SPRINGS\nPROBES\n"),
    "another order": sections_reversed(),
}


@pytest.mark.parametrize("how", SAVED)
def test_a_deck_reads_the_same_however_it_was_saved(read, how):
    assert plain(read(SAVED[how])) == plain(read(DECK))


def test_full_fixed_width_fields(read):
    ids, rows = [1, 2, 3, 100_000, 100_001], [[1, 2, 3], [2, 100_000, 100_001]]
    points = [[0, 0], [1, 0], [0, 1], [-12345678.5, 0], [100000000.5, 123456789.25]]
    elements = [f"{n:6d}{1:6d}{a:6d}{b:6d}{c:6d}" for n, (a, b, c) in enumerate(rows, 1)]
    nodes = [f"{n:6d}{x:15.5f}{y:15.5f}" for n, (x, y) in zip(ids, points, strict=True)]
    mesh = read(geometry("\n".join(elements), "\n".join(nodes))).mesh
    assert mesh.node_ids[mesh.blocks[0].nodes].tolist() == rows
    assert mesh.points.tolist() == points


@pytest.mark.parametrize(
    "kind, order", [("T6", [0, 3, 1, 4, 2, 5]), ("Q8", [0, 4, 1, 5, 2, 6, 3, 7])]
)
@pytest.mark.parametrize("seed", range(3))
def test_nodes_listed_round_the_perimeter(read, written, kind, order, seed):
    model = random_model(kind, seed)
    round_about = replace(model.mesh, blocks=(Block(model.mesh.blocks[0].nodes[:, order]),))
    assert plain(read(written(replace(model, mesh=round_about)))) == plain(model)


@pytest.mark.parametrize("triangle", ["2 5 3", "2 5 3 3", "2 5 5 3", "2 2 5 3", "2 5 3 2"])
def test_triangles_among_quadrilaterals_are_a_block_of_their_own(read, triangle):
    nodes = "1 0 0\n2 1 0\n3 1 1\n4 0 1\n5 2 0\n6 -1 0\n7 -1 1"
    mesh = read(geometry(f"1 1 1 2 3 4\n2 8 {triangle}\n3 1 6 1 4 7", nodes)).mesh
    assert [block.kind for block in mesh.blocks] == ["Q4", "T3"]
    assert (mesh.blocks[1].nodes + 1).tolist() == [[2, 5, 3]]
    assert mesh.element_ids.tolist() == [1, 3, 2]
    assert mesh.materials.tolist() == [0, 0, 1]
    assert mesh.source.element_lines.tolist() == [3, 5, 4]


@pytest.mark.parametrize("row", ["1 2 3 4 5 6", "1 2 3 3 4 5 3 6", "1 4 2 5 3 3 3 6"])
def test_a_collapsed_q8_is_a_t6(read, row):
    nodes = "1 0 0\n2 2 0\n3 0 2\n4 1 0\n5 1 1\n6 0 1"
    assert read(geometry(f"1 1 {row}", nodes)).mesh.blocks[0].nodes.tolist() == [list(range(6))]


def test_a_lone_row_of_another_width_is_pointed_out(read, data):
    text = edited((data / "foreign/beam.gid/beam.cal").read_text(), "  3      29\n", "  3  29 28\n")
    with pytest.warns(GidCompatWarning, match=":52: only this element has 4 nodes"):
        read(text)


def test_rows_for_one_node_are_joined(read):
    rows = "10 1 0 0.5 0\n10 0 1 0 0.25\n10 1 0 0.25 0 90\n30 0 0 0 0\n"
    held = read(edited(DECK, "10 1 1 0.0 -0.125\n", rows)).restraints
    assert held.nodes.tolist() == [0, 1]
    assert held.fixed[0].all()
    assert complex(*held.values[0]) * np.exp(1j * np.radians(held.angles[0])) == pytest.approx(
        0.5 + 0.25j
    )


def test_a_value_that_is_not_fixed_is_pointed_out(read):
    with pytest.warns(GidCompatWarning, match=f":{line_of(DECK, '20 0 1')}: .* not fixed"):
        read(edited(DECK, "20 0 1 0.0", "20 0 1 0.5"))


def test_the_analysis_is_never_taken_in_silence(read):
    text = edited(DECK, ", NTIPO= 1", "")
    assert read(edited(text, "0.5 1 0", "0.5 2 0")).analysis == "plane_strain"
    with pytest.warns(GidCompatWarning, match="no NTIPO; taking plane stress"):
        read(text.split("Identifier")[0])


@pytest.mark.parametrize(
    "rows, settings",
    [
        ("", AdaptSettings()),
        ("eta=2,5, Strategy = b\nELEMENT= t6\n", AdaptSettings(2.5, "B", "T6")),
        ("MIN_SIZE= 1D-2 MAX_SIZE= 0.0\n", AdaptSettings(min_size=0.01)),
    ],
)
def test_adaptivity(read, rows, settings):
    text = edited(DECK, "END_CALSEF", f"ADAPTIVITY\n{rows}END_ADAPTIVITY\nEND_CALSEF")
    assert read(text).settings == settings


def test_later_checks_name_the_line(read):
    flat = edited(DECK, " 30 0.0 1.0", " 30 0.75 0.5").replace("\n", "\n$\n")
    with pytest.raises(ModelError, match=rf"model\.cal:{line_of(flat, '3 5 10')}: element 3 "):
        gidcompat.api.solve(read(flat))
