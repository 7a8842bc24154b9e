"""Turn a model's nodal tables into conditions on named sets: ``apply_conditions`` in reverse."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import replace
from typing import TypeAlias, TypeVar

import numpy as np

from gidcompat.adapt.outline.infer_supports import infer_supports, supported_sides
from gidcompat.adapt.outline.side_chains import flip, link_sides, start_middle_end
from gidcompat.adapt.outline.side_load_profiles import as_field, smooth_runs
from gidcompat.model.arrays import Bools, Floats, Ints, no_ints
from gidcompat.model.elements.element_sides import Sides, find_sides
from gidcompat.model.elements.material_zones import node_uses
from gidcompat.model.errors import ModelError
from gidcompat.model.loading.conditions import LoadCase
from gidcompat.model.loading.spatial_fields import Field
from gidcompat.model.mesh import Mesh, Selection, replace_sets
from gidcompat.model.model import Model
from gidcompat.model.problem import Load, Loading, Problem, Spring, Support
from gidcompat.solver.elements.interpolated_field import InterpolatedField

_Key = TypeVar("_Key", bound=Hashable)
_ValuesOnSelection: TypeAlias = tuple[tuple[Field, ...], Selection]


class _SetBuilder:
    """The sets of a mesh, named as they are made."""

    def __init__(self, mesh: Mesh) -> None:
        self.mesh = mesh
        self.named: dict[str, Selection] = {}
        self.used = node_uses(mesh) > 0

    def gather(
        self, kind: str, conditions: Iterable[tuple[_Key, Selection]]
    ) -> Iterator[tuple[str, _Key]]:
        """One set for each distinct condition."""
        groups: dict[_Key, list[Selection]] = defaultdict(list)
        for key, chosen in conditions:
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


def model_to_problem(model: Model) -> Problem:
    """The problem that gives this model when its conditions are applied to the model's mesh."""
    mesh = model.mesh
    if model.foreign:
        cause = "the supports and loads are in a layout that is not known; run `gidcompat recover`"
        raise ModelError(cause, mesh.path, model.foreign[0].line)
    sets = _SetBuilder(mesh)
    inferred = infer_supports(model.restraints, mesh) if model.restraints else ()
    supports = [
        Support(on, support.values, support.angle)
        for on, support in sets.gather("support", inferred)
    ]
    stiffnesses: list[_ValuesOnSelection] = []
    if model.springs:
        stiffnesses += _at_nodes(model.springs.nodes, model.springs.stiffness)
    if model.side_springs:
        stiffnesses += _along_sides(mesh, model.side_springs.sides, model.side_springs.stiffness)
    springs = [Spring(on, stiffness) for on, stiffness in sets.gather("spring", stiffnesses)]
    loadings = [_loading(case, sets) for case in model.load_cases]
    return Problem(
        replace_sets(mesh, sets.named),
        model.materials,
        model.analysis,
        tuple(supports),
        tuple(springs),
        tuple(loadings),
        "T6" if mesh.degree == 2 else "T3",
        model.title,
        model.probes,
        settings=model.settings,
        sections=model.sections,
    )


def with_supported_sides(problem: Problem, mesh: Mesh) -> Problem:
    """Drop unused sets, and turn supports on rows of nodes into supports on sides."""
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
    return replace(problem, domain=replace_sets(mesh, sets), supports=tuple(supports))


def _rows_among(mesh: Mesh, nodes: Ints) -> Sides:
    """Supported sides in runs of two or more. A single side may be just two point supports."""
    sides = supported_sides(mesh, np.isin(np.arange(mesh.node_count), nodes))
    rows = [chain.rows for chain in link_sides(sides, mesh.points) if len(chain.rows) > 1]
    return sides[np.concatenate([no_ints(), *rows])]


def _loading(case: LoadCase, sets: _SetBuilder) -> Loading:
    bodies = [(body.values, Selection(elements=body.elements)) for body in case.body_loads]
    # Body loads on the same elements add up, so each keeps a set of its own.
    loads = [Load(*named) for body in bodies for named in sets.gather("load", [body])]
    conditions: list[_ValuesOnSelection] = []
    local_loads: list[_ValuesOnSelection] = []
    if case.point_loads:
        conditions += _at_nodes(case.point_loads.nodes, case.point_loads.forces)
    if table := case.side_loads:
        conditions += _along_sides(sets.mesh, table.sides[~table.local], table.values[~table.local])
        local_loads += _along_sides(
            sets.mesh, table.sides[table.local], table.values[table.local], local=True
        )
    loads += [Load(on, values) for on, values in sets.gather("load", conditions)]
    loads += [Load(on, values, "local") for on, values in sets.gather("load", local_loads)]
    temperatures = tuple(
        replace(each, rise=InterpolatedField("the nodes' temperature", sets.mesh, each.rise))
        if isinstance(each.rise, np.ndarray)
        else each
        for each in case.temperatures
    )
    return Loading(tuple(loads), case.self_weight, case.title, temperatures, case.factors)


def _at_nodes(nodes: Ints, values: Floats) -> Iterator[_ValuesOnSelection]:
    distinct, owner = np.unique(nodes, return_inverse=True)
    total = np.zeros((len(distinct), values.shape[1]))
    np.add.at(total, owner, values)
    for row in np.flatnonzero(total.any(axis=1)).tolist():
        yield tuple(total[row].tolist()), Selection(nodes=distinct[row : row + 1])


def _along_sides(
    mesh: Mesh, pairs: Ints, values: Floats, local: bool = False
) -> Iterator[_ValuesOnSelection]:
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

    for chain in link_sides(sides, mesh.points):
        outer = chain.sides.on_boundary if local else None
        ends = _reversed(total[chain.rows], chain.flipped, outer)
        triple = np.stack([ends[:, 0], ends.mean(axis=1), ends[:, 1]], axis=1)
        xy = start_middle_end(chain.sides, mesh.points)
        for run in smooth_runs(xy, triple):
            fields = tuple(
                as_field(xy[run], triple[run, :, axis]) for axis in range(triple.shape[2])
            )
            yield fields, Selection(sides=chain.sides.nodes[run])


def _reversed(values: Floats, which: Bools, on_boundary: Bools | None) -> Floats:
    """End values of sides, with the sides ``which`` reversed.

    Pass ``on_boundary`` for values in local axes, whose signs depend on the direction of the side.
    """
    turned = values[:, ::-1].copy()
    if on_boundary is not None:
        turned[:, :, 1] *= -1
        turned[~on_boundary, :, 0] *= -1
    return np.where(which[:, None, None], turned, values)
