"""Turn arithmetic that leaves the range of floating point into an error."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from gidcompat.model.arrays import Floats
from gidcompat.model.errors import ModelError
from gidcompat.model.mesh import Mesh


@contextmanager
def refusing_overflow(mesh: Mesh) -> Iterator[None]:
    """Refuse the model if numpy overflows in the block, or ``finite`` finds that it has."""
    try:
        with np.errstate(over="raise", invalid="raise", divide="raise", under="ignore"):
            yield
    except FloatingPointError:
        raise ModelError(
            "the model's numbers are too large or too small to compute with: "
            "check the units of its coordinates, materials and loads",
            mesh.path,
        ) from None


def finite(values: Floats) -> Floats:
    """Check the result of compiled code, whose overflow numpy's error state does not catch."""
    if not np.isfinite(values).all():
        raise FloatingPointError
    return values
