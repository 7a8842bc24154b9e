"""However little memory is left, a factorisation ends in a result or a MemoryError."""

import os
import subprocess
import sys

import pytest

# Each limit is tried in a fork, in which no BLAS has taken its workspace yet.
SWEEP = """
import os, resource, signal, sys
import cvxopt.cholmod, cvxopt.lapack, numpy as np, scipy.sparse as sp, scipy.sparse.csgraph
from gidcompat.solver.equations.block_matrix import LowerTriangle
from gidcompat.solver.equations.factorisation import factorise
side = int(sys.argv[1])
if side < 100:
    sys.modules["cvxopt"] = None
line = sp.diags([-1, 2.0, -1], [-1, 0, 1], shape=(side, side))
half = sp.coo_array(sp.tril(sp.kronsum(line, line)))
lower = LowerTriangle(side**2, half.row, half.col, half.data)
for spare in range(4, 200, 12):
    if not (child := os.fork()):
        signal.alarm(30)
        used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (used + (spare << 20),) * 2)
        try:
            factorise(lower)(np.ones((1, side**2)))
        except MemoryError:
            os._exit(2)
        os._exit(0)
    print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))
"""


@pytest.mark.skipif(sys.platform != "linux", reason="limits the address space")
@pytest.mark.parametrize("side", [40, 120], ids=["SuperLU", "CHOLMOD"])
def test_no_limit_makes_it_crash_or_hang(side):
    pytest.importorskip("cvxopt")
    env = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    done = subprocess.run([sys.executable, "-c", SWEEP, str(side)], capture_output=True, env=env)
    assert set(done.stdout.split()) == {b"0", b"2"}, done.stderr
