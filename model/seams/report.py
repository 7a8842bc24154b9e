"""Say where a mesh has seams."""

import numpy as np

from gidcompat.model.arrays import extents
from gidcompat.model.errors import warn
from gidcompat.model.mesh import Mesh
from gidcompat.model.point_text import point_text
from gidcompat.model.seams.find import Seams

_CURE = (
    "Nothing passes there from one side to the other. To join them use --join, or join = true in "
    "a problem file; --no-join or join = false says that the slit is meant"
)


def warn_of_seams(mesh: Mesh, seams: Seams, joined: bool = False) -> None:
    """One warning, with the line of the first node at fault."""
    if not seams:
        return
    extent = extents(mesh.points).max()
    found = []
    if len(seams.hanging):
        node, element = seams.hanging[0], mesh.element_ids[seams.sides.left[0]]
        more = len(np.unique(seams.hanging)) - 1
        found.append(
            f"node {mesh.node_ids[node]} at {point_text(mesh.points[node], extent)} hangs on a "
            f"side of element {element}" + f", and {more} more hang likewise" * bool(more)
        )
    if len(seams.coincident):
        places = mesh.points[seams.coincident[:, 0]]
        one, other = mesh.node_ids[seams.coincident[0]]
        along = places[:, np.ptp(places, axis=0).argmax()]
        first, last = (point_text(places[i], extent) for i in (along.argmin(), along.argmax()))
        many = f"{len(places)} pairs of nodes, such as {one} and {other},"
        found.append(
            f"nodes {one} and {other} coincide at {first}"
            if len(places) == 1
            else f"{many} coincide from {first} to {last}"
        )
    place = mesh.node_error(int([*seams.hanging[:1], *seams.coincident[:1, 1]][0]), "")
    what = "; ".join(found)
    text = (
        f"joined a seam in the mesh: {what}" if joined else f"the mesh has a seam: {what}. {_CURE}"
    )
    warn(text, place.path, place.line)
