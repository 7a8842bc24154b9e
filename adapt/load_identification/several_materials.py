"""A deck's trailer gives one material. Find the others from the balance of the inner nodes.

Stiffness is linear in two elastic constants per material, so that balance is a linear regression.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import product

import numpy as np

from gidcompat.adapt.load_identification.failure_errors import Unexplained
from gidcompat.adapt.load_identification.nodal_forces import possible_roundings, with_nodal_forces
from gidcompat.adapt.load_identification.recover import Recovery, recover_conditions
from gidcompat.adapt.load_identification.self_weight import with_weights
from gidcompat.adapt.load_identification.sparse_regression import fewest_digits
from gidcompat.model.arrays import Floats
from gidcompat.model.elements.element_sides import all_sides
from gidcompat.model.elements.material_zones import node_uses
from gidcompat.model.errors import ModelError
from gidcompat.model.loading.conditions import LoadCase
from gidcompat.model.materials import Material, material_values
from gidcompat.model.model import Model
from gidcompat.solver.checks.model_checks import check_body
from gidcompat.solver.equations.assembly import internal_forces
from gidcompat.solver.equations.load_vectors import load_vectors

_BASIS = (0.0, 0.25)  # Poisson's ratios of two materials, of which every other is a combination
_REWEIGHTINGS = 15  # of a fit that comes to ignore the few loaded inner nodes
_SIGNIFICANT = 5  # standard deviations
_ROUND_OFF = 1e-9
_VOID = 1e-30  # the modulus of a material that is left out
_MAX_UNCERTAINTY = 0.02  # relative in Young's modulus, absolute in Poisson's ratio
_MIN_BALANCED = 0.9  # share of the inner nodes that are taken to bear no load but their weight


def recover_with_materials(
    model: Model, displacements: Floats, stresses: Floats | None
) -> Recovery:
    """As `recover_conditions`, for a model whose materials are all copies of the one known."""
    guesses = list(_guesses(model, displacements))
    found: list[Recovery] = []
    for materials in guesses:
        with suppress(ModelError):
            guessed = replace(model, materials=materials)
            found.append(recover_conditions(guessed, displacements, stresses))
    if found:
        best = max(found, key=lambda each: each.modulus_confirmed)
        doubt = "the materials' moduli were inferred, and no stored stresses confirm them"
        return replace(
            best,
            findings=(*_described(best.model), *best.findings),
            doubts=(doubt,) * (not best.modulus_confirmed) + best.doubts,
        )
    if guesses:  # as if alike, they could be fitted only by inventing loads
        raise Unexplained(_cure(model, guesses, ""), model.mesh.path)
    try:
        alike = recover_conditions(model, displacements, stresses)
    except Unexplained as error:
        raise Unexplained(_cure(model, guesses, error.cause), model.mesh.path) from None
    doubt = "the materials may differ, though all were taken to be the Identifier trailer's"
    return replace(alike, doubts=(doubt,) * (not alike.modulus_confirmed) + alike.doubts)


def _described(model: Model) -> Iterator[str]:
    for each in model.materials:
        assert isinstance(each, Material)
        yield f"material {each.id} with young {each.young:g} and poisson {each.poisson:g}"


def _cure(model: Model, guesses: list[tuple[Material, ...]], otherwise: str) -> str:
    ids = ", ".join(str(each.id) for each in model.materials)
    cause = (
        f"the elements have the materials {ids}, but the Identifier trailer gives only one, and "
        "the results do not fit it alone. Run `gidcompat recover -o NEW.cal` with --young and "
        "--poisson (and --thickness, if it differs) once for each, in that order"
    )
    if not guesses:
        return f"{cause}. If they are all alike: {otherwise}"
    options = " ".join(f"--young {m.young:.4g} --poisson {m.poisson:.3g}" for m in guesses[0])
    return f"{cause}; the results suggest about {options}"


def _guesses(model: Model, displacements: Floats) -> Iterator[tuple[Material, ...]]:
    """Materials that balance the inner nodes and are not all alike, with each as the known one."""
    known = model.materials[0]
    assert isinstance(known, Material)
    check_body(model)
    known_young, known_poisson = np.array(material_values(known)[:2], dtype=float).tolist()
    columns = _columns(model, displacements)
    count = len(model.materials)
    # The known material's own two coefficients, from its Poisson's ratio and shear modulus.
    basis = np.array([_constants(1.0, poisson, model) for poisson in _BASIS]).T
    own = np.linalg.solve(basis, _constants(known_young, known_poisson, model))
    seen = set()
    for reference in range(count):
        is_own = np.arange(columns.shape[1]) // 2 == reference
        if not (fit := _robust_fit(columns[:, ~is_own], -columns[:, is_own] @ own)):
            continue
        # The best fit, and then that fit moved by one deviation along each of its principal axes.
        samples = np.vstack([fit[0], fit[0] + fit[1].T])[:, : 2 * count - 2]
        samples = np.insert(samples, [2 * reference] * 2, own, axis=1).reshape(-1, count, 2)
        young, poisson = _young_and_poisson(samples @ basis.T, model)
        spread = [_SIGNIFICANT * np.linalg.norm(v[1:] - v[0], axis=0) for v in (young, poisson)]
        if not (np.maximum(spread[0] / np.abs(young[0]), spread[1]) < _MAX_UNCERTAINTY).all():
            continue
        values = tuple(
            (_plainest(e, de, known_young), _plainest(nu, dnu, known_poisson))
            for e, nu, de, dnu in zip(young[0], poisson[0], *spread, strict=True)
        )
        materials = tuple(
            replace(known, young=e, poisson=nu, id=each.id)
            for each, (e, nu) in zip(model.materials, values, strict=True)
        )
        possible = not any(each.fault(model.analysis) for each in materials)
        if possible and len(set(values)) > 1 and values not in seen:
            seen.add(values)
            yield materials


def _plainest(value: float, uncertainty: float, expected: float) -> float:
    if abs(value - expected) <= uncertainty + _ROUND_OFF * abs(expected):
        return expected
    return fewest_digits(value, uncertainty)[0] if abs(value) > uncertainty else 0.0


def _constants(young: float, poisson: float, model: Model) -> Floats:
    """Lamé's two constants in the plane."""
    shear = young / (2 * (1 + poisson))
    return np.array([2 * shear * poisson / (1 - _lateral(model) * poisson), shear])


