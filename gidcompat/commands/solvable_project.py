"""Shared by ``adapt`` and ``remesh``: recover a foreign deck's supports and loads first."""

from argparse import Namespace

from gidcompat.model.model import Model
from gidcompat.model.problem import Problem
from gidcompat.project.open_project import Project, with_own_conditions
from gidcompat.terminal.console import note


def solvable(project: Project, args: Namespace) -> Model | Problem:
    """The project's model; for a foreign deck, with the conditions that its results reveal."""
    if not project.is_foreign:
        return project.content
    if (named := with_own_conditions(project)) is not project:
        return named.content
    from gidcompat.gid_project.recover_from_files import infer_conditions

    recovery = infer_conditions(project)
    note(
        args,
        f"{project.path} has sections in an unknown layout, so its supports and loads "
        f"were recovered from {project.results_path}:",
    )
    for sentence in (*recovery.findings, *recovery.caveats):
        note(args, f"  {sentence}")
    return recovery.model
