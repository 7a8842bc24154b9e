"""Read the ``.inp`` problem file of the linel_T course code, with its Gmsh mesh or geometry."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from gidcompat.formats.convert.named_sets import EMPTIED_GROUPS, PLACE_KINDS, NamedSets
from gidcompat.formats.gid.companion_files import existing
from gidcompat.formats.gmsh.geo_reader import load_geo
from gidcompat.formats.gmsh.msh_reader import load_msh
from gidcompat.formats.gmsh.physical_groups import CURVE, POINT, SURFACE, PhysicalGroup
from gidcompat.formats.teaching.inp_syntax import Record, read_records
from gidcompat.formats.text.decoding import read_text
from gidcompat.formats.text.did_you_mean import suggestion
from gidcompat.model.adapt_settings import TriangleKind
from gidcompat.model.analysis_types import Analysis
from gidcompat.model.errors import FormatError, StrPath, warn
from gidcompat.model.materials import Material
from gidcompat.model.problem import Load, Loading, Problem, Support

_ANALYSES: Mapping[str, Analysis] = {"PLANESTRESS": "plane_stress", "PLANESTRAIN": "plane_strain"}
_NORMAL = 0


@dataclass(frozen=True)
class _GmshDomain:
    places: NamedSets
    names: Mapping[PhysicalGroup, str]
    element: TriangleKind = "T3"

    def sets(self, record: Record, *dimensions: int) -> list[str]:
        """The sets that a record's ELSET names."""
        word = record.word("ELSET")
        fitting = [group for group in self.names if group.dimension in dimensions]
        found = [self.names[group] for group in fitting if group.answers_to([word])]
        wanted = " or ".join(PLACE_KINDS[dimension] for dimension in dimensions)
        where = Path(str(self.places.domain.path)).name
        if self.places.are_emptied:
            raise record.error(f"ELSET={word} is empty: {EMPTIED_GROUPS}")
        if not found:
            hint = suggestion(word, (group.name or str(group.tag) for group in fitting))
            raise record.error(f"ELSET={word} is no physical {wanted} of {where}{hint}")
        if not all(map(self.places.kind, found)):
            raise record.error(f"ELSET={word} is not on the body that {where} describes")
        if len(found) > 1:
            warn(f"ELSET={word} acts on {' and on '.join(found)}", record.path, record.line)
        return found


def read_inp(path: StrPath) -> Problem:
    """``NAME.inp`` on ``NAME.msh`` or, where there is none, on ``NAME.geo``."""
    text = read_text(path)
    blocks = read_records(text)
    for name in ("ANALYSIS", "MATERIAL", "SOLID"):
        if not blocks[name]:
            raise text.error(f"the file has no *{name} block with values", len(text.content))
    analysis = _analysis(Record.join(blocks["ANALYSIS"]))
    material = _material(Record.join(blocks["MATERIAL"]), analysis)
    body = _body(Path(path), [record.word("ELSET") for record in blocks["SOLID"]])
    for record in blocks["SOLID"]:
        body.sets(record, SURFACE)
    body.places.assign([0] * len(body.places.domain.materials))
    return Problem(
        body.places.domain,
        (material,),
        analysis,
        tuple(support for record in blocks["DBC"] for support in _supports(record, body)),
        loadings=(Loading(tuple(each for row in blocks["TBC"] for each in _loads(row, body))),),
        element=body.element,
    )


def _analysis(record: Record) -> Analysis:
    kind = re.sub(r"[\s_-]", "", record.word("TYPE").upper())
    if kind not in _ANALYSES:
        raise record.error(f"TYPE cannot be {kind}{suggestion(kind, _ANALYSES)}")
    return _ANALYSES[kind]


def _material(record: Record, analysis: Analysis) -> Material:
    if "TYPE" in record.values and record.word("TYPE").upper() != "ISOTROPIC":
        raise record.error("only TYPE=ISOTROPIC materials can be used")
    material = Material(record.number("YOUNG"), record.number("POISSON"))
    if fault := material.fault(analysis):
        raise record.error(f"the material {fault}")
    return material


def _body(path: Path, solid: list[str]) -> _GmshDomain:
    if mesh_path := existing(path.with_suffix(".msh")):
        mesh, names = load_msh(mesh_path, solid)
        return _GmshDomain(NamedSets(mesh), names)
    if geo_path := existing(path.with_suffix(".geo")):
        geometry, names, element = load_geo(geo_path, solid)
        return _GmshDomain(NamedSets(geometry), names, element)
    raise FormatError(f"needs {path.stem}.msh or {path.stem}.geo beside it", path)


def _direction(record: Record, *allowed: int) -> int:
    if (direction := record.number("DIR")) not in allowed:
        raise record.error(f"DIR must be {' or '.join(map(str, allowed))}, not {direction:g}")
    return int(direction)


def _supports(record: Record, body: _GmshDomain) -> Iterator[Support]:
    value = record.number("VAL")
    values = (value, None) if _direction(record, 1, 2) == 1 else (None, value)
    return (Support(on, values) for on in body.sets(record, POINT, CURVE))


def _loads(record: Record, body: _GmshDomain) -> Iterator[Load]:
    value, direction = record.number("VAL"), _direction(record, _NORMAL, 1, 2)
    if direction == _NORMAL:  # (dy, -dx) points to the right of the line
        return (Load(on, (-value, 0.0), "drawn") for on in body.sets(record, CURVE))
    values = (value, 0.0) if direction == 1 else (0.0, value)
    return (Load(on, values) for on in body.sets(record, POINT, CURVE))
