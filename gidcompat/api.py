"""The public functions."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from gidcompat.model.adapt_settings import MAX_CYCLES, MAX_ELEMENTS, Strategy, TriangleKind
from gidcompat.model.apply_conditions import apply_conditions
from gidcompat.model.errors import GidCompatError
from gidcompat.model.mesh import Mesh
from gidcompat.model.model import Model
from gidcompat.model.problem import Problem
from gidcompat.model.solution import Smoothing, Solution

if TYPE_CHECKING:
    from gidcompat.model.adaptation import Adaptation


def as_model(given: Model | Problem) -> Model:
    """A model as it is; a problem on its own mesh, or on the first mesh of its geometry."""
    given = _solvable(given)
    if isinstance(given, Model):
        return given
    if isinstance(given.domain, Mesh):
        return apply_conditions(given, given.domain)
    from gidcompat.adapt.meshing.mesher import first_mesh

    return apply_conditions(given, first_mesh(given)[0])


def solve(model: Model | Problem, smoothing: Smoothing = "average") -> Solution:
    """Solve every load case.

    ``smoothing`` says how stresses reach the nodes: ``average``, ``nearest``, ``calsef2001``,
    ``spr`` or ``l2``.
    """
    from gidcompat.solver import solve as solver

    return solver.solve(as_model(model), smoothing)


def solve_adaptive(
    model: Model | Problem,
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
) -> "Adaptation":
    """Solve and remesh until the estimated error is at most ``eta`` percent of the energy norm.

    An option left at None comes from the model's own settings, or else has its default.
    Missing the tolerance is no error: see the result's ``converged`` and ``reason``.

    Args:
        eta: 10 by default.
        strategy: ``optimal`` by default, or AMG v1.0's ``A``, ``B`` or ``C``.
        element: ``T3`` or ``T6``; by default, of the given mesh's degree.
        min_size, max_size: limits on the mean side length.
        max_cycles: the most remeshes.
        max_elements: a mesh predicted to be larger is not made.
        local_limit: stop as AMG v1.0 does, when no refinement parameter exceeds this.
        corner_angle: a given mesh's outline has a corner wherever it turns by more degrees.
        smoothing: for the estimate and the results alike.
        on_cycle: called after each cycle with the run so far.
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
    }
    for run in adapt(model, Options.over(_solvable(model).settings, given)):
        if on_cycle:
            on_cycle(run)
    return run


def _solvable(given: object) -> Model | Problem:
    if not isinstance(given, Model | Problem):
        raise GidCompatError(f"a Model or a Problem is needed, not a {type(given).__name__}")
    return given
