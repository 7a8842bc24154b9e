"""The kernels that cvxopt's OpenBLAS takes, as it reports them itself."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

LOAD = """
import os, numpy
from gidcompat.solver.equations.blas_setup import load_cholmod
os.environ.update(OPENBLAS_VERBOSE="2", **{})
assert load_cholmod()
print(os.environ.get("OPENBLAS_CORETYPE"))
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only that wheel is told")
@pytest.mark.parametrize("chosen", [None, "Haswell"])
def test_avx512_is_used_unless_the_user_chose_and_no_setting_is_left(chosen):
    pytest.importorskip("cvxopt")
    if "avx512vl" not in Path("/proc/cpuinfo").read_text():
        pytest.skip("this processor has no AVX-512")
    code = LOAD.format({"OPENBLAS_CORETYPE": chosen} if chosen else {})
    env = {name: value for name, value in os.environ.items() if "OPENBLAS" not in name}
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, env=env)
    assert (done.stdout.strip(), done.stderr.strip()) == (
        str(chosen),
        f"Core: {chosen or 'SkylakeX'}",
    )
