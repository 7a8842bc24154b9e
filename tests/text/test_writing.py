"""Formatting arrays, against the decimal module; and writing files whole."""

import gzip
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gidcompat import FormatError
from gidcompat.formats.numeric.format_table import Exact, Fortran, Integers, format_rows
from gidcompat.formats.text.atomic_write import protect_inputs, write_file, write_files


def lines(*columns, **options):
    return b"".join(format_rows(*columns, **options)).decode().splitlines()


def test_fortran_digits_are_correctly_rounded():
    random = np.random.default_rng(0)
    ties = (random.integers(10**6, 10**7, 2000) + 0.5) * 10.0 ** random.integers(-30, 30, 2000)
    edges = np.outer(10.0 ** np.arange(-120, 120), [1, 0.99999995, 0.99999994]).ravel()
    spread = random.normal(size=5000) * 10.0 ** random.integers(-110, 110, 5000)
    values = np.concatenate([ties, edges, spread, [5e-324, 1e308]])
    values = np.concatenate([values, np.nextafter(values, 0)[:-2], -np.nextafter(values, np.inf)])
    for value, line in zip(values.tolist(), lines(Fortran(values)), strict=True):
        assert len(line) == 16
        assert line.lstrip(" -")[:3] > "0.0"
        assert Decimal(line) == Decimal(f"{Decimal(value):.6e}")


def test_fortran_columns_are_calsefs():
    values = np.array([[0.01, -0.0100075, 0.0], [np.nan, -np.inf, -0.0]])
    assert lines(Integers(np.array([4, 12]), 10), Fortran(values)) == [
        "         4   0.1000000E-01  -0.1000750E-01   0.0000000E+00",
        "        12             NaN            -Inf   0.0000000E+00",
    ]


@given(
    st.lists(st.tuples(st.integers(-(2**62), 2**62), st.floats()), min_size=1), st.integers(0, 30)
)
def test_fields_never_touch_and_lose_nothing(table, width):
    whole, reals = map(np.array, zip(*table, strict=True))
    written = lines(Exact(reals, width), Integers(whole, width), Integers(whole, width))
    for line, (n, x) in zip(written, table, strict=True):
        real, *rest = line.split()
        assert rest == [str(n), str(n)]
        assert np.isnan(x) or Decimal(real) == Decimal(repr(x))
        assert repr(float(real)) == repr(x)
        assert line.index(real) + len(real) == (max(width, len(real) + 1) if width else len(real))


def test_exact_reals_read_back_bit_for_bit():
    values = np.random.default_rng(3).integers(0, 2**64, 20_000, np.uint64).view(np.float64)
    values = np.concatenate([values[np.isfinite(values)], -(10.0 ** np.arange(-30, 30)) / 3])
    assert np.array(list(map(float, lines(Exact(values))))).tobytes() == values.tobytes()
    assert lines(Exact(np.array([[1.5e-7, np.nan, -np.inf, -0.0]]))) == ["1.5e-07 nan -inf -0.0"]


def test_a_failure_leaves_every_earlier_file_and_no_new_one(tmp_path):
    def failing():
        yield "half"
        raise FormatError("no more")

    (tmp_path / "a").write_text("old")
    with pytest.raises(FormatError, match="b: no more"):
        write_files({tmp_path / "a": ["new"], tmp_path / "new" / "b": failing()})
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"a": "old"}


def test_a_file_held_open_elsewhere_undoes_the_whole_group(tmp_path, monkeypatch):
    def replace(source, target, real=Path.replace):
        if Path(target).name == "c":
            raise PermissionError(13, "in use")
        return real(source, target)

    for name in "ac":
        (tmp_path / name).write_text("old")
    monkeypatch.setattr(Path, "replace", replace)
    with pytest.raises(FormatError, match="c: cannot be written: in use"):
        write_files({tmp_path / name: ["new"] for name in "abc"})
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"a": "old", "c": "old"}


def test_gz_names_are_compressed(tmp_path):
    write_file(tmp_path / "a.GZ", ["é", b"\n"])
    assert gzip.decompress((tmp_path / "a.GZ").read_bytes()) == "é\n".encode()


def test_an_input_is_known_under_another_name(tmp_path):
    (tmp_path / "sub").mkdir()
    (tmp_path / "a").touch()
    with pytest.raises(FormatError, match="overwrite an input"):
        protect_inputs([tmp_path / "sub" / ".." / "a"], [tmp_path / "a"])
