"""Results by time step, with a row for every node or element of the mesh, as viewers need."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from gidcompat.model.arrays import Floats, Ints, no_ints, positions
from gidcompat.model.errors import FormatError, warn
from gidcompat.model.post.post_mesh import PostMesh
from gidcompat.model.post.post_results import Result, Results

TENSOR = ("xx", "yy", "zz", "xy", "yz", "xz")
VECTOR = ("x", "y", "z")


@dataclass(frozen=True, eq=False)
class MeshField:
    """Values on all nodes or all elements; NaN where the results have none."""

    name: str
    on_nodes: bool
    values: Floats
    components: tuple[str, ...]  # what the columns mean: VECTOR, TENSOR or others
    labels: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Frame:
    """One mesh at one step, with the results of every analysis."""

    step: float
    mesh: PostMesh
    results: Sequence[Result]
    several_analyses: bool

    def fields(self, reserved: Sequence[str] = ()) -> list[MeshField]:
        """Distinctly named fields. Results that differ only in their elements are merged."""
        fields: dict[tuple[bool, str], MeshField] = {}
        for field in (field for result in self.results for field in self._fields_of(result)):
            name, number = field.name, 1
            while name in reserved or not _fit_together(fields.get((field.on_nodes, name)), field):
                number += 1
                name = f"{field.name} ({number})"
            earlier = fields.get((field.on_nodes, name), field)
            values = np.where(np.isnan(field.values), earlier.values, field.values)
            fields[field.on_nodes, name] = replace(field, name=name, values=values)
        return list(fields.values())

    def _fields_of(self, result: Result) -> Iterator[MeshField]:
        name = result.name.strip() or "unnamed"
        name = f"{result.analysis}/{name}" if self.several_analyses else name
        count = result.gauss_points.count if result.gauss_points else 1
        values = result.values.reshape(-1, count, result.values.shape[1])
        places = rows_in(self.mesh, result)
        size = self.mesh.element_count if result.gauss_points else self.mesh.node_count
        whole = np.full((size, *values.shape[1:]), np.nan)
        whole[places[places >= 0]] = values[places >= 0]
        with np.errstate(all="ignore"):
            yield from _in_viewer_order(name, result, whole.mean(axis=1))
        for point in range(count if count > 1 else 0):
            yield from _in_viewer_order(f"{name} (point {point + 1})", result, whole[:, point])


def frames(mesh: PostMesh, results: Results | None) -> list[Frame]:
    """The frames, by ascending step. With no results, a frame for each group of the mesh."""
    stages = mesh.stages
    at: dict[tuple[float, str], list[Result]] = defaultdict(list)
    for result in results or ():
        if result.location.startswith("OnNurbs"):
            warn(f"result {result.name!r} is on NURBS, not on the mesh, and is left out")
        elif len(result.ids):
            at[result.step, _group(result, mesh)].append(result)
        else:
            warn(f"result {result.name!r} has no values at some step, and is left out there")
    if not at:
        return [Frame(step, stage, (), False) for step, stage in enumerate(stages.values(), 1)]
    if idle := [repr(name) for name in stages if name not in {group for _, group in at}]:
        warn(f"no result is on the mesh group {', '.join(idle)}, which is left out")
    several = len({result.analysis for members in at.values() for result in members}) > 1
    return [Frame(step, stages[group], at[step, group], several) for step, group in sorted(at)]


def rows_in(mesh: PostMesh, result: Result) -> Ints:
    """The row of each of a result's nodes or elements; -1, and a warning, where there is none."""
    ids, points = result.ids[result.first_rows], result.gauss_points
    if points is None:
        rows = positions(mesh.node_ids, ids)
    else:
        # Blocks may use the same ids, so those that the set is meant for are searched first.
        unfit = [2 * (b.type != points.element) + (b.name != points.mesh) for b in mesh.blocks]
        ranks = np.repeat(unfit, list(map(len, mesh.blocks)))
        order = np.argsort(ranks, kind="stable")
        known = np.concatenate([no_ints(), *(block.ids for block in mesh.blocks)])[order]
        found = positions(known, ids)
        rows = np.append(order, -1)[found]
        best = known[ranks[order] == ranks.min(initial=3)]
        if np.isin(ids, best[positions(best, best) != np.arange(len(best))]).any():
            warn(
                f"result {result.name!r} names elements that several meshes have; the first gets it"
            )
    if (rows < 0).any():
        lacking = f"{(rows < 0).sum()} {result.entity}s, such as {ids[rows < 0][0]}"
        warn(f"result {result.name!r} has values on {lacking}, that the mesh does not have")
    return rows


def _group(result: Result, mesh: PostMesh) -> str:
    if result.group in mesh.stages:
        return result.group
    if len(mesh.stages) == 1 and not result.group:
        return next(iter(mesh.stages))
    cause = f"result {result.name!r} is on the group {result.group!r}, which the mesh does not have"
    raise FormatError(cause, mesh.path)


def _in_viewer_order(name: str, result: Result, values: Floats) -> Iterator[MeshField]:
    """Vectors get three components and matrices six, in the order that viewers expect."""
    own, on_nodes = result.components, result.gauss_points is None
    labels = dict(zip(own, result.labels, strict=True))
    shape = VECTOR if own[:2] == ("x", "y") else TENSOR if own[0] == "xx" else own
    zero = np.where(np.isnan(values).all(axis=1), np.nan, 0.0)
    columns = [values[:, own.index(part)] if part in own else zero for part in shape]
    yield MeshField(
        name, on_nodes, np.column_stack(columns), shape, (*(labels.get(p, p) for p in shape),)
    )
    if shape == VECTOR and "modulus" in own:
        yield MeshField(
            f"{name} modulus", on_nodes, values[:, 3:], ("value",), (labels["modulus"],)
        )


def _fit_together(earlier: MeshField | None, later: MeshField) -> bool:
    if earlier is None:
        return True
    alike = earlier.components == later.components
    return alike and bool((np.isnan(earlier.values) | np.isnan(later.values)).all())
