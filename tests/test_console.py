"""What reaches the terminal."""

import io
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from gidcompat.terminal.console import complain, say
from gidcompat.terminal.progress import progress


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.mark.parametrize(
    ("output", "quiet", "shown"),
    [(Terminal, False, True), (Terminal, True, False), (io.StringIO, False, False)],
)
def test_progress_shows_only_on_a_terminal(monkeypatch, output, quiet, shown):
    monkeypatch.setattr(sys, "stdout", output())
    monkeypatch.setattr(sys, "stderr", Terminal())
    with progress(quiet) as display:
        display.stage("solving")
        say("a row")
    assert ("solving" in sys.stderr.getvalue()) == shown
    assert sys.stdout.getvalue() == "a row\n"


@pytest.mark.parametrize("speak", [say, complain])
def test_a_line_never_runs_on_from_the_progress_display(monkeypatch, speak):
    screen, output = Terminal(), Terminal()
    output.write = screen.write  # two streams, as on a real terminal
    monkeypatch.setattr(sys, "stdout", output)
    monkeypatch.setattr(sys, "stderr", screen)
    with progress(quiet=False) as display:
        display.stage("solving")
        speak("a line")
    assert " \ra line\n" in screen.getvalue()


@pytest.mark.parametrize("words", [(), ("mesh",), ("adapt",), ("adapt", "x", "--eta", "five")])
def test_bad_usage_is_status_2(run, words):
    outcome = run(*words)
    assert (outcome.status, outcome.out) == (2, "")
    assert "usage:" in outcome.err


def test_the_work_goes_on_when_the_reader_of_a_pipe_has_gone(work):
    """In a process of its own: once Gmsh has run in this one, SIGPIPE would kill it."""
    reading, writing = os.pipe()
    os.close(reading)
    command = sys.executable, "-m", "gidcompat", "adapt", "ring.cal", "--eta", "3", "-o", "out"
    with os.fdopen(writing, "wb") as pipe:
        assert subprocess.run(command, stdout=pipe).returncode == 0
    assert json.loads(Path("out/history.json").read_text())["converged"]


def test_a_program_without_a_console_can_run_a_command(work, run, monkeypatch):
    monkeypatch.setattr(sys, "stderr", None)
    assert json.loads(run("adapt", "ring.cal", "--json").out)["converged"]


def test_a_failure_is_one_json_object_too(work, run):
    outcome = run("solve", "absent", "--json")
    assert (outcome.status, json.loads(outcome.out)) == (2, {"error": outcome.err.strip()})
