"""The order in which OpenCASCADE lists the curves of a surface that a boolean operation made.

Gmsh numbers the curves in this order, and files name them by those numbers. No manual gives it, so
only the patterns that hold in a sweep against Gmsh are relied on; any other order is unknown.
"""

from collections.abc import Sequence

from gidcompat.formats.drawing.sketch import Label
from gidcompat.formats.gmsh.geo_kernel.entities import GeoCurve, GeoSurface, Run
from gidcompat.formats.gmsh.geo_kernel.overlay import Overlay


def ordered_surface(
    origins: Sequence[GeoSurface], loops: list[list[Run]], overlay: Overlay, label: Label
) -> GeoSurface:
    """A surface within ``loops``, which is a piece of each of ``origins``."""
    origin = origins[0]
    curves = [run.curve for loop in loops for run in loop]
    kept = set(curves)
    own = [run.curve for curve in origin.parts for run in overlay.runs_of[curve]]
    outer = {curve for curve, _ in origin.loops[0]}
    rim = [run.curve for curve in origin.parts if curve in outer for run in overlay.runs_of[curve]]
    first: list[GeoCurve] = []
    if len(origins) > 1 or origin.curves_in_order < len(outer):
        pass
    elif set(own) == kept:
        first = own if origin.in_order else rim
    elif any({curve for curve, _ in loop} == set(rim) for loop in loops):
        first = _breadth_first(rim)
        hole = [run for loop in loops for run in loop if run.curve not in rim]
        anticlockwise = (
            overlay.in_order
            and not any(run.forward for run in hole)
            and any(origin.loops[0][0] in loop for loop in loops)
        )
        if len(hole) == 1 or (len(loops) == 2 and len(origin.loops) == 1 and anticlockwise):
            first += [curve for curve in overlay.runs_of if curve in kept and curve not in rim]
    elif len(loops) == len(origin.loops) == 1:
        first = _notched(origin, loops[0], overlay)
    parts = list(dict.fromkeys([*first, *curves]))
    if first:
        loops = _as_listed(loops, parts, origin, overlay)
    return GeoSurface(loops, parts, label, curves_in_order=len(set(first)))


def _as_listed(
    loops: list[list[Run]], parts: list[GeoCurve], origin: GeoSurface, overlay: Overlay
) -> list[list[Run]]:
    """Each loop from its first curve, and running the way that the origin's does."""
    place = {curve: index for index, curve in enumerate(parts)}
    drawn = {
        piece if forward else piece.reversed()
        for curve, forward in origin.loops[0]
        for piece in overlay.runs_of[curve]
    }
    if drawn.isdisjoint(run for loop in loops for run in loop):
        loops = [[run.reversed() for run in reversed(loop)] for loop in loops]
    turned = []
    for loop in loops:
        start = min(range(len(loop)), key=[place[run.curve] for run in loop].__getitem__)
        turned.append(loop[start:] + loop[:start])
    return sorted(turned, key=lambda loop: place[loop[0].curve])


def _breadth_first(rim: Sequence[GeoCurve]) -> list[GeoCurve]:
    """A boundary that has been given holes: its first curve, then its neighbours, and so on."""
    meeting: dict[object, list[GeoCurve]] = {}
    for curve in rim:
        for end in curve.parts:
            meeting.setdefault(end, []).append(curve)
    order, seen = [rim[0]], {rim[0]}
    for curve in order:
        for other in (other for end in curve.parts for other in meeting[end] if other not in seen):
            order.append(other)
            seen.add(other)
    return order


def _notched(origin: GeoSurface, loop: list[Run], overlay: Overlay) -> list[GeoCurve]:
    """A boundary with one notch: backwards from where its first curve begins."""
    first = next(run for run in origin.loops[0] if run.curve is origin.parts[0])
    pieces = overlay.runs_of[first.curve]
    curves = [run.curve for run in loop]
    kept = [run for run in pieces if run.curve in curves]
    if len(pieces) > 2 or len(kept) != 1 or not first.forward:
        return []
    start = curves.index(kept[0].curve)
    step = -1 if loop[start].forward == kept[0].forward else 1
    return [curves[(start + step * (1 + i)) % len(curves)] for i in range(len(curves))]
