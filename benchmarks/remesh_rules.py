"""What each tuned constant of the adaptive loop buys, over many small models.

    python -m benchmarks.remesh_rules sizing.remesh_controller._SPARE=0

prints a row for the code as it stands, and one for each change named. Join with commas the
changes that go together. The figures are counts, so they do not depend on the machine's load.
"""

import argparse
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from typing import Any
from unittest.mock import patch

import numpy as np

import gidcompat
from gidcompat import Adaptation, Load, Loading, Material, Model, Problem, Support
from gidcompat.model.curves.curve_shapes import Arc, Line
from gidcompat.model.geometry import VOID, Curve, Geometry, Part
from gidcompat.samples.catalogue import SAMPLES

# Sample, eta for T3, eta for T6.
SAMPLE_ETAS = [
    ("cylinder", 5, 0.5),
    ("ring", 2, 0.03),
    ("beam", 20, 3),
    ("hole", 1.5, 0.1),
    ("wall", 8, 2),
    ("arch", 12, 1),
    ("cook", 8, 0.5),
    ("l-shape", 3, 0.2),
    ("poisson", 5, 0.2),
    ("bracket", 10, 3),
]
PLATES = 16
LARGE_ETAS = [("cylinder", 1), ("cook", 1.5), ("l-shape", 0.5), ("wall", 1.5), ("ring", 0.17)]
HEADING = (
    "| Change | Elements | At xi_g = 1 | Elements solved | Remeshes | Not converged | Distortion |"
    "\n|---|---|---|---|---|---|---|"
)


@dataclass(frozen=True)
class Case:
    """The arguments of one adaptive run."""

    model: Model | Problem
    eta: float
    options: dict[str, Any] = field(default_factory=dict)

    def run(self) -> Adaptation:
        return gidcompat.solve_adaptive(self.model, self.eta, **self.options)


def sample(name: str) -> Model | Problem:
    model: Model | Problem = gidcompat.read(SAMPLES[name].path)
    return model


def small_cases() -> Iterator[Case]:
    """Forty runs of a few hundred to a few thousand elements."""
    for name, linear, quadratic in SAMPLE_ETAS:
        yield Case(sample(name), linear, {"element": "T3"})
        yield Case(sample(name), quadratic, {"element": "T6"})
    for seed in range(PLATES):
        element, etas = ("T6", (0.5, 2)) if seed % 2 else ("T3", (6, 12))
        random = np.random.default_rng(seed)
        yield Case(random_plate(random), random.uniform(*etas), {"element": element})
    yield Case(sample("beam-hole"), 20, {"strategy": "B"})
    yield Case(sample("arch"), 15, {"strategy": "C"})
    yield Case(sample("l-shape"), 5, {"strategy": "A"})
    yield Case(sample("cylinder"), 10, {"strategy": "B", "local_limit": 1.2})


def large_cases() -> Iterator[Case]:
    """Five runs of tens of thousands of elements."""
    return (Case(sample(name), eta, {"element": "T3"}) for name, eta in LARGE_ETAS)


def limited_cases() -> Iterator[Case]:
    """Runs that a size limit, a point load or a loose tolerance takes off the usual path."""
    for name, eta, size in [("cylinder", 3, 0.7), ("cook", 3, 1.5), ("wall", 5, 0.15)]:
        yield Case(sample(name), eta, {"min_size": size})
        yield Case(sample(name), 2 * eta, {"min_size": size, "strategy": "C", "local_limit": 1.2})
    for name in ("l-plate", "bracket", "beam-hole"):
        yield Case(sample(name), 15)
        yield Case(sample(name), 2, {"element": "T6"})
        yield Case(sample(name), 4, {"element": "T6", "strategy": "B"})
    for name in ("l-shape", "cook", "wall"):
        yield Case(sample(name), 12, {"strategy": "C", "local_limit": 1.5})
        yield Case(sample(name), 2, {"element": "T6", "strategy": "A"})
    for name in ("l-shape", "cook", "lame", "poisson"):
        yield Case(sample(name), 30)
        yield Case(sample(name), 10, {"element": "T6"})


def random_plate(random: np.random.Generator) -> Problem:
    """A star-shaped polygon with one side clamped and another loaded. Half have a round hole."""
    count = int(random.integers(4, 9))
    angles = (np.arange(count) + random.uniform(0, 0.5, count)) * 2 * np.pi / count
    radii = random.uniform(0.6, 1.2, (count, 1)) * [random.uniform(1, 2), 1]
    points = (radii * np.column_stack([np.cos(angles), np.sin(angles)])).tolist()
    ends = [(k, (k + 1) % count) for k in range(count)]
    curves = [Curve(Line(points[a], points[b]), a, b, 0, VOID) for a, b in ends]
    if random.random() < 0.5:
        radius = random.uniform(0.05, 0.25)
        points.append([radius, 0.0])
        curves.append(Curve(Arc((0, 0), (radius, radius), 0, 2 * np.pi), count, count, VOID, 0))
    sets = {"clamped": Part(curves=(0,)), "loaded": Part(curves=(count // 2,))}
    return Problem(
        Geometry(np.array(points), tuple(curves), (0,), sets),
        (Material(1000.0, 0.3),),
        supports=(Support("clamped", (0.0, 0.0)),),
        loadings=(Loading((Load("loaded", tuple(random.normal(size=2))),)),),
    )


def row(change: str, runs: Sequence[Adaptation]) -> str:
    """Geometric means of the element counts, and totals of the rest.

    "At xi_g = 1" scales each final count to the tolerance, and so shows how good the mesh is
    apart from how closely the loop landed.
    """
    counts = [
        (
            run.best.elements,
            run.best.elements * run.best.xi_g ** (2 / run.best.mesh.degree),
            sum(cycle.elements for cycle in run.cycles),
        )
        for run in runs
    ]
    remeshed = [cycle for run in runs for cycle in run.cycles[1:]]
    cells = [
        change,
        *(f"{mean:.0f}" for mean in np.exp(np.log(counts).mean(axis=0))),
        len(remeshed),
        sum(not run.converged for run in runs),
        f"{max(cycle.max_distortion for cycle in remeshed):.2f}",
    ]
    return "| " + " | ".join(map(str, cells)) + " |"


def changed_runs(cases: Sequence[Case], change: str) -> list[Adaptation]:
    with ExitStack() as stack:
        for assignment in filter(None, change.split(",")):
            name, text = assignment.split("=")
            value = int(text) if text.isdigit() else float(text)
            stack.enter_context(patch(f"gidcompat.adapt.{name}", value))
        return [case.run() for case in cases]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.remesh_rules", description=__doc__)
    parser.add_argument("changes", metavar="MODULE.CONSTANT=VALUE", nargs="*")
    sets = {"small": small_cases, "limited": limited_cases, "large": large_cases}
    parser.add_argument("--cases", choices=sets, default="small")
    args = parser.parse_args()
    cases = list(sets[args.cases]())
    print(HEADING)
    for change in ["", *args.changes]:
        print(row(change or "none", changed_runs(cases, change)), flush=True)


if __name__ == "__main__":
    main()
