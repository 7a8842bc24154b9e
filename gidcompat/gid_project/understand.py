"""Settle what a project means. A reading that comes from names must reproduce the old results."""

import warnings
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from gidcompat.formats import read_and_write
from gidcompat.formats.convert.as_mesh_or_results import Data
from gidcompat.formats.gid.project.contents import GidProject
from gidcompat.formats.gid.project_body.named_domain import plane_body
from gidcompat.formats.gid.project_meaning.guess_meanings import guess_meanings
from gidcompat.formats.gid.project_meaning.meanings import Meanings
from gidcompat.formats.gid.project_meaning.project_reading import ProjectReading, uncovered
from gidcompat.formats.gid.project_meaning.table_files import (
    ENDING,
    our_tables,
    own_table,
    read_table,
    type_name,
)
from gidcompat.model.arrays import Floats
from gidcompat.model.errors import GidCompatError, GidCompatWarning, ModelError, warn
from gidcompat.model.model import Model
from gidcompat.model.problem import Problem
from gidcompat.project.old_results import old_results, on_each_mesh
from gidcompat.project.stored_results import stored_displacements

# Of the largest value. A template rounds the coordinates and loads that the old solver saw.
AGREEMENT = 1e-4
_FEWEST_DIGITS = 1e-2  # results rounded more coarsely than this, of the largest, confirm nothing


class NotUnderstood(ModelError):
    """The project is sound, but what its conditions mean cannot be settled."""


@dataclass(frozen=True)
class Understanding:
    reading: ProjectReading
    results: Path | None = None  # the old ones that it reproduces; None if a table vouches for it
    misfit: float = 0.0  # as a share of the largest value


def project_problem(project: GidProject) -> Problem:
    """The problem on the project's own mesh, or on its geometry if it has none."""
    found = understand(project)
    if found.results:
        warn(
            f"its conditions were read from their names, which reproduces {found.results.name} "
            f"within {found.misfit:.0e}; `gidcompat recover` shows the reading",
            project.path.parent,
        )
    for caution in found.reading.cautions():
        warn(caution, project.path.parent)
    return found.reading.problem


def understand(project: GidProject) -> Understanding:
    table, gap = table_for(project)
    if table:
        return Understanding(ProjectReading(project, table))
    plane_body(project)  # refuses what is not plane, which no table would mend
    folder, name = project.path.parent, type_name(project)
    cure = f"`gidcompat convert {folder.name} model.toml` writes a draft to check"
    if not project.assignments:
        lost = f", or {project.file('.lin').name} is lost" * (not project.file(".lin").exists())
        cure += ", and `gidcompat recover` infers them from its results" * any(old_results(project))
        raise NotUnderstood(f"it has no conditions assigned{lost}; {cure}", folder)
    try:
        return confirm(project)
    except NotUnderstood as error:
        cure += f", or a table {name}{ENDING} can state the meanings" * bool(name)
        raise NotUnderstood(f"{gap}, and {error.cause}; {cure}", folder) from None


def table_for(project: GidProject) -> tuple[Meanings | None, str]:
    """Its problem type's table, or why there is none that serves."""
    if not project.problem_type:
        return None, "it has no problem type"
    if not (path := own_table(project)):
        return None, f"its problem type, {type_name(project)}, is not known"
    table = read_table(path)
    gap = uncovered(project, table)
    return (None, f"{path.name} does not explain {gap}") if gap else (table, "")


def confirm(project: GidProject) -> Understanding:
    """The first reading that reproduces any of its old results."""
    why = "there are no old results to check a guess against"
    for number, path in enumerate(old_results(project)):
        try:
            return _confirm_by(project, path)
        except GidCompatError as error:
            why = why if number else f"{path.name} confirms no reading of its names ({error.cause})"
    raise NotUnderstood(why, project.path.parent)


def _confirm_by(project: GidProject, path: Path) -> Understanding:
    results, closest = read_and_write.read(path), np.inf
    failures: list[GidCompatError] = []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", GidCompatWarning)  # they would be of readings that fail
        for meshed in on_each_mesh(project, results, path):
            try:
                for reading, stored in _readings(meshed, results, path):
                    misfit, agrees = _compare(reading, stored)
                    if agrees:
                        return Understanding(ProjectReading(meshed, reading.meanings), path, misfit)
                    closest = min(closest, misfit)
            except GidCompatError as error:
                failures.append(error)
    if closest < np.inf:
        raise NotUnderstood(f"the closest is out by {100 * closest:.2g} % of the largest value")
    raise failures[0] if failures else NotUnderstood("the mesh of those results is gone")


def _readings(
    project: GidProject, results: Data, path: Path
) -> Iterator[tuple[ProjectReading, Floats]]:
    from gidcompat.gid_project.search_readings import candidate_readings

    assert project.mesh
    guess, own = guess_meanings(project), table_for(project)[0]
    tables = [own] if own else [each for each in our_tables() if not uncovered(project, each)]
    analysis = ProjectReading(project, (*tables, guess.likeliest)[0]).analysis.name
    stored = stored_displacements(results, path, Model(project.mesh.to_mesh(), (), analysis))
    if len(stored) != len(project.intervals):
        raise NotUnderstood(f"it has {len(stored)} steps for {len(project.intervals)} intervals")
    if not stored.any():
        raise NotUnderstood("its values are all zero")
    for table in tables:
        with suppress(GidCompatError):
            if (reading := ProjectReading(project, table)).problem:
                yield reading, stored
    if not own:
        _ = ProjectReading(project, replace(guess.likeliest, rules=())).materials  # or say why not
        yield from ((reading, stored) for reading in candidate_readings(project, guess, stored))
    raise NotUnderstood("none of them is a model that can be solved")


def _compare(reading: ProjectReading, stored: Floats) -> tuple[float, bool]:
    """The misfit as a share of the largest value, and whether rounding explains it."""
    from gidcompat.adapt.load_identification.nodal_forces import possible_roundings
    from gidcompat.gid_project.search_readings import old_model
    from gidcompat.model.elements.material_zones import node_uses
    from gidcompat.solver.solve import equilibrate

    model = old_model(reading)
    solved, used = equilibrate(model).displacements, node_uses(model.mesh) > 0
    # A temperature's zero is arbitrary, so it is judged by its range.
    spread = np.ptp(stored[:, used], axis=1).max(axis=1)[:, None, None]
    largest = np.where(spread > 0, spread, np.abs(stored).max())
    rounding = np.minimum(possible_roundings(stored)[0], _FEWEST_DIGITS * largest)
    errors = min(
        (np.abs(solved / unit - stored)[:, used] for unit in (1, reading.body.scale)), key=np.max
    )
    return float((errors / largest).max()), bool(
        (errors <= (AGREEMENT * largest + rounding)[:, used]).all()
    )
