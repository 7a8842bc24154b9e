"""What cvxopt is told as it loads. A stand-in listens, under a setting that no BLAS reads."""

import os
import sys

import pytest

from gidcompat.solver.equations import blas_setup

SETTING = "GIDCOMPAT_TEST_KERNELS"
LISTENER = f"""
import os
print(os.environ.get("{SETTING}"))
raise ImportError
"""


@pytest.mark.parametrize(
    "has_avx512, chosen, heard",
    [(True, None, "SkylakeX"), (True, "Haswell", "Haswell"), (False, None, "None")],
)
def test_avx512_is_named_unless_the_user_chose_and_no_setting_is_left(
    tmp_path, monkeypatch, capsys, has_avx512, chosen, heard
):
    (tmp_path / "cvxopt.py").write_text(LISTENER)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "cvxopt", raising=False)
    monkeypatch.setattr(blas_setup, "_KERNELS", SETTING)
    monkeypatch.setattr(blas_setup, "_has_avx512", lambda: has_avx512)
    if chosen:
        monkeypatch.setenv(SETTING, chosen)
    assert not blas_setup.load_cholmod()
    assert (capsys.readouterr().out.strip(), os.environ.get(SETTING)) == (heard, chosen)
