"""Whole commands: the start-up of a small job, and the memory of a large one."""

import shutil
import sys
from collections.abc import Iterator
from pathlib import Path

import gidcompat
from benchmarks.measuring import Bench, check_agreement, command
from benchmarks.models import cook
from benchmarks.table import row, time_row
from gidcompat.samples.catalogue import SAMPLES

_CALSEF = "from gidcompat.calsef_cli import main; raise SystemExit(main())"  # as its script does
_IMPORTS = "import scipy.sparse.linalg, pyparsing"
_LOADED_BY_HELP = """
import sys
from gidcompat import calsef_cli
from gidcompat import cli
calsef_cli.main(["--help"]), cli.main(["--help"])
print("loaded:", *sorted({"scipy", "pyparsing"} & set(sys.modules)))
"""
_START_UP, _SHORT_ROUNDS = 1.4, 5
_ELEMENTS, _GIGABYTES = 1_000_000, 2.5
_COOK_DEFLECTION = 23.968  # at (48, 52), converged


def start_up(bench: Bench) -> Iterator[str]:
    deck = Path(shutil.copy(SAMPLES["cylinder"].path, bench.folder))
    ours, imports = bench.race(
        command(sys.executable, "-c", _CALSEF, deck),
        command(sys.executable, "-c", _IMPORTS),
        rounds=_SHORT_ROUNDS,
    )
    work = f"`calsef`, {gidcompat.read(deck).mesh.element_count} T3, whole process"
    yield time_row(work, ours, f"`{_IMPORTS}`", imports, _START_UP)
    loaded = command(sys.executable, "-c", _LOADED_BY_HELP)().answer.split("loaded:")[1].split()
    measured = f"loads {' and '.join(loaded) or 'neither'}"
    yield row("`--help`", "", "scipy, pyparsing", measured, "neither", not loaded)


def memory(bench: Bench) -> Iterator[str]:
    model, deck = cook(_ELEMENTS * bench.scale), bench.folder / "cook.cal"
    gidcompat.write(deck, model)
    run = command(sys.executable, "-m", "gidcompat", "solve", deck)()
    displacements = gidcompat.read(deck.with_suffix(".flavia.res")).find("DISPLACEMENTS").values
    middle = ((model.mesh.points - (48, 52)) ** 2).sum(axis=1).argmin()
    check_agreement(displacements[middle, 1], _COOK_DEFLECTION, "the converged solution", rtol=0.02)
    work = f"`gidcompat solve`, {model.mesh.element_count:,} T3, deck to results"
    peak = run.peak / 1e9
    yield row(work, run, "", f"{peak:.2f} GB", f"under {_GIGABYTES}", peak < _GIGABYTES)
