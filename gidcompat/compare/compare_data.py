"""Comparing whatever two files hold: their results, their meshes, or both."""

from collections import defaultdict
from functools import partial

import numpy as np

from gidcompat.compare.compare_results import compare_results
from gidcompat.compare.tolerance import Comparison, Tolerance, largest
from gidcompat.formats.calsef.solution_results import Style
from gidcompat.formats.convert.as_mesh_or_results import Data, mesh_of, results_of
from gidcompat.model.arrays import Floats, Ints
from gidcompat.model.errors import GidCompatError
from gidcompat.model.post.post_mesh import PostBlock, PostMesh
from gidcompat.model.post.post_results import Results
from gidcompat.model.results.solution import Solution
from gidcompat.project.open_file import meshed


def compare(first: Data, second: Data, tolerance: Tolerance, names: tuple[str, str]) -> Comparison:
    """Compare by id and value. Having nothing to compare is an error, not an agreement."""
    comparison = Comparison(tolerance, names)
    with np.errstate(all="ignore"):  # the files may hold any numbers at all
        _compare(meshed(first), meshed(second), comparison)
    return comparison


def _compare(first: Data, second: Data, comparison: Comparison) -> None:
    names = comparison.names
    results = results_of(first, _style(second)), results_of(second, _style(first))
    meshes = mesh_of(first), mesh_of(second)
    subjects = []
    if results[0] is not None and results[1] is not None:
        unnamed = isinstance(first, Solution) or isinstance(second, Solution)
        compare_results(results[0], results[1], comparison, any_analysis=unnamed)
        subjects += ["results"] if results[0] or results[1] else []
        if subjects:
            _refuse_nothing(comparison)
    elif any(results):
        if not all(meshes):
            kinds = ["results" if side else "only a mesh" for side in results]
            raise GidCompatError(f"{names[0]} holds {kinds[0]}, but {names[1]} {kinds[1]}")
        if not (isinstance(first, Solution) or isinstance(second, Solution)):
            comparison.only_in(0 if results[0] else 1, "every result")
    if meshes[0] and meshes[1]:
        _compare_stages(meshes[0], meshes[1], comparison)
        subjects.append("meshes")
    _refuse_nothing(comparison)
    comparison.subject = " and ".join(subjects)


def _refuse_nothing(comparison: Comparison) -> None:
    if comparison.equal and not comparison.count:
        raise GidCompatError(
            "neither {} nor {} holds any values to compare".format(*comparison.names)
        )


def _style(other: Data) -> Style:
    """A solution takes Calsef's names and fields if it is compared with results that have them."""
    calsef = isinstance(other, Results) and any(r.name.startswith("Tensiones") for r in other)
    return "flavia" if calsef else "post"


def _compare_stages(first: PostMesh, second: PostMesh, comparison: Comparison) -> None:
    a, b = first.stages, second.stages
    if len(a) != len(b):
        comparison.unlike("mesh groups", len(a), len(b))
    # Groups are paired by name, or else in order: those from a list file have made-up names.
    for name, other in zip(a, a if set(a) == set(b) else b, strict=False):
        prefix = f"group {name!r}, " if len(a) > 1 else ""
        _compare_nodes(a[name], b[other], prefix, comparison)
        kinds = _by_kind(a[name], b[other]), _by_kind(b[other], a[name])
        for kind in {**kinds[0], **kinds[1]}:
            if kind in kinds[0] and kind in kinds[1]:
                sides = (a[name], kinds[0][kind]), (b[other], kinds[1][kind])
                _compare_elements(*sides, prefix, comparison)
            else:
                comparison.only_in(int(kind in kinds[1]), f"{prefix}the element type {kind}")


def _compare_nodes(a: PostMesh, b: PostMesh, prefix: str, comparison: Comparison) -> None:
    rows, partners = comparison.shared(prefix, "node", a.node_ids, b.node_ids)
    ids, axes = a.node_ids[rows], max(a.points.shape[1], b.points.shape[1])
    # Scale by the extent, not the coordinates, or a mesh far from the origin would always pass.
    origin = np.nan_to_num(a.xyz[rows[:1]], posinf=0, neginf=0)
    extent = largest(a.xyz[rows] - origin)
    comparison.measure(
        a.xyz[rows, :axes],
        b.xyz[partners, :axes],
        lambda row, axis: (f"{prefix}node {ids[row]}, {'xyz'[axis]}", int(ids[row])),
        extent,
    )
    units = [{block.unit for block in mesh.blocks} - {""} for mesh in (a, b)]
    if all(units) and units[0] != units[1]:
        comparison.unlike(f"{prefix}the mesh's unit", *(", ".join(sorted(each)) for each in units))


def _by_kind(mesh: PostMesh, other: PostMesh) -> dict[str, list[PostBlock]]:
    """Blocks by kind. Ids may repeat, so blocks are sorted by name if both meshes' names match."""
    named_alike = {block.name for block in mesh.blocks} == {block.name for block in other.blocks}
    kinds = defaultdict(list)
    for block in sorted(filter(len, mesh.blocks), key=lambda b: b.name if named_alike else ""):
        kinds[block.kind].append(block)
    return kinds


def _compare_elements(
    first: tuple[PostMesh, list[PostBlock]],
    second: tuple[PostMesh, list[PostBlock]],
    prefix: str,
    comparison: Comparison,
) -> None:
    (ids, *a), (other_ids, *b) = _tables(*first), _tables(*second)
    rows, partners = comparison.shared(prefix, "element", ids, other_ids)
    ids = ids[rows]
    with_materials = [any(block.materials is not None for block in s[1]) for s in (first, second)]
    # A file with no material column agrees with one that has a single material.
    one_material = len(np.unique(a[1])) == len(np.unique(b[1])) == 1 and not all(with_materials)
    for what, own, other in zip(("nodes", "material"), a, b, strict=True):
        wrong = np.flatnonzero((own[rows] != other[partners]).any(axis=1))
        if len(wrong) and not (what == "material" and one_material):
            more = f" (and {len(wrong) - 1} more)" if len(wrong) > 1 else ""
            words = (" ".join(map(str, t[wrong[0]])) for t in (own[rows], other[partners]))
            comparison.unlike(f"{prefix}element {ids[wrong[0]]}{more}, {what}", *words)
    if first[1][0].radii is not None:
        for what, own_sizes, other_sizes in zip(
            ("radius", "normal"),
            _radii_and_normals(first[1]),
            _radii_and_normals(second[1]),
            strict=True,
        ):
            place = partial(_element_place, f"{prefix}{what} of", ids)
            comparison.measure(own_sizes[rows], other_sizes[partners], place)


def _element_place(what: str, ids: Ints, row: int, _: int) -> tuple[str, int]:
    return f"{what} element {ids[row]}", int(ids[row])


def _tables(mesh: PostMesh, blocks: list[PostBlock]) -> tuple[Ints, Ints, Ints]:
    """Ids, node ids and materials."""
    materials = [np.zeros_like(b.ids) if b.materials is None else b.materials for b in blocks]
    return (
        np.concatenate([block.ids for block in blocks]),
        np.concatenate([mesh.node_ids[block.nodes] for block in blocks]),
        np.concatenate(materials)[:, None],
    )


def _radii_and_normals(blocks: list[PostBlock]) -> tuple[Floats, Floats]:
    radii = [np.zeros(len(b)) if b.radii is None else b.radii for b in blocks]
    normals = [
        np.tile([0.0, 0, 1], (len(b), 1)) if b.normals is None else b.normals for b in blocks
    ]
    return np.concatenate(radii)[:, None], np.concatenate(normals)
