"""What each fast path of the readers and writers buys: CPU time with it and without.

Run ``python -m benchmarks.fast_paths [NAME ...]``. Each timing has a process of its own.
"""

import math
import sys
import tempfile
import time
from collections.abc import Mapping
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from multiprocessing import get_context
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np
import pyparsing as pp

import gidcompat
from benchmarks.models import cook
from gidcompat import Result, Results
from gidcompat.formats.gid.results.writer import results_content
from gidcompat.formats.numeric.float_repr import LONGEST
from gidcompat.formats.text.atomic_write import write_file

_REPEATS = 3
_DECK_ELEMENTS = 1_000_000
# Nodes, steps, and whether the columns are Fortran's.
_RESULTS = {
    "columns.res": (100_000, 2, True),
    "digits.res": (100_000, 2, False),
    "steps.res": (20, 3000, True),
    "small.res": (20, 1, True),
}


def _nothing(*_: object) -> None:
    return None


def _repr_words(values: Any) -> tuple[Any, Any]:
    words = list(map(repr, values.tolist()))
    letters = "".join(word.rjust(LONGEST) for word in words).encode()
    return np.frombuffer(letters, np.uint8).reshape(-1, LONGEST), np.array(list(map(len, words)))


def _no_match(_: object, text: str, loc: int, *__: object, **___: object) -> None:
    raise pp.ParseException(text, loc, "")


# The task, the file, and what stands in for the fast path.
_CASES: Mapping[str, tuple[str, str, Mapping[str, object]]] = {
    "heap": ("read", "large.cal", {"numeric.parse_plain._keep_work_memory": _nothing}),
    "aligned": ("read", "columns.res", {"numeric.parse_plain._scan_aligned": _nothing}),
    "decimals": ("read", "digits.res", {"numeric.parse_plain._FEW_WORDS": math.inf}),
    "plain": ("read", "digits.res", {"numeric.parse_block.scan": _nothing}),
    "float-repr": ("write", "digits.res", {"numeric.format_table.shortest_words": _repr_words}),
    "heading": ("read", "steps.res", {"gid.results.grammar._AnotherStep.parseImpl": _no_match}),
    "layout": ("read", "steps.res", {"gid.results.value_rows.Layout.of": _nothing}),
}


def _results(name: str) -> Results:
    nodes, steps, _ = _RESULTS[name]
    ids, values = np.arange(1, nodes + 1), np.random.default_rng(0).normal(size=(steps, nodes, 3))
    return Results(tuple(Result("U", "Time", n, "Vector", ids, v) for n, v in enumerate(values)))


def _write(path: Path, results: Results) -> None:
    write_file(path, results_content(results, fortran=_RESULTS[path.name][2]))


def _seconds(folder: Path, case: str, fast: bool) -> float:
    task, name, stand_ins = _CASES[case]
    results = _results(name) if task == "write" else Results()
    with ExitStack() as patches:
        for target, stand_in in () if fast else stand_ins.items():
            patches.enter_context(patch(f"gidcompat.formats.{target}", stand_in))
        gidcompat.read(folder / "small.res")  # so that imports are not timed
        start = time.process_time()
        if task == "write":
            _write(folder / "out" / name, results)
        else:
            gidcompat.read(folder / name)
        return time.process_time() - start


def main(cases: list[str]) -> None:
    with (
        tempfile.TemporaryDirectory() as temporary,
        ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool,
    ):
        folder = Path(temporary)
        for name in {"small.res", *(_CASES[case][1] for case in cases)}:
            if name in _RESULTS:
                _write(folder / name, _results(name))
            else:
                gidcompat.write(folder / name, cook(_DECK_ELEMENTS))
        for case in cases:
            fast, slow = (
                min(pool.submit(_seconds, folder, case, on).result() for _ in range(_REPEATS))
                for on in (True, False)
            )
            print(
                f"{case:12}{fast:7.3f} s, without {slow:7.3f} s: {slow / fast:5.2f} x", flush=True
            )


if __name__ == "__main__":
    main(sys.argv[1:] or list(_CASES))
