"""Nothing is lost to Ctrl-C, to SIGTERM, or to another run at the same time."""

import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from gidcompat.formats.text.atomic_write import write_files

RENAMES = 7  # four earlier files out, and three drafts in
EARLIER = dict.fromkeys(["a", "b", "c", "stale", "record"], "old")
LATER = dict.fromkeys("abc", "new") | {"record.old": "old"}
# Writes the group, and sends itself a signal at one rename or, for 0, within a draft.
WRITER = """
import os, signal, sys
from pathlib import Path
from gidcompat.formats.text.atomic_write import write_files
signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job inherits SIG_IGN
name, at, real, done = sys.argv[1], int(sys.argv[2]), Path.replace, []
def stop(now):
    if now:
        os._exit(9) if name == "kill" else signal.raise_signal(getattr(signal, name))
def replace(*paths):
    done.append(real(*paths))
    stop(len(done) == at)
def content():
    yield "ne"
    stop(at == 0)
    yield "w"
Path.replace = replace
write_files({Path(n): content() for n in "abc"}, delete=[Path("stale")], keep=[Path("record")])
"""


@pytest.fixture
def folder(tmp_path):
    for name, text in EARLIER.items():
        (tmp_path / name).write_text(text)
    return tmp_path


def held(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


def write(folder):
    files = {folder / name: ["new"] for name in "abc"}
    write_files(files, delete=[folder / "stale"], keep=[folder / "record"])


@pytest.mark.parametrize("after", [False, True])
@pytest.mark.parametrize("at", range(1, RENAMES + 1))
def test_an_error_at_any_rename_leaves_one_whole_group(folder, monkeypatch, at, after):
    calls = []

    def replace(source, target, real=Path.replace):
        calls.append(source)
        if len(calls) != at or after:
            real(source, target)
        if len(calls) == at:
            raise KeyboardInterrupt

    monkeypatch.setattr(Path, "replace", replace)
    with pytest.raises(KeyboardInterrupt):
        write(folder)
    assert held(folder) == (LATER if after and at == RENAMES else EARLIER)


@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM"])
@pytest.mark.parametrize("at, outcome", [(0, EARLIER), (3, LATER), (6, LATER)])
def test_a_signal_leaves_one_whole_group_and_still_stops_the_run(folder, name, at, outcome):
    done = subprocess.run(
        [sys.executable, "-c", WRITER, name, str(at)], cwd=folder, capture_output=True
    )
    assert done.returncode
    assert sys.platform == "win32" or done.returncode == -getattr(signal, name)
    assert held(folder) == outcome


def test_a_kill_leaves_the_earlier_files_in_sight_and_no_lock(folder):
    subprocess.run([sys.executable, "-c", WRITER, "kill", "5"], cwd=folder)
    visible = {name: text for name, text in held(folder).items() if not name.startswith(".")}
    assert visible.pop("a") == "new"
    assert {name.split(".")[0]: text for name, text in visible.items()} == EARLIER
    assert not list(folder.glob("*.lock"))


def test_a_file_that_another_run_moves_aside_is_not_taken_for_a_device(folder, monkeypatch):
    def stat(path, real=Path.stat, **options):
        found = real(path, **options)
        if path.name == "a":
            monkeypatch.undo()
            path.unlink()
        return found

    monkeypatch.setattr(Path, "stat", stat)
    with pytest.warns(match="kept as"):
        write(folder)
    assert held(folder) == LATER


def test_runs_at_once_do_not_mix_their_files(tmp_path):
    def run(number):
        write_files({tmp_path / name: [str(number)] for name in "abcde"})

    with ThreadPoolExecutor(4) as pool:
        for _ in range(10):
            list(pool.map(run, range(4)))
            files = held(tmp_path)
            assert files == dict.fromkeys("abcde", files["a"])
