"""Read a model of MAT-fem or MAT-femCal, CIMNE's MATLAB codes for teaching elasticity and heat."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from gidcompat.formats.numeric.parse_block import read_rows
from gidcompat.formats.numeric.plane_coordinates import plane_points
from gidcompat.formats.numeric.rows import Rows
from gidcompat.formats.teaching.matlab_syntax import Variable, read_variables
from gidcompat.formats.text.decoding import Text, read_text
from gidcompat.formats.text.did_you_mean import suggestion
from gidcompat.model.analysis_types import Analysis
from gidcompat.model.arrays import Floats, Ints, norm
from gidcompat.model.elements.element_sides import find_sides
from gidcompat.model.errors import FormatError, StrPath, warn
from gidcompat.model.loading.conditions import BodyLoad, LoadCase, PointLoads, Restraints, SideLoads
from gidcompat.model.loading.merge_restraints import merge_restraints
from gidcompat.model.materials import Conductor, Material
from gidcompat.model.mesh import Block, Mesh, Source
from gidcompat.model.model import Model

_ELASTIC_NUMBERS = ("young", "poiss", "pstrs", "thick", "denss")
_HEAT_NUMBERS = ("kx", "ky", "heat")
_MATRICES = ("coordinates", "elements", "fixnodes", "pointload", "sideload")
_OF_BEAMS_AND_PLATES = ("fixdesp", "uniload")  # names that give away another code of the family
_TITLE = re.compile(r"^%[ \t]*PROBLEM TITLE[ \t]*=(.*)", re.MULTILINE)


@dataclass(frozen=True)
class _File:
    text: Text
    variables: Mapping[str, Variable]

    def error(self, name: str, cause: str) -> FormatError:
        if name in self.variables:
            return FormatError(f"{name} {cause}", self.text.path, self.variables[name].line)
        return self.text.error(
            f"{name} is not given, but a MAT-fem model needs it", len(self.text.content)
        )

    def number(self, name: str, default: float | None = None) -> float:
        value = self.variables[name].value if name in self.variables else default
        if not isinstance(value, float):
            raise self.error(name, "must be one number")
        return value

    def matrix(self, name: str, *widths: int, needed: bool = False) -> tuple[Rows, Floats]:
        rows = self.variables[name].value if name in self.variables else read_rows(self.text, 0, 0)
        if not isinstance(rows, Rows) or (needed and not len(rows)):
            raise self.error(name, "must be a matrix with rows")
        width = int(rows.counts[0]) if len(rows) and rows.counts[0] in widths else widths[0]
        rows.refuse(rows.counts != width, f"this row of {name} needs {width} numbers")
        return rows, rows.finite(rows.values.reshape(-1, width), f"an entry of {name}")


def read_matfem(path: StrPath) -> Model:
    """The model that a ``.m`` file assigns."""
    text = read_text(path)
    file = _File(text, read_variables(text))
    given = {name.lower() for name in file.variables}
    is_heat = bool(given & set(_HEAT_NUMBERS)) and not given & {"young", "pstrs"}
    _check_names(file, _HEAT_NUMBERS if is_heat else _ELASTIC_NUMBERS)
    model = (_heat_model if is_heat else _elastic_model)(file, _mesh(file))
    if fault := model.materials[0].fault(model.analysis):
        line = file.variables["kx" if is_heat else "young"].line
        raise FormatError(f"the material {fault}", path, line)
    title = _TITLE.search(text.content)
    return replace(model, title=title[1].strip() if title else "")


def _elastic_model(file: _File, mesh: Mesh) -> Model:
    analysis = _analysis(file)
    material = Material(
        file.number("young"),
        file.number("poiss"),
        file.number("thick", 1.0 if analysis == "plane_strain" else None),
        file.number("denss", 0.0),
    )
    restraints = _restraints(file, mesh, 2)
    loads = replace(_load_case(file, mesh, 2), self_weight=material.weight != 0)
    return Model(mesh, (material,), analysis, restraints, load_cases=(loads,))


def _heat_model(file: _File, mesh: Mesh) -> Model:
    """Positive fluxes, like the source ``heat``, enter the body."""
    conductor = Conductor(file.number("kx"), file.number("ky"))
    restraints, loads = _restraints(file, mesh, 1), _load_case(file, mesh, 1)
    if heat := file.number("heat", 0.0):
        loads = replace(loads, body_loads=(BodyLoad(np.arange(mesh.element_count), (heat,)),))
    return Model(mesh, (conductor,), "scalar", restraints, load_cases=(loads,))


def _check_names(file: _File, numbers: tuple[str, ...]) -> None:
    for name in _OF_BEAMS_AND_PLATES if "pstrs" not in file.variables else ():
        if name in file.variables:
            cause = "of beams, plates or shells; only plane stress, plane strain and heat are read"
            raise file.error(name, f"shows that this is a MAT-fem model {cause}")
    missing = {name for name in (*numbers, *_MATRICES) if name not in file.variables}
    for name, (value, line) in file.variables.items():
        if name.lower() in missing:
            raise file.error(name, f"must be written {name.lower()}: MATLAB tells the two apart")
        if name not in numbers + _MATRICES and isinstance(value, Rows) and len(value):
            hint = suggestion(name, _MATRICES)
            warn(f"MAT-fem does not use {name}, and it is ignored{hint}", file.text.path, line)


def _analysis(file: _File) -> Analysis:
    if (flag := file.number("pstrs")) not in (0, 1):
        cause = f"pstrs is {flag:g}; as in MAT-fem, anything but 1 means plane strain"
        warn(cause, file.text.path, file.variables["pstrs"].line)
    return "plane_stress" if flag == 1 else "plane_strain"


def _mesh(file: _File) -> Mesh:
    nodes, coordinates = file.matrix("coordinates", 2, 3, needed=True)
    elements, table = file.matrix("elements", 3, 4, needed=True)
    node_ids, ids = np.arange(1, len(nodes) + 1), np.arange(1, len(elements) + 1)
    return Mesh(
        plane_points(nodes, coordinates),
        (Block(elements.look_up(node_ids, elements.integers(table, "a node"), "node", ids)),),
        node_ids,
        ids,
        np.zeros_like(ids),
        source=Source(file.text.path, nodes.lines, elements.lines),
    )


def _nodal(file: _File, name: str, mesh: Mesh, dofs: int) -> tuple[Ints, Floats, Floats]:
    """Rows of node, direction and value: as nodes, unit vectors and vectors.

    A temperature needs no direction, though some files give it one.
    """
    rows, table = file.matrix(name, 3) if dofs == 2 else file.matrix(name, 2, 3)
    if table.shape[1] == 2:
        table = np.insert(table, 1, 1, axis=1)
    nodes = rows.look_up(mesh.node_ids, rows.integers(table[:, 0], "the node"), "node")
    allowed = "1 (x) or 2 (y)" if dofs == 2 else "1, or left out, in a heat model"
    rows.refuse(~np.isin(table[:, 1], range(1, dofs + 1)), f"the direction must be {allowed}")
    directions = np.eye(dofs)[table[:, 1].astype(np.int64) - 1]
    return nodes, directions, directions * table[:, 2:] + 0.0


def _restraints(file: _File, mesh: Mesh, dofs: int) -> Restraints | None:
    """Where a direction is fixed twice, the later value holds."""
    nodes, directions, values = _nodal(file, "fixnodes", mesh, dofs)
    if not len(nodes):
        return None
    return merge_restraints([Restraints(nodes, directions > 0, values, np.zeros(len(nodes)))])


def _load_case(file: _File, mesh: Mesh, dofs: int) -> LoadCase:
    nodes, _, forces = _nodal(file, "pointload", mesh, dofs)
    rows, table = file.matrix("sideload", 2 + dofs)
    pairs = rows.look_up(mesh.node_ids, rows.integers(table[:, :2], "a node"), "node")
    ends = np.repeat(table[:, None, 2:], 2, axis=1)
    real = find_sides(mesh, pairs).exist
    if not real.all():
        i, j = mesh.node_ids[pairs[~real][0]]
        more = f" (and so for {(~real).sum() - 1} more)" if (~real).sum() > 1 else ""
        cause = f"nodes {i} and {j} share no element side; each takes half the load{more}"
        rows.warn(int(real.argmin()), cause)
        halves = norm(np.diff(mesh.points[pairs[~real]], axis=1))[..., None] / 2 * ends[~real]
        nodes = np.concatenate([nodes, pairs[~real].ravel()])
        forces = np.concatenate([forces, halves.reshape(-1, dofs)])
    side_loads = SideLoads(pairs[real], np.zeros(real.sum(), dtype=bool), ends[real])
    return LoadCase(
        point_loads=PointLoads(nodes, forces) if len(nodes) else None,
        side_loads=side_loads if real.any() else None,
    )
