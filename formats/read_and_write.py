"""``read`` and ``write``: look a format up among the known ones, and call its function."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from gidcompat.formats.detection import detect
from gidcompat.formats.known_formats import FORMATS
from gidcompat.model.errors import StrPath

if TYPE_CHECKING:
    from gidcompat.formats.convert.as_mesh_or_results import Data

__all__ = ["READERS", "detect", "read", "write"]

READERS = {name: each for name, each in FORMATS.items() if each.reader}


def read(path: StrPath) -> Any:
    """Read a file of any supported format, which is told by its content.

    Parameters
    ----------
    path : str or path-like
        A text file in any usual encoding, which may be compressed with gzip.

    Returns
    -------
    Model, Problem, Solution, Results, PostMesh, SizeField, Mesh or Geometry
        A deck or MAT-fem file gives a Model, a problem or ``.inp`` file a Problem, and a listing
        a Solution. GiD's files give Results, a PostMesh or a SizeField. Other meshes give a
        Mesh, and a ``.geo`` file a Geometry. Numbers keep the file's units. Arrays are
        zero-based, and the file's own numbering is kept beside them as ids.

    Raises
    ------
    FormatError
        If the file is missing, of no known format, or faulty. It names the file, line and cause.

    Examples
    --------
    >>> import gidcompat
    >>> square = gidcompat.Mesh.from_arrays([[0, 0], [2, 0], [2, 2], [0, 2]], [[0, 1, 2, 3]])
    >>> _ = gidcompat.write("square.msh", square)
    >>> mesh = gidcompat.read("square.msh")
    >>> mesh.points.shape, mesh.node_ids.tolist()
    ((4, 2), [1, 2, 3, 4])
    """
    return FORMATS[detect(path)].read(path)


def write(path: StrPath, data: "Data", format: str | None = None) -> list[Path]:
    """Write a model, a mesh or results, in the format that the name's ending implies.

    Parameters
    ----------
    path : str or path-like
        The file to write. Add ``.gz`` to compress it. Missing folders are made.
    data : Model, Problem, Solution, Results, PostMesh, SizeField or Mesh
        What to write. No units are converted. A Problem must be on a mesh.
    format : str, optional
        Overrides the ending. The names are those of ``gidcompat convert --format``.

    Returns
    -------
    list of pathlib.Path
        The files written: several for a GiD list or a ParaView series.

    Raises
    ------
    FormatError
        If the format cannot take the data, or a file cannot be written. No file is then changed.

    Warns
    -----
    GidCompatWarning
        Names whatever part of the data the format cannot hold.

    Examples
    --------
    >>> import gidcompat
    >>> triangle = gidcompat.Mesh.from_arrays([[0, 0], [1, 0], [0, 1]], [[0, 1, 2]])
    >>> [path.name for path in gidcompat.write("triangle.post.msh", triangle)]
    ['triangle.post.msh']
    >>> _ = gidcompat.write("triangle.out", triangle, format="gmsh")
    >>> gidcompat.read("triangle.out").element_count
    1
    """
    from gidcompat.formats.output_files import output_files
    from gidcompat.formats.text.atomic_write import write_files

    return write_files(output_files(Path(path), data, format))
