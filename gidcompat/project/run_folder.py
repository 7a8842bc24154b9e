"""The folder in which an adaptive run leaves its results."""

import itertools
from pathlib import Path

from gidcompat.formats.calsef.deck import deck_content, deck_fault
from gidcompat.formats.calsef.listing import read_listing
from gidcompat.formats.export.run_history import history_files, read_history, read_summary
from gidcompat.formats.gid.background_mesh import background_content, read_background
from gidcompat.model.adaptation import Adaptation
from gidcompat.project.open_project import Project
from gidcompat.project.solution_files import Format, write_solution

SIZES = "mesh.txt"  # AMG v1.0's name


def new_folder(project: Project) -> Path:
    """A name that is free beside the project, so that no earlier run is lost."""
    inside_gid = project.folder.suffix.lower() == ".gid"
    parent = project.folder.parent if inside_gid else project.folder
    names = (f"{project.name}-adapted" + (f"-{n}" if n > 1 else "") for n in itertools.count(1))
    return next(parent / name for name in names if not (parent / name).exists())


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
