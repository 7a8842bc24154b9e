"""Whether "reached eta" is true, on seeded problems that mislead a smoothed estimate.

    python -m benchmarks.reached_eta [SEEDS]

The true error is taken against triangles of degree 5 on the true curves, which do not lock.
"""

import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from unittest.mock import patch

import numpy as np
from numpy.random import Generator

import gidcompat
from gidcompat import Adaptation, Problem
from gidcompat.adapt import loop
from gidcompat.adapt.meshing.geometry_binding import Binding
from gidcompat.adapt.meshing.raise_degree import model_of_degree
from gidcompat.model.adapt_settings import TriangleKind
from gidcompat.solver.constitutive import law_of
from gidcompat.solver.elements.batches import QuadraturePoints, batches, gauss_points

SEEDS = 6
HEADER = "Problem | Runs | Reached | Largest true error / eta | True / estimated error"
_MAX_ELEMENTS = 25_000
_ETAS: dict[TriangleKind, tuple[float, float]] = {"T3": (5, 25), "T6": (0.3, 10)}


def spread(random: Generator, low: float, high: float) -> float:
    """Uniform in the logarithm."""
    return float(np.exp(random.uniform(np.log(low), np.log(high))))


def elastic(poisson: float, curves: str, conditions: str, more: str = "") -> str:
    return f"""analysis = "plane_strain"
        {conditions}
        {more or f"material = {{ young = 1000, poisson = {poisson} }}"}
        [curves]
        {curves}"""


def quarter_ring(inner: float, outer: float) -> str:
    return f"""bore = {{ arc = [[{inner}, 0], [0, {inner}]], centre = [0, 0] }}
        rim = {{ arc = [[{outer}, 0], [0, {outer}]], centre = [0, 0] }}
        bottom = {{ line = [[{inner}, 0], [{outer}, 0]] }}
        left = {{ line = [[0, {inner}], [0, {outer}]] }}"""


def rectangle(length: float, height: float = 1) -> str:
    return f"""outline = {{ rectangle = [[0, 0], [{length}, {height}]] }}
        left = {{ line = [[0, 0], [0, {height}]] }}
        right = {{ line = [[{length}, 0], [{length}, {height}]] }}
        bottom = {{ line = [[0, 0], [{length}, 0]] }}
        top = {{ line = [[0, {height}], [{length}, {height}]] }}"""


SYMMETRY = 'supports = [{ on = "bottom", uy = 0 }, { on = "left", ux = 0 }]\n'
CLAMP = 'supports = [{ on = "left", ux = 0, uy = 0 }]\n'


def thin_pipe(random: Generator) -> str:
    """Mostly in tension, which hides the bending that locks."""
    wall = spread(random, 0.003, 0.05)
    pressure = f"1 + {wall * spread(random, 0.03, 1)} * cos(2 * atan2(y, x))"
    load = f'loads = [{{ on = "bore", pressure = "{pressure}" }}]'
    return elastic(0.3, quarter_ring(1, 1 + wall), SYMMETRY + load)


def tie(random: Generator) -> str:
    """Pulled, and a little bent."""
    length = spread(random, 10, 150)
    load = f'loads = [{{ on = "right", traction = [1, {spread(random, 0.02, 0.5) / length}] }}]'
    return elastic(random.uniform(0, 0.4), rectangle(length), CLAMP + load)


def slender_hole(random: Generator) -> str:
    major, angle = random.uniform(0.1, 0.35), random.uniform(0, 180)
    radii = [major, major / spread(random, 3, 50)]
    hole = f"\nhole = {{ ellipse = [1, 0.5], radii = {radii}, angle = {angle} }}"
    return elastic(0.3, rectangle(2) + hole, CLAMP + 'loads = [{ on = "right", pressure = -1 }]')


def rubber_tube(random: Generator) -> str:
    load = 'loads = [{ on = "bore", pressure = 1 }, { on = "rim", pressure = %r }]'
    curves = quarter_ring(1, spread(random, 1.2, 4))
    return elastic(0.5 - spread(random, 1e-4, 0.05), curves, SYMMETRY + load % random.random())


def seal(random: Generator) -> str:
    """Confined, so that a small shear holds much of the energy."""
    conditions = f"""supports = [{{ on = ["left", "right", "bottom"], ux = 0, uy = 0 }}]
        loads = [{{ on = "top", pressure = "1 + {spread(random, 0.003, 0.1)} * x" }}]"""
    return elastic(0.5 - spread(random, 1e-4, 0.05), rectangle(spread(random, 0.5, 3)), conditions)


def lining(random: Generator) -> str:
    inner, stiffness = 1 - spread(random, 0.02, 0.2), spread(random, 3, 1000)
    curves = f"""bore = {{ arc = [[{inner}, 0], [0, {inner}]], centre = [0, 0] }}
        joint = {{ arc = [[1, 0], [0, 1]], centre = [0, 0] }}
        far = {{ arc = [[6, 0], [0, 6]], centre = [0, 0] }}
        b1 = {{ line = [[{inner}, 0], [1, 0]] }}
        b2 = {{ line = [[1, 0], [6, 0]] }}
        l1 = {{ line = [[0, {inner}], [0, 1]] }}
        l2 = {{ line = [[0, 1], [0, 6]] }}"""
    conditions = f"""supports = [{{ on = ["b1", "b2"], uy = 0 }}, {{ on = ["l1", "l2"], ux = 0 }}]
        loads = [{{ on = "far", traction = ["-{random.random()} * x", "-y"] }}]"""
    regions = f"""materials.soil = {{ young = 1, poisson = 0.3 }}
        materials.lining = {{ young = {stiffness}, poisson = 0.2 }}
        regions.ring = {{ boundary = ["b1", "joint", "l1", "bore"], material = "lining" }}
        regions.ground = {{ boundary = ["b2", "far", "l2", "joint"], material = "soil" }}"""
    return elastic(0, curves, conditions, regions)


