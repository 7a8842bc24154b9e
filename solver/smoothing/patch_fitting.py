"""Many small least-squares polynomial fits at once. The patch is the last axis."""

from dataclasses import dataclass

import numpy as np

from gidcompat.model.arrays import Floats, Ints
from gidcompat.solver.elements.reference import Powers, monomials

# A term that adds less than this to the others, on a patch's points, is left out of its fit.
_DEPENDENT = 1e-10


@dataclass(frozen=True, eq=False)
class PointValues:
    """Values at scattered points."""

    points: Floats  # (2, ...)
    values: Floats  # (columns, ...)

    def take(self, chosen: Ints) -> "PointValues":
        return PointValues(self.points.take(chosen, axis=1), self.values.take(chosen, axis=1))


@dataclass(frozen=True, eq=False)
class PatchFits:
    """Polynomials, each in a basis that is orthonormal on its own patch's points."""

    powers: Powers
    centres: Floats  # (2, patches)
    axes: Floats  # (2, 2, patches): take an offset from the centre to the patch's own coordinates
    basis: Floats  # (terms, monomials, patches)
    coefficients: Floats  # (columns, terms, patches)

    def at(self, patches: Ints, points: Floats) -> tuple[Floats, Floats]:
        """The values (columns, rows) of some fits, each at one of ``points`` (2, rows).

        Also the factor by which each value magnifies random scatter in the data: infinite if the
        patch's points do not determine every term.
        """
        offsets = points - self.centres.take(patches, axis=-1)
        own = np.einsum("kip,ip->kp", self.axes.take(patches, axis=-1), offsets)
        terms = np.einsum(
            "tmp,mp->tp", self.basis.take(patches, axis=-1), monomials(self.powers, *own)
        )
        values = np.einsum("ctp,tp->cp", self.coefficients.take(patches, axis=-1), terms)
        complete = np.einsum("ttp->tp", self.basis).all(axis=0)
        return values, np.where(complete[patches], np.sqrt((terms**2).sum(axis=0)), np.inf)


def fit(data: PointValues, powers: Powers) -> PatchFits:
    """Fit a complete polynomial to each patch of ``data`` (..., points, patches).

    Coordinates are centred and whitened first, so that neither units, position nor the
    elements' aspect ratio has any bearing on the result.
    """
    centres = data.points.mean(axis=1)
    offsets = data.points - centres[:, None]
    extent = np.abs(offsets).max(axis=(0, 1))
    extent[extent == 0] = 1.0
    own, axes = _orthonormalise(offsets / extent)
    terms, basis = _orthonormalise(monomials(powers, *own))
    return PatchFits(
        powers, centres, axes / extent, basis, np.einsum("cnp,tnp->ctp", data.values, terms)
    )


def _orthonormalise(vectors: Floats) -> tuple[Floats, Floats]:
    """Modified Gram-Schmidt on (vectors, points, patches): the new vectors, and the transform."""
    count, length, patches = vectors.shape
    rows = np.concatenate([vectors, np.tile(np.eye(count)[..., None], patches)], axis=1)
    for place, row in enumerate(rows):
        for earlier in rows[:place]:
            row -= np.einsum("np,np->p", earlier[:length], row[:length]) * earlier
        size = np.sqrt(np.einsum("np,np->p", row[:length], row[:length]))
        row /= np.where(size > _DEPENDENT, size, np.inf)
    return rows[:, :length], rows[:, length:]
