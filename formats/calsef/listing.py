"""The listing ``NAME.res``: a model and its solution for people, in a layout that reads back."""

from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any, get_args

import numpy as np
import pyparsing as pp

from gidcompat.formats.calsef import deck_grammar, section_writer
from gidcompat.formats.calsef.deck_grammar import COMMENT
from gidcompat.formats.calsef.model_builder import build_model
from gidcompat.formats.calsef.parsed_sections import Section, Sections
from gidcompat.formats.convert.as_mesh_or_results import Data
from gidcompat.formats.numeric.format_table import Fortran, Integers, fortran
from gidcompat.formats.text.atomic_write import Files
from gidcompat.formats.text.decoding import read_text
from gidcompat.formats.text.grammar import file_end, gap, keyword, number, parse
from gidcompat.formats.text.grammar import rows as number_rows
from gidcompat.model.analysis_types import SCALAR
from gidcompat.model.arrays import Floats, positions
from gidcompat.model.elements.material_zones import cut_by_material
from gidcompat.model.errors import FormatError, StrPath
from gidcompat.model.loading.conditions import LoadCase, PointLoads
from gidcompat.model.model import Model
from gidcompat.model.results.solution import InterfaceStresses, Smoothing, Solution

BANNER = "GIDCOMPAT LISTING"


@dataclass(frozen=True)
class _NodalTable:
    """A nodal array of the Solution."""

    name: str
    scalar_name: str  # the first release had the elastic name for both, which is still read
    field: str
    elastic_labels: str  # of the columns
    scalar_labels: str
    sparse: bool = False  # rows of zeros are left out

    def title(self, model: Model) -> str:
        return self.name if model.analysis_type.is_elastic else self.scalar_name

    def labels(self, model: Model) -> list[str]:
        return (
            self.elastic_labels if model.analysis_type.is_elastic else self.scalar_labels
        ).split()


_TABLES = (
    _NodalTable("DISPLACEMENTS", "VALUES", "displacements", "X Y", "VALUE"),
    _NodalTable("NODAL_LOADS", "NODAL_LOADS", "loads", "X Y", "LOAD", sparse=True),
    _NodalTable("REACTIONS", "REACTIONS", "reactions", "X Y", "REACTION", sparse=True),
    _NodalTable("STRESSES", "FLUXES", "stresses", "XX YY XY ZZ", "FLUX-X FLUX-Y"),
)
# Each material's own, at the nodes where several meet.
_INTERFACES = replace(_TABLES[-1], name="INTERFACE_STRESSES", scalar_name="INTERFACE_FLUXES")
_ID_WIDTH, _WIDTH = 10, 16


def listing_files(path: Path, data: Data) -> Files:
    if not isinstance(data, Solution):
        raise FormatError("a listing holds a solution, which gidcompat solve makes")
    return {path: listing_content(data)}


def listing_content(solution: Solution) -> section_writer.Pieces:
    """The model with every digit, as in a deck, and then seven digits of each case's results."""
    model = solution.model
    yield f"{BANNER}\n$ The model comes first, as in a deck. Each RESULTS section is a load case.\n"
    if numbers := section_writer.unwritable_cases(model):
        yield "$ A load case with body loads is given as its nodal forces.\n"
        cases = list(model.load_cases)
        for case in numbers:
            cases[case] = _as_nodal_forces(cases[case], solution.loads[case])
        model = replace(model, load_cases=tuple(cases))
    if not section_writer.has_materials(model):
        yield "$ A material varies with position, so the materials are left out.\n"
    yield section_writer.heading(model)
    yield from section_writer.geometry(model)
    yield from section_writer.own_sections(model)
    yield f"SMOOTHING: {solution.smoothing}\n"
    for case in range(len(model.load_cases)):
        yield from _results(solution, case)
    yield "END_LISTING\n"


def read_listing(path: StrPath) -> Solution:
    text = deck_grammar.join_continued(read_text(path))
    sections = Sections(text, tuple(parse(_grammar(), text)))
    model = build_model(sections, SCALAR if "SCALAR" in sections else None)
    cases = [sections.inside(section) for section in sections.named("RESULTS")]
    if len(cases) != len(model.load_cases):
        cause = f"there are {len(model.load_cases)} load cases, but results for {len(cases)}"
        raise text.error(cause, len(text.content))
    tables: dict[str, Any] = {
        t.field: np.stack([_nodal(case, t, model) for case in cases]) for t in _TABLES
    }
    return Solution(
        model,
        **tables,
        strain_energy=np.array([case.named("ENERGY")[0].body[0] for case in cases]),
        smoothing=sections.named("SMOOTHING")[0].body[0],
        interfaces=_interfaces(cases, model),
    )


def _as_nodal_forces(case: LoadCase, forces: Floats) -> LoadCase:
    nodes = np.flatnonzero(forces.any(axis=1))
    loads = PointLoads(nodes, forces[nodes])
    return LoadCase(case.title, point_loads=loads, temperatures=case.temperatures)


