"""Turn a model's tables into conditions on named sets: the reverse of laying a problem."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import replace
from typing import TypeAlias, TypeVar

import numpy as np

from gidcompat.adapt.outline.infer_supports import holds, supported_sides
from gidcompat.adapt.outline.load_profiles import as_field, runs
from gidcompat.adapt.outline.side_chains import flip, link, side_points
from gidcompat.model.arrays import Bools, Floats, Ints, no_ints
from gidcompat.model.conditions import LoadCase
from gidcompat.model.element_sides import Sides, find_sides
from gidcompat.model.errors import ModelError
from gidcompat.model.mesh import Mesh, Selection
from gidcompat.model.model import Model
from gidcompat.model.problem import Load, Loading, Problem, Spring, Support
from gidcompat.model.spatial_fields import Field
from gidcompat.solver.smoothing.material_zones import node_uses

_Key = TypeVar("_Key", bound=Hashable)
_Placed: TypeAlias = tuple[tuple[Field, ...], Selection]


class _Sets:
    """The sets of a mesh, named as they are made."""

    def __init__(self, mesh: Mesh) -> None:
        self.mesh = mesh
        self.named: dict[str, Selection] = {}
        self.used = node_uses(mesh) > 0

    def gather(
        self, kind: str, placed: Iterable[tuple[_Key, Selection]]
    ) -> Iterator[tuple[str, _Key]]:
        """One set for each distinct condition."""
        groups: dict[_Key, list[Selection]] = defaultdict(list)
        for key, chosen in placed:
            if self.used[chosen.nodes].all():
                groups[key].append(chosen)
        for key, parts in groups.items():
            name = f"{kind} {len(self.named) + 1}"
            self.named[name] = Selection(
                np.concatenate([part.nodes for part in parts]),
                np.concatenate([part.sides for part in parts]),
                np.concatenate([part.elements for part in parts]),
            )
            yield name, key


def lift(model: Model) -> Problem:
    """The problem that gives this model when it is laid on the model's mesh."""
    mesh = model.mesh
    if model.foreign:
        cause = "the supports and loads are in a layout that is not known; run `gidcompat recover`"
        raise ModelError(cause, mesh.path, model.foreign[0].line)
    sets = _Sets(mesh)
    held = holds(model.restraints, mesh) if model.restraints else ()
    supports = [Support(on, hold.values, hold.angle) for on, hold in sets.gather("support", held)]
    stiff: list[_Placed] = []
    if model.springs:
        stiff += _at_nodes(model.springs.nodes, model.springs.stiffness)
    if model.side_springs:
        stiff += _along_sides(mesh, model.side_springs.sides, model.side_springs.stiffness)
    springs = [Spring(on, stiffness) for on, stiffness in sets.gather("spring", stiff)]
    loadings = [_loading(case, sets) for case in model.load_cases]
    return Problem(
        replace(mesh, sets=sets.named),
        model.materials,
        model.analysis,
        tuple(supports),
        tuple(springs),
        tuple(loadings),
        "T6" if mesh.degree == 2 else "T3",
        model.title,
        model.probes,
        settings=model.settings,
    )


def with_supported_sides(problem: Problem, mesh: Mesh) -> Problem:
    """The problem with only the sets that it uses, and supports on rows of nodes made lines."""
    loads = [load for loading in problem.loadings for load in loading.loads]
    others = [*(spring.on for spring in problem.springs), *(load.on for load in loads)]
    sets = {name: mesh.sets[name] for name in others}
    supports = []
    for support in problem.supports:
        name, chosen = support.on, mesh.sets[support.on]
        if (
            len(chosen.nodes)
            and not len(chosen.sides)
            and (rows := _rows_among(mesh, chosen.nodes))
        ):
            alone = np.setdiff1d(chosen.nodes, np.append(rows.nodes, rows.middle))
            chosen = Selection(alone, rows.nodes)
            name += " (supported)" if name in others else ""
        sets[name] = chosen
        supports.append(replace(support, on=name))
    return replace(problem, domain=replace(mesh, sets=sets), supports=tuple(supports))


def _rows_among(mesh: Mesh, nodes: Ints) -> Sides:
    """The supported sides that come two or more in a row: a pair of nodes may be two points."""
    sides = supported_sides(mesh, np.isin(np.arange(mesh.node_count), nodes))
    rows = [chain.rows for chain in link(sides, mesh.points) if len(chain.rows) > 1]
    return sides[np.concatenate([no_ints(), *rows])]


def _loading(case: LoadCase, sets: _Sets) -> Loading:
    bodies = [(body.values, Selection(elements=body.elements)) for body in case.body_loads]
    # Body loads on the same elements add up, so each keeps a set of its own.
    loads = [Load(*named) for body in bodies for named in sets.gather("load", [body])]
    placed: list[_Placed] = []
    pressed: list[_Placed] = []
    if case.point_loads:
        placed += _at_nodes(case.point_loads.nodes, case.point_loads.forces)
    if table := case.side_loads:
        placed += _along_sides(sets.mesh, table.sides[~table.local], table.values[~table.local])
        pressed += _along_sides(
            sets.mesh, table.sides[table.local], table.values[table.local], local=True
        )
    loads += [Load(on, values) for on, values in sets.gather("load", placed)]
    loads += [Load(on, values, "local") for on, values in sets.gather("load", pressed)]
    return Loading(tuple(loads), case.self_weight, case.title)


def _at_nodes(nodes: Ints, values: Floats) -> Iterator[_Placed]:
    distinct, owner = np.unique(nodes, return_inverse=True)
    total = np.zeros((len(distinct), values.shape[1]))
    np.add.at(total, owner, values)
    for row in np.flatnonzero(total.any(axis=1)).tolist():
        yield tuple(total[row].tolist()), Selection(nodes=distinct[row : row + 1])


def _along_sides(mesh: Mesh, pairs: Ints, values: Floats, local: bool = False) -> Iterator[_Placed]:
    """Values (rows, 2, c) at the ends of sides, as fields on runs of sides."""
    if not len(pairs):
        return
    sides = find_sides(mesh, pairs)
    backward = np.where(sides.on_boundary, sides.left < 0, pairs[:, 0] > pairs[:, 1])
    values = _reversed(values, backward, sides.on_boundary if local else None)
    sides = flip(sides, backward)
    keys = sides.nodes @ [mesh.node_count, 1]
    _, first, owner = np.unique(keys, return_index=True, return_inverse=True)
    total = np.zeros((len(first), *values.shape[1:]))
    np.add.at(total, owner, values)
    acting = total.any(axis=(1, 2))
    sides, total = sides[first[acting]], total[acting]

    for chain in link(sides, mesh.points):
        outer = chain.sides.on_boundary if local else None
        ends = _reversed(total[chain.rows], chain.flipped, outer)
        trio = np.stack([ends[:, 0], ends.mean(axis=1), ends[:, 1]], axis=1)
        xy = side_points(chain.sides, mesh.points)
        for run in runs(xy, trio):
            fields = tuple(as_field(xy[run], trio[run, :, axis]) for axis in range(trio.shape[2]))
            yield fields, Selection(sides=chain.sides.nodes[run])


def _reversed(values: Floats, which: Bools, on_boundary: Bools | None) -> Floats:
    """The values of sides that are turned round; local ones if ``on_boundary`` is given."""
    turned = values[:, ::-1].copy()
    if on_boundary is not None:
        turned[:, :, 1] *= -1
        turned[~on_boundary, :, 0] *= -1
    return np.where(which[:, None, None], turned, values)
