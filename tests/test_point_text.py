"""Messages print a point with digits enough to find it, also at survey coordinates."""

import math
import re
from pathlib import Path

import pytest

from gidcompat.model.point_text import point_text


@pytest.mark.parametrize(
    ("point", "extent", "text"),
    [
        ((1 / 3, -0.0), None, "(0.333333, 0)"),
        ((441871.6, 6329700.7), None, "(441871.6, 6329700.7)"),
        ((441871.61234, 6329700.0), None, "(441871.612, 6329700)"),
        ((1.0000002, 2e-7), 1e-6, "(1.0000002, 2e-07)"),
        ((441871.6, 6329700.7), 1e6, "(441872, 6329701)"),
        ((1e300, math.nan), None, "(1e+300, nan)"),
    ],
)
def test_digits(point, extent, text):
    assert point_text(point, extent) == text


def test_no_message_formats_a_point_by_itself():
    by_hand = re.compile(r'\{(?:x\w?|[\w.]+\[0\]):[.0-9]*[efg]\}"?, f?"?\{(?:y\w?|[\w.]+\[1\]):')
    root = Path(__file__).parents[1]
    layers = "adapt", "formats", "gidcompat", "model", "solver"
    sources = [path for layer in layers for path in (root / layer).rglob("*.py")]
    assert by_hand.search('f"at ({x:g}, {y:g})"')
    assert [path for path in sources if by_hand.search(path.read_text(encoding="utf-8"))] == []


SURVEYED = """analysis = "plane_stress"
material = { young = 1000, poisson = 0.3 }
curves.plate = { rectangle = [[441871.6, 6329700.7], [441873.6, 6329701.7]] }
curves.hole = { circle = [441872.6, 6329701.2], radius = 0.2 }
curves.left = { line = [[441871.6, 6329700.7], [441871.6, 6329701.7]] }
curves.right = { line = [[441873.6, 6329700.7], [441873.6, 6329701.7]] }
supports = [{ on = "left", ux = 0, uy = 0 }]
loads = [{ on = "right", traction = [1, 0] }]
"""


@pytest.mark.parametrize(
    ("command", "more", "shown"),
    [
        ("adapt --eta 3 --element T6", "", "(441871.6, 6329700.7) and (441871.6, 6329701.7)"),
        ("solve", "", "(441873.6, 6329701."),
        ("info", "", "y 6329700.7 to 6329701.7"),
        ("converge --levels 1", "", "6329700.7"),
        ("solve", "probes.p = [441872.6, 6329701.25]", "(441872.6, 6329701.25)"),
        ("solve", 'springs = [{ on = "right", stiffness = ["1 / (x - x)", 0] }]', "(441873.6, 632"),
    ],
)
def test_survey_coordinates_keep_their_digits(tmp_path, run, command, more, shown):
    path = tmp_path / "survey.toml"
    path.write_text(SURVEYED + more)
    word, *options = command.split()
    outcome = run(word, path, *options)
    assert shown in outcome.out + outcome.err
    assert "e+06" not in outcome.out + outcome.err
