"""Find and read a problem type's table of meanings: ``TYPE.meanings``, in TOML."""

import os
import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import get_args

from gidcompat.formats.gid.project.contents import GidProject
from gidcompat.formats.gid.project_meaning.meanings import (
    ConditionMeaning,
    ConditionRole,
    Meanings,
    Per,
    Term,
    When,
)
from gidcompat.formats.gid.project_meaning.project_materials import CONDUCTING, ELASTIC, OPTIONAL
from gidcompat.formats.problem.toml_document import load_toml
from gidcompat.formats.problem.toml_entry import Entry
from gidcompat.model.analysis_types import ANALYSIS_TYPES

ENDING, FOLDER_VARIABLE = ".meanings", "GIDCOMPAT_MEANINGS"
_OUR_TABLES = Path(__file__).with_name("tables")
_VERSION = re.compile(r"(?i)[ _-]*v?[0-9][0-9._]*$")


def type_name(project: GidProject) -> str:
    """Its problem type, without the folders that GiD may put before it."""
    return re.split(r"[/\\]", project.problem_type)[-1].removesuffix(".gid")


def own_table(project: GidProject) -> Path | None:
    """The user's for this problem type, or else ours. The name may leave out a version."""
    name, folder = type_name(project).casefold(), project.path.resolve().parent
    shared = map(Path, filter(None, os.environ.get(FOLDER_VARIABLE, "").split(os.pathsep)))
    for place in filter(Path.is_dir, (folder, folder.parent, *shared, _OUR_TABLES)):
        tables = {path.stem.casefold(): path for path in place.glob(f"*{ENDING}")}
        if found := tables.get(name) or tables.get(_VERSION.sub("", name)):
            return found
    return None


def our_tables() -> Iterator[Meanings]:
    return map(read_table, sorted(_OUR_TABLES.glob(f"*{ENDING}")))


def read_table(path: Path) -> Meanings:
    """Ours are read once; a user's may change while a script runs."""
    return _read_once(path) if path.parent == _OUR_TABLES else _read(path)


@cache
def _read_once(path: Path) -> Meanings:
    return _read(path)


def _read(path: Path) -> Meanings:
    root = load_toml(path)
    flat = ("title", "case", "temperature", "self_weight", "unit_thickness", "gravity")
    root.allow(*flat, "analysis", "material", "conditions", "adapt")
    root["analysis"].allow(*ANALYSIS_TYPES)
    analyses = {ANALYSIS_TYPES[name]: entry for name, entry in root["analysis"].table().items()}
    if not analyses:
        raise root["analysis"].mismatch("a table of analyses, each with when it applies")
    kind = next(iter(analyses))
    if any(other.components != kind.components for other in analyses):
        raise root["analysis"].error("mixes elasticity and conduction, which need a table each")
    material = root["material"]
    material.allow(*(ELASTIC + OPTIONAL if kind.is_elastic else CONDUCTING))
    for key in ELASTIC[:2] if kind.is_elastic else CONDUCTING[:1]:
        _term(material[key])
    rows, adapt = root["conditions"].one_or_more(), root["adapt"]
    adapt.allow("when", "eta", "accuracy", "strategy", "element", "min_size", "max_size")
    return Meanings(
        path.stem,
        {analysis.name: _when(entry) or {} for analysis, entry in analyses.items()},
        {key: _term(entry) for key, entry in material.table().items()},
        tuple(rule for row in rows for rule in _rules(row, kind.components)),
        _when(root["self_weight"]),
        root["title"].text(""),
        root["case"].text(""),
        root["temperature"].text(""),
        root["unit_thickness"].flag(),
        root["gravity"].number(1),
        is_table=True,
        adapt_when=_when(adapt["when"]),
        adapt={key: entry.text() for key, entry in adapt.table().items() if key != "when"},
    )


def _rules(row: Entry, components: int) -> Iterator[ConditionMeaning]:
    lists = ("values", "fixed", "between", "end_values", "unused")
    row.allow("name", "is", "when", "angle", "axes", "per", *lists)
    role = row["is"].choice(get_args(ConditionRole))
    axes = row["axes"].choice(("global", "local", "element")) if row["axes"] else "global"

    def terms(key: str, count: int, needed: bool = False) -> tuple[Term, ...]:
        what = f"a list of {count} fields or numbers"
        return tuple(map(_term, row[key].items(what, count, count))) if row[key] or needed else ()

    for name in row["name"].one_or_more() or [row["name"]]:
        yield ConditionMeaning(
            name.text(),
            role,
            terms("values", components, needed=role in ("spring", "load")),
            _when(row["when"]) or {},
            terms("fixed", components),
            _term(row["angle"]) if row["angle"] else 0.0,
            axes != "global",
            axes == "element",
            row["per"].choice(get_args(Per)) if row["per"] else None,
            terms("between", 4, needed=bool(row["end_values"])),
            terms("end_values", components, needed=bool(row["between"])),
            tuple(item.text() for item in row["unused"].one_or_more()),
        )


def _term(entry: Entry) -> Term:
    return entry.value if isinstance(entry.value, str) else entry.number()


def _when(entry: Entry) -> When | None:
    """``true``, or a table of fields and their values."""
    if not isinstance(entry.value, dict):
        return {} if entry.flag() else None
    return {name: str(value.value) for name, value in entry.table().items()}
