"""Writing Fortran-style results, against np.savetxt."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.measuring import Bench, Timed, check_agreement, function, timed
from benchmarks.table import speed_row
from gidcompat import Result, Results
from gidcompat.formats.gid.results.writer import results_content
from gidcompat.formats.text.atomic_write import write_file
from gidcompat.model.arrays import Floats, Ints

_ROWS, _TARGET = 1_000_000, 4


def rows(bench: Bench) -> Iterator[str]:
    count = max(round(_ROWS * bench.scale), 2)
    paths = bench.folder / "ours.flavia.res", bench.folder / "theirs.txt"
    ours, theirs = bench.race(function(_ours, paths[0], count), function(_savetxt, paths[1], count))
    # Python rounds correctly, so equal numbers mean that every digit of ours is right.
    tables = [np.loadtxt(path, comments=["GiD", "Result", "Values", "End"]) for path in paths]
    check_agreement(*tables, "np.savetxt", rtol=0)
    yield speed_row(f"Write {count:,} rows of stresses", ours, "`np.savetxt`", theirs, _TARGET)


def _stresses(count: int) -> tuple[Ints, Floats]:
    random = np.random.default_rng(0)
    values = random.normal(size=(count, 4)) * 10.0 ** random.integers(-9, 9, (count, 4))
    return np.arange(1, count + 1), values


def _ours(path: Path, count: int) -> Timed:
    result = Result("Stresses", "Load case", 1, "PlainDeformationMatrix", *_stresses(count))
    return timed(lambda: write_file(path, results_content(Results((result,)), fortran=True)))


def _savetxt(path: Path, count: int) -> Timed:
    table = np.column_stack(_stresses(count))
    return timed(lambda: np.savetxt(path, table, "%10d" + 4 * "%16.6E"))
