"""Changes of temperature, which load a body by straining it."""

from dataclasses import dataclass

from gidcompat.model.arrays import Floats
from gidcompat.model.loading.spatial_fields import Field


@dataclass(frozen=True, eq=False)
class Temperature:
    """A rise above the temperature at which the body is free of stress.

    Attributes
    ----------
    rise : float, callable or ndarray of shape (nodes,)
        In the degrees of the materials' ``expansion``: a number, a function of arrays ``x`` and
        ``y``, or a `SteadyTemperature`. A `Model` may give one value for each node.
    materials : tuple of int or None
        The materials that it acts on, counted from 0; None for all.
    factor : float
        Multiplies the rise, as in a combination.

    Examples
    --------
    >>> from gidcompat import Loading, Temperature
    >>> sun = Loading(temperatures=(Temperature(lambda x, y: 80 - 2 * x),), title="Sun")
    """

    rise: Field | Floats
    materials: tuple[int, ...] | None = None
    factor: float = 1.0
