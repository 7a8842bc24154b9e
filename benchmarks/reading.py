"""Reading large files, against numpy on the bare numbers and against meshioplusplus."""

from collections.abc import Iterator, Mapping
from importlib.util import find_spec
from pathlib import Path

import numpy as np

import gidcompat
from benchmarks.measuring import Bench, Run, Timed, check_agreement, function, timed
from benchmarks.models import cook
from benchmarks.project_files import write_meshed
from benchmarks.table import row, speed_row, time_row
from gidcompat import PostMesh, Result, Results
from gidcompat.formats.gid.results.writer import results_content
from gidcompat.formats.text.atomic_write import write_file
from gidcompat.samples.catalogue import SAMPLES

# Each makes a file of about 100 MB.
_RESULTS_ELEMENTS, _VECTORS = 490_000, 7
_DECK_ELEMENTS = 1_600_000
_PROJECT_ELEMENTS = 1_000_000
_WARM_UP_ELEMENTS = 100  # a small file is read first, so that imports are not timed

_OF_LOADTXT, _MEMORY_PER_BYTE = 0.7, 4
_ROUNDING = 1e-10  # of a sum


def results_rows(bench: Bench) -> Iterator[str]:
    small = _write_results(bench.folder / "small", _WARM_UP_ELEMENTS)
    path, mesh_path = _write_results(bench.folder / "cook", _RESULTS_ELEMENTS * bench.scale)
    ours, bare, with_mesh, theirs = bench.race(
        function(_read_results, small, [path]),
        function(_loadtxt, _bare_numbers(path, {4: float})),
        function(_read_results, small, [path, mesh_path]),
        function(_meshioplusplus, path) if find_spec("meshioplusplus") else None,
    )
    work = f"Read a results file of {path.stat().st_size / 1e6:.0f} MB"
    yield from _against_loadtxt(work, path, ours, bare)
    if theirs:
        check_agreement(with_mesh.answer, theirs.answer, "meshioplusplus", _ROUNDING)
    yield speed_row(f"{work} and its mesh", with_mesh, "meshioplusplus", theirs, 1)


def deck_rows(bench: Bench) -> Iterator[str]:
    path = bench.folder / "cook.cal"
    gidcompat.write(path, cook(_DECK_ELEMENTS * bench.scale))
    tables = _bare_numbers(path, {5: int, 3: float}, b"GEOMETRY")
    ours, bare = bench.race(function(_read_deck, path), function(_loadtxt, tables))
    return _against_loadtxt(f"Read a deck of {path.stat().st_size / 1e6:.0f} MB", path, ours, bare)


def project_rows(bench: Bench) -> Iterator[str]:
    model = cook(_PROJECT_ELEMENTS * bench.scale)
    deck, folder, small = (bench.folder / name for name in ("cook.cal", "cook.gid", "small.gid"))
    gidcompat.write(deck, model)
    write_meshed(folder, model.mesh)
    write_meshed(small, cook(_WARM_UP_ELEMENTS).mesh)
    ours, as_deck = bench.race(function(_read_project, small, folder), function(_read_deck, deck))
    check_agreement(ours.answer, as_deck.answer, "its deck", _ROUNDING)
    work = f"Read a GiD project of {model.mesh.element_count:,} elements"
    yield time_row(work, ours, "its deck", as_deck, 1)


def _against_loadtxt(work: str, path: Path, ours: Run, bare: Run) -> Iterator[str]:
    check_agreement(ours.answer, bare.answer, "np.loadtxt", _ROUNDING)
    yield speed_row(work, ours, "`np.loadtxt`, bare numbers", bare, _OF_LOADTXT)
    ratio, target = ours.peak / path.stat().st_size, f"under {_MEMORY_PER_BYTE}"
    yield row(
        "Its peak memory", "", "", f"{ratio:.2f} x the file", target, ratio < _MEMORY_PER_BYTE
    )


def _write_results(stem: Path, elements: float) -> list[Path]:
    mesh = cook(elements).mesh
    fields = np.random.default_rng(0).normal(size=(_VECTORS, mesh.node_count, 3))
    results = tuple(
        Result(f"Field {number}", "Load case", 1, "Vector", mesh.node_ids, values)
        for number, values in enumerate(fields)
    )
    path, mesh_path = stem.with_suffix(".post.res"), stem.with_suffix(".post.msh")
    write_file(path, results_content(Results(results), fortran=True))
    gidcompat.write(mesh_path, PostMesh.from_mesh(mesh))
    return [path, mesh_path]


def _bare_numbers(path: Path, types: Mapping[int, type], section: bytes = b"") -> dict[Path, type]:
    """Copy the rows of each width, of the whole file or of one section, to a file of their own."""
    content = path.read_bytes()
    if section:
        content = content[content.index(section) : content.index(b"END_" + section)]
    lines = [line for line in content.splitlines(keepends=True) if line.lstrip()[:1].isdigit()]
    tables = {}
    for width, kind in types.items():
        table = path.with_name(f"{width}.txt")
        table.write_bytes(b"".join(line for line in lines if len(line.split()) == width))
        tables[table] = kind
    return tables


def _loadtxt(tables: Mapping[Path, type]) -> Timed:
    seconds, arrays = timed(lambda: [np.loadtxt(path, kind) for path, kind in tables.items()])
    return seconds, [np.abs(array[:, 1:]).sum() for array in arrays]


def _read_results(warm_ups: list[Path], paths: list[Path]) -> Timed:
    for path in warm_ups:
        gidcompat.read(path)
    seconds, (results, *_) = timed(lambda: [gidcompat.read(path) for path in paths])
    return seconds, [sum(np.abs(result.values).sum() for result in results)]


def _read_deck(path: Path) -> Timed:
    gidcompat.read(SAMPLES["cylinder"].path)
    seconds, mesh = timed(lambda: gidcompat.read(path).mesh)
    connectivity = mesh.node_ids[mesh.blocks[0].nodes].sum() + (mesh.materials + 1).sum()
    return seconds, [connectivity, mesh.points.sum()]


def _read_project(warm_up: Path, folder: Path) -> Timed:
    gidcompat.read(warm_up)
    seconds, mesh = timed(lambda: gidcompat.read(folder).mesh)
    (block,) = mesh.blocks
    return seconds, [mesh.node_ids[block.nodes].sum() + block.materials.sum(), mesh.points.sum()]


def _meshioplusplus(path: Path) -> Timed:
    from meshioplusplus import gid

    seconds, mesh = timed(lambda: gid.read(str(path)))
    fields = [values for name, values in mesh.point_data.items() if name.startswith("Field")]
    return seconds, [sum(np.abs(values).sum() for values in fields)]
