"""Mesh seeded, awkward geometries, and check every mesh as the solver would.

python -m benchmarks.mesh_sweep [COUNT]
"""

import sys
import time
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from benchmarks.drawn_geometries import FAMILIES, between, drawn
from gidcompat import GidCompatError, Mesh, SizeField
from gidcompat.adapt.accuracy.as_six_nodes import subdivided
from gidcompat.adapt.accuracy.graded_mesh import GradedMesh
from gidcompat.adapt.meshing.geometry_binding import Binding
from gidcompat.adapt.meshing.mesher import Mesher
from gidcompat.adapt.meshing.raise_degree import raise_degree
from gidcompat.adapt.uniform.split_elements import split
from gidcompat.model.arrays import norm
from gidcompat.model.elements.element_quality import distortion, element_sizes
from gidcompat.solver.checks.model_checks import check_mesh
from gidcompat.solver.elements.batches import batches, determinants

COUNT = 2000
HEADER = (
    "Geometry | Drawn | Faults | Median elements | Most elements | Most poor elements"
    " | Largest error in area | Most CPU seconds"
)


@dataclass(frozen=True)
class Outcome:
    """Of one geometry. The counts are those of its coarsest mesh."""

    fault: str = ""
    elements: int = 0
    poor: int = 0  # elements with a distortion over 5, but for those at a point of the geometry
    area_error: float = 0.0  # relative, in degree 5
    seconds: float = 0.0


def trial(family: str, seed: int) -> Outcome:
    """Mesh one geometry coarsely, then in one of the ways in which a run goes on."""
    random, start = np.random.default_rng([seed, *family.encode()]), time.process_time()
    geometry, area = drawn(family, random)
    try:
        mesher = Mesher(geometry)
        mesh, binding = mesher.uniform(30, None)
        quintic = raise_degree(mesh, binding, 5)
        later = WAYS[seed % len(WAYS)](mesher, mesh, binding, random)
        for each in (mesh, quintic, *later):
            _check(each)
    except GidCompatError as error:
        return Outcome(fault=str(error))
    poor = mesh.blocks[0].nodes[distortion(mesh) > 5]
    return Outcome(
        elements=mesh.element_count,
        poor=int((~np.isin(poor, binding.point_nodes).any(axis=1)).sum()),
        area_error=abs(curved_area(quintic) / area - 1),
        seconds=time.process_time() - start,
    )


def curved_area(mesh: Mesh) -> float:
    rules = ((batch, batch.element.product_rule) for batch in batches(mesh))
    return float(sum((r.weights @ determinants(b.jacobians(r.points))).sum() for b, r in rules))


def _check(mesh: Mesh) -> None:
    check_mesh(mesh)
    if mesh.signed_areas.min() <= 0:
        raise GidCompatError("an element is inside out")


def _quadratic(mesher: Mesher, mesh: Mesh, binding: Binding, random: Generator) -> Iterator[Mesh]:
    """And split in four, as a convergence study does."""
    yield split(mesh, binding)[0]
    mesh, binding = Mesher(mesher.geometry, "T6").first()
    yield mesh
    yield split(mesh, binding)[0]


def _remeshed(mesher: Mesher, mesh: Mesh, binding: Binding, random: Generator) -> Iterator[Mesh]:
    """With sizes that fall steeply towards a point of the geometry and towards some node."""
    spots = mesh.points[[random.choice(binding.point_nodes), random.integers(mesh.node_count)]]
    largest = element_sizes(mesh).max()
    distances = norm(mesh.points[:, None] - spots).min(axis=1)
    sizes = largest * between(random, 1e-3, 0.3) + random.uniform(0.3, 1) * distances
    mesh, binding = mesher.remesh(SizeField(mesh, sizes, on_nodes=True))
    yield mesh
    yield raise_degree(mesh, binding, int(random.integers(2, 6)))


def _graded(mesher: Mesher, mesh: Mesh, binding: Binding, random: Generator) -> Iterator[Mesh]:
    """As a run to an accuracy: with layers round points, and triangles halved at random."""
    rates = random.choice([0.5, np.inf], len(binding.point_nodes))
    graded = GradedMesh.first(mesh, binding, rates, 0.01, None)
    for _ in range(2):
        skeleton = graded.skeleton
        at_points = np.isin(skeleton.triangles, binding.point_nodes).any(axis=1)
        marked = random.random(len(at_points)) < np.where(at_points, 0.5, 0.02)
        graded = graded.refined(marked * between(random, 2, 100))
    mesh, binding = graded.skeleton.mesh, graded.skeleton.binding
    yield raise_degree(mesh, binding, int(random.choice([3, 5])))
    yield subdivided(raise_degree(mesh, binding, 4), binding)


WAYS = (_quadratic, _remeshed, _graded)


def rows(count: int = COUNT) -> Iterator[tuple[object, ...]]:
    """For each family, the columns of ``HEADER``. Faults are described on standard error."""
    for family in FAMILIES:
        outcomes = [trial(family, seed) for seed in range(count // len(FAMILIES))]
        for seed, outcome in enumerate(outcomes):
            if outcome.fault:
                print(f"{family}, seed {seed}: {outcome.fault}", file=sys.stderr)
        elements = [outcome.elements for outcome in outcomes]
        yield (
            family,
            len(outcomes),
            sum(bool(outcome.fault) for outcome in outcomes),
            f"{np.median(elements):.0f}",
            max(elements),
            max(outcome.poor for outcome in outcomes),
            f"{max(outcome.area_error for outcome in outcomes):.0e}",
            f"{max(outcome.seconds for outcome in outcomes):.1f}",
        )


if __name__ == "__main__":
    for row in rows(*map(int, sys.argv[1:])):
        print(*row, sep="\t", flush=True)
