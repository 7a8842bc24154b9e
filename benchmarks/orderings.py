"""What nested dissection buys: the CPU time of ``solve`` with it and by minimum degree alone.

Run ``python -m benchmarks.orderings [NODES]``.
"""

import math
import sys
import time
from collections.abc import Iterator
from dataclasses import replace
from unittest.mock import patch

import gidcompat
from benchmarks.models import cook, cylinder
from gidcompat import Model
from gidcompat.adapt.meshing.size_mesh import EQUILATERAL_AREA
from gidcompat.samples.catalogue import SAMPLES
from gidcompat.solver.equations import nested_dissection

_REPEATS = 3


def main(nodes: float = 100_000) -> None:
    print("| Mesh | Nodes | Minimum degree | Nested dissection |\n|---|---|---|---|")
    for name, model in _models(nodes):
        plain = dissected = math.inf
        for _ in range(_REPEATS):
            dissected = min(dissected, _seconds(model))
            with patch.object(nested_dissection, "_FEWEST_NODES", math.inf):
                plain = min(plain, _seconds(model))
        print(f"| {name} | {model.mesh.node_count:,} | {plain:.2f} s | {dissected:.2f} s |")


def _seconds(model: Model) -> float:
    start = time.thread_time()
    gidcompat.solve(model)
    return time.thread_time() - start


def _models(nodes: float) -> Iterator[tuple[str, Model]]:
    yield "Cook's membrane, a grid of T3", cook(2 * nodes)
    yield "Cylinder, a grid of T3", cylinder(2 * nodes)
    problem = gidcompat.read(SAMPLES["le1"].path)
    area = abs(gidcompat.as_model(problem).mesh.signed_areas).sum()
    for element, per_node in (("T3", 2), ("T6", 1 / 2)):
        size = math.sqrt(area / (per_node * nodes) / EQUILATERAL_AREA)
        fine = replace(problem, domain=replace(problem.domain, size=size), element=element)
        yield f"NAFEMS LE1, unstructured {element}", gidcompat.as_model(fine)


if __name__ == "__main__":
    main(*map(float, sys.argv[1:]))
