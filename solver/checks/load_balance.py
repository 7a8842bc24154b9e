"""Refuse a load that would set a body moving where no support holds it."""

import numpy as np

from gidcompat.model.arrays import Floats, cross, norm
from gidcompat.model.elements.element_sides import all_sides
from gidcompat.model.errors import ModelError, warn
from gidcompat.model.mesh import Mesh
from gidcompat.model.model import Model
from gidcompat.solver.checks.stability import Looseness

# Of the sum of the loads' sizes.
_BALANCED = 1e-3  # what loads given to three or four digits leave
_EXACT = 1e-5
_LARGEST_FACET = np.radians(31)  # a boundary that turns by more at a node has a corner there


def check_balance(model: Model, loads: Floats, loose: Looseness) -> str:
    """A note that the body is loose, if the ``loads`` (cases, nodes, c) balance; else refuse it.

    A body on which nothing acts is refused too: it is unfinished rather than balanced.
    """
    mesh, moved = model.mesh, model.restraints and model.restraints.values.any()
    if not (loads.any() or moved or model.is_heated):
        raise loose.error(mesh)
    work = np.tensordot(loads, loose.motions, ([1, 2], [1, 2]))
    sizes = np.linalg.norm(loads, axis=2) @ np.linalg.norm(loose.motions, axis=2).T
    shares = (np.abs(work) / np.where(sizes > 0, sizes, 1.0)).max(axis=1)
    if (worst := shares.max()) > _BALANCED and worst > _BALANCED + _faceting(mesh):
        case = int(shares.argmax())
        which = f" of {model.load_cases[case].title!r}" * (len(loads) > 1)
        cause = f"The loads{which} do not balance: {_resultant(model, loads[case])}"
        raise ModelError(f"{loose.error(mesh).cause}. {cause}", mesh.path)
    if worst > _EXACT:
        cause = "the loads balance only nearly on this mesh; the rest is spread over the body"
        warn(cause, mesh.path)
    return (
        f"No support holds the body where it can {loose.motion}. Its loads balance, so it is "
        "solved, with the mean of that motion taken out of its "
        f"{model.analysis_type.unknown_word}s. If that is not meant, {loose.cure}."
    )


def _faceting(mesh: Mesh) -> float:
    """The share of a load that chords can lose, where they stand for a curve."""
    if mesh.degree > 1:
        return 0.0
    sides = all_sides(mesh)
    start, end = sides.nodes[sides.on_boundary].T
    chords = mesh.points[end] - mesh.points[start]
    leaving = np.zeros(mesh.points.shape)
    leaving[start] = chords
    turns = np.abs(np.arctan2(cross(chords, leaving[end]), (chords * leaving[end]).sum(axis=1)))
    return float(turns[turns < _LARGEST_FACET].max(initial=0) ** 2 / 12)


def _resultant(model: Model, loads: Floats) -> str:
    totals = model.analysis_type.resultant(loads, model.mesh.points)
    noise = np.full(len(totals), 1e-9 * np.abs(loads).sum())
    noise[2:] *= norm(model.mesh.points).max()
    words = [f"{value:.6g}" for value in np.where(np.abs(totals) > noise, totals, 0.0)]
    if len(words) == 1:
        return f"their sum is {words[0]}"
    moment = "".join(f", with a moment of {word} about (0, 0)" for word in words[2:])
    return f"their resultant is ({words[0]}, {words[1]}){moment}"
