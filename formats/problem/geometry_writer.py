"""Write a geometry as the ``[points]``, ``[curves]`` and ``[regions]`` of a problem file."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from gidcompat.model.curves.curve_shapes import Arc, Line, Nurbs, Spline
from gidcompat.model.geometry import Curve, Geometry


def toml(value: Any) -> str:
    """A number with all its digits, a text, or a list or inline table of those."""
    if isinstance(value, Mapping):
        return "{ " + ", ".join(f"{key} = {toml(each)}" for key, each in value.items()) + " }"
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(toml, value))}]"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", r"\u007f")


def toml_key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else toml(name)


def point_name(index: int) -> str:
    return f"P{index + 1}"


def curve_name(index: int) -> str:
    return f"C{index + 1}"


def region_name(index: int) -> str:
    return f"R{index + 1}"


def geometry_lines(geometry: Geometry, material_names: Sequence[str]) -> Iterator[str]:
    yield "[points]"
    yield from (f"{point_name(i)} = {toml(xy)}" for i, xy in enumerate(geometry.points))
    yield from ("", "[curves]")
    yield from (f"{curve_name(i)} = {toml(_curve(c))}" for i, c in enumerate(geometry.curves))
    yield from ("", "[regions]")
    for region, material in enumerate(geometry.materials):
        uses = [(curve.left, curve.right).count(region) for curve in geometry.curves]
        boundary, embedded = ([curve_name(i) for i, n in enumerate(uses) if n == k] for k in (1, 2))
        table = {"boundary": boundary, "embedded": embedded, "material": material_names[material]}
        yield f"{region_name(region)} = {toml({key: v for key, v in table.items() if v})}"


def _curve(curve: Curve) -> dict[str, Any]:
    shape, ends = curve.shape, [point_name(curve.start), point_name(curve.end)]
    table: dict[str, Any]
    if isinstance(shape, Line):
        return {"line": ends}
    if isinstance(shape, Arc) and curve.start != curve.end:
        table = {"arc": ends, "centre": shape.centre, "through": shape.at(np.array(0.5))}
        is_circle = shape.radii[0] == shape.radii[1]
        return (
            table if is_circle else table | {"radii": shape.radii, "angle": np.degrees(shape.tilt)}
        )
    nurbs = shape if isinstance(shape, Nurbs) else _as_nurbs(shape)
    table = {"nurbs": nurbs.points, "degree": nurbs.degree, "knots": nurbs.knots}
    table |= {} if nurbs.weights is None else {"weights": nurbs.weights}
    is_whole = nurbs.span == (nurbs.knots[nurbs.degree], nurbs.knots[-nurbs.degree - 1])
    return table if is_whole else table | {"span": nurbs.span}


def _as_nurbs(shape: Arc | Spline) -> Nurbs:
    """Exactly. A whole circle is written so too, which keeps its start and its direction."""
    if isinstance(shape, Arc):
        weights = np.resize([1, np.cos(shape.sweep / 8)], 9)
        points = shape.centre + (shape.at(np.linspace(0, 1, 9)) - shape.centre) / weights[:, None]
        return Nurbs(2, np.pad(np.arange(5.0).repeat(2), 1, "edge"), points, weights, (0, 4))
    thirds = np.diff(shape.knots)[:, None] / 3
    xy, slopes = shape.points, shape.slopes
    pieces = [xy[:-1], xy[:-1] + thirds * slopes[:-1], xy[1:] - thirds * slopes[1:]]
    points = np.vstack([np.stack(pieces, axis=1).reshape(-1, 2), xy[-1]])
    return Nurbs(3, np.pad(shape.knots.repeat(3), 1, "edge"), points, None, shape.span)
