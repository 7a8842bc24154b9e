"""Which faces of a drawing are material, and which are holes and notches."""

from collections.abc import Collection, Sequence

import numpy as np

from gidcompat.formats.drawing.closed_loops import edges_at_points
from gidcompat.formats.drawing.cut_regions import chained
from gidcompat.formats.drawing.faces import Faces
from gidcompat.formats.drawing.joining.network import Network
from gidcompat.model.arrays import Bools, Floats, norm
from gidcompat.model.curves.curve_shapes import Line
from gidcompat.model.errors import warn
from gidcompat.model.point_text import point_text

_SLIVER = 2e-3  # of an outline's area


class Nesting:
    """From the outside inwards, material and holes take turns.

    An outline that crosses a larger one is a notch.
    """

    def __init__(self, network: Network, curves: Sequence[Sequence[int]]) -> None:
        self.faces, self._network = Faces(network.points, network.edges), network
        outlines = chained(network.edges, curves)
        self._notches = self._crossing(outlines)
        firm = [edges for edges in outlines if tuple(edges) not in self._notches]
        self._walls = {edge for edges in firm for edge in edges}
        self._depths = self.faces.depths(self._walls)

    def refuse_loose_ends(self, allowed: Collection[int]) -> None:
        """An edge with one face on both sides encloses nothing."""
        edges, points = self._network.edges, self._network.points
        left, right = self.faces.left_right.T
        if not (
            stray := [int(edge) for edge in np.flatnonzero(left == right) if edge not in allowed]
        ):
            return
        meeting = edges_at_points(edges, range(len(edges)))
        loose = [p for p in edges_at_points(edges, stray) if len(meeting[p]) == 1]
        cure = 'If it is no outline, erase it, or choose layers = ["..."] in the problem file'
        if not loose:
            raise edges[stray[0]].label.error(
                f"at {self._place(stray[0])} encloses nothing. {cure}"
            )
        gaps = np.array([_to_nearest_other(points[loose], row) for row in range(len(loose))])
        point = loose[gaps.argmin()]
        gap = f", {gaps.min():.3g} from the next loose end" if len(loose) > 1 else ""
        place = point_text(points[point], self._network.extent)
        raise edges[meeting[point][0]].label.error(
            f"ends at {place}{gap}: the outline is not closed. {cure}; join = DISTANCE closes a gap"
        )

    def within(self, edges: Collection[int]) -> Bools:
        """The faces that some edges enclose, less the holes that any others make in them."""
        walls = self._walls.intersection(edges)
        if not (inside := self.faces.depths(walls) % 2 == 1).any():
            return self.faces.enclosed(edges)  # not a notch after all, but a part
        rooms = self.faces.rooms(walls)
        shallowest = np.full(len(rooms), len(rooms))
        np.minimum.at(shallowest, rooms, self._depths)
        return np.asarray(inside & (self._depths == shallowest[rooms]) & ~self._cut())

    def solid(self, claimed: Bools) -> Bools:
        """The ``claimed`` faces, and the others that lie directly within no material."""
        rooms = self.faces.rooms(self._walls)
        pairs = np.vstack([self.faces.left_right, self.faces.left_right[:, ::-1]])
        outer, inner = pairs[self._depths[pairs[:, 0]] < self._depths[pairs[:, 1]]].T
        filled = np.isin(rooms, rooms[claimed]) & (self._depths > 0)
        for depth in range(1, self._depths.max() + 1):
            filled |= (self._depths == depth) & ~np.isin(rooms, rooms[inner[filled[outer]]])
        solid: Bools = claimed | (filled & ~self._cut())
        self._tell(solid, claimed)
        return solid

    def _cut(self) -> Bools:
        return np.asarray(
            np.any([np.zeros(len(self.faces), bool), *self._notches.values()], axis=0)
        )

    def _crossing(self, outlines: Sequence[Sequence[int]]) -> dict[tuple[int, ...], Bools]:
        """The outlines that lie partly in a larger one, each with its faces."""
        edges, areas = self._network.edges, self.faces.areas
        meeting = edges_at_points(edges, range(len(edges))).values()
        at_branch = {edge for met in meeting if len(met) > 2 for edge in met}
        touching = [outline for outline in outlines if at_branch.intersection(outline)]
        masks = np.array([self.faces.enclosed(outline) for outline in touching]).reshape(
            -1, len(areas)
        )
        order = np.argsort(-(masks @ areas), kind="stable")
        notches = {}
        for rank, one in enumerate(order):
            larger = masks[order[:rank]][:, masks[one]]
            partly = larger[larger.any(axis=1) & ~larger.all(axis=1)]
            if not len(partly):
                continue
            shares = partly @ areas[masks[one]] / areas[masks[one]].sum()
            outline = touching[one]
            # A round cutter may well only graze the part.
            has_lines = any(isinstance(edges[edge].shape, Line) for edge in outline)
            if has_lines and np.minimum(shares, 1 - shares).max() < _SLIVER:
                cut = np.flatnonzero(masks[one])[areas[masks[one]].argmin()]
                place = self._place(int((self.faces.left_right == cut).any(axis=1).argmax()))
                raise edges[max(outline)].label.error(
                    f"crosses another outline by a sliver near {place}. If they should just meet, "
                    "mend the drawing, or set join = DISTANCE in the problem file"
                )
            notches[tuple(outline)] = masks[one]
        return notches

    def _tell(self, solid: Bools, claimed: Bools) -> None:
        notches = [max(edges) for edges, mask in self._notches.items() if not claimed[mask].all()]
        islands = (solid & ~claimed & (self._depths > 2))[self.faces.left_right].any(axis=1)
        remarks = (
            (notches, "crosses a larger outline, and is cut out of it"),
            (
                np.flatnonzero(islands).tolist(),
                "lies in a hole, and is taken as a separate part. If the outermost outline is a "
                'frame, choose layers = ["..."] in the problem file; [regions] fills a hole',
            ),
        )
        for edges, remark in remarks:
            if edges:
                label = self._network.edges[edges[0]].label
                warn(f"{label.name} at {self._place(edges[0])} {remark}", label.path, label.line)

    def _place(self, edge: int) -> str:
        return point_text(self._network.edges[edge].shape.at(np.array(0.5)), self._network.extent)


def _to_nearest_other(points: Floats, row: int) -> float:
    return float(norm(np.delete(points, row, axis=0) - points[row]).min(initial=np.inf))
