"""Projects of which only a foreign deck and its results are left, from an independent solver."""

import shutil
from pathlib import Path

import pytest


@pytest.fixture(autouse=True)
def legacy(tmp_path, monkeypatch):
    shutil.copytree(Path(__file__).with_name("legacy"), tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


def test_a_force_that_may_be_a_spring_qualifies_the_verdict(run):
    doubt = "the force at (5, 0) (node 2) may be a spring of 5e+07 in y"
    words = "adapt", "spring-as-force.gid", "--eta", 20, "-o", "run"
    done = run(*words)
    assert done.out.splitlines()[-1].startswith("reached eta 20 %")
    assert done.out.splitlines()[-1].endswith(doubt) and f"warning: {doubt}" in done.err
    done = run(*words, "--json", "--quiet")
    assert done.json["provisos"] == [doubt] and doubt in done.json["verdict"]
    assert done.err.splitlines()[-1] == done.json["verdict"]
    assert run("report", "run").status == 0
    assert doubt in Path("run/report.html").read_text("utf-8")
    assert run("recover", "spring-as-force.gid", "--json").json["doubts"] == [doubt]


def test_a_footing_gets_its_bed_and_no_invented_rollers(run):
    found = run("recover", "invented-support.gid", "--json").json
    assert found["findings"][:2] == ["rollers on x = 0", "a bed of 5e+07 per length in y on y = 0"]
    assert not any("0.37" in finding for finding in found["findings"])
    done = run("adapt", "invented-support.gid", "--eta", 10, "--json").json
    assert done["converged"] and not done["provisos"]


def test_the_second_material_is_found(run):
    done = run("adapt", "two-materials.gid", "--eta", 10)
    assert done.status == 0 and "may be wrong" not in done.out
    assert "material 2 with young 1e+10 and poisson 0.25" in done.err
    assert "self weight, 24000 and 0 per volume" in done.err