def footing(random: Generator) -> str:
    """Under self weight, which holds most of the energy."""
    strip = f"\nstrip = {{ line = [[0, 1], [{spread(random, 0.02, 0.3)}, 1]] }}"
    conditions = f"""loads = [{{ on = "strip", pressure = {spread(random, 0.2, 5)} }},
            {{ self_weight = true }}]
        supports = [{{ on = "bottom", ux = 0, uy = 0 }}, {{ on = ["left", "right"], ux = 0 }}]"""
    soil = f"material = {{ young = 1000, poisson = {random.uniform(0.2, 0.45)}, weight = 1 }}"
    return elastic(0, rectangle(1.5) + strip, conditions, soil)


def hole_near_edge(random: Generator) -> str:
    """With a thin ligament, beside a clamp."""
    radius, ligament = random.uniform(0.1, 0.3), spread(random, 0.005, 0.1)
    hole = f"\nhole = {{ circle = [0.4, {radius + ligament}], radius = {radius} }}"
    load = f'loads = [{{ on = "right", traction = [1, {random.uniform(-0.1, 0.1)}] }}]'
    return elastic(0.3, rectangle(2) + hole, CLAMP + load)


def heat_bridge(random: Generator) -> str:
    """A thin plate that conducts better than the wall round it."""
    plate = [[0.1, 0.4], [random.uniform(0.5, 0.95), 0.4 + spread(random, 0.01, 0.2)]]
    return f"""analysis = "scalar"
        values = [{{ on = "left", u = 0 }}, {{ on = "right", u = 1 }}]
        materials.wall = {{ conductivity = 1 }}
        materials.metal = {{ conductivity = {spread(random, 3, 1000)} }}
        regions.around = {{ boundary = "outline", holes = "plate", material = "wall" }}
        regions.within = {{ boundary = "plate", material = "metal" }}
        [curves]
        plate = {{ rectangle = {plate} }}
        {rectangle(1)}"""


KINDS: dict[str, Callable[[Generator], str]] = {
    "Thin pipe, ovalised": thin_pipe,
    "Slender tie, bent": tie,
    "Slender hole": slender_hole,
    "Rubber tube": rubber_tube,
    "Confined seal": seal,
    "Stiff lining": lining,
    "Footing": footing,
    "Hole near an edge": hole_near_edge,
    "Heat bridge": heat_bridge,
}


def adapted_with_true_error(
    problem: Problem, eta: float | None, element: TriangleKind
) -> tuple[Adaptation, float]:
    """The run, and its true error in percent."""
    with patch.object(loop, "answer_sheet", wraps=loop.answer_sheet) as spy:
        run = gidcompat.solve_adaptive(problem, eta, element=element, max_elements=_MAX_ELEMENTS)
    return run, _true_percent(problem, run, spy.call_args.args[1]) if run.converged else np.nan


def _true_percent(problem: Problem, run: Adaptation, binding: Binding) -> float:
    mesh, law = run.best.mesh, law_of(run.solution.model)
    exact = gidcompat.solve(model_of_degree(problem, mesh, binding, 5))
    error = whole = 0.0
    for at in gauss_points(exact.model.mesh):
        (batch,) = batches(mesh, at.batch.elements)
        own = law.stresses(QuadraturePoints(batch, at.rule), run.solution.displacements[0])
        stresses = law.stresses(at, exact.displacements[0])
        error += law.energies(at, stresses - own).sum()
        whole += law.energies(at, stresses).sum()
    return float(100 * np.sqrt(error / whole))


def seeded_run(kind: str, seed: int, element: TriangleKind) -> tuple[Adaptation, float]:
    random = np.random.default_rng([seed, list(KINDS).index(kind), list(_ETAS).index(element)])
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "problem.toml")
        path.write_text(KINDS[kind](random), encoding="utf-8")
        problem = gidcompat.read(path)
    return adapted_with_true_error(problem, spread(random, *_ETAS[element]), element)


def rows(seeds: int = SEEDS) -> Iterator[Sequence[object]]:
    for kind in KINDS:
        runs = [seeded_run(kind, seed, element) for seed in range(seeds) for element in _ETAS]
        reached = [(run, true) for run, true in runs if run.converged]
        worst = max(true / run.eta for run, true in reached)
        ratios = [true / run.best.error_percent for run, true in reached]
        yield (
            kind,
            len(runs),
            len(reached),
            f"{worst:.2f}",
            f"{min(ratios):.2f} to {max(ratios):.2f}",
        )


if __name__ == "__main__":
    print(HEADER)
    for row in rows(*map(int, sys.argv[1:])):
        print(*row, sep=" | ", flush=True)
