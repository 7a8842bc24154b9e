"""The public functions of :mod:`gidcompat.plot`."""

from matplotlib.axes import Axes

from gidcompat.model.curves.curve_shapes import Point
from gidcompat.model.errors import GidCompatError
from gidcompat.model.problem import Problem
from gidcompat.model.results.adaptation import Adaptation
from gidcompat.plot.drawing.canvas import Canvas
from gidcompat.plot.drawing.panel_layout import Sheet
from gidcompat.plot.options import PlotOptions
from gidcompat.plot.pictures.draw_by_name import NOT_CONTOURS, draw
from gidcompat.plot.scenes.build_scenes import Drawable, scenes_of, with_exact
from gidcompat.plot.scenes.scene import CONVERGENCE, MESH, Scene, about, choose, line_of


def mesh(
    data: Drawable, *, ax: Axes | None = None, step: float | None = None, numbers: bool = False
) -> Axes:
    """Draw the mesh and its materials, with a model's supports and loads.

    Parameters
    ----------
    data : Model, Problem, Solution, Adaptation, Mesh, PostMesh, Results or SizeField
        What ``read``, ``solve`` or ``solve_adaptive`` returned. Nothing is solved here.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, on a new figure that pyplot does not manage.
    step : float, optional
        A load case, counted from 1 (by default the first), or the value of a step of GiD
        results (by default the last).
    numbers : bool, default False
        Label nodes and elements with the file's own numbers, up to 2,000 in view.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on, in the model's units of length. Save with ``.figure.savefig(path)``.

    Examples
    --------
    >>> import gidcompat
    >>> from gidcompat import cli, plot
    >>> status = cli.main(["sample", "cylinder", "-q"])
    >>> ax = plot.mesh(gidcompat.read("cylinder.cal"))
    >>> ax.get_title("left")
    'Mesh'
    >>> ax.figure.savefig("mesh.png")
    """
    return _drawn(ax, choose(scenes_of(data), step), MESH, PlotOptions(numbers=numbers))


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
    centre: Point | None = None,
) -> Axes:
    """Draw a field in bands of colour, in the units of the model or the file.

    Parameters
    ----------
    data : Model, Problem, Solution, Adaptation, Mesh, PostMesh, Results or SizeField
        What ``read``, ``solve`` or ``solve_adaptive`` returned. Nothing is solved here.
    field : str, optional
        A name from :func:`fields`, such as ``"stress:xx"``. By default, von Mises stress, or
        else the main result.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, on a new figure that pyplot does not manage.
    step : float, optional
        A load case, counted from 1 (by default the first), or the value of a step of GiD
        results (by default the last).
    limits : (float, float), optional
        The low and high ends of the colour scale, in the field's units.
    magnify : float, optional
        Draw on the deformed shape, with the displacements multiplied by this factor.
    edges : bool, optional
        Draw the elements' sides. By default they are drawn up to 15,000 nodes in view.
    eta : float, optional
        Permissible error in percent, for ``"refinement"`` and ``"desired-size"``. By default,
        the run's or the model's, or else 10.
    centre : (float, float), optional
        With one, vectors have the radial and hoop parts ``r`` and ``t``, and tensors have ``rr``,
        ``tt`` and ``rt``.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on, in the model's units of length. Save with ``.figure.savefig(path)``.

    Examples
    --------
    >>> import gidcompat
    >>> from gidcompat import cli, plot
    >>> status = cli.main(["sample", "cylinder", "-q"])
    >>> solution = gidcompat.solve(gidcompat.read("cylinder.cal"))
    >>> plot.contours(solution, "stress:xx").get_title("left")
    'Stress, xx'
    """
    scenes = about(scenes_of(data, eta), centre)
    name = field or choose(scenes, step).main or "stress"
    scene = choose(scenes, step, name)
    found = scene.find(name)
    if found is None or found.part in NOT_CONTOURS:
        raise GidCompatError(f"{name!r} has no contours: it has a function of its own")
    return _drawn(ax, scene, name, PlotOptions(limits, magnify, edges))


