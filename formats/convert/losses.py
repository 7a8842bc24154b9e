"""What a conversion cannot carry over, so that nothing is dropped in silence."""

from collections.abc import Collection, Iterator
from enum import Enum

from gidcompat.formats.convert.coerce import Data
from gidcompat.model.mesh import Mesh
from gidcompat.model.model import Model
from gidcompat.model.post_mesh import PostMesh
from gidcompat.model.post_results import Results
from gidcompat.model.problem import Problem
from gidcompat.model.size_field import SizeField
from gidcompat.model.solution import Solution


class Part(Enum):
    """Something that data may have and a format may lack. The value names it in a warning."""

    MESH = "the mesh"
    MESH_NAMES = "the meshes' names"
    COLOURS = "the meshes' colours"
    MESH_UNITS = "the mesh's unit"
    RADII = "the radii and normals of spheres and circles"
    GROUP_NAMES = "the groups' names"
    SETS = "the named sets"
    MODEL = "material properties, supports and loads"
    RESULTS = "the results"
    SIZES = "the desired sizes"
    UNITS = "the results' units"
    RANGES = "the ranges tables"
    PROPERTIES = "the user-defined properties"
    GAUSS_PLACES = "the positions of Gauss points"
    COMPONENT_NAMES = "the components' names"


OF_MESH = frozenset({Part.MESH_NAMES, Part.COLOURS, Part.MESH_UNITS, Part.RADII})
OF_RESULTS = frozenset(
    {Part.UNITS, Part.RANGES, Part.PROPERTIES, Part.GAUSS_PLACES, Part.COMPONENT_NAMES}
)


def lost(data: Data, kept: Collection[Part]) -> list[str]:
    """What ``data`` has beyond ``kept``. The details of a part that is lost whole go unsaid."""
    missing = set(_parts(data)) - set(kept)
    if Part.MESH not in kept:
        missing -= {*OF_MESH, Part.SETS}
    if Part.RESULTS not in kept:
        missing -= OF_RESULTS
    return [part.value for part in Part if part in missing]


def _parts(data: Data) -> Iterator[Part]:
    match data:
        case Results():
            yield from _of_results(data)
            yield from _of_mesh(data.mesh) if data.mesh else ()
        case PostMesh():
            yield from _of_mesh(data)
        case Solution():
            yield Part.RESULTS  # its model is the input, and is not expected among the results
        case SizeField():
            yield Part.SIZES
        case Model() | Problem():
            yield Part.MODEL
        case Mesh() if data.sets:
            yield Part.SETS


def _of_mesh(mesh: PostMesh) -> Iterator[Part]:
    blocks = [block for stage in mesh.stages.values() for block in stage.blocks]
    has = {
        Part.MESH: True,
        Part.GROUP_NAMES: bool(mesh.groups),
        Part.MESH_NAMES: any(block.name for block in blocks),
        Part.COLOURS: any(block.colour for block in blocks),
        Part.MESH_UNITS: any(block.unit for block in blocks),
        Part.RADII: any(block.radii is not None for block in blocks),
    }
    return (part for part, present in has.items() if present)


def _of_results(results: Results) -> Iterator[Part]:
    sets = [result.gauss_points for result in results if result.gauss_points]
    has = {
        Part.RESULTS: len(results) > 0,
        Part.GROUP_NAMES: any(result.group for result in results),
        Part.UNITS: any(result.unit for result in results),
        Part.RANGES: bool(results.ranges_tables),
        Part.PROPERTIES: any(result.properties for result in results),
        Part.GAUSS_PLACES: any(points.count > 1 for points in sets),
        Part.COMPONENT_NAMES: any(len(result.component_names) > 1 for result in results),
    }
    return (part for part, present in has.items() if present)
