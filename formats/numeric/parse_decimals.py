"""Decimal words to floats, all at once and correctly rounded.

Files read nearly three times as fast as with ``np.loadtxt`` (benchmarks/fast_paths.py).

The last 16 letters of each mantissa are fetched as one item, and eight digits at a time become
a whole number by three multiplications. A whole number below 2**53 and a power of ten up to 22
are both exact, so their product or quotient is the nearest float (Clinger, 1990).
"""

from functools import cache
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from gidcompat.model.arrays import Bools, Floats, Ints

Bytes: TypeAlias = NDArray[np.uint8]
Shorts: TypeAlias = NDArray[np.int16]

WINDOW = 16  # letters of a mantissa, and the blanks that must come before the first word
_TAIL = 8  # digits at the end of a longer mantissa that are fetched apart
_EXACT_POWERS = 22
_FURTHEST_POWER = 250  # beyond it the halves of a product could underflow or overflow
_POWERS = np.array([float(10**n) for n in range(_EXACT_POWERS + 1)])
_ZERO, _PLUS, _MINUS = (np.uint8(ord(letter)) for letter in "0+-")
_POINT = np.uint8((ord(".") - ord("0")) % 256)
# Per length, a window in which only that many last letters are kept.
_LAST = (
    (np.tri(WINDOW + 1, WINDOW, -1, np.uint8)[:, ::-1] * np.uint8(255)).view(f"V{WINDOW}").ravel()
)
_NO_POINT, _MANY_POINTS = WINDOW, WINDOW + 1  # in the place of a count of decimals
_DECIMALS = np.array([*range(WINDOW), 0, 0], np.int16)
_ABOVE_POINT = np.array([*_POWERS[1 : WINDOW + 1], np.inf, np.inf])
_POINT_EXCESS = np.array([*(9 * _POWERS[:WINDOW]), 0, 0])


def to_floats(letters: Bytes, starts: Ints, ends: Ints) -> tuple[Floats, Bools]:
    """The words between ``starts`` and ``ends``, and which of them could be converted here."""
    first = letters.take(starts)
    negative = first == _MINUS
    powers, exponent_lengths = _exponents(letters, ends)
    ends = ends - exponent_lengths
    lengths = ends - starts
    lengths -= negative | (first == _PLUS)
    long = np.flatnonzero(lengths > WINDOW)
    ends[long] -= _TAIL
    lengths[long] -= _TAIL
    digits, places, valid = _mantissas(letters, ends, lengths)
    powers -= _DECIMALS.take(places)
    values, certain = scaled(digits, powers, negative)
    if len(long):
        powers = powers[long] - np.int16(_TAIL) * (places[long] != _NO_POINT)
        sizes, certain[long] = _with_tails(letters, ends[long], digits[long], powers)
        values[long] = sizes * _signs(negative[long])
    return values, valid & certain


def scaled(digits: Floats, powers: Shorts, negative: Bools) -> tuple[Floats, Bools]:
    """Exact whole numbers times powers of ten, and which are certainly the nearest floats."""
    values = digits / _POWERS.take(-powers, mode="clip")
    if powers.max() > 0:
        values *= _POWERS.take(powers, mode="clip")
    certain = np.abs(powers) <= _EXACT_POWERS
    if not certain.all():
        far = np.flatnonzero(~certain)
        values[far], certain[far] = _scaled_far(digits[far], powers[far])
    values *= _signs(negative)
    return values, certain


def _exponents(letters: Bytes, ends: Ints) -> tuple[Shorts, Bytes]:
    """The value and the length of each exponent of the form E+01 or E+001."""
    back = ends - 5
    early, letter = letters.take(back), letters[1:].take(back)
    short, long = _is_letter(letter), _is_letter(early)
    if not (short.any() or long.any()):
        return np.zeros(len(ends), np.int16), np.zeros(len(ends), np.uint8)
    sign, tens, units = (letters[place:].take(back) for place in (2, 3, 4))
    hundreds, tens, units = sign - _ZERO, tens - _ZERO, units - _ZERO
    two_digits = (tens < 10) & (units < 10)
    short &= two_digits & ((sign == _PLUS) | (sign == _MINUS))
    long &= two_digits & ((letter == _PLUS) | (letter == _MINUS)) & (hundreds < 10)
    negative = (short & (sign == _MINUS)) | (long & (letter == _MINUS))
    two, three = short.view(np.uint8), long.view(np.uint8)
    size = (tens * 10 + units) * (two | three) + hundreds * three * np.int16(100)
    return size * _signs(negative), 4 * two + 5 * three


