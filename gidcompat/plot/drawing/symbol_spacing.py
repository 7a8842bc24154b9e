"""Choose which of many symbols to draw, so that they do not pile up."""

import numpy as np

from gidcompat.model.arrays import Floats, Ints, norm

# Each round of picks halves the gaps. A round that has begun is finished, down to this fraction
# of its first gap; stopping at once can leave some gaps on an arc twice as wide as the rest.
_SAME_ROUND = 0.75
_MOST = 2000  # bounds the time, which grows with symbols times points


def spread_out(points: Floats, gap: float) -> Ints:
    """Rows of points about ``gap`` apart, by farthest-point sampling: even along a curve."""
    if not len(points):
        return np.arange(0)
    chosen = [int(norm(points - points.mean(axis=0)).argmax())]
    distances = norm(points - points[chosen[0]])
    last = np.inf
    while (farthest := distances.max()) > min(gap, _SAME_ROUND * last) and len(chosen) < _MOST:
        last = farthest if farthest > gap else last
        chosen.append(int(distances.argmax()))
        distances = np.minimum(distances, norm(points - points[chosen[-1]]))
    return np.array(chosen)


def one_per_square(points: Floats, side: float) -> Ints:
    """In each square of a grid, the point nearest to its centre."""
    squares, within = np.divmod((points - points.min(axis=0, initial=np.inf)) / side + 0.5, 1)
    keys = squares[:, 0] * (squares[:, 1].max(initial=0) + 1) + squares[:, 1]
    order = np.argsort(norm(within - 0.5), kind="stable")
    return order[np.unique(keys[order], return_index=True)[1]]
