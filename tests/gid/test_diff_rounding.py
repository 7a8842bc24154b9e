"""``diff`` says when two files differ only as their rounding explains."""

import re

import numpy as np
import pytest


def results(path, values, style):
    rows = "".join(f"{node} {value:{style}}\n" for node, value in enumerate(values, 1))
    heading = 'GiD Post Results File 1.0\nResult "T" "A" 1 Scalar OnNodes\n'
    path.write_text(f"{heading}Values\n{rows}End Values\n")
    return path


@pytest.mark.parametrize(("style", "digits"), [(".6g", 6), (".4e", 5), (".4f", 5)])
def test_rounding_is_named_with_a_tolerance_that_passes(tmp_path, run, style, digits):
    values = [1.23456789, -1.00000449, 1 / 3, 1e-20, *np.random.default_rng(0).uniform(-1, 1, 50)]
    files = results(tmp_path / "a.res", values, style), results(tmp_path / "b.res", values, ".9g")
    outcome = run("diff", *files)
    assert outcome.status == 1
    rtol = re.search(rf"rounding of a file that has {digits} digits: --rtol (\S+)", outcome.out)[1]
    assert run("diff", *files, "--json").json["rounding_rtol"] == float(rtol)
    assert run("diff", *files, "--rtol", rtol).status == 0
    assert run("diff", *files, "--rtol", float(rtol) / 2.1).status == 1


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ([1.23457, -1], [1.23456789, -1.00002]),
        ([1, 2], [1.4, 2]),
        ([1.23457, -1], [1.23456789, -1.00000449, 5]),
        ([1.23457, np.nan], [1.23456789, -1]),
    ],
)
def test_a_true_difference_is_not_excused(tmp_path, run, first, second):
    files = results(tmp_path / "a.res", first, ".6g"), results(tmp_path / "b.res", second, ".9g")
    outcome = run("diff", *files)
    assert outcome.status == 1
    assert "rounding" not in outcome.out
