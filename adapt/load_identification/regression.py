"""Least squares that keeps only the terms that the data demand, with round amounts if they fit."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.linalg import qr_delete, solve_triangular

from gidcompat.model.arrays import Floats, Ints

LAST_DIGIT = 2.0  # in units of the largest rounding error
_SPREAD = 1 / math.sqrt(3)  # the standard deviation of a rounding error between -1 and 1
_SIGNIFICANT = 5  # standard deviations
_AS_EXPECTED = 1e-4  # an expected amount this near is tried, however certain the estimate
_DEPENDENT = 1e-10  # the squared sine of a column's angle to those before it
_NO_CHANCE = 30  # a round number's last digit must be worth this many times the doubt


@dataclass(frozen=True, eq=False)
class Estimate:
    """The columns that were kept, and their amounts."""

    kept: Ints
    amounts: Floats
    scatter: Floats  # the covariance of the amounts is scatter @ scatter.T
    misfit: float  # the largest


def independent(gram: Floats) -> Ints:
    """The columns that are no combination of earlier ones, given all their dot products."""
    factor = np.zeros_like(gram)
    kept = []
    for column in range(len(gram)):
        rest = gram[column] - factor[:column, column] @ factor[:column]
        if rest[column] > _DEPENDENT * gram[column, column]:
            factor[column] = rest / np.sqrt(rest[column])
            kept.append(column)
    return np.array(kept, dtype=np.int64)


def simplest_fit(columns: Floats, data: Floats, expected: Floats) -> Estimate:
    """Fit ``data``, whose errors lie between -1 and 1, to within LAST_DIGIT if that can be done.

    Later columns are the first to go. ``expected`` has an amount to prefer for each, or NaN.
    """
    # The triangular factor, with the data as its last column, is all that the fits need.
    kept, factor = _pruned(_factor(np.column_stack([columns, data])))
    inverse = np.linalg.inv(factor[: len(kept), :-1])
    tidy = [_tidy(factor, expected[kept], rounded) for rounded in (True, False)]
    for amounts in (*tidy, inverse @ factor[: len(kept), -1]):
        misfit = float(np.abs(columns[:, kept] @ amounts - data).max())
        if misfit <= LAST_DIGIT:
            break
    return Estimate(kept, amounts, _SPREAD * inverse, misfit)


def roundest(value: float, doubt: float) -> float:
    """The round number within ``doubt`` of a value, if chance would hardly put one there."""
    rounded = round(value, -math.ceil(math.log10(_NO_CHANCE * doubt)))
    return rounded if abs(rounded - value) <= doubt else value


def _factor(columns: Floats) -> Floats:
    return np.asarray(np.linalg.qr(columns, mode="r"), dtype=np.float64)


def _pruned(whole: Floats) -> tuple[Ints, Floats]:
    """The columns whose amounts are not zero but for noise, and the factor of those."""
    kept = list(range(whole.shape[1] - 1))
    for column in reversed(range(len(kept))):
        amount, doubt = _solve_for(whole, column)
        if abs(amount) < _SIGNIFICANT * doubt:
            whole = _without(whole, column)
            del kept[column]
    return np.array(kept, dtype=np.int64), whole


def _tidy(whole: Floats, expected: Floats, rounded: bool) -> Floats:
    """Fix each amount that is as expected, or round, which makes the others more certain."""
    amounts = np.full(len(expected), np.nan)
    for index, preferred in enumerate(expected):
        column = int(np.isnan(amounts[:index]).sum())
        amount, doubt = _solve_for(whole, column)
        near = abs(amount - preferred) <= max(_SIGNIFICANT * doubt, _AS_EXPECTED * abs(amount))
        tidy = preferred if near else roundest(amount, _SIGNIFICANT * doubt)
        if near or (rounded and tidy != amount):
            amounts[index] = tidy
            whole = whole.copy()
            whole[:, -1] -= tidy * whole[:, column]
            whole = _without(whole, column)
    count = whole.shape[1] - 1
    amounts[np.isnan(amounts)] = np.linalg.solve(whole[:count, :count], whole[:count, -1])
    return amounts


def _solve_for(whole: Floats, column: int) -> tuple[float, float]:
    """One column's amount and its standard deviation."""
    count = whole.shape[1] - 1
    row = solve_triangular(whole[:count, :count], np.eye(1, count, column)[0], trans="T")
    return float(row @ whole[:count, -1]), _SPREAD * float(np.linalg.norm(row))


def _without(whole: Floats, column: int) -> Floats:
    return np.asarray(qr_delete(np.eye(len(whole)), whole, column, which="col")[1], np.float64)