def _is_letter(letters: Bytes) -> Bools:
    """E or D, in either case."""
    return np.asarray((letters | np.uint8(0x21)) == ord("e"))


def _signs(negative: Bools) -> NDArray[np.int8]:
    return 1 - 2 * negative.view(np.int8)


def _mantissas(letters: Bytes, ends: Ints, lengths: Ints) -> tuple[Floats, Ints, Bools]:
    """The digits as a whole number, the place of the point, and which words are valid."""
    cells = _windows(letters, WINDOW)[ends - WINDOW].view(np.uint8)
    cells -= _ZERO
    cells &= _LAST.take(lengths, mode="clip").view(np.uint8)
    points, digits = cells == _POINT, cells < 10
    cells *= digits.view(np.uint8)
    places = _point_places().take(np.bitwise_count(points.view("<u8") - 1).view("<u2"))
    valid = (lengths <= WINDOW) & (lengths > (places != _NO_POINT)) & (places != _MANY_POINTS)
    digits |= points
    if not digits.all():
        valid &= np.bitwise_count(digits.view("<u8")).view("<u2") == 0x0808
    whole = _eight_digits(cells).astype(np.float64)
    whole = whole[::2] * 1e8 + whole[1::2]
    valid &= whole < 2**53
    # The point was read as a zero, which made the digits before it ten times too large.
    whole -= np.floor(whole / _ABOVE_POINT.take(places)) * _POINT_EXCESS.take(places)
    return whole, places, valid


def _with_tails(
    letters: Bytes, starts: Ints, heads: Floats, powers: Shorts
) -> tuple[Floats, Bools]:
    """Mantissas too long for one window: their ``heads``, and the digits from ``starts`` on."""
    cells = _windows(letters, _TAIL)[starts].view(np.uint8) - _ZERO
    fit = ((cells > 9).view("<u8") == 0) & (heads < 2**62 // 10**_TAIL)
    whole = (heads * fit).astype(np.int64) * 10**_TAIL + _eight_digits(cells)
    nearest = whole.astype(np.float64)
    values, certain = _scaled_far(nearest, powers, (whole - nearest.astype(np.int64)) * 1.0)
    return values, certain & fit


def _windows(letters: Bytes, size: int) -> NDArray[np.void]:
    """A view with an item of ``size`` letters beginning at every letter."""
    return np.ndarray(len(letters) - size + 1, f"V{size}", letters, strides=(1,))


@cache
def _point_places() -> Ints:
    """The decimals after a window's point, by the bits below the first point of either half."""
    places = np.full((65, 256), _MANY_POINTS)  # a half with no point has all 64
    places[64, 64] = _NO_POINT
    places[64, 0:64:8], places[0:64:8, 64] = np.arange(WINDOW)[::-1].reshape(2, -1)
    return places.ravel()


def _eight_digits(digits: Bytes) -> Ints:
    """Neighbours merge into pairs, fours and eights; the first digit is in the lowest byte."""
    merged: NDArray[Any] = digits
    for size in (1, 2, 4):
        merged = merged.view(f"<u{2 * size}")
        merged *= (10**size << 8 * size) + 1
        merged >>= 8 * size
    return merged.view("<i8")


def _scaled_far(
    digits: Floats, powers: Shorts, remainder: Floats | float = 0.0
) -> tuple[Floats, Bools]:
    """In twice the precision (Dekker, 1971), which settles all but near ties."""
    within = np.abs(powers) <= _FURTHEST_POWER
    high, low = _split_powers().take(powers + _FURTHEST_POWER, axis=1, mode="clip")
    product = digits * high
    (a, b), (c, d) = _halves(digits), _halves(high)
    rest = a * c - product + a * d + b * c + b * d + (digits * low + remainder * high)
    margin = product * 2.0**-90
    values = product + (rest + margin)
    return values, within & (values == product + (rest - margin))


def _halves(values: Floats) -> tuple[Floats, Floats]:
    spread = values * (2**27 + 1)
    high = spread - (spread - values)
    return high, values - high


@cache
def _split_powers() -> Floats:
    """Each power of ten as its nearest float, and what that lacks."""
    from fractions import Fraction

    exact = [Fraction(10) ** n for n in range(-_FURTHEST_POWER, _FURTHEST_POWER + 1)]
    return np.array(
        [(float(power), float(power - Fraction(float(power)))) for power in exact]
    ).T.copy()
