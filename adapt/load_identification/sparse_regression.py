"""Least squares with backward elimination of insignificant terms, and rounded coefficients."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.linalg import qr_delete, solve_triangular

from gidcompat.model.arrays import Floats, Ints

LAST_DIGIT = 2.0  # in units of the largest rounding error
_ROUNDING_DEVIATION = 1 / math.sqrt(3)  # of an error uniform between -1 and 1
_SIGNIFICANT = 5  # standard deviations
_DEPENDENT = 1e-10  # the squared sine of a column's angle to those before it
_ROUNDING_MARGIN = 30  # rounding step over uncertainty: with less, an odd roller angle is rounded


@dataclass(frozen=True, eq=False)
class SparseFit:
    """The columns that were kept, and their coefficients."""

    kept: Ints
    coefficients: Floats
    covariance_root: Floats  # R, where the covariance of the coefficients is R @ R.T
    misfit: float  # the largest absolute residual


def independent(gram: Floats) -> Ints:
    """The columns that are linearly independent of earlier ones, from their Gram matrix."""
    factor = np.zeros_like(gram)
    kept = []
    for column in range(len(gram)):
        rest = gram[column] - factor[:column, column] @ factor[:column]
        if rest[column] > _DEPENDENT * gram[column, column]:
            factor[column] = rest / np.sqrt(rest[column])
            kept.append(column)
    return np.array(kept, dtype=np.int64)


def simplest_fit(columns: Floats, data: Floats, expected: Floats) -> SparseFit:
    """Fit ``data``, whose errors lie between -1 and 1, to within LAST_DIGIT if that can be done.

    Later columns are eliminated first. ``expected`` has a preferred coefficient for each, or NaN.
    """
    # The triangular factor, with the data as its last column, is all that the fits need.
    kept, factor = _pruned(_factor(np.column_stack([columns, data])))
    inverse = np.linalg.inv(factor[: len(kept), :-1])
    snapped = [_snapped(factor, expected[kept], rounded) for rounded in (True, False)]
    for coefficients in (*snapped, inverse @ factor[: len(kept), -1]):
        misfit = float(np.abs(columns[:, kept] @ coefficients - data).max())
        if misfit <= LAST_DIGIT:
            break
    return SparseFit(kept, coefficients, _ROUNDING_DEVIATION * inverse, misfit)


def roundest(value: float, uncertainty: float) -> float:
    """A number within ``uncertainty`` that is too round for chance, or else the value."""
    rounded = round(value, -math.ceil(math.log10(_ROUNDING_MARGIN * uncertainty)))
    return rounded if abs(rounded - value) <= uncertainty else value


def fewest_digits(value: float, uncertainty: float) -> tuple[float, int]:
    """The number of fewest significant digits within ``uncertainty``, and how many it has."""
    for digits in range(1, 17):
        if abs((rounded := float(f"{value:.{digits}g}")) - value) <= uncertainty:
            break
    return rounded, digits


def _factor(columns: Floats) -> Floats:
    return np.asarray(np.linalg.qr(columns, mode="r"), dtype=np.float64)


def _pruned(triangular: Floats) -> tuple[Ints, Floats]:
    """The columns with significant coefficients, and their triangular factor."""
    kept = list(range(triangular.shape[1] - 1))
    for column in reversed(range(len(kept))):
        coefficient, uncertainty = _solve_for(triangular, column)
        if abs(coefficient) < _SIGNIFICANT * uncertainty:
            triangular = _without(triangular, column)
            del kept[column]
    return np.array(kept, dtype=np.int64), triangular


def _snapped(triangular: Floats, expected: Floats, rounded: bool) -> Floats:
    """Fix each coefficient that is as expected, or round, and refit the others."""
    coefficients = np.full(len(expected), np.nan)
    for index, preferred in enumerate(expected):
        column = int(np.isnan(coefficients[:index]).sum())
        coefficient, uncertainty = _solve_for(triangular, column)
        near = abs(coefficient - preferred) <= _SIGNIFICANT * uncertainty
        snapped = preferred if near else roundest(coefficient, _SIGNIFICANT * uncertainty)
        if near or (rounded and snapped != coefficient):
            coefficients[index] = snapped
            triangular = triangular.copy()
            triangular[:, -1] -= snapped * triangular[:, column]
            triangular = _without(triangular, column)
    count = triangular.shape[1] - 1
    coefficients[np.isnan(coefficients)] = np.linalg.solve(
        triangular[:count, :count], triangular[:count, -1]
    )
    return coefficients


def _solve_for(triangular: Floats, column: int) -> tuple[float, float]:
    """One column's coefficient and its standard deviation."""
    count = triangular.shape[1] - 1
    row = solve_triangular(triangular[:count, :count], np.eye(1, count, column)[0], trans="T")
    return float(row @ triangular[:count, -1]), _ROUNDING_DEVIATION * float(np.linalg.norm(row))


def _without(triangular: Floats, column: int) -> Floats:
    return np.asarray(
        qr_delete(np.eye(len(triangular)), triangular, column, which="col")[1], np.float64
    )
