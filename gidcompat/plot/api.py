"""The public functions of :mod:`gidcompat.plot`."""

from matplotlib.axes import Axes

from gidcompat.model.adaptation import Adaptation
from gidcompat.model.errors import GidCompatError
from gidcompat.plot.drawing.canvas import Canvas
from gidcompat.plot.drawing.panel_layout import Sheet
from gidcompat.plot.options import Request
from gidcompat.plot.pictures.by_name import SPECIAL, draw
from gidcompat.plot.scenes.build_scenes import Drawable, scenes_of
from gidcompat.plot.scenes.scene import CONVERGENCE, MESH, Scene, choose


def mesh(
    data: Drawable, *, ax: Axes | None = None, step: float | None = None, numbers: bool = False
) -> Axes:
    """The mesh and materials; of a model also the supports, and the loads of case ``step``."""
    return _drawn(ax, choose(scenes_of(data), step), MESH, Request(numbers=numbers))


def contours(
    data: Drawable,
    field: str | None = None,
    *,
    ax: Axes | None = None,
    step: float | None = None,
    limits: tuple[float, float] | None = None,
    magnify: float | None = None,
    edges: bool | None = None,
    eta: float | None = None,
) -> Axes:
    """A field in colours: by default von Mises stress, or else the main result.

    Args:
        field: such as ``stress:xx``, ``refinement`` or ``distortion``; see :func:`fields`.
        limits: the ends of the colour scale.
        magnify: draw on the deformed shape, with displacements times this.
        edges: whether to draw the elements' sides; by default, unless they are very many.
        eta: in percent, for the ``refinement`` and ``desired-size``.
    """
    scenes = scenes_of(data, eta)
    name = field or choose(scenes, step).main or "stress"
    scene = choose(scenes, step, name)
    choice = scene.find(name)
    if choice is None or choice.part in SPECIAL:
        raise GidCompatError(f"{name!r} has no contours: it has a function of its own")
    return _drawn(ax, scene, name, Request(limits, magnify, edges))


def deformed(
    data: Drawable,
    field: str | None = None,
    *,
    ax: Axes | None = None,
    step: float | None = None,
    magnify: float | None = None,
) -> Axes:
    """The shape under the displacements, or another nodal vector, magnified enough to be seen."""
    return _part(data, field, "deformed", ax, step, Request(magnify=magnify))


def arrows(
    data: Drawable, field: str | None = None, *, ax: Axes | None = None, step: float | None = None
) -> Axes:
    """A vector as arrows: by default the displacement, or else the first, such as the flux."""
    return _part(data, field, "arrows", ax, step, Request())


def directions(
    data: Drawable, field: str | None = None, *, ax: Axes | None = None, step: float | None = None
) -> Axes:
    """The principal directions of the stress, or of another tensor."""
    return _part(data, field, "directions", ax, step, Request())


def convergence(run: Adaptation, *, ax: Axes | None = None) -> Axes:
    """The estimated error of each cycle against its elements, with the ideal slope."""
    return _drawn(ax, choose(scenes_of(run), None, CONVERGENCE), CONVERGENCE, Request())


def fields(data: Drawable, *, step: float | None = None) -> list[str]:
    """The names that :func:`contours` takes for this data."""
    scene = choose(scenes_of(data), step)
    return [n for n in scene.names if (each := scene.find(n)) and each.part not in SPECIAL]


def _part(
    data: Drawable,
    field: str | None,
    part: str,
    ax: Axes | None,
    step: float | None,
    request: Request,
) -> Axes:
    name = f"{field}:{part}" if field else part
    return _drawn(ax, choose(scenes_of(data), step, name), name, request)


def _drawn(ax: Axes | None, scene: Scene, name: str, request: Request) -> Axes:
    if ax is not None:
        draw(Canvas(ax, own=False), scene, name, request)
        return ax
    sheet = Sheet()
    draw(sheet.add(), scene, name, request)
    sheet.pack()
    return sheet.panels[0].ax
