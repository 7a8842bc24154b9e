"""The ``recover`` command's work: supports and loads from mesh, material and displacements."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from gidcompat.adapt.load_identification import failure_errors
from gidcompat.adapt.load_identification.description import describe_conditions
from gidcompat.adapt.load_identification.description.describe_locations import PlaceNames
from gidcompat.adapt.load_identification.description.doubts import doubtful_loads
from gidcompat.adapt.load_identification.fit_model import FittedModel, ModelFitter
from gidcompat.adapt.load_identification.modulus_check import confirm_modulus
from gidcompat.adapt.load_identification.nodal_forces import (
    possible_roundings,
    with_nodal_forces,
)
from gidcompat.adapt.load_identification.sparse_regression import LAST_DIGIT
from gidcompat.adapt.load_identification.springs import (
    FoundSpring,
    in_both_axes,
    with_springs,
)
from gidcompat.adapt.outline.mesh_features import find_features
from gidcompat.adapt.outline.polyline import DEFAULT_CORNER_ANGLE
from gidcompat.adapt.outline.trace_geometry import fit_chains
from gidcompat.model.arrays import Floats
from gidcompat.model.elements.material_zones import node_uses
from gidcompat.model.errors import ModelError
from gidcompat.model.loading.conditions import LoadCase
from gidcompat.model.model import Model
from gidcompat.solver.checks.array_checks import check_displacements
from gidcompat.solver.checks.model_checks import check_body
from gidcompat.solver.solve import equilibrate


@dataclass(frozen=True, eq=False)
class Recovery:
    """A model that gives the stored displacements, and what to tell the user about it."""

    model: Model
    findings: tuple[str, ...]  # a phrase for each support and load
    caveats: tuple[str, ...]  # sentences on what the results cannot tell
    misfit: float  # the worst difference in displacement, as a share of its case's largest
    modulus_confirmed: bool  # by stored stresses
    doubts: tuple[str, ...] = ()  # phrases on what, if wrong, would make a new mesh's results wrong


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

    failures = []
    for rounding in possible_roundings(displacements):
        response = with_nodal_forces(unloaded, displacements, rounding)
        fitter = ModelFitter(unloaded, neighbours, traced, response)
        for springs in _spring_sets(fitter):
            try:
                return _recover(fitter, _refined(fitter, springs), stresses)
            except ModelError as failure:
                failures += [failure] * (not springs)
    raise failures[-1]


def _spring_sets(fitter: ModelFitter) -> Iterator[list[FoundSpring]]:
    """Springs to try, the likeliest first. A bed that looks like a uniform load comes last."""

    def with_points(beds: list[FoundSpring]) -> Iterator[list[FoundSpring]]:
        points = []
        with suppress(ModelError):
            points = fitter.point_springs(beds)
        yield from [beds + points] * bool(points) + [beds] * bool(beds)

    readings = fitter.beds()
    distinct = [[bed for bed in beds if bed.distinct] for beds in readings]
    for beds in list(filter(None, distinct)) or [[]]:
        yield from with_points(beds)
    yield []
    for beds in readings:
        if not all(bed.distinct for bed in beds):
            yield from with_points(beds)


def _refined(fitter: ModelFitter, springs: list[FoundSpring]) -> list[FoundSpring]:
    """Each with the stiffness that the displacements give, in the case that shows it best."""
    springs = in_both_axes(springs)
    cases = fitter.fit(springs, free=True).cases if springs else []
    refined = []
    for spring in springs:
        fits = [case.stiffnesses[spring] for case in cases if spring in case.stiffnesses]
        stiffness, deviation = min(fits, key=lambda fit: fit[1], default=(0.0, 0.0))
        if stiffness > 0:
            refined.append(replace(spring, stiffness=stiffness, uncertainty=deviation))
    return refined


def _recover(fitter: ModelFitter, springs: list[FoundSpring], stresses: Floats | None) -> Recovery:
    found, stored = fitter.fit(springs), fitter.response.displacements
    model, solved = found.model, equilibrate(found.model)
    errors = np.abs(solved.displacements - stored)
    if (digits := (errors / found.rounding).max() / LAST_DIGIT) > 1:
        raise failure_errors.not_reproduced(model.mesh, digits)

    if any(each.lumped for each in springs):  # only a bed along the sides survives a new mesh
        model = with_springs(model, [replace(each, lumped=False) for each in springs])
        errors = np.abs(equilibrate(model).displacements - stored)

    largest = np.abs(stored).max(axis=(1, 2), keepdims=True)
    names = PlaceNames(model.mesh, fitter.traced)
    noise_floors = [each.noise_floor for each in found.detections]
    caveats = [
        *[describe_conditions.LUMPED] * any(each.lumped for each in springs),
        *describe_conditions.spring_warnings(found.cases, stored, names),
        *describe_conditions.noise_warnings(noise_floors, solved.loads),
    ]
    return Recovery(
        model,
        _findings(found, springs, names),
        (*dict.fromkeys(caveats), *describe_conditions.CAVEATS),
        float((errors / np.where(largest > 0, largest, 1)).max()),
        stresses is not None and confirm_modulus(model, stored, stresses),
        doubtful_loads(found.cases, stored, names),
    )


def _findings(
    fitted: FittedModel, springs: Sequence[FoundSpring], names: PlaceNames
) -> tuple[str, ...]:
    cases = fitted.cases
    found = list(describe_conditions.describe_supports(fitted.supports.table(), names))
    found += describe_conditions.describe_springs(springs, names)
    for number, loads in enumerate(cases, 1):
        prefix = f"load case {number}: " * (len(cases) > 1)
        found += [
            prefix + text
            for text in list(describe_conditions.describe_loads(loads, names)) or ["no load"]
        ]
    return tuple(found)
