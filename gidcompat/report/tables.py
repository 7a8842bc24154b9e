"""The tables of a report: peaks, materials and curves."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from operator import attrgetter

import numpy as np

from gidcompat.model.arrays import Floats, norm
from gidcompat.model.curves.curve_shapes import Arc, Line, Shape, length
from gidcompat.model.model import Model
from gidcompat.model.results.adaptation import Adaptation
from gidcompat.plot.drawing.labels import format_number, format_point
from gidcompat.plot.scenes.finite_peaks import extremes
from gidcompat.plot.scenes.flat_mesh import FlatMesh
from gidcompat.plot.scenes.scene import Scene
from gidcompat.plot.scenes.singular_zones import singularity_at

_UNDER_LOAD = "under a point load: it creeps up with every finer mesh"
_SINGULAR = "singular: this value means nothing"
_OPTIONAL = ("expansion", "shear_modulus", "angle")
_PROPERTIES = {
    "young": "Young's modulus",
    "poisson": "Poisson's ratio",
    "weight": "weight per volume",
    "xx": "K xx",
    "yy": "K yy",
    "xy": "K xy",
}


@dataclass(frozen=True)
class Peak:
    name: str
    value: float
    where: str
    warning: str = ""


@dataclass(frozen=True)
class CurveRow:
    kind: str
    start: str
    end: str
    length: float


def peaks(run: Adaptation, scenes: Sequence[Scene]) -> Iterator[Peak]:
    """The extremes over all load cases. A singular one is followed by the highest finite peak."""
    u = run.solution.displacements
    if run.solution.model.analysis_type.is_elastic:
        yield _unknown("Largest displacement", norm(u), scenes)
        yield from _stress("Largest von Mises stress", "stress", scenes)
    else:
        yield _unknown("Smallest value", u[..., 0], scenes, sign=-1)
        yield _unknown("Largest value", u[..., 0], scenes)
        yield from _stress("Largest flux", "flux", scenes)


def materials(model: Model) -> list[dict[str, str]]:
    """A row of named columns for each, without those that no material uses."""
    unused = {
        "id",
        "name",
        *(k for k in _OPTIONAL if not any(vars(m).get(k) for m in model.materials)),
    }
    if model.analysis_type.is_revolved:
        unused.add("thickness")
    return [
        {"material": each.name or str(each.id)}
        | {
            _PROPERTIES.get(k, k.replace("_", " ")): _property(v)
            for k, v in vars(each).items()
            if k not in unused
        }
        for each in model.materials
    ]


def curves(run: Adaptation, body: FlatMesh) -> Iterator[CurveRow]:
    for shape in run.curves:
        start, end = (format_point(point, body.bounds) for point in shape.at(np.array([0.0, 1.0])))
        yield CurveRow(_kind(shape, body), start, end, length(shape))


def _unknown(name: str, values: Floats, scenes: Sequence[Scene], sign: int = 1) -> Peak:
    """The extreme of ``values`` (cases, nodes)."""
    body = scenes[0].body
    case, node = divmod(int(np.where(body.used, sign * values, -np.inf).argmax()), len(body.used))
    singular = singularity_at(body.points[node], body, scenes[case].singularities)
    warning = _UNDER_LOAD if singular and singular.cause == "point load" else ""
    return Peak(name, values[case, node], _where(body.points[node], scenes[case]), warning)


def _stress(name: str, quantity: str, scenes: Sequence[Scene]) -> Iterator[Peak]:
    largest, finite = [], []
    for scene in (each.by_material for each in scenes):
        field = scene.find(quantity)
        assert field is not None
        values, points = field.values(field.quantity.layers[0].values[:, 0]), scene.body.points
        (extreme,) = extremes(scene, field, points, values)
        own = Peak(name, values[extreme.row], _where(points[extreme.row], scene))
        largest.append(replace(own, warning=_SINGULAR) if extreme.is_singular else own)
        if not extreme.is_singular:
            finite.append(own)
        elif peak := extreme.finite:
            finite.append(Peak(name, peak.value, _where(peak.at, scene)))
    yield (worst := max(largest, key=attrgetter("value")))
    if worst.warning and finite:
        yield replace(max(finite, key=attrgetter("value")), name="Highest finite peak")


def _where(point: Floats, scene: Scene) -> str:
    return f"at {format_point(point, scene.body.bounds)}" + f", in {scene.label}" * bool(
        scene.label
    )


def _property(value: object) -> str:
    if isinstance(value, tuple | list):
        return ", ".join(map(_property, value))
    """A property given by a formula is callable. A listing then has none, and they are NaN."""
    if isinstance(value, float) and math.isnan(value):
        return "not stored"
    if isinstance(value, int | float):
        return format_number(value, 7)
    return "varies"


def _kind(shape: Shape, body: FlatMesh) -> str:
    if not isinstance(shape, Arc):
        return "line" if isinstance(shape, Line) else "spline"
    centre = format_point(np.array(shape.centre), body.bounds)
    if math.isclose(*shape.radii):
        return f"arc of radius {format_number(shape.radii[0], 6)} about {centre}"
    return f"elliptic arc of semi-axes {format_number(shape.radii, 6)} about {centre}"
