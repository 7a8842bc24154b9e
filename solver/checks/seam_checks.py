"""Warn of the seams in a given mesh before it is solved, or join them."""

from gidcompat.model.model import Model
from gidcompat.model.seams.join_model import Meshed, given_mesh, settle_seams
from gidcompat.solver.checks.array_checks import check_conditions, check_mesh_arrays


def checked_seams(given: Meshed, join: bool | float | None = None) -> Meshed:
    """``settle_seams``, for arrays that may be malformed."""
    if (mesh := given_mesh(given)) is not None:
        check_mesh_arrays(mesh)
    if join and isinstance(given, Model):
        check_conditions(given)
    return settle_seams(given, join)
