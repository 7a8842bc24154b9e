"""Join, keep or warn of the seams in the mesh of a model or a problem."""

from dataclasses import replace
from typing import TYPE_CHECKING, TypeVar, cast

import numpy as np

from gidcompat.model.arrays import Floats, Ints
from gidcompat.model.loading.conditions import LoadCase
from gidcompat.model.loading.merge_restraints import merge_restraints
from gidcompat.model.mesh import Mesh
from gidcompat.model.model import Model
from gidcompat.model.problem import Problem
from gidcompat.model.seams.find import find_seams
from gidcompat.model.seams.report import warn_of_seams

if TYPE_CHECKING:
    from gidcompat.model.seams.join_mesh import JoinedMesh

Meshed = TypeVar("Meshed", bound=Mesh | Model | Problem)


def given_mesh(given: Mesh | Model | Problem) -> Mesh | None:
    """None for a problem on a geometry."""
    if isinstance(given, Problem):
        return given.domain if isinstance(given.domain, Mesh) else None
    return given.mesh if isinstance(given, Model) else given


def settle_seams(given: Meshed, join: bool | float | None) -> Meshed:
    """Join them if ``join`` is true or a distance, keep them if it is false, and else warn.

    After that the mesh counts as checked, so there is one warning at most.
    """
    if (mesh := given_mesh(given)) is None or (mesh.seams_checked and not join):
        return given
    mesh = replace(mesh, seams_checked=True)  # first, so that it keeps what the search caches
    if join is None or join:
        seams = find_seams(mesh, None if join is None or join is True else join)
        if join and seams:
            from gidcompat.model.seams.join_mesh import join_mesh

            joined = join_mesh(mesh, seams)
            mesh = replace(joined.mesh, seams_checked=True)
            if isinstance(given, Model):
                given = cast(Meshed, _moved_conditions(given, joined))
            warn_of_seams(joined.old, seams, joined=True)
        else:
            warn_of_seams(mesh, seams)
    if isinstance(given, Model):
        return cast(Meshed, replace(given, mesh=mesh))
    return cast(Meshed, replace(given, domain=mesh) if isinstance(given, Problem) else mesh)


def _moved_conditions(model: Model, joined: "JoinedMesh") -> Model:
    held, springs, beds = model.restraints, model.springs, model.side_springs
    if held:
        held = merge_restraints([replace(held, nodes=joined.nodes(held.nodes))])
    if springs:
        springs = replace(springs, nodes=joined.nodes(springs.nodes))
    if beds:
        sides, _, stiffness = _along_sides(beds.sides, beds.stiffness, joined)
        beds = replace(beds, sides=sides, stiffness=stiffness)
    cases = tuple(_moved_loads(case, joined) for case in model.load_cases)
    return replace(model, restraints=held, springs=springs, side_springs=beds, load_cases=cases)


def _moved_loads(case: LoadCase, joined: "JoinedMesh") -> LoadCase:
    forces, tractions = case.point_loads, case.side_loads
    if forces:
        forces = replace(forces, nodes=joined.nodes(forces.nodes))
    if tractions:
        sides, rows, values = _along_sides(tractions.sides, tractions.values, joined)
        tractions = replace(tractions, sides=sides, local=tractions.local[rows], values=values)
    bodies = tuple(replace(b, elements=joined.elements(b.elements)) for b in case.body_loads)
    heat = tuple(
        replace(each, rise=joined.nodal(each.rise)) if isinstance(each.rise, np.ndarray) else each
        for each in case.temperatures
    )
    return replace(
        case, point_loads=forces, side_loads=tractions, body_loads=bodies, temperatures=heat
    )


def _along_sides(sides: Ints, values: Floats, joined: "JoinedMesh") -> tuple[Ints, Ints, Floats]:
    """The pieces of sides, their rows, and the values at their ends."""
    pieces, rows, t = joined.sides(sides)
    return pieces, rows, np.stack([1 - t, t], axis=-1) @ values[rows]
