"""Read ``.post.bin``: the text format's grammar parses its lines, and numpy its tables."""

import math
from dataclasses import replace

from gidcompat.formats.gid.binary_results import tables
from gidcompat.formats.gid.binary_results.records import TextSkeleton, text_skeleton
from gidcompat.formats.gid.companion_files import warn_of_unknown_meshes
from gidcompat.formats.gid.mesh.reader import MeshGroup, join_groups
from gidcompat.formats.gid.results.gauss_and_ranges import RangesTable
from gidcompat.formats.gid.results.grammar import Include, OnGroup, Values, statements
from gidcompat.formats.gid.results.result_builder import Collector
from gidcompat.formats.text.gzip_input import read_bytes
from gidcompat.model.errors import FormatError, StrPath
from gidcompat.model.mesh import Source
from gidcompat.model.post.post_mesh import PostMesh
from gidcompat.model.post.post_results import GaussPoints, Results


def read_binary_results(path: StrPath) -> Results:
    """The results, and the mesh if the file has one. Offsets in errors count unpacked bytes."""
    data = read_bytes(path)
    try:
        results = _results(text_skeleton(data, path))
    except FormatError as error:
        cause = error.cause.replace(" on line ", " at byte ")
        raise FormatError(f"at byte {error.line or 0}: {cause}", path) from None
    warn_of_unknown_meshes(results)
    return results


def _results(text: TextSkeleton) -> Results:
    found, groups = Collector(), []
    for statement in statements(text):
        match statement:
            case Values(heading, step, offset, block):
                if not math.isfinite(step):
                    raise text.error("the step is not a finite number", offset)
                points, table = (
                    found.gauss_points(heading, text, offset),
                    text.table_before(block.stop),
                )
                rows, ids, values = tables.values(
                    text, table, heading, points.count if points else 1
                )
                found.add_table(heading, step, points, ids, values, rows, offset)
            case GaussPoints():
                found.define(statement)
            case RangesTable(name, ranges):
                found.tables[name] = ranges
            case OnGroup(name):
                found.group = name
            case MeshGroup(name, meshes):
                groups.append(MeshGroup(name, [tables.with_numbers(each, text) for each in meshes]))
            case Include(_, offset):
                raise text.error("a binary file cannot include another", offset)
    if not (groups or found.results):
        raise text.error("the file holds no mesh or result: it may be truncated", len(text.content))
    mesh = _without_lines(join_groups(groups), text.path) if groups else None
    return Results(tuple(found.results), tuple(found.declared), found.tables, mesh, (text.path,))


def _without_lines(mesh: PostMesh, path: StrPath) -> PostMesh:
    """A later message must not give an offset for a line."""
    groups = {name: _without_lines(each, path) for name, each in mesh.groups.items()}
    return replace(mesh, source=Source(path), groups=groups)
