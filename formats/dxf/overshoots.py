"""The short ends by which carelessly drawn curves run past a corner."""

from collections.abc import Collection, Sequence

from gidcompat.formats.drawing.closed_loops import edges_at_points
from gidcompat.formats.drawing.joining.network import Network
from gidcompat.formats.dxf.figures import Figure
from gidcompat.model.curves.curve_shapes import length
from gidcompat.model.errors import warn
from gidcompat.model.geometry import Part
from gidcompat.model.point_text import point_text

_LONGEST = 0.1  # of the rest of its figure. A longer end may be meant, as a crack or an outline


def overshoots(
    network: Network, figures: Sequence[Figure], parts: Sequence[Part], embedded: Collection[str]
) -> set[int]:
    """The edges that lead from a crossing to a loose end. One note tells that they are cut off."""
    edges = network.edges
    meeting = edges_at_points(edges, range(len(edges)))
    tips: dict[int, int] = {}
    for figure, part in zip(figures, parts, strict=False):
        if figure.layer in embedded or len(part.curves) < 2:
            continue
        for edge in part.curves:
            tip, root = sorted((edges[edge].start, edges[edge].end), key=lambda p: len(meeting[p]))
            if len(meeting[tip]) == 1 and len(meeting[root]) > 2:
                rest = sum(length(edges[other].shape) for other in part.curves if other != edge)
                if length(edges[edge].shape) <= _LONGEST * rest:
                    tips[edge] = tip
    if tips:
        longest = max(tips, key=lambda edge: length(edges[edge].shape))
        label, place = edges[longest].label, network.points[tips[longest]]
        others = f", as are {len(tips) - 1} more such ends" * (len(tips) > 1)
        warn(
            f"{label.name} overshoots a corner by {length(edges[longest].shape):.3g}, to "
            f"{point_text(place, network.extent)}, and is trimmed{others}",
            label.path,
            label.line,
        )
    return set(tips)
