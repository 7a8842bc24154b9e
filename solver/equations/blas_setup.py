"""Make ready the copies of OpenBLAS that come with cvxopt and with scipy."""

import os
import sys
from functools import cache

import numpy as np

# OpenBLAS takes a workspace at its first call and keeps it. Without room for that it crashes or
# hangs, where the solvers themselves report a lack of memory. So it is made to take it early.
_CVXOPT_WORKSPACE, _SCIPY_WORKSPACE = 132 << 20, 36 << 20  # bytes, with a little to spare
_KERNELS = "OPENBLAS_CORETYPE"  # read once, as the library loads
_AVX512 = {"AVX512_SKX", "X86_V4"}  # numpy's older and newer names for it


def load_cholmod() -> bool:
    """Whether it is installed.

    The OpenBLAS in cvxopt's Linux wheel is from 2021, and does not see AVX-512 in later
    processors. Told of it, CHOLMOD takes about a seventh less time on a large matrix.
    """
    is_told = "cvxopt" not in sys.modules and _KERNELS not in os.environ and _has_avx512()
    if is_told:
        os.environ[_KERNELS] = "SkylakeX"
    try:
        from cvxopt import cholmod  # noqa: F401
    except ImportError:
        return False
    finally:
        if is_told:
            os.environ.pop(_KERNELS, None)
    _claim_cvxopt_workspace()
    return True


def _has_avx512() -> bool:
    extensions = np.show_config(mode="dicts").get("SIMD Extensions", {})
    return sys.platform == "linux" and not _AVX512.isdisjoint(extensions.get("found", ()))


@cache
def _claim_cvxopt_workspace() -> None:
    from cvxopt import lapack, matrix

    np.empty(_CVXOPT_WORKSPACE, np.uint8)  # raises MemoryError; no page is touched
    lapack.potrf(matrix(1.0))


@cache
def claim_scipy_workspace() -> None:
    from scipy.linalg.blas import dtrsv

    np.empty(_SCIPY_WORKSPACE, np.uint8)
    dtrsv(np.ones((1, 1)), np.ones(1))
