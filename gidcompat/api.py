"""The public functions."""

from collections.abc import Callable
from typing import TYPE_CHECKING, cast

from gidcompat.model.adapt_settings import MAX_CYCLES, MAX_ELEMENTS, Strategy, TriangleKind
from gidcompat.model.errors import GidCompatError
from gidcompat.model.loading.apply_conditions import apply_conditions
from gidcompat.model.mesh import Mesh
from gidcompat.model.model import Model
from gidcompat.model.problem import Problem
from gidcompat.model.results.solution import Smoothing, Solution
from gidcompat.model.seams.join_model import Meshed
from gidcompat.solver.checks.seam_checks import checked_seams

if TYPE_CHECKING:
    from gidcompat.formats.gid.project.contents import GidProject
    from gidcompat.model.results.adaptation import Adaptation
    from gidcompat.solver.equations.whole_system import Equations


def as_model(given: "Model | Problem | GidProject") -> Model:
    """Apply a problem's conditions to its own mesh, or to the first mesh of its geometry.

    Parameters
    ----------
    given : Model, Problem or GidProject
        A model is returned as it is.

    Returns
    -------
    Model
        With supports and loads as tables over nodes and sides.

    Examples
    --------
    >>> import numpy as np
    >>> from gidcompat import Load, Loading, Material, Mesh, Problem, Selection, Support
    >>> from gidcompat import as_model
    >>> left, right = Selection(sides=np.array([(0, 3)])), Selection(sides=np.array([(1, 2)]))
    >>> points, sets = [(0, 0), (2, 0), (2, 1), (0, 1)], {"left": left, "right": right}
    >>> bar = Problem(
    ...     Mesh.from_arrays(points, [(0, 1, 2), (0, 2, 3)], sets=sets),
    ...     (Material(young=100, poisson=0),),
    ...     supports=(Support("left", (0, 0)),),
    ...     loadings=(Loading((Load("right", (5, 0)),)),),
    ... )
    >>> as_model(bar).restraints.nodes.tolist()
    [0, 3]
    """
    from gidcompat.adapt.steady_temperatures import with_steady_temperatures

    given = with_steady_temperatures(_solvable(given))
    if isinstance(given, Model):
        return given
    if isinstance(given.domain, Mesh):
        return apply_conditions(given, given.domain)
    from gidcompat.adapt.meshing.mesher import first_mesh

    return apply_conditions(given, first_mesh(given)[0])


def solve(model: "Model | Problem | GidProject", smoothing: Smoothing = "average") -> Solution:
    """Solve every load case on the mesh as it stands.

    Parameters
    ----------
    model : Model, Problem or GidProject
        In any consistent units; the results are in the same.
    smoothing : {"average", "nearest", "calsef2001", "spr", "l2"}
        How stresses reach the nodes: extrapolated from the Gauss points and averaged; from the
        nearest Gauss point, as in Calsef; the same with Calsef 2001's fault in Q4; by fits to
        patches of elements; or by a global least-squares projection.

    Returns
    -------
    Solution
        Its arrays are (load cases, nodes, components).

    Raises
    ------
    ModelError
        If the model is malformed, or can move freely and is not in balance.

    Examples
    --------
    A bar of length 2 under a tension of 5:

    >>> import numpy as np
    >>> from gidcompat import Load, Loading, Material, Mesh, Problem, Selection, Support
    >>> from gidcompat import solve
    >>> left, right = Selection(sides=np.array([(0, 3)])), Selection(sides=np.array([(1, 2)]))
    >>> points, sets = [(0, 0), (2, 0), (2, 1), (0, 1)], {"left": left, "right": right}
    >>> bar = Problem(
    ...     Mesh.from_arrays(points, [(0, 1, 2), (0, 2, 3)], sets=sets),
    ...     (Material(young=100, poisson=0),),
    ...     supports=(Support("left", (0, 0)),),
    ...     loadings=(Loading((Load("right", (5, 0)),)),),
    ... )
    >>> solve(bar).displacements[0, :, 0].round(6).tolist()
    [0.0, 0.1, 0.1, 0.0]
    """
    from gidcompat.solver import solve as solver

    return solver.solve(as_model(checked_seams(_solvable(model))), smoothing)


def assemble(model: "Model | Problem | GidProject") -> "Equations":
    """Give the stiffness matrix, the load vectors and the numbering that `solve` works with.

    Parameters
    ----------
    model : Model, Problem or GidProject
        In any consistent units. It needs no supports, so one element can be looked at alone.

    Returns
    -------
    Equations
        On the nodes of ``as_model(model).mesh``.

    Examples
    --------
    >>> import gidcompat
    >>> from gidcompat import cli
    >>> from scipy.sparse.linalg import spsolve
    >>> status = cli.main(["sample", "cylinder", "-q"])
    >>> model = gidcompat.read("cylinder.cal")
    >>> system = gidcompat.assemble(model)
    >>> K, u, free = system.stiffness, system.values.copy(), ~system.prescribed
    >>> u[free] = spsolve(K[free][:, free], (system.loads[0] - K @ u)[free])
    >>> solved = gidcompat.solve(model).displacements[0]
    >>> bool(abs(u[system.dofs] - solved).max() < 1e-9 * abs(solved).max())
    True
    """
    from gidcompat.solver.equations.whole_system import equations_of

    return equations_of(as_model(checked_seams(_solvable(model))))


