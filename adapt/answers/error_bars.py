"""Error bars from the solutions of three successive degrees on one mesh.

If each degree changes a value by q times the change before, the changes yet to come add up to
q / (1 - q) of the last one. Near a singular point q itself rises with the degree, so the bar is
wider by a further 1 / (1 - q), and it has a factor of safety.
"""

import numpy as np

from gidcompat.model.arrays import Floats

# docs/validation.md has the coverage and the width that these give.
_SAFETY = 2.0
_FASTEST, _SLOWEST = 0.15, 0.7  # limits on q
_FASTEST_IF_SMOOTH = 0.4
# One component's change can vanish by chance. It is given this share of the largest one's.
_SHARED = 0.3


def changes(values: Floats) -> Floats:
    """(2, ...): the size of the last change and of the one before, in ``values`` (3, ...)."""
    return np.abs(np.diff(values, axis=0))


def error_bars(changes: Floats, is_smooth: bool = False) -> Floats:
    """(..., k): from the ``changes`` (2, ..., k) in the components of a vector or a tensor.

    A displacement or an integral ``is_smooth``: it converges so fast that the slow part of its
    error, which comes from singular points, hides behind the fast part.
    """
    last, before = changes.max(axis=-1, keepdims=True)
    # So can every component's.
    last = np.maximum(last, _FASTEST**2 * before)
    q = np.divide(last, before, out=np.ones_like(last), where=before > 0)
    q = q.clip(_FASTEST_IF_SMOOTH if is_smooth else _FASTEST, _SLOWEST)
    own = np.maximum(changes[0], _SHARED * last) * changes.any(axis=0)
    return np.asarray(_SAFETY * q / (1 - q) ** 2 * own)