def _results(solution: Solution, case: int) -> section_writer.Pieces:
    model = solution.model
    yield f"RESULTS\nTITLE: {deck_grammar.quoted(model.load_cases[case].title)}\n"
    yield _equilibrium(solution, case)
    energy = "STRAIN_ENERGY" if model.analysis_type.is_elastic else "ENERGY"
    yield f"{energy}: {fortran(solution.strain_energy[case])}\n"
    yield f"$ POTENTIAL ENERGY: {fortran(solution.potential_energy[case])}\n"
    for table in _TABLES:
        values = getattr(solution, table.field)[case]
        shown = values.any(axis=1) if table.sparse else slice(None)
        labels = "NODE".rjust(_ID_WIDTH - 2) + _columns(table.labels(model))
        ids = Integers(model.mesh.node_ids[shown], _ID_WIDTH)
        yield from section_writer.table(
            table.title(model), labels, ids, Fortran(values[shown], _WIDTH)
        )
    if sides := solution.interfaces:
        yield from section_writer.table(
            _INTERFACES.title(model),
            "NODE".rjust(_ID_WIDTH - 2)
            + "MATERIAL".rjust(_ID_WIDTH)
            + _columns(_INTERFACES.labels(model)),
            Integers(model.mesh.node_ids[sides.nodes], _ID_WIDTH),
            Integers(np.array(section_writer.material_ids(model))[sides.materials], _ID_WIDTH),
            Fortran(sides.stresses[case], _WIDTH),
        )
    yield "END_RESULTS\n"


def _equilibrium(solution: Solution, case: int) -> str:
    model = solution.model
    loads, reactions = (
        model.analysis_type.resultant(forces[case], model.mesh.points)
        for forces in (solution.loads, solution.reactions)
    )
    sums = {"LOADS": loads, "REACTIONS": reactions, "IMBALANCE": loads + reactions}
    rows = {
        "EQUILIBRIUM": ["X", "Y", "MOMENT AT 0, 0"][: len(loads)] if len(loads) > 1 else ["SUM"]
    }
    rows |= {name: list(map(fortran, values)) for name, values in sums.items()}
    return "".join(f"$ {name:<12}{_columns(words)}\n" for name, words in rows.items())


def _columns(words: list[str]) -> str:
    return "".join(word.rjust(_WIDTH) for word in words)


def _nodal(case: Sections, table: _NodalTable, model: Model) -> Floats:
    section: Section = case.named(table.name)[0]
    rows, mesh, width = section.body[0], model.mesh, len(table.labels(model))
    numbers = rows.finite(rows.table(1 + width, table.name), "a value")
    nodes = rows.look_up(mesh.node_ids, rows.ids(numbers[:, 0], "node"), "node")
    if not table.sparse and len(nodes) != mesh.node_count:
        cause = f"{table.name} has {len(nodes)} rows, but there are {mesh.node_count} nodes"
        raise case.text.error(cause, section.start)
    values = np.zeros((mesh.node_count, width))
    values[nodes] = numbers[:, 1:]
    return values


def _interfaces(cases: list[Sections], model: Model) -> InterfaceStresses | None:
    """None if the listing has no such tables, as in the first release."""
    tables = [rows for case in cases if (rows := case.rows(_INTERFACES.name))]
    if not tables:
        return None
    zones, count = cut_by_material(model.mesh), len(model.materials)
    width, name = len(_INTERFACES.labels(model)), _INTERFACES.title(model)
    stresses = np.full((len(cases), len(zones.origins), width), np.nan)
    for own, rows in zip(stresses, tables, strict=False):
        numbers = rows.finite(rows.table(2 + width, name), "a value")
        nodes = positions(model.mesh.node_ids, numbers[:, 0].astype(np.int64))
        ids = np.array([material.id for material in model.materials])
        materials = positions(ids, numbers[:, 1].astype(np.int64))
        copies = positions(zones.origins * count + zones.materials, nodes * count + materials)
        if (wrong := np.minimum(copies, materials) < 0).any():
            raise rows.error(int(wrong.argmax()), "no element of this material has this node")
        own[copies] = numbers[:, 2:]
    sides = InterfaceStresses.of(zones, stresses)
    if sides and np.isnan(sides.stresses).any():
        raise tables[-1].error(-1, f"{name} lacks a row for some node or load case")
    return sides


@cache
def _grammar() -> pp.ParserElement:
    def labelled(name: str, label: str, value: pp.ParserElement) -> pp.ParserElement:
        return deck_grammar.section(
            name, keyword(label).suppress() - value - deck_grammar.end_of_line()
        )

    smoothings = pp.MatchFirst(map(keyword, get_args(Smoothing))).set_name("a smoothing")
    energy = pp.MatchFirst(
        labelled("ENERGY", f"{word} :", number()) for word in ("STRAIN_ENERGY", "ENERGY")
    ).set_name("STRAIN_ENERGY")
    tables = [*map(_table, _TABLES), pp.Opt(_table(_INTERFACES))]
    return (
        gap(COMMENT)
        + deck_grammar.line(BANNER)
        + pp.ZeroOrMore(
            deck_grammar.model_section()
            | deck_grammar.section("SCALAR", deck_grammar.line("SCALAR"))
        )
        + labelled("SMOOTHING", "SMOOTHING :", smoothings)
        + pp.ZeroOrMore(
            deck_grammar.block("RESULTS", pp.And([deck_grammar.title(), energy, *tables]))
        )
        + deck_grammar.line("END_LISTING")
        + file_end()
    )


def _table(table: _NodalTable) -> pp.ParserElement:
    """Under either of its names."""
    line, names = deck_grammar.line, dict.fromkeys([table.name, table.scalar_name])
    spellings = (line(name) - number_rows(COMMENT) - line(f"END_{name}") for name in names)
    return deck_grammar.section(table.name, pp.MatchFirst(spellings).set_name(table.name))
