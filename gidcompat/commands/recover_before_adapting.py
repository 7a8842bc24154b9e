"""Shared by ``adapt`` and ``remesh``: recover a foreign deck's supports and loads first."""

from argparse import Namespace

from gidcompat.model.model import Model
from gidcompat.model.problem import Problem
from gidcompat.project.open_project import Project, with_own_conditions, with_own_curves
from gidcompat.solver.checks.seam_checks import checked_seams
from gidcompat.terminal.console import complain, note


def solvable(project: Project, args: Namespace) -> Model | Problem:
    """The project's model; for a foreign deck, with the conditions that its results reveal."""
    return solvable_with_doubts(project, args)[0]


def solvable_with_doubts(
    project: Project, args: Namespace
) -> tuple[Model | Problem, tuple[str, ...]]:
    """As ``solvable``, with what may be wrong in the recovered model. Each gets a warning."""
    if not project.is_foreign:
        return checked_seams(with_own_curves(project), args.join), ()
    if (named := with_own_conditions(project)) is not project:
        return checked_seams(named.content, args.join), ()
    from gidcompat.gid_project.recover_from_files import infer_conditions

    recovery = infer_conditions(project)
    note(
        args,
        f"{project.path} has sections in an unknown layout, so its supports and loads "
        f"were recovered from {project.results_path}:",
    )
    for sentence in (*recovery.findings, *recovery.caveats):
        note(args, f"  {sentence}")
    warn_of_doubts(recovery.doubts)
    return checked_seams(recovery.model, args.join), recovery.doubts


def warn_of_doubts(doubts: tuple[str, ...]) -> None:
    cure = "if so, mend the deck that `gidcompat recover -o` writes, or new meshes will be wrong"
    for doubt in doubts:
        complain(f"warning: {doubt}; {cure}")
