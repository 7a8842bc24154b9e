"""Hooke's law, from the engineering constants of an orthotropic solid.

Axis 1 of the material lies at an angle to x, axis 2 is across it, and axis 3 is across the plane.
A row of ``constants`` is E1, E2, E3, nu12, nu13, nu23, G12, that angle, and three expansions.
"""

from typing import NamedTuple

import numpy as np

from gidcompat.model.analysis_types import PlaneElasticity
from gidcompat.model.arrays import Bools, Floats

_ROUNDING = 1e-13
_DIRECT = (0, 1, 3)  # among xx, yy, xy and zz
_PAIRS = ((0, 1), (0, 2), (1, 2))  # the axes of each Poisson's ratio


class Hooke(NamedTuple):
    """What an analysis needs of a material. The axes of the rows of constants come last."""

    moduli: Floats  # (s, s, ...): D
    compliances: Floats  # (s, s, ...): its inverse
    thermal_stresses: Floats  # (s, ...): D times the strain that one degree causes
    zz_factors: Floats  # (4, ...): zz, from xx, yy, xy and the rise in temperature


def hooke(analysis: PlaneElasticity, constants: Floats) -> Hooke:
    """For ``constants`` (..., 11) that are possible."""
    young = constants[..., 0, None]
    compliance, expansion = _in_global_axes(constants)
    count = len(analysis.strain_operator)
    own, strains = compliance[..., :count, :count], expansion[..., :count]
    zz = np.zeros(expansion.shape)
    if analysis.is_confined and count == 3:  # zz is whatever keeps its strain at zero
        zz = -np.concatenate([compliance[..., 3, :3], young * expansion[..., 3:]], axis=-1)
        zz /= compliance[..., 3, 3:]
        own = own + compliance[..., :3, 3:] * zz[..., None, :3]
        strains = strains + compliance[..., :3, 3] * zz[..., 3:] / young
    inverse = np.linalg.inv(own)
    moduli = (inverse + inverse.swapaxes(-1, -2)) / 2 * young[..., None]
    return Hooke(
        np.moveaxis(moduli, (-2, -1), (0, 1)),
        np.moveaxis(own / young[..., None], (-2, -1), (0, 1)),
        np.einsum("...st,...t->s...", moduli, strains),
        np.moveaxis(zz, -1, 0),
    )


def faults(analysis: PlaneElasticity, constants: Floats) -> dict[str, Bools]:
    """For each way in which ``constants`` (..., 11) can be impossible, the rows that are so."""
    young, poisson = np.moveaxis(constants[..., :3], -1, 0), np.moveaxis(constants[..., 3:6], -1, 0)
    with np.errstate(all="ignore"):
        squares = [nu**2 * young[j] / young[i] for nu, (i, j) in zip(poisson, _PAIRS, strict=True)]
        determinant = 1 - sum(squares) - 2 * poisson.prod(axis=0) * young[2] / young[0]
    least = _ROUNDING if analysis.is_confined else -_ROUNDING
    return {
        "has a Young's modulus that is not positive": ~(young > 0).all(axis=0),
        **{
            f"has a Poisson's ratio nu{i + 1}{j + 1} that is not under the root of "
            f"E{i + 1} / E{j + 1}, as that of any stable material is": ~(square < 1)
            for square, (i, j) in zip(squares, _PAIRS, strict=True)
        },
        "has Poisson's ratios so large that it would not shrink under pressure": ~(
            determinant > least
        ),
        "has a shear modulus that is not positive": ~(constants[..., 6] > 0),
    }


def _in_global_axes(constants: Floats) -> tuple[Floats, Floats]:
    """The strains xx, yy, xy and zz: (..., 4, 4) per stress, times E1; and (..., 4) per degree."""
    softness = constants[..., :1] / constants[..., [0, 1, 6, 2]]
    compliance = softness[..., None] * np.eye(4)
    for place, (i, j) in enumerate(_PAIRS):
        row, column = _DIRECT[i], _DIRECT[j]
        lateral = -constants[..., 3 + place] * softness[..., row]
        compliance[..., row, column] = compliance[..., column, row] = lateral
    expansion = np.insert(constants[..., 8:], 2, 0.0, axis=-1)
    if not constants[..., 7].any():
        return compliance, expansion
    c, s = np.cos(np.radians(constants[..., 7])), np.sin(np.radians(constants[..., 7]))
    rows = [[c * c, s * s, 2 * c * s], [s * s, c * c, -2 * c * s], [-c * s, c * s, c * c - s * s]]
    turn = np.zeros(compliance.shape)  # takes stresses to the material's axes
    turn[..., :3, :3], turn[..., 3, 3] = np.moveaxis(np.array(rows), (0, 1), (-2, -1)), 1
    back = turn.swapaxes(-1, -2)
    return back @ compliance @ turn, (back @ expansion[..., None])[..., 0]
