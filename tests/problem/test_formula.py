import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gidcompat import FormatError
from gidcompat.formats.text.formula import COORDINATES, MAX_DEPTH, parse_formula


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1 - 2 - 3", -4),
        ("8 / 4 / 2 * 3", 3),
        ("-2^2", -4),
        ("2^3^2", 512),
        ("2 ** -1 ** 2", 0.5),
        ("2 * -3 - -+4", -2),
        ("1.e1 + .5E-1", 10.05),
        ("atan2(1, -1)", 3 * math.pi / 4),
        ("if(1 + 1 < 3, 5, 1 / 0) + (2 >= 2) + (1 > 0)", 7),
        ("(" * MAX_DEPTH + "1" + ")" * MAX_DEPTH, 1),
        ("abs(" * MAX_DEPTH + "1" + ")" * MAX_DEPTH, 1),
        ("1^" * 900 + "1", 1),
    ],
    ids=lambda value: str(value)[:20],
)
def test_arithmetic(text, value):
    assert parse_formula(text, {}) == pytest.approx(value)


TREES = st.recursive(
    st.sampled_from([("x", 0.7), ("y", -1.3), ("2.5", 2.5)]),
    lambda trees: st.one_of(
        st.builds(lambda a, b: (f"{a[0]} + {b[0]}", a[1] + b[1]), trees, trees),
        st.builds(lambda a, b: (f"({a[0]}) * -({b[0]})", a[1] * -b[1]), trees, trees),
        st.builds(lambda a, b: (f"max({a[0]},{b[0]})", max(a[1], b[1])), trees, trees),
    ),
    max_leaves=8,
)


@given(TREES)
def test_a_formula_has_the_value_of_its_tree(tree):
    formula = parse_formula(f"0 * x + {tree[0]}", COORDINATES)
    assert formula(np.full(2, 0.7), np.full(2, -1.3)) == pytest.approx(tree[1])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "at its end"),
        ("2 x", "at 'x'"),
        ("x.real", "at '.real'"),
        ("print('a')", "cannot read"),
        ("sine(x)", "did you mean 'sin'"),
        ("X", "did you mean 'x'"),
        ("max(1)", "2 argument"),
        ("9^9^9^9", "finite"),
        ("sqrt(-1)", "finite"),
        ("(" * 99 + "1" + ")" * 99, "deep"),
        ("1+" * 2000 + "1", "characters"),
    ],
    ids=lambda value: value[:20],
)
def test_refusals(text, cause):
    with pytest.raises(FormatError, match=cause):
        parse_formula(text, COORDINATES)


def test_names_cannot_multiply_a_formula_without_bound():
    names = dict(COORDINATES)
    with pytest.raises(FormatError, match="steps"):
        for _ in range(40):
            names["x"] = parse_formula("x + x", names)
