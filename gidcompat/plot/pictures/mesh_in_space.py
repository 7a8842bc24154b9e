"""A three-dimensional mesh, seen from one side."""

from collections.abc import Iterator, Mapping

import numpy as np
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import to_rgb

from gidcompat.model.arrays import Ints, no_ints
from gidcompat.model.post.post_mesh import VOLUMES, PostMesh
from gidcompat.plot.drawing.canvas import FILL, INK
from gidcompat.plot.drawing.panel_layout import Sheet, house_style

# The corners of each face. A triangle repeats its last, so that all faces fit one table.
_FACES: Mapping[str, tuple[str, ...]] = {
    "Triangle": ("0122",),
    "Quadrilateral": ("0123",),
    "Tetrahedra": ("0122", "0133", "1233", "0233"),
    "Hexahedra": ("0123", "4567", "0154", "1265", "2376", "3047"),
    "Prism": ("0122", "3455", "0143", "1254", "2035"),
    "Pyramid": ("0123", "0144", "1244", "2344", "3044"),
}
_AZIMUTH, _ELEVATION = np.radians([-60, 25])


def draw_in_space(heading: str, mesh: PostMesh, format: str) -> bytes:
    """The outer faces from back to front, in parallel projection with z up."""
    towards = np.array([np.cos(_AZIMUTH), np.sin(_AZIMUTH), np.tan(_ELEVATION)]) * np.cos(
        _ELEVATION
    )
    right = np.array([-np.sin(_AZIMUTH), np.cos(_AZIMUTH), 0])
    seen = mesh.xyz @ np.column_stack([right, np.cross(towards, right), towards])
    faces = seen[np.concatenate([no_ints(4), *_outer_faces(mesh)])]
    faces = faces[np.argsort(faces[..., 2].mean(axis=1))]
    normals = np.cross(faces[:, 2] - faces[:, 0], faces[:, 3] - faces[:, 1])
    facing = np.abs(normals[:, 2]) / np.maximum(np.linalg.norm(normals, axis=1), 1e-300)
    shades = np.outer(0.65 + 0.35 * facing, to_rgb(FILL))
    lines = [seen[block.corners, :2] for block in mesh.blocks if block.type == "Line"]
    with house_style(warn_of_glyphs=format != "svg"):
        sheet = Sheet(heading)
        canvas = sheet.add()
        canvas.frame(np.array([seen[:, :2].min(axis=0), seen[:, :2].max(axis=0)]))
        canvas.ax.set(xticks=[], yticks=[])
        width = min(0.5, 30 / np.sqrt(len(faces) + 1))
        skin = PolyCollection(list(faces[..., :2]), facecolors=shades, edgecolors=INK, lw=width)
        for drawn in (skin, *(LineCollection(list(each), colors=INK, lw=0.8) for each in lines)):
            canvas.ax.add_collection(drawn, autolim=False)
        counts = ", ".join(
            f"{len(block)} \N{MULTIPLICATION SIGN} {block.kind}" for block in mesh.blocks
        )
        canvas.describe("Mesh", [f"{counts}; seen from +x, \N{MINUS SIGN}y and above, with z up."])
        sheet.pack()
        return sheet.content(format)


def _outer_faces(mesh: PostMesh) -> Iterator[Ints]:
    """Surface elements, and the faces that only one volume element has."""
    inner = [no_ints(4)]
    for block in (block for block in mesh.blocks if block.type in _FACES):
        faces = block.nodes[:, [list(map(int, face)) for face in _FACES[block.type]]].reshape(-1, 4)
        if block.type in VOLUMES:
            inner.append(faces)
        else:
            yield faces
    faces = np.concatenate(inner)
    keys = np.sort(np.where(np.diff(faces, prepend=-1) == 0, -1, faces), axis=1)
    _, first, counts = np.unique(keys, axis=0, return_index=True, return_counts=True)
    yield faces[first[counts == 1]]
