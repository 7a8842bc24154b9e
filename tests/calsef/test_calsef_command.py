"""``calsef``, as GiD and old scripts call it."""

import io
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest

from decks import edited
from gidcompat.calsef_cli import main
from gidcompat.formats.read_and_write import read
from gidcompat.project import calsef_run

RESULTS = {"flavia.res", "flavia.msh", "post.res", "post.msh", "res"}
DECK = Path("my ring.v2.gid/my ring.v2.cal")


@pytest.fixture
def project(work):
    DECK.parent.mkdir()
    shutil.copy("ring.cal", DECK)
    return DECK.parent


def endings(folder=DECK.parent, name=DECK.stem):
    return {path.name.removeprefix(f"{name}.") for path in Path(folder).iterdir()}


def beside(ending):
    return DECK.with_suffix(f".{ending}")


def change(old, new):
    DECK.write_text(edited(DECK.read_text(), old, new))


@pytest.mark.parametrize(
    "words",
    [
        ["my ring.v2"],
        ["my ring.v2.gid"],
        [str(DECK)],
        ["my ring.v2.gid/my ring.v2"],
        ["my ring.v2", "my ring.v2.gid", "types/gidcompat.gid"],
    ],
)
def test_every_way_to_call_it(project, words):
    assert main(words) == 0
    assert endings() == {"cal", "log", *RESULTS}
    assert "33 T3 elements" in beside("log").read_text()
    assert read(beside("res")).smoothing == "nearest"


@pytest.mark.parametrize(
    "old, new, cause",
    [
        ("18      19", "18      99", ":51: element 1 names node 99"),
        ("CALSEF:", "\0", "binary"),
        ("1 0 1 0.0 0.0\n2 0 1", "1 0 0 0.0 0.0\n2 0 0", "free"),
        ("END_CALSEF", "HEAT\nEND_HEAT\nEND_CALSEF", "unknown layout"),
    ],
)
def test_a_failure_leaves_its_cause_and_no_stale_result(project, capsys, old, new, cause):
    assert main([str(project)]) == 0
    change(old, new)
    assert main([str(project)]) == 2
    assert endings() == {"cal", "log", "err"}
    assert all(cause in text for text in (capsys.readouterr().err, beside("err").read_text()))
    shutil.copy("ring.cal", DECK)
    assert main([str(project)]) == 0
    assert endings() == {"cal", "log", *RESULTS}


def test_a_missing_deck_is_a_failure_too(project):
    main([str(project)])
    DECK.unlink()
    assert main([DECK.stem, str(project), "."]) == 2
    assert endings() == {"log", "err", *(f"{ending}.old" for ending in RESULTS)}


@pytest.mark.parametrize("error", [KeyboardInterrupt, MemoryError])
def test_being_stopped_is_a_failure_too(project, monkeypatch, error):
    def stopped(*_):
        raise error

    main([str(project)])
    monkeypatch.setattr(calsef_run, "solve_with_answers", stopped)
    assert main([str(project)]) != 0
    assert endings() == {"cal", "log", "err"}
    assert beside("err").read_text().strip()


def test_a_legacy_project_keeps_its_results(work, data):
    assert main(["foreign/ring"]) == 2
    results = "foreign/ring.gid/ring.flavia.res"
    assert Path(results).read_bytes() == (data / results).read_bytes()
    assert "recover" in Path("foreign/ring.gid/ring.err").read_text()


def test_results_that_are_not_its_own_are_renamed(project):
    for ending in ("flavia.res", "post.res"):
        beside(ending).write_text("# from 2001")
    assert main([str(project)]) == 0
    assert endings() == {"cal", "log", "flavia.res.old", "post.res.old", *RESULTS}
    assert beside("flavia.res.old").read_text() == "# from 2001"


@pytest.mark.parametrize("ending", ["res", "log", "err"])
def test_a_deck_under_an_outputs_name_survives(project, ending):
    deck = DECK.rename(beside(ending))
    assert main([str(deck)]) == 2
    assert deck.read_bytes() == Path("ring.cal").read_bytes()


@pytest.mark.parametrize("ending", sorted(RESULTS))
def test_naming_a_result_by_mistake_costs_nothing(project, ending):
    main([str(project)])
    assert main([str(beside(ending))]) == 2
    assert endings() >= RESULTS


def test_results_are_written_though_nobody_reads_the_output(project, monkeypatch):
    class Closed(io.StringIO):
        def write(self, _):
            raise BrokenPipeError

    monkeypatch.setattr(sys, "stdout", Closed())
    assert main([str(project)]) == 0
    assert endings() == {"cal", "log", *RESULTS}


def test_it_adapts_exactly_when_the_deck_asks(project):
    change("END_CALSEF", "ADAPTIVITY\nETA= 3\nEND_ADAPTIVITY\nEND_CALSEF")
    asked = DECK.read_bytes()
    assert main([str(project)]) == 0
    mesh = read(beside("flavia.msh"))
    assert mesh.element_count > 33
    assert len(read(beside("flavia.res")).find("DISPLACEMENTS").ids) == mesh.node_count
    assert "reached eta 3 %" in beside("log").read_text()
    assert DECK.read_bytes() == asked
    shutil.copy("ring.cal", DECK)
    assert main([str(project)]) == 0
    assert read(beside("flavia.msh")).element_count == 33


def test_a_missed_tolerance_is_a_warning_with_results(project):
    change("END_CALSEF", "ADAPTIVITY\nETA= 1, MIN_SIZE= 0.5\nEND_ADAPTIVITY\nEND_CALSEF")
    assert main([str(project)]) == 1
    assert endings() == {"cal", "log", "wrn", *RESULTS}
    assert "did not reach" in beside("wrn").read_text()
    shutil.copy("ring.cal", DECK)
    main([str(project)])
    assert "wrn" not in endings()


NOT_FOR_A_PLAIN_DECK = """
    matplotlib triangle scipy.spatial tqdm xml.etree
    gidcompat.adapt.accuracy gidcompat.adapt.loop gidcompat.adapt.meshing.mesher
    gidcompat.formats.drawing gidcompat.formats.gid.project.contents gidcompat.formats.problem
    gidcompat.formats.gid.mesh.reader gidcompat.formats.gid.results.reader gidcompat.gid_project
    gidcompat.model.seams.join_mesh gidcompat.plot gidcompat.solver.sections
    gidcompat.solver.smoothing.spr
""" + ("scipy" if find_spec("cvxopt") else "")


@pytest.mark.parametrize(
    "word, unwanted",
    [("--help", "numpy scipy pyparsing"), ("ring", NOT_FOR_A_PLAIN_DECK)],
    ids=["help", "deck"],
)
def test_it_imports_only_what_it_needs(work, word, unwanted):
    code = (
        f"import sys, gidcompat.calsef_cli as c; assert not c.main([{word!r}]); print(*sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert not set(done.stdout.splitlines()[-1].split()) & set(unwanted.split())


def test_what_was_set_aside_before_stays(project):
    beside("flavia.res.old").write_text("# from 2001")
    beside("flavia.res").write_text("# from 2002")
    assert main([str(project)]) == 0
    kept = [beside(f"flavia.res.{ending}").read_text() for ending in ("old", "old2")]
    assert kept == ["# from 2001", "# from 2002"]


def test_another_deck_of_the_same_name_does_not_displace_legacy_results(work):
    folder = Path("foreign/ring.gid")
    shutil.copy("ring.cal", folder / "ring.new")
    assert main([str(folder / "ring.new")]) == 2
    assert endings(folder, "ring") == {"cal", "new", "flavia.res", "log", "err"}
