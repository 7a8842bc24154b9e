"""Writing VTK's XML unstructured grid, and a ``.pvd`` series of them, for ParaView."""

import base64
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

import numpy as np
from numpy.typing import NDArray

from gidcompat.formats.convert.as_mesh_or_results import Data, required_mesh, results_of
from gidcompat.formats.convert.node_order import VTK, reordered
from gidcompat.formats.convert.time_steps import Frame, frames
from gidcompat.formats.text.atomic_write import Files
from gidcompat.model.arrays import Floats, Ints, no_ints
from gidcompat.model.errors import warn
from gidcompat.model.post.post_mesh import PostMesh
from gidcompat.model.post.post_results import Results

_CELL_TYPES: Mapping[str, int] = {
    "Point 1": 1,
    "Sphere 1": 1,
    "Circle 1": 1,
    "Line 2": 3,
    "Line 3": 21,
    "Triangle 3": 5,
    "Triangle 6": 22,
    "Quadrilateral 4": 9,
    "Quadrilateral 8": 23,
    "Quadrilateral 9": 28,
    "Tetrahedra 4": 10,
    "Tetrahedra 10": 24,
    "Hexahedra 8": 12,
    "Hexahedra 20": 25,
    "Hexahedra 27": 29,
    # VTK turned its plain wedges over between 9.3 and 9.7, but not its Lagrange wedge, 73.
    "Prism 6": 73,
    "Prism 15": 26,
    "Prism 18": 73,
    "Pyramid 5": 14,
    "Pyramid 13": 27,
}
_NUMBER_TYPES = {"f": ("Float64", "<f8"), "i": ("Int64", "<i8"), "u": ("UInt8", "u1")}
_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'
_ENTITIES = {'"': "&quot;", "\n": "&#10;", "\r": "&#13;", "\t": "&#9;"}
_NOT_XML = "[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]"


def paraview_files(path: Path, data: Data) -> Files:
    return vtu_files(path, required_mesh(data), results_of(data))


def vtu_files(path: Path, mesh: PostMesh, results: Results | None = None) -> Files:
    """One ``.vtu`` file; for several steps or a ``.pvd`` name, a ``.pvd`` and a file per step."""
    if any(block.kind == "Prism 15" for stage in mesh.stages.values() for block in stage.blocks):
        warn("15-node prisms are ordered for VTK 9.7; in VTK 9.3 their volumes are negative", path)
    series = frames(mesh, results)
    if len(series) == 1 and path.suffix.lower() != ".pvd":
        return {path: _grid(series[0])}
    digits = max(4, len(str(len(series))))
    names = [f"{path.stem}_{number:0{digits}}.vtu" for number in range(1, len(series) + 1)]
    index = path if path.suffix.lower() == ".pvd" else path.with_suffix(".pvd")
    grids = {path.with_name(name): _grid(frame) for name, frame in zip(names, series, strict=True)}
    return {index: _collection(series, names), **grids}


def _collection(series: list[Frame], names: list[str]) -> Iterator[str]:
    yield _DECLARATION + '<VTKFile type="Collection" version="0.1">\n<Collection>\n'
    part = 0
    for number, (frame, name) in enumerate(zip(series, names, strict=True)):
        part = part + 1 if number and frame.step == series[number - 1].step else 0
        yield f'<DataSet timestep="{float(frame.step)!r}" part="{part}" file={_quoted(name)}/>\n'
    yield "</Collection>\n</VTKFile>\n"


def _grid(frame: Frame) -> Iterator[str | bytes]:
    mesh = frame.mesh
    own: dict[bool, dict[str, Ints | Floats]] = {
        True: {"node_id": mesh.node_ids},
        False: _cell_arrays(mesh),
    }
    fields = frame.fields(reserved=[*own[True], *own[False]])
    yield _DECLARATION + (
        '<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian"'
        ' header_type="UInt64">\n<UnstructuredGrid>\n'
    )
    if frame.results:
        yield "<FieldData>\n"
        yield from _array("TimeValue", np.array([float(frame.step)]))  # VTK's name for the step
        yield "</FieldData>\n"
    yield f'<Piece NumberOfPoints="{mesh.node_count}" NumberOfCells="{mesh.element_count}">\n'
    for on_nodes, tag in ((True, "PointData"), (False, "CellData")):
        yield f"<{tag}>\n"
        for field in fields:
            if field.on_nodes == on_nodes:
                yield from _array(field.name, field.values, field.labels)
        for name, values in own[on_nodes].items():
            yield from _array(name, values)
        yield f"</{tag}>\n"
    yield "<Points>\n"
    yield from _array("Points", mesh.xyz)
    yield "</Points>\n<Cells>\n"
    tables = [reordered(block, mesh.points, VTK).ravel() for block in mesh.blocks]
    yield from _array("connectivity", np.concatenate([no_ints(), *tables]))
    yield from _array("offsets", _per_cell(mesh, [b.nodes.shape[1] for b in mesh.blocks]).cumsum())
    types = _per_cell(mesh, [_CELL_TYPES[block.kind] for block in mesh.blocks])
    yield from _array("types", types.astype(np.uint8))
    yield "</Cells>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n"


def _cell_arrays(mesh: PostMesh) -> dict[str, Ints | Floats]:
    blocks = mesh.blocks
    arrays: dict[str, Ints | Floats] = {
        "element_id": np.concatenate([no_ints(), *(block.ids for block in blocks)])
    }
    if len(blocks) > 1:
        arrays["mesh"] = _per_cell(mesh, range(1, len(blocks) + 1))
    optional = {
        "materials": ("material", 0),
        "radii": ("radius", np.nan),
        "normals": ("normal", np.nan),
    }
    for attribute, (name, absent) in optional.items():
        parts = [getattr(block, attribute) for block in blocks]
        if shapes := [part.shape[1:] for part in parts if part is not None]:
            arrays[name] = np.concatenate(
                [
                    np.full((len(block), *shapes[0]), absent) if part is None else part
                    for block, part in zip(blocks, parts, strict=True)
                ]
            )
    return arrays


def _per_cell(mesh: PostMesh, per_block: Sequence[int]) -> Ints:
    return np.repeat(np.array(per_block, np.int64), [len(block) for block in mesh.blocks])


def _array(name: str, values: NDArray[Any], labels: Sequence[str] = ()) -> Iterator[str | bytes]:
    """In binary, which keeps every digit and NaN."""
    vtk_type, numpy_type = _NUMBER_TYPES[values.dtype.kind]
    attributes = f'type="{vtk_type}" Name={_quoted(name)} format="binary"'
    attributes += f' NumberOfTuples="{len(values)}"'
    if values.ndim > 1 and values.shape[1] > 1:
        attributes += f' NumberOfComponents="{values.shape[1]}"'
        attributes += "".join(f" ComponentName{n}={_quoted(text)}" for n, text in enumerate(labels))
    data = values.astype(numpy_type, copy=False).tobytes()
    yield f"<DataArray {attributes}>\n"
    yield base64.b64encode(len(data).to_bytes(8, "little") + data)
    yield "\n</DataArray>\n"


def _quoted(text: str) -> str:
    return '"' + escape(re.sub(_NOT_XML, "\N{REPLACEMENT CHARACTER}", text), _ENTITIES) + '"'
