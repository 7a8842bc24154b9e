"""The ``recover`` command's work: supports and loads from mesh, material and displacements."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from gidcompat.adapt.load_identification import describe_conditions, failure_errors
from gidcompat.adapt.load_identification.describe_locations import PlaceNames
from gidcompat.adapt.load_identification.fit_load_case import (
    DetectedLoads,
    SupportedModel,
    detect_loads,
    fit_loads,
)
from gidcompat.adapt.load_identification.modulus_check import confirm_modulus
from gidcompat.adapt.load_identification.nodal_forces import (
    StoredResponse,
    possible_roundings,
    with_nodal_forces,
)
from gidcompat.adapt.load_identification.nodal_supports import (
    NodalSupports,
    find_supports,
    with_all_zeros,
    with_lone_rollers,
)
from gidcompat.adapt.load_identification.self_weight import weights_of, with_weights
from gidcompat.adapt.load_identification.sparse_regression import LAST_DIGIT
from gidcompat.adapt.load_identification.unit_loads import IdentifiedLoads
from gidcompat.adapt.outline.mesh_features import find_features
from gidcompat.adapt.outline.polyline import DEFAULT_CORNER_ANGLE
from gidcompat.adapt.outline.trace_geometry import TracedChain, fit_chains
from gidcompat.model.arrays import Floats, Ints
from gidcompat.model.conditions import LoadCase, SideLoads
from gidcompat.model.errors import ModelError
from gidcompat.model.material_zones import node_uses
from gidcompat.model.model import Model
from gidcompat.solver.checks.array_checks import check_displacements
from gidcompat.solver.checks.model_checks import check_body
from gidcompat.solver.checks.stability import check_stability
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
    if not model.analysis_type.is_elastic:
        raise ModelError("supports and loads can be recovered only for an elastic model", mesh.path)
    unloaded = replace(
        model,
        restraints=None,
        springs=None,
        side_springs=None,
        load_cases=(LoadCase(),),
        foreign=(),
    )
    neighbours = check_body(unloaded)
    check_displacements(unloaded, displacements, None)
    used = node_uses(mesh) > 0
    displacements = displacements * used[:, None]
    if not displacements.any():
        raise ModelError("the stored displacements are all zero, and show nothing", mesh.path)
    plain = replace(mesh, sets={})
    traced = fit_chains(plain, find_features(plain), DEFAULT_CORNER_ANGLE)

    *finer, coarsest = possible_roundings(displacements)
    for rounding in finer:
        try:
            return _recover(
                unloaded,
                neighbours,
                traced,
                with_nodal_forces(unloaded, displacements, rounding),
                stresses,
            )
        except ModelError:
            continue
    return _recover(
        unloaded, neighbours, traced, with_nodal_forces(unloaded, displacements, coarsest), stresses
    )


def _recover(
    unloaded: Model,
    neighbours: Ints,
    traced: Sequence[TracedChain],
    response: StoredResponse,
    stresses: Floats | None,
) -> Recovery:
    stored = response.displacements
    supports = find_supports(response, traced, node_uses(unloaded.mesh) > 0)
    supported, detections = _detect_all_cases(unloaded, supports, traced, response)
    extended = with_lone_rollers(supports, response, [each.residual for each in detections])
    extended = _stable_supports(unloaded, extended, response, neighbours)
    if extended is not supports:
        supported, detections = _detect_all_cases(unloaded, extended, traced, response)

    displacement_error = np.array([supported.supports.displacement_error(case) for case in stored])
    rounding = response.rounding + displacement_error[:, None, None]
    model, cases = _fit_all_cases(supported, detections, stored, rounding)
    model = replace(model, load_cases=tuple(map(_load_case, cases, range(len(cases)))))
    solved = equilibrate(model)
    errors = np.abs(solved.displacements - stored)
    if (digits := (errors / rounding).max() / LAST_DIGIT) > 1:
        raise failure_errors.not_reproduced(unloaded.mesh, digits)

    largest = np.abs(stored).max(axis=(1, 2), keepdims=True)
    names = PlaceNames(unloaded.mesh, traced)
    caveats = [
        *describe_conditions.spring_warnings(cases, stored, names),
        *describe_conditions.noise_warnings(
            [each.noise_floor for each in detections], solved.loads
        ),
    ]
    return Recovery(
        model,
        _findings(supported.supports, cases, names),
        (*dict.fromkeys(caveats), *describe_conditions.CAVEATS),
        float((errors / np.where(largest > 0, largest, 1)).max()),
        stresses is not None and confirm_modulus(model, stored, stresses),
    )


def _detect_all_cases(
    unloaded: Model,
    supports: NodalSupports,
    traced: Sequence[TracedChain],
    response: StoredResponse,
) -> tuple[SupportedModel, list[DetectedLoads]]:
    supported = SupportedModel(
        replace(unloaded, restraints=supports.table()), supports, [each.chain for each in traced]
    )
    cases = range(len(response.forces))
    return supported, [detect_loads(supported, supports.residual(response, case)) for case in cases]


def _stable_supports(
    unloaded: Model, supports: NodalSupports, response: StoredResponse, neighbours: Ints
) -> NodalSupports:
    """Supports that prevent rigid-body motion, with the inner zeros added if they are needed."""
    for option in (supports, with_all_zeros(supports, response)):
        try:
            check_stability(replace(unloaded, restraints=option.table()), neighbours)
        except ModelError as error:
            motion = error.cause.split(";")[0]
        else:
            return option
    raise failure_errors.Unexplained(
        f"with only the supports that the results show, {motion}. It was probably held by springs "
        "or by prescribed displacements other than zero, which cannot be told from forces",
        unloaded.mesh.path,
    )


def _fit_all_cases(
    supported: SupportedModel, detections: Sequence[DetectedLoads], stored: Floats, rounding: Floats
) -> tuple[Model, list[IdentifiedLoads]]:
    """Fit every case. Those with self weight must agree on it, and the model gets that weight."""
    given = list(zip(detections, stored, rounding, strict=True))
    found = [fit_loads(supported, *case, weights_of(supported.model)) for case in given]
    for weights in [loads.weights for loads in found if loads.weights.any()]:
        cases = [
            loads if _agrees(loads, weights) else fit_loads(supported, *case, weights)
            for loads, case in zip(found, given, strict=True)
        ]
        if all(_agrees(loads, weights) for loads in cases):
            return with_weights(supported.model, weights), cases
    if any(loads.weights.any() for loads in found):
        cause = "the load cases have different self weights, which a deck cannot hold"
        raise failure_errors.Unexplained(cause, supported.model.mesh.path)
    return supported.model, found


def _agrees(loads: IdentifiedLoads, weights: Floats) -> bool:
    return not loads.weights.any() or np.array_equal(loads.weights, weights)


def _load_case(loads: IdentifiedLoads, index: int) -> LoadCase:
    rows = [(load.sides, load.local, load.values) for load in loads.side_loads]
    side_loads = SideLoads(*map(np.concatenate, zip(*rows, strict=True))) if rows else None
    title = f"Load case {index + 1}"
    return LoadCase(title, bool(loads.weights.any()), loads.point_loads, side_loads)


def _findings(
    supports: NodalSupports, cases: Sequence[IdentifiedLoads], names: PlaceNames
) -> tuple[str, ...]:
    found = list(describe_conditions.describe_supports(supports.table(), names))
    for number, loads in enumerate(cases, 1):
        prefix = f"load case {number}: " * (len(cases) > 1)
        found += [
            prefix + text
            for text in list(describe_conditions.describe_loads(loads, names)) or ["no load"]
        ]
    return tuple(found)
