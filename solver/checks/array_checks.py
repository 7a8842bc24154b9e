"""Check the arrays of a model, which may have been built by hand in Python."""

from dataclasses import dataclass
from typing import cast

import numpy as np

from gidcompat.model.arrays import Bools, Floats, Ints
from gidcompat.model.elements.element_kinds import BY_NODE_COUNT
from gidcompat.model.errors import ModelError
from gidcompat.model.index_range import first_outside, out_of_range
from gidcompat.model.loading.conditions import LoadCase
from gidcompat.model.loading.temperatures import Temperature
from gidcompat.model.materials import Material
from gidcompat.model.mesh import Mesh
from gidcompat.model.model import Model

_DTYPE_KINDS = {"integers": "i", "numbers": "fi", "booleans": "b"}


def check_mesh_arrays(mesh: Mesh) -> None:
    """Refuse arrays of the wrong shape, undefined nodes, and coordinates that are not finite."""
    _check_array(mesh, "the mesh's points", mesh.points, "numbers", None, 2)
    for block in mesh.blocks:
        _check_array(mesh, "the mesh's elements", block.nodes, "integers", None, None)
        if block.nodes.shape[1] not in BY_NODE_COUNT:
            raise ModelError("elements must be rows of 3, 4, 6 or 8 nodes", mesh.path)
    if mesh.points.dtype != np.float64 or any(b.nodes.dtype != np.int64 for b in mesh.blocks):
        raise ModelError("the mesh needs 64-bit arrays: make it with Mesh.from_arrays", mesh.path)
    count = sum(map(len, mesh.blocks))
    if not count:
        raise ModelError("the mesh has no elements", mesh.path)
    _check_array(mesh, "the mesh's node_ids", mesh.node_ids, "integers", mesh.node_count)
    _check_array(mesh, "the mesh's element_ids", mesh.element_ids, "integers", count)
    _check_array(mesh, "the mesh's materials", mesh.materials, "integers", count)
    if not np.isfinite(mesh.points).all():
        node = np.argwhere(~np.isfinite(mesh.points))[0, 0]
        raise mesh.node_error(node, "has a coordinate that is not a finite number")
    for block, span in mesh.spans():
        if stray := first_outside(block.nodes, mesh.node_count):
            raise mesh.element_error(
                span.start + stray[0], out_of_range("node", stray[1], mesh.node_count)
            )


def check_material_indices(model: Model) -> None:
    """Refuse an element whose material does not exist."""
    if stray := first_outside(model.mesh.materials, len(model.materials)):
        raise model.mesh.element_error(
            stray[0], out_of_range("material", stray[1], len(model.materials))
        )


def check_conditions(model: Model) -> None:
    """Refuse malformed tables of supports, springs and loads."""
    mesh, c, elastic = model.mesh, model.components, model.analysis_type.is_elastic
    if restraints := model.restraints:
        table = _ConditionRows(mesh, "restraint", restraints.nodes)
        table.column("fixed", restraints.fixed, "booleans", c)
        table.column("values", restraints.values, "numbers", c)
        table.column("angles", restraints.angles, "numbers")
        repeated = np.flatnonzero(np.bincount(restraints.nodes) > 1)
        if len(repeated):
            raise mesh.node_error(repeated[0], "has more than one row of restraints")
    if springs := model.springs:
        table = _ConditionRows(mesh, "spring", springs.nodes)
        table.column("stiffness", springs.stiffness, "numbers", c)
        table.refuse(elastic & (springs.stiffness < 0), "of negative stiffness")
    if foundation := model.side_springs:
        table = _ConditionRows(mesh, "side spring", foundation.sides, width=(2,))
        table.column("stiffness", foundation.stiffness, "numbers", _side_width(mesh), c)
        # A line fitted to a positive formula may dip below zero at one end.
        table.refuse(elastic & (foundation.stiffness.mean(axis=1) < 0), "of negative stiffness")
    if not model.load_cases:
        raise ModelError("the model has no load case", mesh.path)
    for case in model.load_cases:
        _check_load_case(model, case)


