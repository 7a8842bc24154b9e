"""What an error in the energy norm does not say, but a reader of the results must know."""

from collections.abc import Iterator

import numpy as np

from gidcompat.adapt.error.estimator import ErrorEstimate
from gidcompat.adapt.error.higher_degree_check import HigherDegreeCheck, incompressible_materials
from gidcompat.model.arrays import Bools, Floats
from gidcompat.model.materials import material_name
from gidcompat.model.model import Model

_FAR_ABOVE = 2  # times eta
_LOCKED = 0.2  # an error of the displacements that is named, whatever eta is
_PROBE_OFF = 0.05  # a smaller error of a stress is not named, whatever eta is
_NAMED_PROBES = 3
_IDLE = 1e-4  # of the greatest mean energy density: so idle a material's error does not matter


def percent_text(fraction: float) -> str:
    """To two digits, and without an exponent."""
    return f"{float(f'{100 * fraction:.2g}'):g} %"


def locking(model: Model, check: HigherDegreeCheck | None, eta: float) -> Iterator[str]:
    """At most one caution, if the elements are far too stiff."""
    kinds = " and ".join(sorted({block.kind for block in model.mesh.blocks}))
    is_linear = model.mesh.degree == 1
    cure = "use adapt with " + ("--element T6 or --accuracy" if is_linear else "--accuracy")
    error = check.displacement_error if check else 0
    effect = ""
    if error > min(_LOCKED, _FAR_ABOVE * eta / 100) and model.analysis_type.is_elastic:
        effect = f"displacements are off by about {percent_text(error)}"
    if (materials := incompressible_materials(model)) and (is_linear or effect):
        names = ", ".join(map(material_name, materials))
        effect = " and ".join(filter(None, [effect, "stresses may be far off"]))
        yield f"{kinds} elements lock in nearly incompressible material ({names}): {effect}; {cure}"
    elif effect:
        yield f"the {kinds} elements are too stiff here, as they are in bending: {effect}; {cure}"


def probe_errors(
    model: Model, check: HigherDegreeCheck | None, rough_points: Floats, eta: float
) -> Iterator[str]:
    """At most one caution, on the probes whose stress is off by far more than ``eta`` percent.

    Self weight fills the energy norm with a stress that any mesh has right. Probes at
    ``rough_points`` have their own remark.
    """
    errors = {
        name: error
        for name, error in (check.probe_errors if check else {}).items()
        if error > max(_PROBE_OFF, _FAR_ABOVE * eta / 100)
        and not (rough_points == model.probes[name]).all(axis=1).any()
    }
    if worst := sorted(errors, key=errors.__getitem__, reverse=True)[:_NAMED_PROBES]:
        named = ", ".join(f"{percent_text(errors[name])} at probe {name!r}" for name in worst)
        yield (
            f"the stress is off by about {named}, since eta holds only for the body as a whole; "
            "use adapt with --accuracy"
        )


def material_errors(
    model: Model, estimate: ErrorEstimate, counted: Bools, eta: float
) -> Iterator[str]:
    """At most one caution, on the materials whose own error is far above ``eta`` percent.

    A stiff lining holds little of the energy, so that the body's error says nothing of it.
    """
    mesh, squares = model.mesh, estimate.errors**2

    def totals(values: Floats) -> Floats:
        return np.array([np.bincount(mesh.materials, row * counted) for row in values])

    norms, areas = totals(estimate.energies + squares), totals(np.abs(mesh.signed_areas)[None])
    densities = np.divide(norms, areas, out=np.zeros_like(norms), where=areas > 0)
    works = densities > _IDLE * densities.max(axis=1, keepdims=True)
    ratios = np.divide(totals(squares), norms, out=np.zeros_like(norms), where=works)
    own = 100 * np.sqrt(ratios.max(axis=0))
    body = 100 * np.sqrt(totals(squares).sum(axis=1) / norms.sum(axis=1).clip(min=1e-300)).max()
    if named := [
        f"{percent_text(own[index] / 100)} in {material_name(model.materials[index])}"
        for index in np.flatnonzero(own > _FAR_ABOVE * max(eta, body))
    ]:
        yield (
            f"the error is {', '.join(named)}, far above the whole body's: the "
            f"{model.analysis_type.stress_word} there may be far off; use adapt with --accuracy"
        )
