"""The kinds of element: a shape and a polynomial degree.

Nodes are listed corners first. The nodes inside each side follow, from the side between the
first two corners on, and last those inside the element.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, TypeAlias

Kind: TypeAlias = Literal["T3", "T6", "T10", "T15", "T21", "T28", "Q4", "Q8"]


@dataclass(frozen=True)
class ElementKind:
    """A Lagrange triangle or a serendipity quadrilateral. Its name holds its number of nodes."""

    kind: Kind
    corner_count: int
    degree: int

    @property
    def node_count(self) -> int:
        return int(self.kind[1:])


BY_NODE_COUNT: Mapping[int, ElementKind] = {
    each.node_count: each
    for each in (
        ElementKind("T3", 3, 1),
        ElementKind("T6", 3, 2),
        ElementKind("T10", 3, 3),
        ElementKind("T15", 3, 4),
        ElementKind("T21", 3, 5),
        ElementKind("T28", 3, 6),
        ElementKind("Q4", 4, 1),
        ElementKind("Q8", 4, 2),
    )
}
BY_NAME: Mapping[str, ElementKind] = {each.kind: each for each in BY_NODE_COUNT.values()}

# The kinds that files hold, by their number of nodes.
KINDS: Mapping[int, Kind] = {n: each.kind for n, each in BY_NODE_COUNT.items() if each.degree <= 2}
