"""Find the set of a mesh or a geometry that a condition names."""

from collections.abc import Collection
from dataclasses import replace
from typing import Literal, TypeAlias
from unicodedata import normalize

import numpy as np
from numpy.typing import ArrayLike

from gidcompat.formats.text.did_you_mean import suggestion
from gidcompat.model.arrays import Ints
from gidcompat.model.elements.element_sides import find_sides, sides_among
from gidcompat.model.errors import FormatError
from gidcompat.model.geometry import VOID, Geometry, Part
from gidcompat.model.mesh import Mesh, Selection

PlaceKind: TypeAlias = Literal["point", "curve", "surface"]
PLACE_KINDS: tuple[PlaceKind, ...] = ("point", "curve", "surface")  # by dimension
_WORDS = {"point": "a point", "curve": "a curve", "surface": "a region"}
EMPTIED_GROUPS = (
    "the mesh names groups, but no element is in any. Gmsh's SaveAll (Save all elements) empties "
    "them in format 2.2: save the mesh without it, or in format 4.1"
)
_WHOLE = "the whole body"


def material_sets(numbers: Ints) -> dict[str, Selection]:
    """A set for each material, given the number that each element has in its file."""
    return {
        f"material {number}": Selection(elements=np.flatnonzero(numbers == number))
        for number in np.unique(numbers)
    }


class NamedSets:
    """The named sets of a mesh or geometry. Looking one up may add the sets that it implies.

    ``node_lists`` are the sets of nodes that also stand for the boundary sides between them.
    """

    def __init__(self, domain: Geometry | Mesh, node_lists: Collection[str] = ()) -> None:
        self.domain = domain
        self.node_lists = node_lists

    def find(self, name: str, *kinds: PlaceKind, held: bool = False) -> list[str]:
        """The sets that a name stands for. ``2`` is short for ``curve 2``, if that is clear.

        ``held`` is true for a support, which on a list of nodes also fixes the sides between them.
        """
        sets = self.domain.sets
        # An accent may be stored with its letter, or apart from it as on macOS.
        alike = [each for each in sets if normalize("NFC", each) == normalize("NFC", name)]
        name = alike[0] if alike and name not in sets else name
        found = [name] if name in sets else [f"{k} {name}" for k in PLACE_KINDS]
        if not (found := [each for each in found if each in sets]):
            raise FormatError(f"{name!r} is not defined{suggestion(name, sets)}")
        if self.are_emptied:
            raise FormatError(f"{name!r} is empty: {EMPTIED_GROUPS}")
        if name in self.node_lists and (held or "point" not in kinds) and "curve" in kinds:
            return self._with_sides(name, keep_nodes="point" in kinds)
        fitting = [each for each in found if self.kind(each) in kinds]
        if len(fitting) > 1:
            raise FormatError(f"{name!r} could be {' or '.join(map(repr, fitting))}")
        if not fitting:
            kind = self.kind(found[0])
            actual = _WORDS[kind] if kind else "no part of the body"
            wanted = " or ".join(_WORDS[each] for each in kinds)
            raise FormatError(f"{name!r} is {actual}, where {wanted} is needed")
        return fitting

    @property
    def are_emptied(self) -> bool:
        """Whether a mesh names sets, and has nothing in any."""
        named = set(self.domain.sets) - {_WHOLE}
        return isinstance(self.domain, Mesh) and bool(named) and not any(map(self.kind, named))

    def kind(self, name: str) -> PlaceKind | None:
        """What a set holds, if anything."""
        chosen = self.domain.sets[name]
        if isinstance(chosen, Part):
            sizes = len(chosen.points), len(chosen.curves), len(chosen.regions)
        else:
            sizes = len(chosen.nodes), len(chosen.sides), len(chosen.elements)
        return next((kind for kind, size in zip(PLACE_KINDS, sizes, strict=True) if size), None)

    def whole(self) -> str:
        """The set of every region."""
        if isinstance(self.domain, Mesh):
            return self.add(_WHOLE, Selection(elements=np.arange(self.domain.element_count)))
        return self.add(_WHOLE, Part(regions=tuple(range(len(self.domain.materials)))))

    def add(self, name: str, chosen: Part | Selection) -> str:
        if isinstance(self.domain, Mesh):
            assert isinstance(chosen, Selection)
            self.domain = replace(self.domain, sets={**self.domain.sets, name: chosen})
        else:
            assert isinstance(chosen, Part)
            self.domain = replace(self.domain, sets={**self.domain.sets, name: chosen})
        return name

    def members(self, name: str) -> Ints:
        """The elements or the regions of a set."""
        chosen = self.domain.sets[name]
        return np.array(chosen.regions if isinstance(chosen, Part) else chosen.elements, np.int64)

    def assign(self, materials: ArrayLike) -> None:
        """Give each element or region its material."""
        if isinstance(self.domain, Mesh):
            self.domain = replace(self.domain, materials=np.asarray(materials, dtype=np.int64))
        else:
            self.domain = replace(self.domain, materials=tuple(np.asarray(materials).tolist()))

    def materials_beside(self, name: str) -> list[int]:
        """The materials on both sides of a set of curves."""
        if isinstance(self.domain, Mesh):
            sides = find_sides(self.domain, self.domain.sets[name].sides)
            neighbours = np.concatenate([sides.left, sides.right])
        else:
            curves = [self.domain.curves[curve] for curve in self.domain.sets[name].curves]
            neighbours = np.array([(curve.left, curve.right) for curve in curves])
        return list(
            np.unique(np.asarray(self.domain.materials)[neighbours[neighbours != VOID]]).tolist()
        )

    def _with_sides(self, name: str, keep_nodes: bool) -> list[str]:
        assert isinstance(self.domain, Mesh)
        nodes = self.domain.sets[name].nodes
        sides = sides_among(self.domain, nodes)
        pairs = sides.nodes[sides.on_boundary]
        found = [self.add(f"{name} (sides)", Selection(sides=pairs))] if len(pairs) else []
        rest = np.setdiff1d(nodes, np.append(pairs, sides.inner[sides.on_boundary]))
        if keep_nodes and len(rest):
            found.append(self.add(f"{name} (other nodes)", Selection(rest)) if found else name)
        if not found:
            raise FormatError(f"no boundary side joins two nodes of {name!r}")
        return found
