"""The fields from which answers are read, and how far they can be trusted in each element."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from gidcompat.adapt.answers.error_bars import changes, error_bars
from gidcompat.adapt.answers.inner_lines import by_side
from gidcompat.adapt.answers.intricacy import is_corner
from gidcompat.model.arrays import Bools, Floats, Ints, extents, largest_magnitude
from gidcompat.model.elements.element_sides import find_sides
from gidcompat.model.elements.material_zones import materials_in_use
from gidcompat.model.mesh import Mesh
from gidcompat.model.results.solution import Solution, by_material, extreme_principals, von_mises
from gidcompat.solver.checks.overflow import refusing_overflow
from gidcompat.solver.constitutive import law_of
from gidcompat.solver.elements.batches import batches
from gidcompat.solver.elements.point_search import Location
from gidcompat.solver.elements.reference import ELEMENTS
from gidcompat.solver.probes import locate_by_material

DERIVED = ("von_mises", "principal_1", "principal_2")
DERIVED_COLUMNS = {name: place - len(DERIVED) for place, name in enumerate(DERIVED)}
# The peak of the lesser principal stress is its lowest value.
PEAK_SIGNS = dict(zip(DERIVED, (1, 1, -1), strict=True))
_ROUNDING = 1e-10  # of the displacements, as a uniform field on elements of degree 5 shows it
_ON_SIDE = 1e-6  # a shape function below this shows that a place is on the side opposite its node


class Fields:
    """One solution; or three of falling degree on the same triangles, which give error bars.

    All are held on the nodes of the first, with a copy for each material. The first axis of
    ``displacements`` and ``stresses`` is the solution, and the second the load case.
    """

    def __init__(self, solutions: Sequence[Solution], lines: Sequence[Ints] = ()) -> None:
        """``lines`` are each load case's ``inner_lines``, whose nodes get a copy on each side."""
        self.solutions, self.model = solutions, solutions[0].model
        self.has_bars = len(solutions) > 1
        self._lines = lines if any(map(len, lines)) else ()
        (self.zones, *best), *others = (
            by_side(each, np.concatenate(lines)) if self._lines else by_material(each)
            for each in solutions
        )
        self.mesh = self.zones.mesh
        self.materials = materials_in_use(self.mesh)
        lower = [
            [resample(field, zones.mesh, self.mesh) for field in own] for zones, *own in others
        ]
        self.displacements, self.stresses = map(np.stack, zip(best, *lower, strict=True))

    @cached_property
    def columns(self) -> Floats:
        """``stresses``, followed in elasticity by those that are ``DERIVED`` from them."""
        if not self.model.analysis_type.is_elastic:
            return self.stresses
        with refusing_overflow(self.model.mesh):
            return self.with_derived(self.stresses)

    @cached_property
    def displacement_bars(self) -> Floats:
        """(cases, elements, c)"""
        return error_bars(self.element_maxima(changes(self.displacements)), is_smooth=True)

    @cached_property
    def stress_changes(self) -> Floats:
        """(2, cases, elements, columns): the largest with the last degree, and the one before."""
        return self.element_maxima(changes(self.columns))

    @cached_property
    def corners(self) -> Bools:
        """The nodes at the corners of each material's outline."""
        return is_corner(self.mesh)

    @cached_property
    def stress_bars(self) -> Floats:
        """(cases, elements, columns). One solution gives only a rough measure of its ripples."""
        if self.has_bars:
            return error_bars(self.stress_changes)
        bars = np.empty((self.columns.shape[1], self.mesh.element_count, self.columns.shape[-1]))
        for batch in batches(self.mesh):
            values = self.columns[0].take(batch.nodes, axis=1)
            corners, middles = np.split(values, [batch.element.corner_count], axis=1)
            if middles.size:
                linear = (corners + np.roll(corners, -1, axis=1)) / 2
                bars[:, batch.elements] = np.abs(middles - linear).max(axis=1)
            else:
                bars[:, batch.elements] = np.ptp(corners, axis=1) / 4
        return bars

    @cached_property
    def stress_sizes(self) -> Floats:
        """(cases, nodes): the largest component."""
        return largest_magnitude(self.stresses[0])

    @cached_property
    def stress_rounding(self) -> Floats:
        """(cases, materials): the stress that the rounding of the displacements can cause."""
        law, points = law_of(self.model), self.mesh.points
        strains = _ROUNDING * self.largest_displacements / extents(points).max()
        for material in self.materials:
            point = points[np.argmax(self.zones.materials == material)]
            strains[:, material] *= np.nan_to_num(law.moduli_at(material, point)).max()
        return np.asarray(strains)

    @cached_property
    def largest_displacements(self) -> Floats:
        """(cases, materials)"""
        largest = np.zeros((self.displacements.shape[1], len(self.model.materials)))
        for own, case in zip(largest, self.displacements[0], strict=True):
            np.maximum.at(own, self.zones.materials, largest_magnitude(case))
        return largest

    @cached_property
    def probe_places(self) -> list[list[Location]]:
        """For each probe, its place in every material that it touches."""
        return locate_by_material(self.mesh, np.array(list(self.model.probes.values())))

    def is_on_inner_line(self, case: int, place: Location) -> bool:
        if not self._lines:
            return False
        sides = find_sides(self.model.mesh, self._lines[case])
        nodes = self.zones.origins[place.nodes[np.abs(place.shapes) > _ON_SIDE]]
        return bool(np.isin(nodes, np.hstack([sides.nodes, sides.inner])).all())

    def twins(self) -> Ints:
        """(2, pairs): the copies of a node that face each other across an inner line."""
        if not self._lines:
            return np.zeros((2, 0), dtype=np.int64)
        keys = self.zones.origins * len(self.model.materials) + self.zones.materials
        order = np.argsort(keys)
        return np.array([order[:-1], order[1:]])[:, np.diff(keys[order]) == 0]

    def with_derived(self, stresses: Floats) -> Floats:
        """Rows of xx, yy, xy and zz, followed by von Mises and the two principal stresses."""
        principals = extreme_principals(stresses, self.model.analysis_type.is_revolved)
        return np.concatenate([stresses, np.stack([von_mises(stresses), *principals], -1)], axis=-1)

    def derived(self, stresses: Floats, name: str) -> Floats:
        """One of those that are ``DERIVED`` from rows of xx, yy, xy and zz."""
        if name == "von_mises":
            return von_mises(stresses)
        greater, lesser = extreme_principals(stresses, self.model.analysis_type.is_revolved)
        return greater if name == "principal_1" else lesser

    def element_maxima(self, values: Floats) -> Floats:
        """(..., elements, k): the largest of nodal ``values`` (..., nodes, k) in each element."""
        parts = [values.take(block.nodes.T, axis=-2).max(axis=-3) for block in self.mesh.blocks]
        return np.concatenate(parts, axis=-2)

    def elements_at(self, nodes: Ints) -> Ints:
        """Those that touch any of some ``nodes`` of the uncut mesh."""
        chosen = np.isin(self.zones.origins, nodes)
        touching = [chosen.take(block.nodes.T).any(axis=0) for block in self.mesh.blocks]
        return np.flatnonzero(np.concatenate(touching))


def resample(field: Floats, mesh: Mesh, onto: Mesh) -> Floats:
    """A nodal ``field`` (cases, nodes, k) at the nodes of the same triangles in another degree."""
    (source,), (target,) = mesh.blocks, onto.blocks
    shapes = ELEMENTS[source.kind].shapes(ELEMENTS[target.kind].nodes)
    values = np.empty((len(field), onto.node_count, field.shape[-1]))
    values[:, target.nodes] = shapes @ field.take(source.nodes, axis=1)
    return values
