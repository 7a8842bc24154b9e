"""Messages print a point with digits enough to find it, also at survey coordinates."""

import math

import pytest

from gidcompat.model.point_text import point_text


@pytest.mark.parametrize(
    ("point", "extent", "text"),
    [
        ((1 / 3, -0.0), None, "(0.333333, 0)"),
        ((441871.6, 6329700.7), None, "(441871.6, 6329700.7)"),
        ((441871.61234, 6329700.0), None, "(441871.612, 6329700)"),
        ((1.0000002, 2e-7), 1e-6, "(1.0000002, 2e-07)"),
        ((441871.6, 6329700.7), 1e6, "(441872, 6329701)"),
        ((1e300, math.nan), None, "(1e+300, nan)"),
    ],
)
def test_digits(point, extent, text):
    assert point_text(point, extent) == text
