"""GiD's ``.post.lst``: the parts of one model, or one model's meshes through time."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from pathlib import Path, PureWindowsPath
from typing import Any

import pyparsing as pp

from gidcompat.formats.convert.as_mesh_or_results import Data, mesh_of, results_of
from gidcompat.formats.detection import detect
from gidcompat.formats.format_spec import Role
from gidcompat.formats.gid import shared_grammar
from gidcompat.formats.gid.companion_files import existing, find_mesh, stem
from gidcompat.formats.gid.merge_files import in_sequence, merged
from gidcompat.formats.gid.mesh.writer import mesh_content
from gidcompat.formats.gid.results.writer import results_content
from gidcompat.formats.known_formats import FORMATS
from gidcompat.formats.text import grammar
from gidcompat.formats.text.atomic_write import Files
from gidcompat.formats.text.decoding import Text, excerpt, read_text
from gidcompat.model.errors import StrPath
from gidcompat.model.post.post_results import Results

# A list may name a file without its ending.
_ENDINGS = ("", *FORMATS["gid-results"].endings, ".post.bin", *FORMATS["gid-mesh"].endings)


def read_list(path: StrPath) -> Results:
    """The listed results, with their meshes. Under ``Multiple`` each mesh becomes a group."""
    text = read_text(path)
    mode, *entries = grammar.parse(_file(), text)
    listed = dict(_listed(text, entries))
    with_results = {find_mesh(file) for file, has_results in listed.items() if has_results}
    parts = {
        file: _part(file, has_results)
        for file, has_results in listed.items()
        if file not in with_results
    }
    if not parts:
        raise text.error("the list names no results or mesh", len(text.content))
    if mode == "Multiple":
        stems = [stem(file) for file in parts]
        names = stems if len(set(stems)) == len(stems) else map(str, range(1, len(stems) + 1))
        whole = in_sequence(dict(zip(names, parts.values(), strict=True)))
    else:
        whole = merged(list(parts.values()))
    return replace(whole, files=(path, *whole.files))


def list_files(path: Path, data: Data) -> Files:
    """The list, and a results file and a mesh for the whole or for each group."""
    results = replace(results_of(data) or Results(), mesh=mesh_of(data))
    stages = results.mesh.stages if results.mesh else {}
    groups = list(dict.fromkeys([*stages, *(result.group for result in results)])) or [""]
    files: Files = {}
    lines = ["Multiple" if any(groups) else "Single"]
    for number, group in enumerate(groups, 1):
        name = f"{stem(path)}_{number}" if any(groups) else stem(path)
        own = tuple(replace(result, group="") for result in results if result.group == group)
        part = replace(results, results=own, mesh=None)
        files[path.with_name(f"{name}.post.res")] = results_content(part)
        if group in stages:
            files[path.with_name(f"{name}.post.msh")] = mesh_content(
                replace(stages[group], groups={})
            )
        lines.append(f"./{name}.post.res" if name[:1] in "#\"{' " else f"{name}.post.res")
    return {path: [f"{line}\n" for line in lines], **files}


@cache
def _file() -> pp.ParserElement:
    mode = (
        shared_grammar.choice(("Single", "Merge", "Multiple"), "the kind of list")
        - grammar.line_end()
    )
    name = shared_grammar.name("a file name", rf"(?:{shared_grammar.QUOTED})(?=[ \t]*\n)|.*\S")
    entry = pp.Group(shared_grammar.here() + name + grammar.line_end())
    return grammar.gap() + mode + pp.ZeroOrMore(entry) + grammar.file_end()


def _listed(text: Text, entries: list[pp.ParseResults]) -> Iterator[tuple[Path, bool]]:
    """Each file, and whether it holds results rather than a mesh."""
    for offset, name in entries:
        if name.lower().endswith(".grf"):
            text.warn(f"graphs are not read: {excerpt(name, 80)} is left out", offset)
            continue
        file = _find(Path(text.path).parent, name)
        if file is None:
            raise text.error(f"the listed file {excerpt(name, 80)} does not exist", offset)
        role = FORMATS[detect(file)].role
        if not role & (Role.RESULTS | Role.POST_MESH):
            raise text.error(f"{excerpt(name, 80)} is neither GiD results nor a GiD mesh", offset)
        yield file, Role.RESULTS in role


def _find(folder: Path, name: str) -> Path | None:
    """As named; or beside the list, for a project that has moved since the path was written."""
    name = name.replace("\\", "/")
    beside = folder / PureWindowsPath(name).name
    # Merely to look at a network path would contact its host.
    places = [beside] if name.startswith("//") else [folder / name, beside]
    found = (existing(Path(f"{place}{ending}")) for place in places for ending in _ENDINGS)
    return next(filter(None, found), None)


def _read(file: Path) -> Any:
    return FORMATS[detect(file)].read(file)


def _part(file: Path, has_results: bool) -> Results:
    if not has_results:
        return Results(mesh=_read(file), files=(file,))
    results: Results = _read(file)
    if results.mesh is None and (mesh := find_mesh(file)):
        return replace(results, mesh=mesh_of(_read(mesh)), files=(*results.files, mesh))
    return results
