"""How the time of each stage grows with ten times the elements, on the thick cylinder."""

from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

import gidcompat
from benchmarks.measuring import Bench, Timed, function, timed
from benchmarks.models import cylinder
from benchmarks.table import time_row
from gidcompat import Solution
from gidcompat.adapt.error.estimator import estimate
from gidcompat.adapt.load_identification.recover import recover_conditions
from gidcompat.adapt.meshing.size_mesh import SizeMesh
from gidcompat.adapt.outline.reconstruct import reconstruct_geometry
from gidcompat.model.arrays import norm
from gidcompat.project.solution_files import write_solution
from gidcompat.solver.smoothing.methods import smooth
from gidcompat.solver.solve import from_displacements

_SMALLER, _GROWTH, _TARGET = 50_000, 10, 12
_WARM_UP_ELEMENTS = 200


def _look_up_sizes(solution: Solution, _: Path) -> Any:
    mesh = solution.model.mesh
    size_at = SizeMesh.of(mesh).interpolator(norm(mesh.points))
    return size_at(mesh.points[mesh.blocks[0].nodes].mean(axis=1))


_STAGES: Mapping[str, Callable[[Solution, Path], Any]] = {
    "Reading": lambda _, deck: gidcompat.read(deck),
    "Geometry reconstruction": lambda found, _: reconstruct_geometry(found.model),
    "Condition recovery": lambda found, _: recover_conditions(found.model, found.displacements),
    "`spr`": lambda found, _: smooth(found.model, found.displacements, "spr"),
    "Error estimate": lambda found, _: estimate(found.model, found.displacements, "average"),
    "Size look-up": _look_up_sizes,
    "Writing": lambda found, deck: write_solution(found, deck.parent, deck.stem),
}


def rows(bench: Bench) -> Iterator[str]:
    warm_up, _ = _project(bench.folder, _WARM_UP_ELEMENTS)
    smaller, few = _project(bench.folder, _SMALLER * bench.scale)
    larger, many = _project(bench.folder, few * _GROWTH)
    for stage in _STAGES:
        small, large = bench.race(*(function(_time, stage, warm_up, d) for d in (smaller, larger)))
        yield time_row(f"{stage}, {many:,} T3", large, f"{few:,} T3", small, _TARGET)


def _project(folder: Path, elements: float) -> tuple[Path, int]:
    """A deck, with its displacements beside it to the seven digits of a results file."""
    model = cylinder(elements)
    deck = folder / f"cylinder-{model.mesh.element_count}.cal"
    gidcompat.write(deck, model)
    printed = np.char.mod("%.6e", gidcompat.solve(model).displacements).astype(float)
    np.save(deck.with_suffix(".npy"), printed)
    return deck, model.mesh.element_count


def _time(stage: str, warm_up: Path, deck: Path) -> Timed:
    _STAGES[stage](_stored(warm_up), warm_up)
    solution = _stored(deck)
    return timed(lambda: _STAGES[stage](solution, deck))[0], None


def _stored(deck: Path) -> Solution:
    return from_displacements(gidcompat.read(deck), np.load(deck.with_suffix(".npy")))
