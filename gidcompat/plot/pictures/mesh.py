"""The mesh, with its materials, supports, loads and numbers."""

from collections import Counter
from collections.abc import Iterator

import numpy as np
from matplotlib.artist import Artist
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from gidcompat.model.arrays import Floats, Ints
from gidcompat.model.elements.element_kinds import KINDS
from gidcompat.model.errors import GidCompatError
from gidcompat.model.model import Model
from gidcompat.plot.drawing.canvas import FILL, INK, LITERAL, SMALL, Canvas
from gidcompat.plot.drawing.edges_and_polygons import draw_edges, draw_outline, fill_body
from gidcompat.plot.drawing.labels import one_line
from gidcompat.plot.pictures.load_symbols import draw_loads
from gidcompat.plot.pictures.support_symbols import draw_supports
from gidcompat.plot.scenes.flat_mesh import FlatMesh
from gidcompat.plot.scenes.scene import Scene

_MAX_LABELS = 2000  # node and element labels in view
_SYMBOL_MARGIN = 0.1  # fraction of the body's extent
_EDGES, _ELEMENT_NUMBERS, _CUTS = "#39434e", "#b03a2e", "#6c3483"
_TINTS = (FILL, "#fdebd0", "#d5f0dc", "#e8daef", "#fcf7c8", "#d2e7f7", "#fadbd8", "#dcd6cc")


def draw_mesh(canvas: Canvas, scene: Scene, numbers: bool) -> list[str]:
    body = scene.body
    frame_model(canvas, scene)
    handles = [] if canvas.overlay else tint_materials(canvas, scene)
    draw_edges(canvas, body, _EDGES)
    draw_outline(canvas, body)
    if numbers:
        _draw_numbers(canvas, body)
    canvas.legend([*draw_conditions(canvas, scene), *handles])
    caption = [_counts(body), "Node numbers are black, and element numbers red." * numbers]
    return [*caption, *undrawn_conditions(scene)]


def frame_model(canvas: Canvas, scene: Scene) -> None:
    width, height = np.ptp(scene.body.bounds, axis=0)
    room = _SYMBOL_MARGIN / 2 if width > 3 * height else _SYMBOL_MARGIN
    canvas.frame(scene.body.bounds, room if scene.model else 0.03)


def draw_conditions(canvas: Canvas, scene: Scene) -> list[Artist]:
    """Return the entries for the legend."""
    if not (scene.model and scene.case):
        return []
    supports = draw_supports(canvas, scene.body, scene.model)
    _draw_sections(canvas, scene.model)
    return [*supports, *draw_loads(canvas, scene.model, scene.case)]


def _draw_sections(canvas: Canvas, model: Model) -> None:
    """Each cut, with its name at its start."""
    box = {"boxstyle": "round,pad=0.15", "color": "white", "alpha": 0.85, "lw": 0}
    for name, line in model.sections.items():
        xs, ys = zip(*line, strict=True)
        canvas.ax.add_artist(Line2D(xs, ys, color=_CUTS, linewidth=1.2, linestyle="-.", zorder=3))
        look = {"size": SMALL, "color": _CUTS, "bbox": box, "clip_on": True, **LITERAL}
        canvas.ax.text(*line[0], one_line(name), va="bottom", zorder=5, **look)


def undrawn_conditions(scene: Scene) -> Iterator[str]:
    """Caption sentences for the supports and loads that have no symbol."""
    if not (model := scene.model):
        return
    if not (case := scene.case):
        yield "The deck's supports and loads are in an unknown layout, and are not drawn."
        return
    if case.self_weight:
        yield "Self weight acts too, towards \N{MINUS SIGN}y."
    if case.temperatures:
        yield "A change of temperature acts too."
    if model.analysis_type.is_revolved:
        yield "The body revolves about x = 0; a point load is that on the whole ring."
    if case.body_loads:
        yield f"{'A body load' if model.analysis_type.is_elastic else 'A source'} acts too."


def tint_materials(canvas: Canvas, scene: Scene) -> list[Artist]:
    """Return the entries for the legend; none for one material, or if colours repeat."""
    body, blocks = scene.body, scene.body.mesh.blocks
    materials = np.concatenate([b.ids * 0 if b.materials is None else b.materials for b in blocks])
    numbers = np.unique(materials[body.plane.element_ids])
    tints = np.searchsorted(numbers, materials) % len(_TINTS)
    for tint, colour in enumerate(_TINTS[: len(numbers)]):
        fill_body(canvas, body, colour, tints == tint)
    if not 1 < len(numbers) <= len(_TINTS):
        return []
    names = {each.id: each.name for each in scene.model.materials} if scene.model else {}
    labels = (one_line(names.get(number) or f"material {number}") for number in numbers.tolist())
    return [
        Patch(facecolor=colour, edgecolor=_EDGES, linewidth=0.5, label=label)
        for label, colour in zip(labels, _TINTS, strict=False)
    ]


def _counts(body: FlatMesh) -> str:
    kinds: Counter[str] = Counter()
    for group in body.surfaces:
        kinds[KINDS.get(group.nodes.shape[1], "Q9")] += len(group.rows)
    for group in body.others:
        kinds[group.type.lower()] += len(group.rows)
    elements = " and ".join(f"{count} {kind}" for kind, count in kinds.items())
    return f"{elements} element{'s' * (kinds.total() > 1)}, {body.mesh.node_count} nodes."


def _draw_numbers(canvas: Canvas, body: FlatMesh) -> None:
    centres = np.concatenate([body.points[group.nodes].mean(axis=1) for group in body.groups])
    element_ids = np.concatenate([block.ids for block in body.mesh.blocks])[body.rows]
    nodes, elements = body.used & canvas.in_view(body.points), canvas.in_view(centres)
    count = nodes.sum() + elements.sum()
    if count > _MAX_LABELS:
        cause = f"{count} numbers cannot be read in one picture (the limit is {_MAX_LABELS})"
        raise GidCompatError(f"{cause}; look at a part, with --window", body.mesh.path)
    areas = np.abs(body.plane.signed_areas)[elements[: body.plane.element_count]]
    side = np.sqrt(np.quantile(areas, 0.25)) / canvas.point if len(areas) else np.inf
    size = float(np.clip(side / 3, 3, 8))
    _write(canvas, centres[elements], element_ids[elements], size, _ELEMENT_NUMBERS, False)
    _write(canvas, body.points[nodes], body.mesh.node_ids[nodes], size, INK, True)


def _write(
    canvas: Canvas, points: Floats, ids: Ints, size: float, colour: str, boxed: bool
) -> None:
    box = {"boxstyle": "round,pad=0.1", "color": "white", "alpha": 0.85, "lw": 0} if boxed else None
    for (x, y), number in zip(points.tolist(), ids.tolist(), strict=True):
        text = canvas.ax.text(x, y, str(number), size=size, color=colour, bbox=box, zorder=5)
        text.set(ha="center", va="center_baseline", in_layout=False, clip_on=True)
