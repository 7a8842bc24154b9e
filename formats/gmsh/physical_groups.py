"""Gmsh's physical groups, and the names of the sets that they become."""

from collections import Counter
from collections.abc import Collection, Iterable
from typing import NamedTuple

from gidcompat.formats.convert.named_sets import PLACE_KINDS

POINT, CURVE, SURFACE = range(3)


class PhysicalGroup(NamedTuple):
    """Tags and names are unique only within a dimension."""

    dimension: int
    tag: int
    name: str = ""

    def answers_to(self, words: Iterable[str]) -> bool:
        """Whether one of the words is its tag or, in any case, its name."""
        return any(word.casefold() in (str(self.tag), self.name.casefold()) for word in words)


def set_names(groups: Collection[PhysicalGroup]) -> dict[PhysicalGroup, str]:
    """A group's own name; ``curve 2`` without one; ``curve top`` where another has it too."""
    uses = Counter(group.name for group in groups)
    twins = Counter((group.dimension, group.name) for group in groups)
    names = {}
    for group in sorted(groups):
        kind = PLACE_KINDS[group.dimension]
        if not group.name or twins[group.dimension, group.name] > 1:
            names[group] = f"{kind} {group.tag}"
        else:
            names[group] = group.name if uses[group.name] == 1 else f"{kind} {group.name}"
    return names
