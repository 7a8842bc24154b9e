"""How far the numbers of a file may have been rounded, judged by their digits."""

from decimal import Decimal

import numpy as np

from gidcompat.model.arrays import Floats

_SAMPLE = 2000  # numbers whose digits are counted
_FEWEST, _USUAL = 4, 6  # digits; with fewer, the numbers are round ones, and show nothing
_SINGLE = 7  # digits of a binary number of single precision


def rounding_errors(values: Floats) -> tuple[int, Floats]:
    """The digits that a table was written with, and half the worth of each number's last."""
    finite = values[np.isfinite(values) & (values != 0)]
    sample = finite[:: 1 + len(finite) // _SAMPLE]
    written = [Decimal(repr(value)).normalize().as_tuple() for value in sample.tolist()]
    digits = max((len(number.digits) for number in written), default=0)
    with np.errstate(all="ignore"):
        if digits > 2 * _SINGLE and (sample.astype(np.float32) == sample).all():
            return _SINGLE, np.abs(values) * float(np.finfo(np.float32).eps) / 2
        # A format has a fixed count of either significant digits or decimals.
        last_decimal = min(10.0 ** int(n.exponent) for n in written) if digits >= _FEWEST else 0.0
        digits = digits if digits >= _FEWEST else _USUAL
        last_digit = 10.0 ** (np.floor(np.log10(np.abs(values))) + 1 - digits)
        return digits, np.maximum(last_digit, last_decimal if last_decimal < 1 else 0) / 2