def check_displacements(model: Model, displacements: Floats, cases: int | None = None) -> None:
    """Refuse stored displacements that do not fit the model."""
    mesh = model.mesh
    shape = (cases, mesh.node_count, model.components)
    _check_array(mesh, "the displacements", displacements, "numbers", *shape)
    if model.is_heated and len(displacements) != len(model.load_cases):
        raise ModelError("the displacements do not match the heated load cases", mesh.path)
    if not len(displacements):
        raise ModelError("the displacements hold no load case", mesh.path)
    if not np.isfinite(displacements).all():
        node = np.argwhere(~np.isfinite(displacements))[0, 1]
        raise mesh.node_error(node, "has a displacement that is not a finite number")


def _side_width(mesh: Mesh) -> int:
    """Side data are linear, as in a deck, except on elements of a degree that no deck holds."""
    return 2 if mesh.degree <= 2 else mesh.degree + 1


def _check_load_case(model: Model, case: LoadCase) -> None:
    mesh, c, elastic = model.mesh, model.components, model.analysis_type.is_elastic
    if points := case.point_loads:
        _ConditionRows(mesh, "point load", points.nodes).column(
            "forces", points.forces, "numbers", c
        )
    if sides := case.side_loads:
        table = _ConditionRows(mesh, "side load", sides.sides, width=(2,))
        table.column("local", sides.local, "booleans")
        table.column("values", sides.values, "numbers", _side_width(mesh), c)
        if not elastic and sides.local.any():
            raise ModelError("a side load of the scalar problem has no local axes", mesh.path)
    if not elastic and (case.self_weight or case.temperatures):
        raise ModelError("the scalar problem has no self weight or thermal strain", mesh.path)
    for temperature in case.temperatures:
        _check_temperature(model, temperature)
    for load in case.body_loads:
        _check_array(mesh, "a body load's elements", load.elements, "integers", None)
        if stray := first_outside(load.elements, mesh.element_count):
            cause = out_of_range("element", stray[1], mesh.element_count)
            raise ModelError(f"a body load {cause}", mesh.path)
        if len(load.values) != c:
            raise ModelError(f"a body load has {len(load.values)} values, not {c}", mesh.path)


def _check_temperature(model: Model, temperature: Temperature) -> None:
    mesh, every = model.mesh, range(len(model.materials))
    if isinstance(temperature.rise, np.ndarray):
        table = _ConditionRows(mesh, "temperature", np.arange(mesh.node_count))
        table.column("rise", temperature.rise, "numbers")
    chosen = every if temperature.materials is None else temperature.materials
    if stray := first_outside(np.array(chosen), len(every)):
        cause = out_of_range("material", stray[1], len(every))
        raise ModelError(f"a temperature {cause}", mesh.path)
    if not any(cast(Material, model.materials[index]).expands for index in chosen):
        raise ModelError("a temperature needs a material with an expansion", mesh.path)


@dataclass
class _ConditionRows:
    """Rows of a condition, each on a node or on a side."""

    mesh: Mesh
    name: str
    nodes: Ints
    width: tuple[int, ...] = ()

    def __post_init__(self) -> None:
        what = f"the {self.name}s' {'sides' if self.width else 'nodes'}"
        _check_array(self.mesh, what, self.nodes, "integers", None, *self.width)
        if stray := first_outside(self.nodes, self.mesh.node_count):
            cause = out_of_range("node", stray[1], self.mesh.node_count)
            raise ModelError(f"a {self.name} {cause}", self.mesh.path)

    def column(self, name: str, values: np.ndarray, kind: str, *shape: int) -> None:
        _check_array(self.mesh, f"the {self.name}s' {name}", values, kind, len(self.nodes), *shape)
        self.refuse(~np.isfinite(values), "that is not a finite number")

    def refuse(self, faulty: Bools, cause: str) -> None:
        if faulty.any():
            node = self.nodes[np.argwhere(faulty)[0, 0]].flat[0]
            raise self.mesh.node_error(node, f"has a {self.name} {cause}")


def _check_array(mesh: Mesh, what: str, array: object, kind: str, *shape: int | None) -> None:
    """None in ``shape`` allows any length."""
    if not (
        isinstance(array, np.ndarray)
        and array.dtype.kind in _DTYPE_KINDS[kind]
        and array.ndim == len(shape)
        and all(wanted in (None, length) for wanted, length in zip(shape, array.shape, strict=True))
    ):
        lengths = " x ".join("n" if length is None else str(length) for length in shape)
        raise ModelError(f"{what} must be a numpy array of {lengths} {kind}", mesh.path)
