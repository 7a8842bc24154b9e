"""Follow the statements of a ``.geo`` file. They can only draw, and their work is bounded."""

from collections.abc import Sequence
from pathlib import Path, PureWindowsPath
from typing import Any

from gidcompat.formats.drawing.sketch import Label
from gidcompat.formats.gmsh.geo_kernel.entities import Entities
from gidcompat.formats.gmsh.geo_language.commands import DIMENSIONS, Commands
from gidcompat.formats.gmsh.geo_language.definitions import define, define_group, mesh_size
from gidcompat.formats.gmsh.geo_language.expressions import check_span, unread
from gidcompat.formats.gmsh.geo_language.options import GeoOptions
from gidcompat.formats.gmsh.geo_language.syntax import TOO_DEEP, Statement, Term, read_statements
from gidcompat.formats.gmsh.physical_groups import PhysicalGroup
from gidcompat.formats.text.decoding import Text, read_text
from gidcompat.model.errors import FormatError, StrPath, warn

_MAX_INCLUDES = 100


class _ExitStatement(Exception):
    """The file says to read no further."""


class Script:
    """What a file has drawn and set."""

    def __init__(self, text: Text) -> None:
        self.entities, self.options = Entities(), GeoOptions()
        self.group_labels: dict[PhysicalGroup, Label] = {}
        self._commands = Commands(self.entities, self.options)
        self.variables = self._commands.variables
        self._macros: dict[str, tuple[Sequence[Statement], StrPath]] = {}
        self._hints: dict[str, Label] = {}
        self._included: dict[Path, list[Statement]] = {}
        self._folder = Path(text.path).resolve().parent
        self._place: tuple[StrPath, int] = text.path, 1
        self.entities.steps -= len(text.content)  # so only repetition can reach the limit
        try:
            self._follow(read_statements(text), text.path)
        except _ExitStatement:
            pass
        except RecursionError:
            raise FormatError(TOO_DEEP, *self._place) from None
        except FormatError as error:
            raise error if error.path else FormatError(error.cause, *self._place) from None

    def note_hints(self) -> None:
        if self._hints:
            first = next(iter(self._hints.values()))
            cause = (
                f"meshing hints are passed over ({', '.join(self._hints)}): gidcompat makes its "
                "own triangles; to keep Gmsh's mesh, use its .msh file"
            )
            warn(cause, first.path, first.line)

    def _follow(self, statements: Sequence[Statement], path: StrPath) -> None:
        self.entities.spend(1 + len(statements))
        for form, parts, line in statements:
            self._place = path, line
            getattr(self, f"_{form}")(*parts)

    def _define(
        self, word: str, naming: list[Any], operator: str, values: list[Any], addition: str = ""
    ) -> None:
        if addition:
            raise unread(f"{word} with {addition}")
        variables, listed = self.variables, Term("list", tuple(values))
        if word.startswith("Physical"):
            if (kind := word.split()[1]) not in DIMENSIONS:
                warn(f"{word} is passed over: a plane body has no volumes", *self._place)
                return
            names, tags = list(map(variables.value, naming)), self._tags(kind, values)
            group = define_group(self.entities, DIMENSIONS[kind], names, operator, tags)
            label = Label(f"{word} {repr(group.name) if group.name else group.tag}", *self._place)
            self.group_labels[group] = label
            return
        tags = variables.tags(Term("list", tuple(naming)))
        if len(tags) != 1 or operator != "=" or tags[0] < 0:
            raise FormatError(f"write it as {word}(tag) = {{...}};")
        if word.startswith("Boolean"):
            self._commands.boolean(word, values, tags[0])
        else:
            name = f"{word} {tags[0]}" if Entities.is_known_tag(tags[0]) else word
            define(
                self.entities, word, tags[0], variables.numbers(listed), Label(name, *self._place)
            )

    def _tags(self, kind: str, values: list[Any]) -> list[int]:
        if values == [Term("all", ())]:
            return sorted(self.entities.by_tag[DIMENSIONS[kind]])
        return self.variables.tags(Term("list", tuple(values)))

    def _embed(self, word: str, tags: Term, surfaces: Term) -> None:
        if word not in ("Point", "Line", "Curve"):
            raise unread(f"{word} In Surface")
        for surface in self._commands.named("Surface", surfaces):
            surface.embedded += self._commands.named(word, tags)

    def _size(self, tags: Term, size: Any) -> None:
        known, value = self.entities.by_tag[0], mesh_size(self.variables.number(size))
        for tag in self._tags("Point", [tags]):
            if abs(tag) in known:
                known[abs(tag)].size = value
            else:
                self._hint("sizes at points that are not defined")

    def _evaluate(self, command: Term) -> None:
        self._commands.carry_out(*command.parts)

    def _for(self, name: Term | None, limits: list[Any], body: list[Statement]) -> None:
        path = self._place[0]
        first, last, step = [*map(self.variables.number, limits), 1.0][:3]
        check_span(first, last, step)
        value = first
        while value <= last if step > 0 else value >= last:
            if name:
                self.variables.assign(name, "=", value)
            self._follow(body, path)
            value = (self.variables.number(name) if name else value) + step
        if name:
            self.variables.assign(name, "=", value)

    def _if(self, *branches: Any) -> None:
        """Conditions and their blocks by turns, and perhaps a last block for ``Else``."""
        while len(branches) > 1 and not self.variables.number(branches[0]):
            branches = branches[2:]
        if branches:
            self._follow(branches[:2][-1], self._place[0])

    def _macro(self, name: Term, body: list[Statement]) -> None:
        self._macros[self._macro_name(name)] = body, self._place[0]

    def _call(self, term: Term) -> None:
        if (name := self._macro_name(term)) not in self._macros:
            raise FormatError(f"the macro {name!r} is not defined")
        self._follow(*self._macros[name])

    def _macro_name(self, term: Term) -> str:
        return self.variables.name(term) if term.form == "name" else self.variables.text(term)

    def _constants(self, *constants: list[Any]) -> None:
        for place, default in constants:
            name = self.variables.name(place.parts[0] if place.form == "index" else place)
            if name not in self.variables.values:
                self.variables.assign(place, "=", default)

    def _assign(self, place: Term, operator: str, value: Any = 1.0) -> None:
        if place.form != "name" or "." not in (name := self.variables.name(place)):
            self.variables.assign(place, operator, value)
            return

        def number() -> float:
            self.variables.assign(place, operator, value)
            return self.variables.number(place)

        if self.options.set(name, number):
            self._hint(name)

    def _keyword(self, word: str, argument: Any = None) -> None:
        match word:
            case "SetFactory":
                kernel = self.variables.text(argument)
                self.entities.opencascade = kernel == "OpenCASCADE"
                if kernel not in ("OpenCASCADE", "Built-in", "Gmsh"):
                    cause = f'there is no factory {kernel!r}, so, as in Gmsh, "Built-in" is used'
                    warn(f'{cause}; the other is spelled "OpenCASCADE"', *self._place)
            case "Include" | "Merge":
                self._include(word, self.variables.text(argument))
            case "SetOrder":
                self.options.set("Mesh.ElementOrder", lambda: self.variables.number(argument))
            case "Error":
                raise FormatError(
                    f"the file stops with an Error: {self.variables.text(argument)!r}"
                )
            case "Exit" | "Abort":
                raise _ExitStatement
            case "Delete Physicals":
                self.entities.groups.clear()
            case "Delete All":
                self.entities.clear()
            case _:
                self._commands.coherence()

    def _include(self, word: str, name: str) -> None:
        """Only from the file's own folder or below, so that a file cannot pry into others."""
        if word == "Merge" and not name.lower().endswith((".geo", ".opt")):
            raise unread(f"Merge of {name!r}")
        path = Path(self._place[0]).parent / name.replace("\\", "/")
        if (
            "\0" in name
            or PureWindowsPath(name).anchor
            or not path.resolve().is_relative_to(self._folder)
        ):
            raise FormatError(f"{word} names {name!r}, outside this file's folder: copy it there")
        if not path.is_file():
            raise FormatError(f"{word} names {name!r}, which is not a file")
        if path not in self._included:
            if len(self._included) == _MAX_INCLUDES:
                raise FormatError(f"a .geo file may include {_MAX_INCLUDES} others at most")
            self._included[path] = read_statements(text := read_text(path))
            self.entities.steps -= len(text.content)
        self._follow(self._included[path], path)

    def _hint(self, word: str) -> None:
        self._hints.setdefault(word, Label(word, *self._place))

    def _action(self, *_: str) -> None:
        """Printing, saving and the like are not done."""

    def _unread(self, word: str) -> None:
        raise unread(" ".join(word.split()))

    _foreign = _unread
