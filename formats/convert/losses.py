"""What a conversion cannot carry over, so that nothing is dropped in silence."""

from collections.abc import Collection, Iterator

from gidcompat.formats.convert.as_mesh_or_results import Data
from gidcompat.formats.format_spec import MESH_DETAILS, RESULT_DETAILS, Feature
from gidcompat.model.mesh import Mesh
from gidcompat.model.model import Model
from gidcompat.model.post.post_mesh import PostMesh
from gidcompat.model.post.post_results import Results
from gidcompat.model.problem import Problem
from gidcompat.model.results.size_field import SizeField
from gidcompat.model.results.solution import Solution


def lost(data: Data, kept: Collection[Feature]) -> list[str]:
    """What ``data`` has beyond ``kept``. If a mesh or results are lost, details are omitted."""
    missing = set(_features(data)) - set(kept)
    if Feature.MESH not in kept:
        missing -= {*MESH_DETAILS, Feature.SETS}
    if Feature.RESULTS not in kept:
        missing -= RESULT_DETAILS
    return [feature.value for feature in Feature if feature in missing]


def _features(data: Data) -> Iterator[Feature]:
    match data:
        case Results():
            yield from _of_results(data)
            yield from _of_mesh(data.mesh) if data.mesh else ()
        case PostMesh():
            yield from _of_mesh(data)
        case Solution():
            yield Feature.RESULTS  # its model is the input, and is not expected among the results
        case SizeField():
            yield Feature.SIZES
        case Model() | Problem():
            yield Feature.MODEL
        case Mesh() if data.sets:
            yield Feature.SETS


def _of_mesh(mesh: PostMesh) -> Iterator[Feature]:
    blocks = [block for stage in mesh.stages.values() for block in stage.blocks]
    has = {
        Feature.MESH: True,
        Feature.GROUP_NAMES: bool(mesh.groups),
        Feature.MESH_NAMES: any(block.name for block in blocks),
        Feature.COLOURS: any(block.colour for block in blocks),
        Feature.MESH_UNITS: any(block.unit for block in blocks),
        Feature.RADII: any(block.radii is not None for block in blocks),
    }
    return (feature for feature, present in has.items() if present)


def _of_results(results: Results) -> Iterator[Feature]:
    sets = [result.gauss_points for result in results if result.gauss_points]
    has = {
        Feature.RESULTS: len(results) > 0,
        Feature.GROUP_NAMES: any(result.group for result in results),
        Feature.UNITS: any(result.unit for result in results),
        Feature.RANGES: bool(results.ranges_tables),
        Feature.PROPERTIES: any(result.properties for result in results),
        Feature.GAUSS_POSITIONS: any(points.count > 1 for points in sets),
        Feature.COMPONENT_NAMES: any(len(result.component_names) > 1 for result in results),
    }
    return (feature for feature, present in has.items() if present)
