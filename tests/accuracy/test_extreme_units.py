"""Numbers at the ends of floating point give the same answers, or a refusal."""

from pathlib import Path

import pytest

from decks import edited
from gidcompat.samples.catalogue import SAMPLES


def written(sample, old, new):
    Path("p.toml").write_text(edited(SAMPLES[sample].path.read_text(), old, new))
    return "p.toml"


def test_a_tiny_modulus_leaves_the_stresses_as_they_are(work, run):
    outcome = run("adapt", written("notch", "210e9", "1e-307"), "--accuracy", "1", "--json")
    assert outcome.json["answers"][0]["value"] == pytest.approx(3.036, rel=0.01)


@pytest.mark.parametrize("command", ["solve", "adapt --accuracy 1"])
def test_stresses_whose_squares_overflow_are_refused(work, run, command):
    outcome = run(*command.split(), written("notch", "[1, 0]", "[1e155, 0]"))
    assert outcome.status == 2
    assert "too large or too small" in outcome.err
