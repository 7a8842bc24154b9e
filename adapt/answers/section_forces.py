"""N, V and M on straight cuts, or the flow through them."""

from collections.abc import Iterator
from types import SimpleNamespace

import numpy as np

from gidcompat.adapt.answers.answer_group import LEAST_SCALE, AnswerGroup
from gidcompat.adapt.answers.error_bars import changes, error_bars
from gidcompat.adapt.answers.fields import Fields
from gidcompat.adapt.answers.rough_points import RoughPoints
from gidcompat.model.arrays import Floats
from gidcompat.model.errors import ModelError
from gidcompat.solver.constitutive import law_of
from gidcompat.solver.elements.quadrature import line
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
        # Over this lever a moment compares with the forces: M / lever is half the bending couple.
        levers = np.array([1, 1, np.ptp(cut.spans) / 6]) if is_elastic else np.ones(1)
        start, end = np.array(ends, dtype=np.float64)
        for case, own in enumerate(np.moveaxis(shares / levers, 1, 0)):
            values, typical = own[0].sum(axis=0), np.median(np.abs(fields.stresses[0, case]).max(1))
            least = max(np.abs(own[0]).sum(axis=0).max(), _UNLOADED * typical * areas.sum())
            least += fields.stress_rounding[case].max() * areas.sum() / _UNLOADED**3
            scales = np.abs(values)
            scales[:2] = scales[:2].max()
            scales = scales.clip(min=LEAST_SCALE * least)
            bars = error_bars(changes(own)) if fields.has_bars else np.zeros(own.shape[1:])
            yield AnswerGroup(
                name,
                "stress",
                case,
                None,
                (start + end) / 2,
                ("N", "V", "M") if is_elastic else ("flow",),
                values * levers,
                bars.sum(axis=0) * levers if fields.has_bars else None,
                scales * levers,
                rough.section_remark(case, start, end),
                cut.elements,
                areas,
                cut.elements,
                (bars / scales.clip(min=1e-300)).max(axis=1) * scales.min(),
            )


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
