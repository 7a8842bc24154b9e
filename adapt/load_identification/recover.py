"""Work out a model's supports and loads from its mesh, its material and its displacements."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from gidcompat.adapt.load_identification import findings, refusals
from gidcompat.adapt.load_identification.load_case import Body, Survey, explain, survey
from gidcompat.adapt.load_identification.modulus_check import confirm_modulus
from gidcompat.adapt.load_identification.nodal_forces import Evidence, possible_roundings, weigh
from gidcompat.adapt.load_identification.place_names import Places
from gidcompat.adapt.load_identification.regression import LAST_DIGIT
from gidcompat.adapt.load_identification.self_weight import weights_of, with_weights
from gidcompat.adapt.load_identification.supports import (
    Holds,
    find_holds,
    with_all_zeros,
    with_lone_rollers,
)
from gidcompat.adapt.load_identification.unit_loads import Loads
from gidcompat.adapt.outline.mesh_features import find_features
from gidcompat.adapt.outline.polyline import ROUND_UP_TO
from gidcompat.adapt.outline.trace_geometry import Traced, follow
from gidcompat.model.arrays import Floats, Ints
from gidcompat.model.conditions import LoadCase, SideLoads
from gidcompat.model.errors import ModelError
from gidcompat.model.model import Model
from gidcompat.solver.checks.array_checks import check_displacements
from gidcompat.solver.checks.model_checks import check_body
from gidcompat.solver.checks.stability import check_stability
from gidcompat.solver.smoothing.material_zones import node_uses
from gidcompat.solver.solve import equilibrate


@dataclass(frozen=True, eq=False)
class Recovery:
    """A model that gives the stored displacements, and what to tell the user about it."""

    model: Model
    findings: tuple[str, ...]  # a phrase for each support and load
    caveats: tuple[str, ...]  # sentences on what the results cannot tell
    misfit: float  # the worst difference in displacement, as a share of its case's largest
    modulus_confirmed: bool  # by stored stresses


def recover_conditions(
    model: Model, displacements: Floats, stresses: Floats | None = None
) -> Recovery:
    """The simplest supports and loads that give ``displacements`` (cases, nodes, 2) as printed.

    Only the model's mesh, materials and analysis type are used. ``stresses`` (cases, nodes,
    xx yy xy) serve to check Young's modulus.
    """
    mesh = model.mesh
    if model.analysis == "scalar":
        raise ModelError("supports and loads can be recovered only for an elastic model", mesh.path)
    bare = replace(
        model,
        restraints=None,
        springs=None,
        side_springs=None,
        load_cases=(LoadCase(),),
        foreign=(),
    )
    neighbours = check_body(bare)
    check_displacements(bare, displacements, None)
    used = node_uses(mesh) > 0
    displacements = displacements * used[:, None]
    if not displacements.any():
        raise ModelError("the stored displacements are all zero, and show nothing", mesh.path)
    plain = replace(mesh, sets={})
    traced = follow(plain, find_features(plain), ROUND_UP_TO)

    *finer, coarsest = possible_roundings(displacements)
    for rounding in finer:
        try:
            return _recover(
                bare, neighbours, traced, weigh(bare, displacements, rounding), stresses
            )
        except ModelError:
            continue
    return _recover(bare, neighbours, traced, weigh(bare, displacements, coarsest), stresses)


def _recover(
    bare: Model,
    neighbours: Ints,
    traced: Sequence[Traced],
    evidence: Evidence,
    stresses: Floats | None,
) -> Recovery:
    stored = evidence.displacements
    holds = find_holds(evidence, traced, node_uses(bare.mesh) > 0)
    body, surveys = _survey(bare, holds, traced, evidence)
    more = with_lone_rollers(holds, evidence, [each.residual for each in surveys])
    more = _steady(bare, more, evidence, neighbours)
    if more is not holds:
        body, surveys = _survey(bare, more, traced, evidence)

    slack = np.array([body.holds.slack(moved) for moved in stored])
    rounding = evidence.rounding + slack[:, None, None]
    model, cases = _explain_all(body, surveys, stored, rounding)
    model = replace(model, load_cases=tuple(map(_load_case, cases, range(len(cases)))))
    solved = equilibrate(model)
    errors = np.abs(solved.displacements - stored)
    if (digits := (errors / rounding).max() / LAST_DIGIT) > 1:
        raise refusals.not_reproduced(bare.mesh, digits)

    largest = np.abs(stored).max(axis=(1, 2), keepdims=True)
    places = Places(bare.mesh, traced)
    caveats = [
        *findings.suspicions(cases, stored, places),
        *findings.blind_spots([each.floor for each in surveys], solved.loads),
    ]
    return Recovery(
        model,
        _findings(body.holds, cases, places),
        (*dict.fromkeys(caveats), *findings.CAVEATS),
        float((errors / np.where(largest > 0, largest, 1)).max()),
        stresses is not None and confirm_modulus(model, stored, stresses),
    )


def _survey(
    bare: Model, holds: Holds, traced: Sequence[Traced], evidence: Evidence
) -> tuple[Body, list[Survey]]:
    body = Body(replace(bare, restraints=holds.table()), holds, [each.chain for each in traced])
    cases = range(len(evidence.forces))
    return body, [survey(body, holds.residual(evidence, case)) for case in cases]


def _steady(bare: Model, holds: Holds, evidence: Evidence, neighbours: Ints) -> Holds:
    """Supports that keep the body in place."""
    for option in (holds, with_all_zeros(holds, evidence)):
        try:
            check_stability(replace(bare, restraints=option.table()), neighbours)
        except ModelError as error:
            motion = error.cause.split(";")[0]
        else:
            return option
    raise refusals.Unexplained(
        f"with only the supports that the results show, {motion}. It was probably held by springs "
        "or by prescribed displacements other than zero, which cannot be told from forces",
        bare.mesh.path,
    )


def _explain_all(
    body: Body, surveys: Sequence[Survey], stored: Floats, rounding: Floats
) -> tuple[Model, list[Loads]]:
    """The model with the materials' weights, on which all cases with self weight must agree."""
    given = list(zip(surveys, stored, rounding, strict=True))
    found = [explain(body, *case, weights_of(body.model)) for case in given]
    for weights in [loads.weights for loads in found if loads.weights.any()]:
        cases = [
            loads if _agrees(loads, weights) else explain(body, *case, weights)
            for loads, case in zip(found, given, strict=True)
        ]
        if all(_agrees(loads, weights) for loads in cases):
            return with_weights(body.model, weights), cases
    if any(loads.weights.any() for loads in found):
        cause = "the load cases have different self weights, which a deck cannot hold"
        raise refusals.Unexplained(cause, body.model.mesh.path)
    return body.model, found


def _agrees(loads: Loads, weights: Floats) -> bool:
    return not loads.weights.any() or np.array_equal(loads.weights, weights)


def _load_case(loads: Loads, index: int) -> LoadCase:
    rows = [(load.sides, load.local, load.values) for load in loads.side_loads]
    side_loads = SideLoads(*map(np.concatenate, zip(*rows, strict=True))) if rows else None
    title = f"Load case {index + 1}"
    return LoadCase(title, bool(loads.weights.any()), loads.point_loads, side_loads)


def _findings(holds: Holds, cases: Sequence[Loads], places: Places) -> tuple[str, ...]:
    found = list(findings.describe_supports(holds.table(), places))
    for number, loads in enumerate(cases, 1):
        prefix = f"load case {number}: " * (len(cases) > 1)
        found += [
            prefix + text for text in list(findings.describe_loads(loads, places)) or ["no load"]
        ]
    return tuple(found)
