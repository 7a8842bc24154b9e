"""The sizes that meet the tolerance with the fewest elements.

An element of size h has a squared error of d h^(2m) per area, where m is the degree and the
density d is measured on the present mesh. The count is least when every *new* element has the
same error (Li and Bettess, Commun. Numer. Methods Eng. 11, 1995). That one error is found by
predicting the total for the sizes as they will be meshed: limited, and graded.
"""

from dataclasses import dataclass

import numpy as np

from gidcompat.adapt.error.error_budget import ErrorBudget
from gidcompat.adapt.meshing.size_mesh import SizeMesh
from gidcompat.model.arrays import Floats

_TINY = 1e-100
_TOLERANCE = 2e-3  # of the search, relative to the target's squared error
_MAX_TRIALS = 30
# Where the minimum size makes the target unreachable, target at this factor on the least squared
# error that it allows. Aiming at that least error itself takes up to three times the elements.
_ATTAINABLE = 1.1
# The smallest factor on a singular node's size in one cycle. It saves 7 % of the elements solved.
_MIN_SHRINK = 1 / 200
# The same for two singular nodes of one triangle, which would give their size to the whole side
# between them. It saves several remeshes where they occur.
_MIN_SHRINK_IF_ADJACENT = 1 / 3
_MIN_RATE = 0.1  # a point load has rate 0, and the rate divides an exponent


@dataclass(frozen=True, eq=False)
class SizeLimits:
    """The limits on the size at each node, and the convergence rate at the singular ones."""

    smallest: Floats
    largest: Floats
    rates: Floats  # at a singular node, the power of the size at which its error falls; else NaN


class OptimalSizer:
    """Predicts the error of any nodal sizes, and finds the best ones."""

    def __init__(self, budget: ErrorBudget, size_mesh: SizeMesh, limits: SizeLimits) -> None:
        self._size_mesh, self._limits, self._degree = size_mesh, limits, budget.mesh.degree
        self._shares = size_mesh.divided(budget.shares)
        self._counted = budget.counted[size_mesh.elements]
        self._worst = self._shares.max(axis=0).clip(min=_TINY)

        # One entry for each triangle that has a singular node, which is called its tip.
        self._singular, corner = np.nonzero(~np.isnan(limits.rates[size_mesh.triangles]))
        self._tips = size_mesh.triangles[self._singular, corner]
        self._tip_share = size_mesh.to_nodes(self._worst)[self._tips]
        self._tip_size = size_mesh.sizes_at_nodes[self._tips]
        adjacent = self._tips[np.bincount(self._singular)[self._singular] > 1]
        self._min_shrink = np.where(
            np.isin(self._tips, adjacent), _MIN_SHRINK_IF_ADJACENT, _MIN_SHRINK
        )
        self._unit_sizes = self._sizes_for_whole_share()

    def best_sizes(self, target: float) -> Floats:
        """The nodal sizes that are predicted to give xi_g = ``target``."""
        least = self._predicted_total(self._limits.smallest, 0.0)
        total = max(target**2, _ATTAINABLE * least)
        # Search for the share of each new element. Without limits, xi_g^2 ~ share^(1 / power).
        power = 1 + 1 / self._degree
        share = min((total / (self._worst ** (1 - 1 / power)).sum()) ** power, total)
        low, high = 0.0, np.inf
        for _ in range(_MAX_TRIALS):
            sizes = self._sizes(share)
            ratio = (self._predicted_total(sizes, share) - least) / (total - least)
            low, high = (share, high) if ratio < 1 else (low, share)
            if abs(ratio - 1) < _TOLERANCE or high < low * (1 + _TOLERANCE) or low >= total:
                break
            share = min(share / max(ratio, _TOLERANCE) ** power, total)
            if not low < share < high:
                share = np.sqrt(low * high)
        return sizes

    def _sizes_for_whole_share(self) -> Floats:
        """The nodal sizes at which each new element would use all of the permissible error."""
        size_mesh = self._size_mesh
        per_area = self._worst ** (1 / (self._degree + 1)) / size_mesh.sizes**2
        sizes = size_mesh.to_nodes(per_area) ** -0.5
        # Averaged once more, or the next mesh would follow the noise in this one's errors. For
        # the same error it then needs 2 % fewer elements.
        return size_mesh.to_nodes(sizes[size_mesh.triangles].mean(axis=1))

    def _sizes(self, share: float) -> Floats:
        """The nodal sizes at which each new element uses ``share``."""
        limits = self._limits
        sizes = self._unit_sizes * share ** (1 / (2 * self._degree + 2))
        excess = (self._tip_share / share).clip(1e-12, 1e12)
        shrink = excess ** (-0.5 / limits.rates[self._tips].clip(min=_MIN_RATE))
        at_tips = self._tip_size * shrink.clip(min=self._min_shrink)
        sizes[self._tips] = np.minimum(sizes[self._tips], at_tips)
        return self._size_mesh.graded(
            np.maximum(np.minimum(sizes, limits.largest), limits.smallest)
        )

    def _predicted_total(self, sizes: Floats, share: float) -> float:
        """The predicted xi_g^2."""
        size_mesh, limits, power = self._size_mesh, self._limits, 2 * self._degree
        a, b, c = sizes[size_mesh.triangles.T] / (2 * size_mesh.sizes)
        predicted = self._shares * ((a + b) ** power + (b + c) ** power + (c + a) ** power) / 3
        # Around a tip each new element takes its share, unless the minimum size keeps the
        # error from falling that far.
        present = self._shares[:, self._singular]
        graded = share * size_mesh.counts(sizes)[self._singular]
        shrink = (limits.smallest[self._tips] / self._tip_size).clip(max=1)
        irreducible = present * shrink ** (2 * limits.rates[self._tips])
        predicted[:, self._singular] = irreducible + np.minimum(graded, present - irreducible)
        return float((predicted @ self._counted).max())
