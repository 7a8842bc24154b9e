"""Sparse direct solvers: CHOLMOD where cvxopt is installed, and SuperLU otherwise."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from threading import Lock
from typing import Any, TypeAlias

import numpy as np

from gidcompat.model.arrays import Floats, Ints
from gidcompat.solver.equations.blas_setup import claim_scipy_workspace, load_cholmod
from gidcompat.solver.equations.block_matrix import LowerTriangle, whole

Solver: TypeAlias = Callable[[Floats], Floats]  # right-hand sides to solutions, a row each

# A diagonal pivot is kept unless it is this much smaller than the rest of its column. Full
# partial pivoting spoils the ordering: seven times slower on a nearly incompressible body.
_PIVOT_THRESHOLD = 1e-3
_OPTIONS_LOCK = Lock()


class SingularError(ArithmeticError):
    """A matrix is singular to working precision."""


def factorise(lower: LowerTriangle, ranks: Ints | None = None) -> Solver:
    """Factorise a symmetric matrix, which need not be positive definite.

    Its rows are eliminated by rising ``ranks``, or else in the order of minimum degree.
    """
    order = None if ranks is None else np.argsort(ranks, kind="stable")
    # It is the quicker even for a small matrix, as it loads in a tenth of scipy's time.
    if not load_cholmod():
        return _superlu(lower, order)
    from cvxopt import spmatrix

    # Given the upper triangle, CHOLMOD makes one transposed copy fewer.
    upper = spmatrix(lower.values, lower.columns, lower.rows, (lower.size, lower.size))
    del lower  # its memory is better spent on the factors
    with suppress(ArithmeticError):  # not positive definite
        return _cholmod(upper, order)
    entries = (np.asarray(each).ravel() for each in (upper.J, upper.I, upper.V))
    return _superlu(LowerTriangle(upper.size[0], *entries), order)


def _cholmod(upper: Any, order: Ints | None) -> Solver:
    from cvxopt import cholmod, matrix

    given = () if order is None else (matrix(order),)
    with _cholmod_options(nmethods=len(given)):  # 1 takes the given order without trying its own
        factors = cholmod.symbolic(upper, *given, uplo="U")
        cholmod.numeric(upper, factors)

    def solve(rows: Floats) -> Floats:
        columns = matrix(rows.T)
        with _cholmod_options():
            cholmod.solve(factors, columns)
        return np.asarray(columns).T

    return solve


@contextmanager
def _cholmod_options(**options: int) -> Iterator[None]:
    """cvxopt has one set for the whole program, which may be using it too."""
    from cvxopt import cholmod

    with _OPTIONS_LOCK:
        earlier, cholmod.options = cholmod.options, options
        try:
            yield
        finally:
            cholmod.options = earlier


def _superlu(lower: LowerTriangle, given: Ints | None) -> Solver:
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import reverse_cuthill_mckee
    from scipy.sparse.linalg import splu

    claim_scipy_workspace()
    matrix = whole(lower)
    diagonal = np.abs(matrix.diagonal())
    # With a unit diagonal, a jump in stiffness does not draw the pivots off it.
    scales = 1 / np.sqrt(np.where(diagonal > 0, diagonal, 1.0))
    # SuperLU's own ordering is slower from a scattered numbering: 1.5 times at 20,000 dofs.
    order = reverse_cuthill_mckee(matrix, symmetric_mode=True) if given is None else given
    change = csr_array((scales[order], order, np.arange(len(order) + 1)), shape=matrix.shape)
    try:
        factors = splu(
            (change @ matrix @ change.T).T,
            permc_spec="MMD_AT_PLUS_A" if given is None else "NATURAL",
            diag_pivot_thresh=_PIVOT_THRESHOLD,
            options={"SymmetricMode": True},
        )
    except RuntimeError as error:
        raise SingularError if "singular" in str(error) else MemoryError from error
    return lambda rows: np.asarray(factors.solve(np.asarray(change @ rows.T)).T @ change)
