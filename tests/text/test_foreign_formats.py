"""A file that is not read is refused for its true cause."""

import gzip

import numpy as np
import pytest

from gidcompat import FormatError, read
from gidcompat.formats.detection import detect

ROWS = "".join(f"{i} {i % 3} {i // 3} 0\n" for i in range(1, 9))
MSH = f"$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n8\n{ROWS}$EndNodes\n"
FILES = {
    "legacy VTK": "# vtk DataFile Version 2.0\nt\nASCII\nDATASET UNSTRUCTURED_GRID\n3 1 3\n" + ROWS,
    "VTK XML": '<?xml version="1.0"?>\n<VTKFile type="UnstructuredGrid">\n',
    "Medit": " MeshVersionFormatted 2\n Dimension\n 3\n Vertices\n 8\n" + ROWS,
    "Nastran": "$ Created by Gmsh\nGRID    1       0       0.00E+000.00E+000.00E+00\nENDDATA\n",
    "Abaqus": "*Heading\n plate\n*NODE\n1, 0, 0, 0\n",
    "LS-DYNA": "$# deck\n*KEYWORD\n*NODE\n1, 0, 0, 0\n",
    "ANSYS APDL": "/COM,ANSYS\n/PREP7\nNBLOCK,6,SOLID\n" + ROWS,
    "I-DEAS": "    -1\n  2411\n" + ROWS,
    "SU2": "% mesh\nNDIME= 2\nNELEM= 8\n" + ROWS,
    "Kratos": "Begin ModelPartData\nEnd ModelPartData\nBegin Nodes\n" + ROWS,
    "FreeFEM": "4 2 4\n0 0 1\n1 0 1\n1 1 2\n0 1 3\n1 2 3 0\n1 3 4 0\n",
    "STL": "solid plate\nfacet normal 0 0 1\n",
    "STEP": "ISO-10303-21;\nHEADER;\n",
    "IGES": " " * 72 + "S0000001\n",
    "web page": "<!DOCTYPE html>\n<html>\n",
}


def cause(path, content):
    path.write_bytes(content)
    with pytest.raises(FormatError) as caught:
        read(path)
    return caught.value.cause


@pytest.mark.parametrize("name", FILES)
def test_a_known_format_is_named_with_a_way_out(tmp_path, name):
    text = FILES[name]
    saved = text.encode(), text.replace("\n", "\r\n").encode("utf-16"), gzip.compress(text.encode())
    for content, ending in zip(saved, (".msh", ".dat", ".inp"), strict=True):
        found = cause(tmp_path / f"mesh{ending}", content)
        assert name in found
        assert "which gidcompat does not read; " in found


@pytest.mark.parametrize(
    ("file", "content", "name"),
    [
        ("a.post.h5", b"\x89HDF\r\n\x1a\n\0\0\0", "HDF5"),
        ("a.msh", b"# vtk DataFile Version 2.0\nt\nBINARY\n\0\0\0", "legacy VTK"),
        ("a.e", b"CDF\2\0\0\0\0", "Exodus"),
        ("a.dxf", b"AC1027\0\0\0\0", "DWG"),
        ("a.meshb", b"\1\0\0\0\2\0\0\0", "Medit"),
        ("a.node", b"3 2 0 0\n1 0 0\n2 1 0\n3 0 1\n", "Triangle"),
    ],
)
def test_a_binary_format_or_one_without_keywords_is_named_too(tmp_path, file, content, name):
    assert name in cause(tmp_path / file, content)


@pytest.mark.parametrize(
    ("text", "title"),
    [
        (MSH, "Gmsh mesh"),
        ("CALSEF: a deck\n", "Calsef deck"),
        ("BackgroundMesh V 1.0\n", "background"),
    ],
)
@pytest.mark.parametrize("stray", ["I", ":wq"])
def test_stray_characters_before_a_formats_first_word_are_shown(tmp_path, text, title, stray):
    found = cause(tmp_path / "a.msh", (stray + text).encode())
    assert title in found
    assert f"{stray!r} stands before" in found


def test_tables_of_numbers_are_not_taken_for_an_old_gid_mesh(tmp_path):
    random = np.random.default_rng(0)
    for _ in range(100):
        rows = random.integers(0, 12, (20, random.integers(3, 5)))
        lines = ["some words"] * random.integers(8) + [" ".join(map(str, row)) for row in rows]
        content = "\n".join(lines).encode()
        assert "not a format that gidcompat reads" in cause(tmp_path / "table.txt", content)


def test_a_title_may_speak_of_another_format(tmp_path, data):
    path = tmp_path / "beam.txt"
    path.write_text((data / "beam.cal").read_text() + "GRID 1 0\n")
    assert detect(path) == "deck"
