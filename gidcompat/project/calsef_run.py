"""One run of ``calsef``, reported in the files that GiD watches."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Literal, TextIO

from gidcompat import __version__
from gidcompat.adapt.answers.of_solution import solve_with_answers
from gidcompat.formats.gid.companion_files import existing
from gidcompat.formats.text.atomic_write import protect_inputs, write_files
from gidcompat.model.errors import GidCompatError, warn
from gidcompat.model.results.solution import Smoothing, Solution
from gidcompat.project.earlier_results import earlier_results
from gidcompat.project.find_files import (
    MODEL_FORMATS,
    find_model,
    format_of,
    has_own_results,
    project_name,
)
from gidcompat.project.open_project import Project, open_project
from gidcompat.project.solution_files import protect_legacy, write_solution
from gidcompat.solver.checks.seam_checks import checked_seams
from gidcompat.terminal.console import DONE, NOT_MET, complain, describe_error
from gidcompat.terminal.solution_summary import solution_text, summarise

if TYPE_CHECKING:
    from gidcompat.model.results.adaptation import Adaptation


@dataclass(frozen=True)
class _Log:
    """The terminal and NAME.log, which GiD shows as it grows."""

    stream: TextIO

    def keep(self, text: str) -> None:
        print(text, file=self.stream, flush=True)

    def say(self, text: str) -> None:
        self.keep(text)
        self.show(text)

    def show(self, text: str) -> None:
        with suppress(OSError):  # GiD may have closed the pipe; the log has the text
            print(text, flush=True)


def calculate(given: Path, smoothing: Smoothing | None, join: bool | None = None) -> int:
    """Solve a project and return the exit status. An error is logged, and raised again."""
    stem = _stem(given)
    protect_inputs([f"{stem}{ending}" for ending in (".log", ".err", ".wrn")], [given])
    with _reporting(stem) as log:
        project = _open_afresh(given, stem, log)
        project = replace(project, content=checked_seams(project.content, join))
        analyse = _adapt if project.content.settings else _solve
        solution, status = analyse(project, smoothing, log)
        paths = write_solution(
            solution, project.folder, project.name, inputs=project.inputs, for_gid=True
        )
        log.keep(f"wrote {', '.join(path.name for path in paths)}")
    return status


def _find(given: Path) -> Path:
    """The model file. A deck is preferred, and an earlier run's listing does not count."""
    if given.is_file():
        return given
    deck = Path(f"{given}.cal")
    found = deck if format_of(deck) == "deck" else find_model(given)
    if format_of(found) == "listing":
        raise GidCompatError("no such file", found.with_suffix(".cal"))
    return found


def _stem(given: Path) -> Path:
    """The project's folder and name, as best they can be told if it has no model file."""
    with suppress(GidCompatError):
        found = _find(given)
        return found.with_name(project_name(found))
    if given.is_dir():
        return given / given.resolve().name.removesuffix(".gid")
    if not given.parent.is_dir():
        raise GidCompatError("no such folder", given.parent)
    return given.with_suffix("") if given.suffix.lower() in (".cal", ".gid") else given


@contextmanager
def _reporting(stem: Path) -> Iterator[_Log]:
    errors, cautions = Path(f"{stem}.err"), Path(f"{stem}.wrn")
    cautions.unlink(missing_ok=True)
    with _open(Path(f"{stem}.log"), "w") as stream:
        log = _Log(stream)

        def show_warning(message: Warning | str, *_: object, **__: object) -> None:
            complain(f"warning: {message}")
            log.keep(f"warning: {message}")
            with _open(cautions, "a") as file:
                print(message, file=file)

        warnings.showwarning = show_warning  # console.run_command puts it back
        log.keep(f"calsef (gidcompat {__version__})")
        try:
            yield log
        except BaseException as error:
            cause = describe_error(error) or f"stopped by {type(error).__name__}"
            log.keep(f"error: {cause}")
            with _open(errors, "w") as file:
                print(cause, file=file)
            raise
    errors.unlink(missing_ok=True)


def _open(path: Path, mode: Literal["w", "a"]) -> TextIO:
    return path.open(mode, encoding="utf-8", errors="backslashreplace")


def _open_afresh(given: Path, stem: Path, log: _Log) -> Project:
    """Read the model, and clear its earlier results even if it cannot be read."""
    path, project = given, None
    try:
        path = _find(given)
        project = open_project(path)
    finally:
        if existing(Path(f"{stem}.res")) != path and format_of(path) in (*MODEL_FORMATS, None):
            protect_legacy(stem, path)
            _clear_results(stem, project, log)
    return project


def _clear_results(stem: Path, project: Project | None, log: _Log) -> None:
    """Delete results that can be recomputed, and rename others. A foreign deck keeps its own."""
    if project and project.is_foreign and not has_own_results(stem):
        return
    earlier = earlier_results(stem, project.inputs if project and not project.is_foreign else ())
    ours = earlier.ours if project or existing(Path(f"{stem}.cal")) else ()
    with warnings.catch_warnings(record=True) as renamed:  # no fault of the model, so only logged
        write_files(
            {}, delete=ours, keep=[p for p in earlier.ours + earlier.others if p not in ours]
        )
    for each in renamed:
        log.say(str(each.message))


def _solve(project: Project, smoothing: Smoothing | None, log: _Log) -> tuple[Solution, int]:
    solution, sheet = solve_with_answers(project.content, smoothing or "nearest")
    found = sheet.answers, sheet.local_peaks, sheet.regularity.singularities()
    log.say(solution_text(solution, summarise(solution), *found))
    for sentence in solution.notes:
        log.say(sentence)
    for caution in sheet.cautions:
        warn(caution)
    return solution, DONE


def _adapt(project: Project, smoothing: Smoothing | None, log: _Log) -> tuple[Solution, int]:
    """The log gets each cycle as it ends. The terminal gets the answers first."""
    from gidcompat.api import solve_adaptive

    def keep_cycle(run: "Adaptation") -> None:
        log.keep("\n".join([*run.notes, *run.table] if len(run.cycles) == 1 else run.table[-1:]))

    run = solve_adaptive(project.content, smoothing=smoothing, on_cycle=keep_cycle)
    found = run.answers, run.local_peaks, run.singularities
    log.say(solution_text(run.solution, summarise(run.solution), *found))
    log.show("\n".join([*run.notes, *run.table]))
    for caution in run.cautions:
        warn(caution)
    (log.say if run.converged else warn)(run.verdict)
    return run.solution, DONE if run.converged else NOT_MET