def along(
    data: Drawable,
    line: str | tuple[Point, Point],
    field: str | None = None,
    *,
    ax: Axes | None = None,
    step: float | None = None,
    centre: Point | None = None,
    exact: Problem | None = None,
) -> Axes:
    """Draw a graph of a field along a straight line, with the exact solution if there is one.

    Parameters
    ----------
    data : Solution, Adaptation or Results
        What ``solve``, ``solve_adaptive`` or ``read`` returned.
    line : ((float, float), (float, float)) or str
        Its two ends, or the name of one of the model's sections.
    field : str, optional
        As in :func:`contours`.
    ax : matplotlib.axes.Axes, optional
        Where to draw; it may hold the graph of another field. By default, on a new figure.
    step : float, optional
        A load case, counted from 1 (by default the first), or the value of a step of GiD
        results (by default the last).
    centre : (float, float), optional
        With one, vectors have the radial and hoop parts ``r`` and ``t``, and tensors have ``rr``,
        ``tt`` and ``rt``.
    exact : Problem, optional
        Whose exact solution to draw over results from a file. A solved problem needs none.

    Returns
    -------
    matplotlib.axes.Axes
        The field against the distance from the line's start. Its ``lines`` hold the numbers.

    Examples
    --------
    >>> import gidcompat
    >>> from gidcompat import cli, plot
    >>> status = cli.main(["sample", "lame", "-q"])
    >>> solution = gidcompat.solve(gidcompat.read("lame.toml"))
    >>> ax = plot.along(solution, ((3, 4), (12, 16)), "stress:tt", centre=(0, 0))
    >>> [each.get_label() for each in ax.lines]
    ['Stress, hoop (tt)', 'exact']
    """
    scenes = with_exact(about(scenes_of(data), centre), exact)
    name = field or choose(scenes, step).main or "stress"
    scene = choose(scenes, step, name)
    if not scene.find(name):
        raise GidCompatError(f"{name!r} cannot be drawn along a line: choose a field")
    return _drawn(ax, scene, name, PlotOptions(line=line_of(scene, line)))


def deformed(
    data: Drawable,
    field: str | None = None,
    *,
    ax: Axes | None = None,
    step: float | None = None,
    magnify: float | None = None,
) -> Axes:
    """Draw the deformed shape, coloured by the magnitude of the displacement.

    Parameters
    ----------
    data : Solution, Adaptation or Results
        What ``solve``, ``solve_adaptive`` or ``read`` returned.
    field : str, optional
        Another nodal vector to deform by, such as a mode shape in a GiD file.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, on a new figure that pyplot does not manage.
    step : float, optional
        A load case, counted from 1 (by default the first), or the value of a step of GiD
        results (by default the last).
    magnify : float, optional
        The factor on the displacements. By default, a round one that makes them visible.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on, in the model's units of length. Save with ``.figure.savefig(path)``.

    Examples
    --------
    >>> import gidcompat
    >>> from gidcompat import cli, plot
    >>> status = cli.main(["sample", "cylinder", "-q"])
    >>> solution = gidcompat.solve(gidcompat.read("cylinder.cal"))
    >>> plot.deformed(solution, magnify=100).get_title("left")
    'Displacement, deformed shape'
    """
    return _part(data, field, "deformed", ax, step, PlotOptions(magnify=magnify))


def arrows(
    data: Drawable, field: str | None = None, *, ax: Axes | None = None, step: float | None = None
) -> Axes:
    """Draw a vector field as arrows, thinned out where they would overlap.

    Parameters
    ----------
    data : Solution, Adaptation or Results
        What ``solve``, ``solve_adaptive`` or ``read`` returned.
    field : str, optional
        The vector's name. By default, the displacement, or else the first, such as the flux.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, on a new figure that pyplot does not manage.
    step : float, optional
        A load case, counted from 1 (by default the first), or the value of a step of GiD
        results (by default the last).

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on, in the model's units of length. Save with ``.figure.savefig(path)``.

    Examples
    --------
    >>> import gidcompat
    >>> from gidcompat import cli, plot
    >>> status = cli.main(["sample", "cylinder", "-q"])
    >>> solution = gidcompat.solve(gidcompat.read("cylinder.cal"))
    >>> plot.arrows(solution, "reaction").get_title("left")
    'Reaction'
    """
    return _part(data, field, "arrows", ax, step, PlotOptions())


