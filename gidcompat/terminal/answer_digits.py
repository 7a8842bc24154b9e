"""A value with its error bar, in only the digits that the bar supports."""

import re
from decimal import ROUND_UP, Decimal

_FINEST = Decimal("2.5e-6")  # of the value: result files hold seven digits
_PLAIN = range(-2, 6)  # powers of ten that are written without an exponent
_FINEST_DECIMAL = Decimal("1e-7")  # so are smaller ones, if they end here or before


def with_bar(value: float, error: float | None, sign: str = "+/-") -> str:
    """The printed interval holds the true one: the bar is rounded up, over the value's rounding.

    Examples
    --------
    >>> with_bar(313.9271, 0.042), with_bar(38.4123e6, 1.2e4), with_bar(2.00031e-5, None)
    ('313.93 +/- 0.05', '38.412e6 +/- 0.013e6', '2.00031e-5')
    """
    if not error:
        return plain(value)
    exact = Decimal(repr(value))
    bar = max(Decimal(repr(error)), _FINEST * abs(exact))
    # A bar that begins with 1 keeps a second digit, or rounding could double it.
    unit = Decimal(1).scaleb((bar / 2).adjusted())
    rounded = exact.quantize(unit)
    bar = (bar + abs(exact - rounded)).quantize(unit, ROUND_UP)
    if not rounded:
        return f"0 {sign} {plain(float(bar))}"
    size = max(abs(rounded), bar).adjusted()
    is_short = size < 0 and unit >= _FINEST_DECIMAL
    power = 0 if size in _PLAIN or is_short else size // 3 * 3
    ending = f"e{power}" if power else ""
    return f"{rounded.scaleb(-power):f}{ending} {sign} {bar.scaleb(-power):f}{ending}"


def plain(value: float, digits: int = 6) -> str:
    return re.sub(r"e\+?(-?)0*", r"e\1", f"{value + 0.0:.{digits}g}")
