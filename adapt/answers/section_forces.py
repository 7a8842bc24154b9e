"""N, V and M on straight cuts, or the flow through them."""

from collections.abc import Iterator
from types import SimpleNamespace

import numpy as np

from gidcompat.adapt.answers.answer_group import LEAST_SCALE, ROUNDING_ROOM, AnswerGroup
from gidcompat.adapt.answers.error_bars import changes, error_bars
from gidcompat.adapt.answers.fields import Fields
from gidcompat.adapt.answers.rough_points import RoughPoints
from gidcompat.model.arrays import Floats
from gidcompat.model.errors import ModelError
from gidcompat.solver.constitutive import law_of
from gidcompat.solver.elements.quadrature import line
from gidcompat.solver.section_equilibrium import equilibrium_resultants
from gidcompat.solver.sections import Cut, cut_through

_UNLOADED = 0.01  # of the body's typical stress: the least that a cut is taken to carry


def section_groups(fields: Fields, rough: RoughPoints) -> Iterator[AnswerGroup]:
    """N pulls, V acts along the cut on the part to its right, and flow crosses it to the left.

    M is about the cut's middle, and positive when it pulls on the second half.
    """
    is_elastic = fields.model.analysis_type.is_elastic
    for name, ends in fields.model.sections.items():
        cut = cut_through(fields.mesh, ends)
        if not len(cut.elements):
            raise ModelError(f"the section {name!r} does not cut the body", fields.mesh.path)
        shares, areas = _shares(fields, cut)
        balanced = equilibrium_resultants(fields.solutions, cut)
        # Over this lever a moment compares with a force that gives the same stress.
        levers = np.array([1, 1, np.ptp(cut.spans) / 6]) if is_elastic else np.ones(1)
        start, end = np.array(ends, dtype=np.float64)
        for case in range(shares.shape[1]):
            pieces, totals = shares[:, case] / levers, balanced[:, case] / levers
            is_balanced = np.isfinite(totals).all()
            totals = totals if is_balanced else pieces.sum(axis=1)
            bars, roughness = None, np.zeros(len(areas))
            if fields.has_bars:
                bars = error_bars(changes(totals), is_smooth=True)
                if not is_balanced:
                    # The pieces' errors mostly cancel in their sum, but may do so by chance.
                    of_pieces = error_bars(changes(pieces))
                    bars = np.maximum(bars, np.linalg.norm(of_pieces, axis=0) / 2)
                    roughness = of_pieces.max(axis=1)
                    roughness *= bars.max() / (roughness.sum() or 1)
            yield AnswerGroup(
                name,
                "stress",
                case,
                None,
                (start + end) / 2,
                ("N", "V", "M") if is_elastic else ("flow",),
                totals[0] * levers,
                None if bars is None else bars * levers,
                _scales(fields, case, totals[0], pieces[0], areas.sum()) * levers,
                rough.section_remark(case, start, end),
                cut.elements,
                areas,
                cut.elements,
                roughness,
            )


def _scales(fields: Fields, case: int, totals: Floats, pieces: Floats, area: float) -> Floats:
    """N and V are judged together. A total that nearly cancels is judged against its pieces."""
    typical = np.median(np.abs(fields.stresses[0, case]).max(axis=1))
    least = max(np.abs(pieces[:, :2]).sum(axis=0).max(), _UNLOADED * typical * area)
    least += ROUNDING_ROOM * fields.stress_rounding[case].max() * area
    scales = np.abs(totals)
    scales[:2] = scales[:2].max()
    return scales.clip(min=LEAST_SCALE * least)


def _shares(fields: Fields, cut: Cut) -> tuple[Floats, Floats]:
    """(solutions, cases, pieces, quantities): each piece's part of the totals. And its area."""
    law, rule = law_of(fields.model), line(fields.mesh.degree + 1)
    fractions = (rule.points + 1) / 2
    thickness = law.thicknesses[fields.mesh.materials[cut.elements], None]
    weights = law.analysis.integration_weights(
        thickness, SimpleNamespace(points=cut.points(fractions))
    )
    weights = weights * np.diff(cut.spans) * rule.weights / 2
    stresses = cut.interpolate(fields.stresses, fractions)
    if law.analysis.is_elastic:
        tractions = law.analysis.tractions(stresses, cut.normal)
        normal, arms = tractions @ cut.normal, cut.distances(fractions) - cut.length / 2
        densities = np.stack([normal, tractions @ cut.tangent, normal * arms], axis=-1)
    else:
        densities = stresses @ cut.normal[:, None]
    return (densities * weights[..., None]).sum(axis=-2), weights.sum(axis=1)
