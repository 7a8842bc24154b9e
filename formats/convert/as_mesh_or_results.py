"""Get the mesh, the results or the model out of any kind of data."""

from collections.abc import Iterator
from dataclasses import replace
from typing import TypeAlias

from gidcompat.formats.calsef.solution_results import Style, post_mesh, solution_results
from gidcompat.model.errors import FormatError
from gidcompat.model.geometry import Geometry
from gidcompat.model.loading.apply_conditions import apply_conditions
from gidcompat.model.mesh import Mesh
from gidcompat.model.model import Model
from gidcompat.model.post.post_mesh import PostMesh
from gidcompat.model.post.post_results import GaussPoints, Result, Results
from gidcompat.model.problem import Problem
from gidcompat.model.results.size_field import SizeField
from gidcompat.model.results.solution import Solution

Data: TypeAlias = Model | Problem | Geometry | Mesh | SizeField | Solution | PostMesh | Results

_UNMESHED = "a geometry has no mesh yet; make one with gidcompat.as_model, or gidcompat convert"


def mesh_of(data: Data) -> PostMesh | None:
    """None for results that came without their mesh."""
    match data:
        case PostMesh():
            return data
        case Results():
            return data.mesh
        case Mesh():
            return PostMesh.from_mesh(data)
        case SizeField():
            return PostMesh.from_mesh(data.mesh)
    return post_mesh(model_of(data))


def results_of(data: Data, style: Style = "post") -> Results | None:
    """None for a mesh, or a model that has not been solved."""
    match data:
        case Results():
            return data
        case Solution():
            return solution_results(data, style)
        case SizeField():
            return Results(tuple(_desired_sizes(data)))
    return None


def required_mesh(data: Data) -> PostMesh:
    if (mesh := mesh_of(data)) is None:
        raise FormatError("these results have no mesh, and this format needs one")
    return mesh


def required_results(data: Data, style: Style = "post") -> Results:
    if (results := results_of(data, style)) is None:
        raise FormatError("this format holds results, and a mesh or an unsolved model has none")
    return results


def model_of(data: Data) -> Model:
    match data:
        case Model():
            return data
        case Solution():
            return data.model
        case Problem(domain=Mesh() as mesh):
            return apply_conditions(data, mesh)
        case Problem() | Geometry():
            raise FormatError(_UNMESHED)
    raise FormatError("a mesh or a set of results has no materials, supports or loads")


def _desired_sizes(field: SizeField) -> Iterator[Result]:
    """As the background file has them: heights, not side lengths."""
    mesh, heights = field.mesh, field.heights[:, None]
    sizes = Result("DesiredSize", "Background mesh", 1, "Scalar", mesh.node_ids, heights)
    if field.on_nodes:
        yield sizes
        return
    for block, (_, span) in zip(PostMesh.from_mesh(mesh).blocks, mesh.spans(), strict=True):
        centre = (1 / 3, 1 / 3) if block.type == "Triangle" else (0.0, 0.0)
        points = GaussPoints(f"{block.type} centre", block.type, 1, (centre,))
        yield replace(
            sizes,
            ids=block.ids,
            values=heights[span],
            location="OnGaussPoints",
            gauss_points=points,
        )
