"""A format is one module and one registration, and only the module needed is imported."""

import subprocess
import sys
from types import SimpleNamespace

import pytest

import gidcompat
from gidcompat import FormatError, GidCompatWarning, Mesh, Selection
from gidcompat.formats.detection import detect
from gidcompat.formats.format_spec import Feature, Format, Role, Signature, Writer, load_function
from gidcompat.formats.known_formats import FORMATS, endings_of, names_of, writers
from gidcompat.formats.output_files import output_format

TRIANGLE = Mesh.from_arrays([[0, 0], [1, 0], [0, 1]], [[0, 1, 2]], sets={"a": Selection()})


@pytest.fixture
def register(monkeypatch):
    module = SimpleNamespace(
        read=lambda path: f"read {path.name}",
        files=lambda path, data: {path: [f"TOY {data.node_count}\n"]},
    )
    monkeypatch.setitem(sys.modules, "gidcompat.formats.toy", module)

    def register(**fields):
        monkeypatch.setitem(FORMATS, "toy", Format("toy", "toy", reader="toy:read", **fields))

    return register


def test_one_registration_is_enough(register, tmp_path, run):
    register(
        role=Role.MODEL,
        endings=(".toy",),
        writer=Writer("toy:files", "a toy", frozenset({Feature.MESH})),
        signatures=(Signature("opening", r"TOY\b"),),
    )
    with pytest.warns(GidCompatWarning, match="a toy cannot hold the named sets"):
        (path,) = gidcompat.write(tmp_path / "a.toy", TRIANGLE)
    assert path.read_text() == "TOY 3\n"
    assert gidcompat.read(path.rename(tmp_path / "a.cal")) == "read a.cal"
    assert "toy" in names_of(Role.MODEL) and ".toy" in endings_of(Role.MODEL)
    assert ".toy" in run("convert", "--help").out


def test_a_binary_format_is_told_by_its_first_bytes(register, tmp_path):
    (path := tmp_path / "a").write_bytes(b"TOY\0\1\2")
    with pytest.raises(FormatError, match="binary"):
        detect(path)
    register(first_bytes=(b"TOY\0",))
    assert gidcompat.read(path) == "read a"


def test_a_folder_is_told_by_what_it_holds(register, tmp_path, data):
    register(folder_holds="*.toy")
    with pytest.raises(FormatError, match="this is a folder"):
        detect(tmp_path)
    (tmp_path / "a.toy").touch()
    assert detect(tmp_path) == "toy"
    assert detect(data / "ring.cal") == "deck"


def test_every_registered_function_exists():
    names = [each.reader for each in FORMATS.values() if each.reader]
    names += [writer.function for writer in writers().values()]
    assert all(callable(load_function(name)) for name in names)


@pytest.mark.parametrize(
    "name, of_mesh, of_solution",
    [
        ("a.res", "gid-results", "listing"),
        ("a.POST.res.gz", "gid-results", "gid-results"),
        ("a_flavia.res", "gid-results", "gid-results"),
        ("a_gid.msh", "gid-mesh", "gid-mesh"),
        ("apost.msh", "gmsh", "gmsh"),
    ],
)
def test_the_longest_ending_decides(name, of_mesh, of_solution, data, tmp_path):
    solution = gidcompat.solve(gidcompat.read(data / "ring.cal"))
    assert output_format(tmp_path / name, TRIANGLE) == of_mesh
    assert output_format(tmp_path / name, solution) == of_solution


def test_only_the_needed_writer_is_imported(data, tmp_path):
    code = (
        "import sys, gidcompat as g\ng.write(sys.argv[2], g.read(sys.argv[1])); print(*sys.modules)"
    )
    command = [sys.executable, "-c", code, data / "ring.cal", tmp_path / "copy.cal"]
    loaded = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    assert "gidcompat.formats.calsef.deck" in loaded
    others = ("gmsh", "export", "teaching", "problem", "gid.mesh", "gid.results")
    assert not {f"gidcompat.formats.{folder}" for folder in others} & set(loaded)
