"""The numbers at places that an engineer signs for, each with its error bar."""

from dataclasses import dataclass

PEAK = "peak"  # the name of a material's highest finite peak
LOCAL_PEAK = "local peak"
FLANK = "no peak"  # a higher stress than the peak's, on the way up to a singular point


@dataclass(frozen=True)
class Answer:
    """One number at one place, in the model's units.

    Attributes
    ----------
    name : str
        Of a probe, a section, or a set that is supported or bears a flux. ``peak`` is a material's
        highest finite peak.
    quantity : str
        At a probe ``ux``, ``uy``, ``xx``, ``yy``, ``xy``, ``zz``, ``von_mises``, ``principal_1``
        and ``principal_2``, or ``u``. At a peak the last three. At a section ``N``, ``V`` and
        ``M``, and on a set ``rx`` and ``ry``; or ``flow`` for either.
    case : str
        The load case's title.
    material : str or None
        The material that a stress is in. A probe on an interface has a stress for each side.
    at : (float, float)
        Where it is; the middle of a section or a set.
    value : float
        The number.
    error : float or None
        Half the width of the interval that holds the exact value. None where that is not known,
        as without an ``accuracy``, or where there is no exact value.
    remark : str
        Why the value cannot be trusted, if it cannot.

    Examples
    --------
    >>> from gidcompat import Answer
    >>> print(Answer("neck", "von_mises", "wind", "steel", (80, 15), 181.3172, 0.042))
    neck, von_mises in steel: 181.317 +/- 0.042
    """

    name: str
    quantity: str
    case: str
    material: str | None
    at: tuple[float, float]
    value: float
    error: float | None = None
    remark: str = ""

    def __str__(self) -> str:
        where = f" in {self.material}" if self.material else ""
        bar = "" if self.error is None else f" +/- {self.error:.2g}"
        remark = f" ({self.remark})" if self.remark else ""
        return f"{self.name}, {self.quantity}{where}: {self.value:.6g}{bar}{remark}"
