"""The folder in which an adaptive run leaves its results."""

import itertools
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from gidcompat.formats.calsef.deck import deck_content, deck_fault
from gidcompat.formats.calsef.listing import read_listing
from gidcompat.formats.export.run_history import history_files, read_history, read_summary
from gidcompat.formats.gid.background_mesh import background_content, read_background
from gidcompat.model.results.adaptation import Adaptation
from gidcompat.project.earlier_results import is_gid_folder
from gidcompat.project.open_project import Project
from gidcompat.project.solution_files import Format, write_solution

SIZES = "mesh.txt"  # AMG v1.0's name


@contextmanager
def new_folder(project: Project, ending: str = "adapted") -> Iterator[Path]:
    """A new folder beside the project. Making it claims its name, against a run at the same time.

    If nothing is written to it, it is removed again.
    """
    home = project.folder
    if is_gid_folder(home):
        home = home.parent if home.suffix else home.resolve().parent
    for number in itertools.count(1):
        folder = home / (f"{project.name}-{ending}" + (f"-{number}" if number > 1 else ""))
        with suppress(FileExistsError):
            folder.mkdir()
            break
    try:
        yield folder
    finally:
        with suppress(OSError):
            folder.rmdir()


def save_run(run: Adaptation, folder: Path, project: Project, format: Format) -> list[Path]:
    """Write the best cycle and the history, all or none."""
    more = history_files(run, folder, project.name)
    more[folder / SIZES] = background_content(run.sizes)
    if not deck_fault(run.solution.model):
        more[folder / f"{project.name}.cal"] = deck_content(run.solution.model)
    return write_solution(
        run.solution, folder, project.name, format, more=more, inputs=project.inputs
    )


def load_run(folder: Path) -> Adaptation:
    """What :func:`save_run` wrote."""
    solution = read_listing(folder / f"{read_summary(folder)['name']}.res")
    return read_history(folder, solution, read_background(folder / SIZES))
