"""Supports and the loads of every case, for a model whose materials and springs are given."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from gidcompat.adapt.load_identification import failure_errors
from gidcompat.adapt.load_identification.fit_load_case import (
    DetectedLoads,
    SupportedModel,
    detect_loads,
    fit_loads,
)
from gidcompat.adapt.load_identification.nodal_forces import (
    StoredResponse,
)
from gidcompat.adapt.load_identification.nodal_supports import (
    NodalSupports,
    find_supports,
    rolling_rows,
    with_all_zeros,
    with_lone_rollers,
)
from gidcompat.adapt.load_identification.self_weight import (
    subtract_self_weight,
    unit_weights,
    weights_of,
    with_weights,
)
from gidcompat.adapt.load_identification.springs import (
    FoundSpring,
    find_beds,
    find_point_springs,
    with_springs,
    without_spring_forces,
)
from gidcompat.adapt.load_identification.unit_loads import IdentifiedLoads
from gidcompat.adapt.outline.trace_geometry import TracedChain
from gidcompat.model.arrays import Floats, Ints
from gidcompat.model.elements.material_zones import node_uses
from gidcompat.model.errors import ModelError
from gidcompat.model.loading.conditions import LoadCase, SideLoads
from gidcompat.model.model import Model
from gidcompat.solver.checks.stability import check_stability
from gidcompat.solver.equations.load_vectors import load_vectors

_SIDE_NODES = 3


@dataclass(frozen=True, eq=False)
class FittedModel:
    """A model with supports and loads, which has yet to be checked by solving it."""

    model: Model
    supports: NodalSupports
    cases: list[IdentifiedLoads]
    detections: list[DetectedLoads]
    rounding: Floats  # (cases, nodes, 2): by how much its displacements may be off


class ModelFitter:
    """What every attempt to explain one set of stored displacements shares."""

    def __init__(
        self,
        unloaded: Model,
        neighbours: Ints,
        traced: Sequence[TracedChain],
        response: StoredResponse,
    ) -> None:
        self.unloaded, self.neighbours, self.traced = unloaded, neighbours, traced
        self.response = response
        self._chains = [each.chain for each in traced]
        self._rows = rolling_rows(response, traced)

    def beds(self) -> list[list[FoundSpring]]:
        """The beds that the nodal forces suggest: if spread along sides, and if lumped at nodes."""
        model, response = self.unloaded, self.response
        supports = self._supports(response, ())
        residuals = [supports.residual(response, case) for case in range(len(response.forces))]
        units = unit_weights(model, supports)
        for residual in residuals:
            subtract_self_weight(residual, units, weights_of(model))
        return [
            list(find_beds(model, self._chains, supports, response, residuals, lumped))
            for lumped in (False, True)
        ]

    def point_springs(self, beds: Sequence[FoundSpring]) -> list[FoundSpring]:
        """The springs at nodes that the nodal forces suggest, beside these beds."""
        if len(self.response.forces) < 2:
            return []
        response = without_spring_forces(self.unloaded, self.response, beds)
        supports = self._supports(response, self._rows)
        detections = self._detect(self.unloaded, supports, response)[1]
        return list(find_point_springs(supports, response, [each.residual for each in detections]))

    def fit(self, springs: Sequence[FoundSpring], free: bool = False) -> FittedModel:
        """On these springs. If they are ``free``, each case also fits their stiffness."""
        model = with_springs(self.unloaded, springs)
        response = without_spring_forces(model, self.response, springs)
        fitted = springs if free else ()
        # The nodes of a single side may move in line by chance. Rollers there must bear something.
        rows = [row for row in self._rows if len(row) > _SIDE_NODES]
        short = [row for row in self._rows if len(row) <= _SIDE_NODES]
        try:
            found = self._fit(model, response, self._rows, fitted)
        except failure_errors.Unexplained as failure:
            with suppress(ModelError):
                if short:
                    return self._fit(model, response, rows, fitted)
            raise failure
        loads = load_vectors(found.model)
        bearing = [row for row in short if found.supports.rollers_bear(row, response, loads)]
        if len(bearing) == len(short):
            return found
        return self._fit(model, response, rows + bearing, fitted)

    def _fit(
        self,
        model: Model,
        response: StoredResponse,
        rows: Sequence[Ints],
        free: Sequence[FoundSpring],
    ) -> FittedModel:
        stored, supports = response.displacements, self._supports(response, rows)
        supported, detections = self._detect(model, supports, response)
        extended = with_lone_rollers(supports, response, [each.residual for each in detections])
        extended = _stable_supports(model, extended, response, self.neighbours)
        if extended is not supports:
            supported, detections = self._detect(model, extended, response)
        errors = np.array([extended.displacement_error(case) for case in stored])
        rounding = response.rounding + errors[:, None, None]
        model, cases = _fit_all_cases(supported, detections, stored, rounding, free)
        model = replace(model, load_cases=tuple(map(_load_case, cases, range(len(cases)))))
        return FittedModel(model, extended, cases, detections, rounding)

    def _supports(self, response: StoredResponse, rows: Sequence[Ints]) -> NodalSupports:
        return find_supports(response, self.traced, node_uses(self.unloaded.mesh) > 0, rows)

    def _detect(
        self, model: Model, supports: NodalSupports, response: StoredResponse
    ) -> tuple[SupportedModel, list[DetectedLoads]]:
        supported = SupportedModel(
            replace(model, restraints=supports.table()), supports, self._chains
        )
        residuals = (supports.residual(response, case) for case in range(len(response.forces)))
        return supported, [detect_loads(supported, residual) for residual in residuals]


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
    supported: SupportedModel,
    detections: Sequence[DetectedLoads],
    stored: Floats,
    rounding: Floats,
    springs: Sequence[FoundSpring],
) -> tuple[Model, list[IdentifiedLoads]]:
    """Fit every case. Those with self weight must agree on it, and the model gets that weight."""
    given = list(zip(detections, stored, rounding, strict=True))
    found = [fit_loads(supported, *case, weights_of(supported.model), springs) for case in given]
    for weights in [loads.weights for loads in found if loads.weights.any()]:
        cases = [
            loads if _agrees(loads, weights) else fit_loads(supported, *case, weights, springs)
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
