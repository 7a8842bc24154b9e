"""The adaptive loop on the thick cylinder, against FreeFEM's adaptmesh to the same true error."""

import shutil
import sys
from collections.abc import Iterator
from pathlib import Path

import gidcompat
from benchmarks.measuring import Bench, BenchmarkError, Trial, command
from benchmarks.table import speed_row
from gidcompat.samples.catalogue import SAMPLES
from gidcompat.solver.true_error import true_error

_ETA, _TARGET = 0.82, 2
_PASSES = 5
_TOLERANCE_PER_SQUARED_ERROR = 2.5  # a first guess at adaptmesh's err
_SAME_ERROR, _NEAR_ERROR, _CALIBRATIONS = 0.02, 0.05, 10


def rows(bench: Bench) -> Iterator[str]:
    eta, deck = _ETA / bench.scale**0.5, SAMPLES["cylinder"].path
    options = ("--eta", eta, "--element", "T3", "-o", bench.folder)
    adapt = command(sys.executable, "-m", "gidcompat", "adapt", deck, *options)
    adapt()
    error, elements = _true_error(bench.folder / deck.name)
    freefem, peer = None, "FreeFEM"
    if program := shutil.which("FreeFem++"):
        tolerance, its_error, its_elements = _calibrate(program, bench.folder, error)
        freefem = _freefem(program, bench.folder, tolerance, check=False)
        peer = f"FreeFEM, {its_elements:,} T3 and {its_error:.3%}"
    ours, theirs = bench.race(adapt, freefem)
    work = f"`gidcompat adapt`, cylinder, eta {eta:.3g}: {elements:,} T3, true error {error:.3%}"
    yield speed_row(work, ours, peer, theirs, _TARGET)


def _true_error(deck: Path) -> tuple[float, int]:
    model, exact = gidcompat.read(deck), gidcompat.read(SAMPLES["lame"].path).exact
    error = true_error(model, gidcompat.solve(model).displacements[0], exact)
    return error.relative_energy, model.mesh.element_count


def _calibrate(program: str, folder: Path, wanted: float) -> tuple[float, float, int]:
    """adaptmesh has no error estimate to stop on, so find its tolerance before the clock starts."""
    tolerance = _TOLERANCE_PER_SQUARED_ERROR * wanted**2
    trials = []
    for attempt in range(_CALIBRATIONS):
        error, elements = _freefem(program, folder, tolerance, check=True)().answer.split()[-2:]
        miss = float(error) / wanted
        trials.append((abs(miss - 1), tolerance, float(error), int(elements)))
        if abs(miss - 1) <= _SAME_ERROR:
            break
        # Its error jumps about as the tolerance changes, so later steps are damped.
        tolerance /= min(miss, 2) ** (2 if attempt < 2 else 0.7)
    if min(trials)[0] > _NEAR_ERROR:
        raise BenchmarkError(f"FreeFEM did not come near a true error of {wanted:.3%}")
    return min(trials)[1:]


def _freefem(program: str, folder: Path, tolerance: float, check: bool) -> Trial:
    settings = f"real tolerance = {tolerance}; int passes = {_PASSES}; bool check = {check:d};\n"
    settings += f'string folder = "{folder.as_posix()}";\n'
    script = folder / "cylinder.edp"
    script.write_text(settings + Path(__file__).with_name(script.name).read_text("utf-8"), "utf-8")
    return command(program, "-nw", "-v", 0, script)
