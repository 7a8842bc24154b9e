"""Reading GiD's results format, and the files that it includes."""

import os
from dataclasses import dataclass, field
from pathlib import Path, PureWindowsPath

from gidcompat.formats.gid.companion_files import existing, warn_of_unknown_meshes
from gidcompat.formats.gid.mesh.reader import MeshGroup, join_groups
from gidcompat.formats.gid.results.gauss_and_ranges import RangesTable
from gidcompat.formats.gid.results.grammar import Include, OnGroup, Values, statements
from gidcompat.formats.gid.results.result_builder import Collector
from gidcompat.formats.numeric.parse_block import read_blocks
from gidcompat.formats.text.decoding import Text, excerpt, read_text
from gidcompat.model.errors import FormatError, StrPath, warn
from gidcompat.model.post.post_results import GaussPoints, Results

INCLUDE_DEPTH = 16
REPEATED_INCLUDES = 1000  # times in all that files may be included again
REPEATED_BYTES = 16 << 20  # and their size in all


def read_results(path: StrPath) -> Results:
    """Read a ``.post.res`` file, or any other in its format. It needs no mesh."""
    reader = _IncludeReader(Path(path).absolute().parent.resolve())
    reader.read(path, (Path(path).resolve(),))
    found = reader.collector
    results = Results(
        tuple(found.results),
        tuple(found.declared),
        found.tables,
        join_groups(reader.meshes) if reader.meshes else None,
        (path, *reader.included),
    )
    warn_of_unknown_meshes(results)
    return results


@dataclass
class _IncludeReader:
    root: Path
    collector: Collector = field(default_factory=Collector)
    meshes: list[MeshGroup] = field(default_factory=list)
    included: dict[Path, None] = field(default_factory=dict)  # an ordered set
    repeats: int = 0
    repeated_bytes: int = 0

    def read(self, path: StrPath, chain: tuple[Path, ...]) -> None:
        """``chain`` is this file and those that include it."""
        text = read_text(path)
        found = statements(text)
        blocks = read_blocks(text, (each.block for each in found if isinstance(each, Values)))
        outer_group = self.collector.group
        for statement in found:
            match statement:
                case Values(heading, step, offset):
                    self.collector.add(heading, step, next(blocks), offset)
                case GaussPoints():
                    self.collector.define(statement)
                case RangesTable():
                    self._define_table(text, statement)
                case OnGroup(name):
                    self.collector.group = name or outer_group
                case MeshGroup():
                    self.meshes.append(statement)
                case Include():
                    target = self._target(text, statement, chain)
                    self.read(target, (*chain, target.resolve()))

    def _define_table(self, text: Text, table: RangesTable) -> None:
        if self.collector.tables.get(table.name, table.ranges) != table.ranges:
            warn(f"the ranges table {table.name!r} is defined twice; the last is kept", text.path)
        self.collector.tables[table.name] = table.ranges

    def _target(self, text: Text, include: Include, chain: tuple[Path, ...]) -> Path:
        def refusal(cause: str) -> FormatError:
            return text.error(
                f"cannot include {excerpt(include.name, 80)}: {cause}", include.offset
            )

        wanted = Path(text.path).parent / include.name.replace("\\", "/")
        outside = "it is outside the folder of the results file"
        # Judged by its name first: merely to look at a network path would contact its host.
        if PureWindowsPath(include.name).drive and not wanted.is_relative_to(self.root):
            raise refusal(outside)
        target = existing(wanted)
        real = Path(os.path.realpath(target or wanted))
        if not real.is_relative_to(self.root):
            raise refusal(outside)
        if target is None:
            raise refusal("there is no such file")
        if real in chain:
            raise refusal("it includes itself, in a cycle")
        if len(chain) > INCLUDE_DEPTH:
            raise refusal(f"includes are nested past the limit of {INCLUDE_DEPTH}")
        if real in self.included:
            self.repeats += 1
            self.repeated_bytes += len(read_text(real).content)
            if self.repeats > REPEATED_INCLUDES or self.repeated_bytes > REPEATED_BYTES:
                limit = f"{REPEATED_INCLUDES} times or {REPEATED_BYTES >> 20} MB"
                raise refusal(f"the same files are included again past the limit of {limit}")
        self.included[real] = None
        return target