def directions(
    data: Drawable, field: str | None = None, *, ax: Axes | None = None, step: float | None = None
) -> Axes:
    """Draw the principal directions as crosses: red in tension, blue in compression.

    Parameters
    ----------
    data : Solution, Adaptation or Results
        What ``solve``, ``solve_adaptive`` or ``read`` returned.
    field : str, optional
        The tensor's name. By default, the stress.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, on a new figure that pyplot does not manage.
    step : float, optional
        A load case, counted from 1 (by default the first), or the value of a step of GiD
        results (by default the last).

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on, in the model's units of length. Save with ``.figure.savefig(path)``.

    Examples
    --------
    >>> import gidcompat
    >>> from gidcompat import cli, plot
    >>> status = cli.main(["sample", "cylinder", "-q"])
    >>> solution = gidcompat.solve(gidcompat.read("cylinder.cal"))
    >>> plot.directions(solution).get_title("left")
    'Stress, principal directions'
    """
    return _part(data, field, "directions", ax, step, PlotOptions())


def convergence(run: Adaptation, *, ax: Axes | None = None) -> Axes:
    """Draw each cycle's estimated error against its element count, with the ideal slope.

    Parameters
    ----------
    run : Adaptation
        What ``solve_adaptive`` returned.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, on a new figure that pyplot does not manage.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on. Both are logarithmic; the error is in percent, in the energy norm.

    Examples
    --------
    >>> import gidcompat
    >>> from gidcompat import cli, plot
    >>> status = cli.main(["sample", "cylinder", "-q"])
    >>> run = gidcompat.solve_adaptive(gidcompat.read("cylinder.cal"), eta=10)
    >>> plot.convergence(run).get_ylabel()
    'error in the energy norm, %'
    """
    return _drawn(ax, choose(scenes_of(run), None, CONVERGENCE), CONVERGENCE, PlotOptions())


def fields(data: Drawable, *, step: float | None = None, centre: Point | None = None) -> list[str]:
    """List the fields of this data.

    Parameters
    ----------
    data : Model, Problem, Solution, Adaptation, Mesh, PostMesh, Results or SizeField
        What ``read``, ``solve`` or ``solve_adaptive`` returned. Nothing is solved here.
    step : float, optional
        A load case, counted from 1 (by default the first), or the value of a step of GiD
        results (by default the last).
    centre : (float, float), optional
        With one, vectors have the radial and hoop parts ``r`` and ``t``, and tensors have ``rr``,
        ``tt`` and ``rt``.

    Returns
    -------
    list of str
        The names that :func:`contours` takes.

    Examples
    --------
    >>> import gidcompat
    >>> from gidcompat import cli, plot
    >>> status = cli.main(["sample", "cylinder", "-q"])
    >>> solution = gidcompat.solve(gidcompat.read("cylinder.cal"))
    >>> plot.fields(solution)[:4]
    ['displacement:magnitude', 'displacement:x', 'displacement:y', 'stress:von-mises']
    """
    scene = choose(about(scenes_of(data), centre), step)
    return [n for n in scene.names if (each := scene.find(n)) and each.part not in NOT_CONTOURS]


def _part(
    data: Drawable,
    field: str | None,
    part: str,
    ax: Axes | None,
    step: float | None,
    options: PlotOptions,
) -> Axes:
    name = f"{field}:{part}" if field else part
    return _drawn(ax, choose(scenes_of(data), step, name), name, options)


def _drawn(ax: Axes | None, scene: Scene, name: str, options: PlotOptions) -> Axes:
    if ax is not None:
        draw(Canvas(ax, own=False), scene, name, options)
        return ax
    sheet = Sheet()
    draw(sheet.add(), scene, name, options)
    sheet.pack()
    return sheet.panels[0].ax
