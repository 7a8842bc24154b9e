"""Calsef's input deck, ``NAME.cal``."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain
from pathlib import Path

import pyparsing as pp

from gidcompat.formats.calsef import deck_grammar, foreign_sections, section_writer
from gidcompat.formats.calsef.model_builder import build_model
from gidcompat.formats.calsef.parsed_sections import Sections
from gidcompat.formats.convert.as_mesh_or_results import Data, model_of
from gidcompat.formats.text.atomic_write import Files, write_file
from gidcompat.formats.text.decoding import Text, excerpt, read_text
from gidcompat.formats.text.grammar import parse
from gidcompat.model.errors import FormatError, StrPath
from gidcompat.model.materials import Material, material_values
from gidcompat.model.model import Model
from gidcompat.model.problem import Problem

_BANNER = "CALSEF: PROGRAM FOR STRUCTURAL ANALYSIS\n"
_WARNING = "\n$ WARNING: "
_RULE = "$" + "-" * 53 + "\n"
_LINES_BEFORE_GEOMETRY = 47  # which puts the first element on line 51, as Calsef 2001 did


def read_deck(path: StrPath) -> Model:
    """Read a deck. Sections that are not ours are kept in ``Model.foreign``, and never guessed."""
    text = deck_grammar.join_continued(read_text(path))
    try:
        sections = _sections(deck_grammar.own_deck(), text)
        _check_order(sections)
        _pass_on_warnings(text)
        return _model(sections)
    except FormatError:
        foreign_sections.refuse_misspelling(text)
        # Among words that we do not know, even our keywords may head rows of another layout.
        if not foreign_sections.seems_foreign(text):
            raise
    return _model(_sections(deck_grammar.foreign_deck(), text))


def _pass_on_warnings(text: Text) -> None:
    """The problem type's template tells in a comment what it could not put into the deck."""
    start = text.content.rfind("\nEND_GEOMETRY")  # from the end, as most of a deck is before it
    while (start := text.content.find(_WARNING, start + 1)) >= 0:
        text.warn(text.rest_of_line(start + len(_WARNING)), start + 1)


def deck_files(path: Path, data: Data) -> Files:
    return {path: deck_content(model_of(data), path)}


def write_deck(path: StrPath, model: Model) -> None:
    write_file(path, deck_content(model, path))


def deck_fault(content: Model | Problem) -> str | None:
    """Why a deck cannot hold this model, if so. A problem's body loads are checked once meshed."""
    if not content.analysis_type.is_elastic:
        return "a deck cannot hold a scalar problem"
    if any(material.varies for material in content.materials):
        return "a deck cannot hold a material that varies with position"
    if isinstance(content, Problem):
        return None
    if section_writer.unwritable_cases(content):
        return "a deck cannot hold body loads other than self weight"
    if len({block.degree for block in content.mesh.blocks}) > 1:
        return "a deck cannot hold linear and quadratic elements together"
    return None


def deck_content(model: Model, path: StrPath | None = None) -> Iterator[str | bytes]:
    """The text of a deck, in pieces. ``path`` is named if the model does not fit in one."""
    if fault := deck_fault(model):
        raise FormatError(fault, path)
    before = "".join(kept.text for kept in model.foreign if kept.before_geometry)
    after = [kept.text for kept in model.foreign if not kept.before_geometry]
    own = not model.foreign or _says_more_than_trailer(model)
    head = _BANNER if before else _RULE + _BANNER + _RULE
    head += (section_writer.heading(model) if own else "") + before
    return chain(
        [head + "$\n" * (_LINES_BEFORE_GEOMETRY - head.count("\n"))],
        section_writer.geometry(model),
        section_writer.own_sections(model) if own else (),
        after,
        ["END_CALSEF\n"] if own else (),
        [_trailer(model, own)],
    )


def _sections(grammar: pp.ParserElement, text: Text) -> Sections:
    sections = Sections(text, tuple(parse(grammar, text)))
    if "GEOMETRY" in sections:
        return sections
    from gidcompat.formats.calsef.lists_without_keyword import with_found_geometry

    return with_found_geometry(sections)


def _model(sections: Sections) -> Model:
    model = build_model(sections)
    return (
        replace(model, foreign=foreign_sections.kept_sections(sections))
        if "" in sections
        else model
    )


def _check_order(sections: Sections) -> None:
    """Our sections count only in a deck that is evidently ours, and whole."""
    text, names = sections.text, [section.name for section in sections.items]
    ours = set(names) - {"", *deck_grammar.ATTESTED}
    if ours and "" in sections:
        foreign_sections.refuse_misspelling(text)
        if not ({"MATERIALS", "END_CALSEF"} <= ours and any(foreign_sections.unknown_words(text))):
            start = sections.named("")[0].start
            cause = f"expected a section, but found {excerpt(text.rest_of_line(start))}"
            raise text.error(cause, start)
    if close := sections.only("END_CALSEF"):
        for late in sections.items[names.index(close.name) + 1 :]:
            if late.name in ours:
                raise text.error(f"{late.name} comes after END_CALSEF", late.start)
    elif ours and "Identifier" not in sections:
        raise text.error("the file ends before END_CALSEF: it may be truncated", len(text.content))


def _says_more_than_trailer(model: Model) -> bool:
    tables = (model.restraints, model.springs, model.side_springs, model.settings)
    loads = (case.self_weight or case.point_loads or case.side_loads for case in model.load_cases)
    varied = (
        section_writer.has_materials(model)
        and len({material_values(m) for m in model.materials}) > 1
    )
    names = (model.title, model.probes, model.sections, *(each.name for each in model.materials))
    expands = any(isinstance(each, Material) and each.expands for each in model.materials)
    beyond = expands or model.is_heated or not _suits_amg(model)
    return any(tables) or any(loads) or varied or any(names) or beyond


def _suits_amg(model: Model) -> bool:
    """Whether a trailer could describe it. AMG v1.0 knows only isotropic, plane bodies."""
    is_orthotropic = any(isinstance(m, Material) and m.is_orthotropic for m in model.materials)
    return not (is_orthotropic or model.analysis_type.is_revolved)


def _trailer(model: Model, own: bool) -> str:
    mesh, material = model.mesh, model.materials[0]
    if (own and len(model.materials) > 1) or not section_writer.has_materials(model):
        return ""
    if not _suits_amg(model):
        return ""
    young, poisson, thickness, weight = material_values(material)
    values = section_writer.reals(young, poisson, weight, thickness)
    kinds = f"{section_writer.analysis_code(model)} {mesh.degree - 1}"
    return f"Identifier\n{mesh.element_count} {mesh.node_count} {values} {kinds}\n"