def solve_adaptive(
    model: "Model | Problem | GidProject",
    eta: float | None = None,
    *,
    strategy: Strategy | None = None,
    element: TriangleKind | None = None,
    min_size: float | None = None,
    max_size: float | None = None,
    max_cycles: int = MAX_CYCLES,
    max_elements: int = MAX_ELEMENTS,
    local_limit: float | None = None,
    corner_angle: float | None = None,
    smoothing: Smoothing | None = None,
    on_cycle: Callable[["Adaptation"], object] | None = None,
    accuracy: float | None = None,
) -> "Adaptation":
    """Solve and remesh until the estimated error is at most ``eta`` percent of the energy norm.

    An option left at None comes from the model's own settings, or else has its default.

    Parameters
    ----------
    model : Model, Problem or GidProject
        In any consistent units.
    eta : float, optional
        The permissible error, in percent; 10 by default.
    strategy : {"optimal", "A", "B", "C"}, optional
        How errors become element sizes; ``optimal`` by default. B and C are AMG v1.0's, and A
        is described in its report.
    element : {"T3", "T6"}, optional
        By default, of the given mesh's degree.
    min_size, max_size : float, optional
        Limits on the mean side length, in the model's unit of length.
    max_cycles : int
        The most remeshes.
    max_elements : int
        A mesh predicted to be larger is not made.
    local_limit : float, optional
        Stop as AMG v1.0 does, when no refinement parameter exceeds this.
    corner_angle : float, optional
        A given mesh's outline has a corner wherever it turns by more than this many degrees.
    smoothing : str, optional
        As in `solve`; for the estimate and the results alike.
    accuracy : float, optional
        Refine until every one of the result's ``answers`` is within this percentage, and give
        each an error bar. The elements are then chosen for you.
    on_cycle : callable, optional
        Called after each cycle with the `Adaptation` so far.

    Returns
    -------
    Adaptation
        Missing the tolerance is no error: see its ``converged`` and ``reason``.

    Examples
    --------
    >>> import numpy as np
    >>> from gidcompat import Load, Loading, Material, Mesh, Problem, Selection, Support
    >>> from gidcompat import solve_adaptive
    >>> left, right = Selection(sides=np.array([(0, 3)])), Selection(sides=np.array([(1, 2)]))
    >>> points, sets = [(0, 0), (2, 0), (2, 1), (0, 1)], {"left": left, "right": right}
    >>> bar = Problem(
    ...     Mesh.from_arrays(points, [(0, 1, 2), (0, 2, 3)], sets=sets),
    ...     (Material(young=100, poisson=0),),
    ...     supports=(Support("left", (0, 0)),),
    ...     loadings=(Loading((Load("right", (5, 0)),)),),
    ... )
    >>> run = solve_adaptive(bar, eta=1)
    >>> run.converged, run.best.error_percent <= 1
    (True, True)
    """
    from gidcompat.adapt.loop import adapt
    from gidcompat.adapt.options import Options

    given = {
        "eta": eta,
        "strategy": strategy,
        "element": element,
        "min_size": min_size,
        "max_size": max_size,
        "max_cycles": max_cycles,
        "max_elements": max_elements,
        "local_limit": local_limit,
        "corner_angle": corner_angle,
        "smoothing": smoothing,
        "accuracy": accuracy,
    }
    model = checked_seams(_solvable(model))
    for run in adapt(model, Options.over(model.settings, given)):
        if on_cycle:
            on_cycle(run)
    return run


def join_seams(given: Meshed, join: bool | float = True) -> Meshed:
    """Join the parts of a mesh that touch but share no nodes, or say that they are meant to part.

    Coincident nodes are merged, and an element that a node hangs on is split into triangles.

    Parameters
    ----------
    given : Model, Problem or Mesh
        Its supports, loads and sets are carried over. A problem on a geometry is left as it is.
    join : bool or float
        True joins within a thousandth of a side's length, and a number within that distance.
        False keeps every slit, and silences the warning that solving would give.

    Returns
    -------
    Model, Problem or Mesh
        Of the same class. Nodes and elements keep their ids, but not their indices.

    Examples
    --------
    >>> import warnings
    >>> import gidcompat
    >>> points = [(0, 0), (1, 0), (0, 1), (1, 0), (1, 1), (0, 1)]
    >>> halves = gidcompat.Mesh.from_arrays(points, [(0, 1, 2), (3, 4, 5)])
    >>> with warnings.catch_warnings(action="ignore"):  # a warning says what was joined
    ...     gidcompat.join_seams(halves).node_ids.tolist()
    [1, 2, 3, 5]
    """
    if not join >= 0:
        raise GidCompatError(f"join must be True, False or a distance, not {join}")
    return checked_seams(given if isinstance(given, Mesh) else cast(Meshed, _solvable(given)), join)


def _solvable(given: object) -> Model | Problem:
    if isinstance(given, Model | Problem):
        return given
    from gidcompat.formats.gid.project.contents import GidProject
    from gidcompat.gid_project.understand import project_problem

    if not isinstance(given, GidProject):
        raise GidCompatError(f"a Model or a Problem is needed, not a {type(given).__name__}")
    return project_problem(given)
