"""Check Young's modulus against stored stresses; displacements alone fit any modulus."""

import numpy as np

from gidcompat.adapt.load_identification.failure_errors import Unexplained
from gidcompat.model.arrays import Floats
from gidcompat.model.materials import Material
from gidcompat.model.model import Model
from gidcompat.model.results.solution import Smoothing
from gidcompat.solver.solve import from_displacements

_SMOOTHINGS: tuple[Smoothing, ...] = ("nearest", "average")
_ALIKE = 0.4  # relative misfit after scaling; above it, the stresses are some other quantity
_CONFIRMED = 1e-3
_LEEWAY = 3  # times the misfit: another smoothing changes the scale, and must not be refused


def confirm_modulus(model: Model, displacements: Floats, stored: Floats) -> bool:
    """Whether the stresses ``stored`` (cases, nodes, xx yy xy) confirm it. Raises on a conflict."""
    if not stored.any():
        return False
    misfit, scale = min(
        _compare(from_displacements(model, displacements, smoothing).stresses[..., :3], stored)
        for smoothing in _SMOOTHINGS
    )
    material = model.materials[0]
    assert isinstance(material, Material)
    tolerance = 1 + _CONFIRMED + _LEEWAY * misfit
    # Some programs print force per length, which says nothing against the modulus.
    plausible = any(1 / tolerance < scale / unit < tolerance for unit in (1.0, material.thickness))
    if misfit < _ALIKE and scale > 0 and not plausible:
        advice = ""
        if len(model.materials) == 1 and isinstance(material.young, int | float):
            advice = f"; --young {material.young * scale:.4g} would fit"
        raise Unexplained(
            f"the stored stresses are {scale:.4g} times those that this Young's modulus gives for "
            f"the stored displacements{advice}",
            model.mesh.path,
        )
    return max(misfit, abs(scale - 1)) < _CONFIRMED


def _compare(computed: Floats, stored: Floats) -> tuple[float, float]:
    """The relative misfit after least-squares scaling of ``computed``, and the scale factor."""
    scale = float(np.vdot(computed, stored) / (np.vdot(computed, computed) or 1.0))
    return float(np.linalg.norm(scale * computed - stored) / np.linalg.norm(stored)), scale
