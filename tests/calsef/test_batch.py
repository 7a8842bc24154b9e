"""The batch file for GiD's mesher."""

import pytest

from gidcompat import FormatError
from gidcompat.formats.calsef.remesh_batch import batch_text


def test_the_old_spelling_is_amgs(tmp_path):
    path = (tmp_path / "mesh.txt").as_posix()
    assert batch_text(path, 0.5, "old", calculate=True).splitlines() == [
        "escape escape escape Meshing reset",
        "Yes",
        "escape escape escape Meshing AssignSizes BackgMesh",
        f'"{path}"' if " " in path else path,
        "escape escape escape Meshing Generate",
        "Yes",
        "1000",
        "escape escape escape Meshing MeshView",
        "escape escape escape Utilities Calculate",
    ]


def test_the_new_spelling_for_a_large_model_that_is_accepted(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    lines = batch_text("my mesh.txt", 2500.0, "new", calculate=False).splitlines()
    assert lines[3] == f'"{tmp_path.as_posix()}/my mesh.txt"'
    size = "2500 MeshingParametersFrom=Preferences"
    assert lines[4:] == ["Mescape Meshing Generate", "Yes", size, "Mescape Meshing MeshView"]


def test_a_path_cannot_add_commands():
    with pytest.raises(FormatError, match="line break"):
        batch_text("a\nMescape Quit", 1.0, "new", calculate=False)
