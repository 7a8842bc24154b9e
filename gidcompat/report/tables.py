"""The tables of a report: peaks, materials and curves."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import get_args

import numpy as np

from gidcompat.model.adaptation import Adaptation, SingularCause
from gidcompat.model.arrays import Bools, Floats, norm
from gidcompat.model.curve_shapes import Arc, Line, Shape, length
from gidcompat.model.model import Model
from gidcompat.model.solution import von_mises
from gidcompat.plot.drawing.labels import format_number, format_point
from gidcompat.plot.scenes.flat_mesh import FlatMesh
from gidcompat.plot.scenes.scene import Scene
from gidcompat.plot.scenes.singular_zones import clear_of, clearance, singularity_at

_OF_VALUE: Mapping[SingularCause, str] = {
    "point load": "under a point load: it creeps up with every finer mesh"
}
_OF_STRESS: Mapping[SingularCause, str] = dict.fromkeys(
    get_args(SingularCause), "singular: this value means nothing"
)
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
    """The extremes over all load cases. A singular one is followed by the largest elsewhere."""
    u, stresses, body = run.solution.displacements, run.solution.stresses, scenes[0].body
    if not run.solution.model.analysis_type.is_elastic:
        yield _peak("Smallest value", u[..., 0], scenes, body.used, _OF_VALUE, sign=-1)
        yield _peak("Largest value", u[..., 0], scenes, body.used, _OF_VALUE)
        name, values = "Largest flux", norm(stresses)
    else:
        yield _peak("Largest displacement", norm(u), scenes, body.used, _OF_VALUE)
        name, values = "Largest von Mises stress", von_mises(stresses)
    yield (largest := _peak(name, values, scenes, body.used, _OF_STRESS))
    clear = body.used & clear_of(body.points, body, run.singularities)
    if largest.warning and clear.any():
        name = f"Largest beyond {clearance(body, run.singularities):g} of any singular point"
        yield _peak(name, values, scenes, clear, _OF_STRESS)


def materials(model: Model) -> list[dict[str, str]]:
    """A row of named columns for each."""
    return [
        {"material": str(each.id)}
        | {
            _PROPERTIES.get(k, k): _property(v)
            for k, v in asdict(each).items()
            if k not in ("id", "name")
        }
        for each in model.materials
    ]


def curves(run: Adaptation, body: FlatMesh) -> Iterator[CurveRow]:
    for shape in run.curves:
        start, end = (format_point(point, body.bounds) for point in shape.at(np.array([0.0, 1.0])))
        yield CurveRow(_kind(shape, body), start, end, length(shape))


def _peak(
    name: str,
    values: Floats,
    scenes: Sequence[Scene],
    among: Bools,
    warnings: Mapping[SingularCause, str],
    sign: int = 1,
) -> Peak:
    """The extreme of ``values`` (cases, nodes) at the nodes marked in ``among``."""
    case, node = divmod(int(np.where(among, sign * values, -np.inf).argmax()), len(among))
    scene, body = scenes[case], scenes[0].body
    where = f"at {format_point(body.points[node], body.bounds)}"
    if scene.label:
        where += f", in {scene.label}"
    singular = singularity_at(body.points[node], body, scene.singularities)
    return Peak(
        name, values[case, node], where, warnings.get(singular.cause, "") if singular else ""
    )


def _property(value: object) -> str:
    """A property given by a formula is callable, or NaN if it was read from a listing."""
    if isinstance(value, int | float) and not math.isnan(value):
        return format_number(value, 7)
    return "varies"


def _kind(shape: Shape, body: FlatMesh) -> str:
    if not isinstance(shape, Arc):
        return "line" if isinstance(shape, Line) else "spline"
    centre = format_point(np.array(shape.centre), body.bounds)
    if math.isclose(*shape.radii):
        return f"arc of radius {format_number(shape.radii[0], 6)} about {centre}"
    return f"elliptic arc of semi-axes {format_number(shape.radii, 6)} about {centre}"
