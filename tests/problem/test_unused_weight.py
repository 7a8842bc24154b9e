"""A weight that no load uses is not ignored in silence."""

import pytest

from problem_files import save

BLOCK = """analysis = "plane_stress"
curves.block = { rectangle = [[0, 0], [1, 1]] }
curves.base = { line = [[0, 0], [1, 0]] }
supports = [{ on = "base", ux = 0, uy = 0 }]
loads = [%s]
[%s]
young = 1
poisson = 0
weight = 24
"""


@pytest.mark.parametrize("table", ["material", "materials.concrete"])
@pytest.mark.parametrize(
    ("loads", "noted"),
    [("", True), ("{ self_weight = true }", False), ("{ self_weight = false }", False)],
)
def test_a_weight_without_its_load_gets_a_note(tmp_path, run, table, loads, noted):
    outcome = run("info", save(tmp_path, "a.toml", BLOCK % (loads, table)))
    assert outcome.status == 0
    assert (":9: weight is given, but does not act" in outcome.err) == noted
