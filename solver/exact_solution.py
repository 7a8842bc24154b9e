"""A model's exact solution along a line, and the stress or flux that follows from it."""

import numpy as np

from gidcompat.model.analysis_types import PlaneElasticity
from gidcompat.model.arrays import Floats, Ints
from gidcompat.model.errors import ModelError
from gidcompat.model.hookes_law import hooke
from gidcompat.model.loading.spatial_fields import sample_all
from gidcompat.model.materials import Conductor
from gidcompat.model.model import Model
from gidcompat.solver.elements.point_search import locate
from gidcompat.solver.sections import Cut

# Formulas are sampled one, two and three steps into the element, and extrapolated back. So a
# line may run along a slit, an interface or an axis, where they jump or have no value.
_STEP = 1e-3  # of the way to a point inside the element
_STEPS, _VALUE, _SLOPE = np.array([[1, 2, 3], [3, -3, 1], [-2.5, 4, -1.5]])
_SETTLED = 0.01  # a strain that changes more than this as the step is halved is infinite


class _Places:
    def __init__(self, points: Floats) -> None:
        self.points = points


def exact_along(
    model: Model, cut: Cut, fractions: Floats, materials: Ints
) -> tuple[Floats, Floats]:
    """The unknowns and the stresses of the first load case, each (pieces, fractions, columns).

    ``materials`` (pieces,) index the model's; the cut may be through another mesh of its body.
    NaN stands where a value is infinite, or the material is not one of the model's.
    """
    exact, points = model.exact or (), cut.points(fractions)
    if len(exact) != model.components:
        cause = f"the exact solution has {len(exact)} values, not {model.components}"
        raise ModelError(cause, model.mesh.path)
    inward = _inner_points(cut)[:, None] - points[:, :, None]
    _, rough = _values_and_strains(model, points, _STEP * inward)
    values, strains = _values_and_strains(model, points, _STEP / 2 * inward)
    largest = np.nan_to_num(np.abs(strains)).max(axis=(1, 2), keepdims=True)
    rounding = 1e-9 * np.abs(values).max(axis=2, keepdims=True) / np.abs(inward).max(axis=2)
    infinite = np.abs(strains - rough).max(axis=2, keepdims=True) > _SETTLED * largest + rounding
    strains[infinite.all(axis=2)] = np.nan
    # At a singular point the formula's own value is better than an extrapolated one.
    values = np.where(np.isnan(strains[..., :1]), sample_all(exact, points), values)
    stresses = np.full((*points.shape[:2], len(model.analysis_type.stress_names)), np.nan)
    for material in np.unique(materials[materials >= 0]).tolist():
        own = materials == material
        stresses[own] = _stresses(model, material, points[own], strains[own])
    return values, stresses


def _inner_points(cut: Cut) -> Floats:
    """(pieces, 3, 2): a triangle inside each piece's element."""
    corners = np.empty((len(cut.elements), 3, 2))
    for block, span in cut.mesh.spans():
        own = (span.start <= cut.elements) & (cut.elements < span.stop)
        outline = cut.mesh.points[block.corners[cut.elements[own] - span.start]]
        corners[own] = (outline[:, :3] + outline.mean(axis=1, keepdims=True)) / 2
    return corners


def _values_and_strains(model: Model, points: Floats, steps: Floats) -> tuple[Floats, Floats]:
    """At ``points`` (p, f, 2), from samples along ``steps`` (p, f, directions, 2)."""
    analysis, places = model.analysis_type, points[:, :, None] + np.multiply.outer(_STEPS, steps)
    samples = sample_all(model.exact or (), places)
    gradients = np.linalg.pinv(steps) @ np.tensordot(_SLOPE, samples, 1)
    strains = np.einsum("sci,pfic->pfs", analysis.strain_operator, gradients)
    if (on_values := analysis.value_operator(_Places(places))) is not None:
        strains += np.einsum("k,sckpfd,kpfdc->pfs", _VALUE, on_values, samples) / steps.shape[2]
    return np.tensordot(_VALUE, samples, 1).mean(axis=2), strains


def _stresses(model: Model, index: int, points: Floats, strains: Floats) -> Floats:
    analysis, material = model.analysis_type, model.materials[index]
    if isinstance(material, Conductor):
        xx, yy, xy = np.moveaxis(sample_all((material.xx, material.yy, material.xy), points), -1, 0)
        return np.asarray(-np.einsum("stpf,pft->pfs", [[xx, xy], [xy, yy]], strains))
    assert isinstance(analysis, PlaneElasticity)
    with np.errstate(all="ignore"):  # a modulus may be 0 at a soil's surface
        law = hooke(analysis, sample_all(material.constants, points))
    rises = _rises(model, index, points)
    stresses = np.einsum("stpf,pft->spf", law.moduli, strains) - law.thermal_stresses * rises
    if len(stresses) < len(analysis.stress_names):
        stresses = np.array([*stresses, (law.zz_factors * [*stresses, rises]).sum(axis=0)])
    return np.asarray(np.moveaxis(stresses, 0, -1))


def _rises(model: Model, material: int, points: Floats) -> Floats:
    total = np.zeros(points.shape[:-1])
    for each in model.load_cases[0].temperatures:
        if each.materials is not None and material not in each.materials:
            continue
        if isinstance(rise := each.rise, np.ndarray):
            found = locate(model.mesh, points.reshape(-1, 2))
            nodal = [near[0].shapes @ rise[near[0].nodes] if near else np.nan for near in found]
            total += each.factor * np.array(nodal).reshape(total.shape)
        else:
            total += each.factor * sample_all([rise], points)[..., 0]
    return total
