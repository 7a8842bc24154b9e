"""A picture of a geometry that has no mesh and cannot be given one."""

import numpy as np

from gidcompat.formats.gid.project.contents import GidProject
from gidcompat.formats.gid.project_body.plane_shapes import trace
from gidcompat.model.errors import ModelError
from gidcompat.model.mesh import Source
from gidcompat.model.post.post_mesh import PostBlock, PostMesh


def wireframe(project: GidProject) -> PostMesh:
    """Its lines, as line elements."""
    traces = [trace(project.drawing, line) for line in project.drawing.entities["line"].values()]
    if not traces:
        raise ModelError("the project has no mesh and no lines", project.path)
    points = np.concatenate(traces)
    starts = np.delete(np.arange(len(points)), np.cumsum(list(map(len, traces))) - 1)
    block = PostBlock("Line", np.arange(1, len(starts) + 1), starts[:, None] + np.arange(2))
    points = points if points[:, 2].any() else points[:, :2]
    return PostMesh(points, np.arange(1, len(points) + 1), (block,), source=Source(project.path))
