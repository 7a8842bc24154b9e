"""Each material's own results in a GiD file that we wrote, put on a mesh cut along interfaces."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from gidcompat.formats.calsef.solution_results import MATERIAL
from gidcompat.model.arrays import positions
from gidcompat.model.elements.material_zones import Zones, cut_by_material
from gidcompat.model.post.post_mesh import PostMesh
from gidcompat.model.post.post_results import Result
from gidcompat.plot.scenes.flat_mesh import FlatMesh
from gidcompat.plot.scenes.result_quantities import Quantity
from gidcompat.plot.scenes.sample_points import Layer


def own_results(results: Sequence[Result]) -> dict[str, list[Result]]:
    """Those like ``Stresses in steel``, by the name of the result that is their mean."""
    found = defaultdict(list)
    for result in results:
        ending = f" in {dict(result.properties).get(MATERIAL)}"
        if result.gauss_points is None and result.name.endswith(ending):
            found[result.name.removesuffix(ending)].append(result)
    return dict(found)


def cut_apart(
    body: FlatMesh, quantities: Sequence[Quantity], own: Mapping[str, Sequence[Result]]
) -> tuple[PostMesh, tuple[Quantity, ...]] | None:
    """The cut mesh with its nodal quantities; None if the results do not fit its materials."""
    numbers, materials = np.unique(body.material_numbers, return_inverse=True)
    zones = cut_by_material(replace(body.plane, materials=materials))
    nodes = [np.sort(zones.mesh.node_ids[zones.materials == each]) for each in range(len(numbers))]
    # A mesh file has no names for its materials, so each is known by its nodes.
    ordered = {
        name: [[each for each in results if np.array_equal(each.ids, ids)] for ids in nodes]
        for name, results in own.items()
    }
    if any(len(fits) != 1 for results in ordered.values() for fits in results):
        return None
    cut = (
        replace(each, read=partial(_layers, zones, each, ordered.get(each.name, [])))
        for each in quantities
        if each.on_nodes
    )
    return PostMesh.from_mesh(zones.mesh, numbers), tuple(cut)


def _layers(zones: Zones, mean: Quantity, own: Sequence[Sequence[Result]]) -> list[Layer]:
    values = mean.layers[0].values[zones.origins]
    for material, (result,) in enumerate(own):
        copies = zones.materials == material
        values[copies, 0] = result.values[positions(result.ids, zones.mesh.node_ids[copies])]
    return [Layer(values, on_nodes=True)]