def _young_and_poisson(constants: Floats, model: Model) -> tuple[Floats, Floats]:
    first, shear = np.moveaxis(constants, -1, 0)
    poisson = first / (2 * shear + _lateral(model) * first)
    return 2 * shear * (1 + poisson), poisson


def _lateral(model: Model) -> int:
    return 2 if model.analysis == "plane_strain" else 1


def _columns(model: Model, displacements: Floats) -> Floats:
    """Inner nodal forces over their noise: of each basis material, then of each case's weights."""
    known, mesh = model.materials[0], model.mesh
    assert isinstance(known, Material)
    count, cases = len(model.materials), len(displacements)
    columns = []
    for index, poisson in product(range(count), _BASIS):
        alone = tuple(
            replace(known, young=1.0 if n == index else _VOID, poisson=poisson)
            for n in range(count)
        )
        columns.append(internal_forces(replace(model, materials=alone), displacements))
    under_gravity = replace(model, load_cases=(LoadCase(self_weight=True),))
    for one in np.eye(count):
        weight = load_vectors(with_weights(under_gravity, one))[0]
        columns += [case[:, None, None] * weight for case in np.eye(cases)]
    sides = all_sides(mesh)
    outer = sides[np.flatnonzero(sides.on_boundary)]
    inner = node_uses(mesh) > 0
    inner[outer.nodes] = inner[outer.middle[outer.middle >= 0]] = False
    noise = with_nodal_forces(model, displacements, possible_roundings(displacements)[-1]).noise
    return np.column_stack([(each[:, inner] / noise[:, inner]).ravel() for each in columns])


def _robust_fit(columns: Floats, data: Floats) -> tuple[Floats, Floats] | None:
    """Coefficients and the root of their covariance, if there are rows enough."""
    if len(data) < 2 * columns.shape[1]:
        return None
    scales = np.linalg.norm(columns, axis=0)
    scales[scales == 0] = 1
    weights = np.ones(len(data))
    for _ in range(_REWEIGHTINGS):
        scaled = columns / scales * weights[:, None]
        root = np.linalg.pinv(np.linalg.qr(scaled, mode="r"))
        coefficients = root @ (root.T @ (scaled.T @ (data * weights))) / scales
        misfits = np.abs(columns @ coefficients - data)
        weights = 1 / np.maximum(misfits / max(np.quantile(misfits, _MIN_BALANCED), 1e-3), 1)
    # Measured, since a stiffer material than the known one has more noise than was reckoned with.
    deviation = float(np.sqrt(np.mean((misfits * weights) ** 2)))
    return coefficients, deviation * root / scales[:, None]
