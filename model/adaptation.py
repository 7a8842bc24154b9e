"""The record of an adaptive run."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, TypeAlias

from gidcompat.model.adapt_settings import Strategy
from gidcompat.model.analysis_types import ANALYSIS_TYPES
from gidcompat.model.answers import Answer
from gidcompat.model.arrays import Floats
from gidcompat.model.curve_shapes import Shape
from gidcompat.model.mesh import Mesh
from gidcompat.model.size_field import SizeField
from gidcompat.model.solution import Solution

SingularCause: TypeAlias = Literal[
    "point load", "point support", "hinge", "jump in prescribed values", "corner", "jump in load"
]

_NOISE = 1e-9  # a component below this fraction of the largest is rounding, and prints as 0
_GOOD_DISTORTION = 5
TABLE_HEADER = "cycle   elements      nodes      xi_g   error %   worst local   distortion"
_ACCURACY_HEADER = "cycle   elements      nodes   widest bar %   energy error %"


@dataclass(frozen=True)
class Singularity:
    """A point where the exact stress is infinite, so that no mesh can give it.

    Attributes
    ----------
    x, y : float
        Where it is.
    cause : str
        ``point load``, ``point support``, ``hinge``, ``jump in prescribed values``, ``corner`` or
        ``jump in load``.
    rate : float
        The solution varies as distance to this power; 0 if the energy is unbounded.
    min_size : float or None
        The element size at which refinement stops.
    excluded_radius : float or None
        The distance within which the error is not counted.

    Examples
    --------
    >>> from gidcompat import Singularity
    >>> print(Singularity(0, 1, "corner", rate=0.54))
    the corner at (0, 1) is singular (rate 0.54): the peak stress there means nothing
    """

    x: float
    y: float
    cause: SingularCause
    rate: float = 0.0
    min_size: float | None = None
    excluded_radius: float | None = None

    def __str__(self) -> str:
        where = f"the {self.cause} at ({self.x:.6g}, {self.y:.6g}) is singular"
        if self.min_size is None:
            return f"{where} (rate {self.rate:.2f}): the peak stress there means nothing"
        text = f"{where}: refinement stops at size {self.min_size:.3g}"
        text += ", and the stress there means nothing"
        if self.excluded_radius is not None:
            text += f"; the error leaves out what lies within {self.excluded_radius:.3g} of it"
        return text


@dataclass(frozen=True, eq=False)
class Reading:
    """Results at a probe, in the model's units.

    Attributes
    ----------
    displacements : ndarray, shape (cases, 2)
        ux and uy; or u, (cases, 1), in a scalar problem.
    stresses : ndarray, shape (cases, 4)
        xx, yy, xy and zz; or the flux, (cases, 2).

    Examples
    --------
    >>> import numpy as np
    >>> from gidcompat import Reading
    >>> Reading(np.array([[0.1, 0]]), np.array([[5.0, 0, 0, 0]])).lines()
    ['ux 0.1, uy 0; stress xx 5, yy 0, xy 0']
    """

    displacements: Floats
    stresses: Floats

    def lines(self) -> list[str]:
        """One for each load case."""
        dofs = self.displacements.shape[1]
        kind = next(each for each in ANALYSIS_TYPES.values() if each.components == dofs)
        in_plane = kind.stress_names[:3]
        return [
            f"{_labelled(kind.unknown_names, u)}; {kind.stress_word} {_labelled(in_plane, s)}"
            for u, s in zip(self.displacements, self.stresses, strict=True)
        ]


def _labelled(names: tuple[str, ...], values: Floats) -> str:
    shown = values * (abs(values) > _NOISE * abs(values).max()) + 0.0
    return ", ".join(f"{name} {value:.6g}" for name, value in zip(names, shown, strict=False))


@dataclass(frozen=True, eq=False)
class Cycle:
    """One mesh of an adaptive run and its estimated error, in the worst load case.

    Attributes
    ----------
    number : int
        0 is the given mesh.
    mesh : Mesh
        The mesh that was solved.
    xi_g : float
        The error over the permissible error: the mesh is accepted at 1 or less.
    error_percent : float
        The error in percent of the energy norm.
    refinement : ndarray, shape (elements,)
        Each element's error over its permissible error.
    max_distortion : float
        The worst circumradius over inradius; 2 is equilateral.
    probes : mapping of str to Reading
        Results at the model's probes.
    widest_bar : float or None
        With an accuracy, the widest of the answers' error bars, in percent.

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
    >>> first = solve_adaptive(bar).cycles[0]
    >>> first.number, first.elements, first.refinement.shape
    (0, 2, (2,))
    """

    number: int
    mesh: Mesh
    xi_g: float
    error_percent: float
    refinement: Floats
    max_distortion: float
    probes: Mapping[str, Reading]
    widest_bar: float | None = None

    @property
    def elements(self) -> int:
        return self.mesh.element_count

    @property
    def nodes(self) -> int:
        return self.mesh.node_count

    def __str__(self) -> str:
        return (
            f"{self.number:5d} {self.elements:10d} {self.nodes:10d} {self.xi_g:9.4f} "
            f"{self.error_percent:9.4g} {self.refinement.max():13.2f} {self.max_distortion:12.2f}"
        )


@dataclass(frozen=True, eq=False)
class Adaptation:
    """An adaptive run, whole or so far. It prints as a table.

    Attributes
    ----------
    eta : float
        The permissible error, in percent.
    strategy : str
        How errors became element sizes.
    cycles : tuple of Cycle
        Every mesh, the given one first.
    best : Cycle
        The last cycle that met the tolerance. If none did, the one that came nearest, unless a
        later one is much finer.
    solution : Solution
        On the best mesh.
    sizes : SizeField
        The sizes that a cycle after the best one would ask for.
    singularities : tuple of Singularity
        Those found on the best mesh.
    converged : bool
        Whether the tolerance was reached.
    reason : str
        Why the run stopped short; empty once converged.
    curves : tuple of Line, Arc or Spline
        The geometry that was meshed.
    notes : tuple of str
        What was decided on the user's behalf.
    local_limit : float or None
        AMG v1.0's stopping rule, if it was used.
    accuracy : float or None
        What was asked of every answer, in percent.
    answers : tuple of Answer
        Peaks, probes, sections and reactions on the best mesh. Only an accuracy gives error bars.
    local_peaks : tuple of Answer
        The next highest finite peaks of von Mises stress. They are not refined for.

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
    >>> run = solve_adaptive(bar, eta=5)
    >>> run.converged, run.solution.stresses[0, :, 0].round(6).tolist()
    (True, [5.0, 5.0, 5.0, 5.0])
    """

    eta: float
    strategy: Strategy
    cycles: tuple[Cycle, ...]
    best: Cycle
    solution: Solution
    sizes: SizeField
    singularities: tuple[Singularity, ...]
    converged: bool
    reason: str
    curves: tuple[Shape, ...]
    notes: tuple[str, ...] = ()
    local_limit: float | None = None
    accuracy: float | None = None
    answers: tuple[Answer, ...] = ()
    local_peaks: tuple[Answer, ...] = ()

    @property
    def verdict(self) -> str:
        """The outcome in a sentence."""
        if self.accuracy is not None:
            return self._accuracy_verdict
        state = (
            f"estimated error {self.best.error_percent:.4g} % with {self.best.elements} elements"
        )
        if self.converged and self.local_limit is not None:
            return f"reached local limit {self.local_limit:g} at eta {self.eta:g} %: {state}"
        if self.converged:
            return f"reached eta {self.eta:g} %: {state}"
        return f"did not reach eta {self.eta:g} %: {self.reason}; the best mesh has {state}"

    @property
    def _accuracy_verdict(self) -> str:
        goal, bar = f"accuracy {self.accuracy:g} %", self.best.widest_bar
        state = (
            "no answer has an error bar" if bar is None else f"the widest error bar is {bar:.2g} %"
        )
        lacking = sum(answer.error is None for answer in self.answers)
        if lacking and bar is not None:
            state += f", but {lacking} of {len(self.answers)} answers cannot converge"
        if self.converged:
            return f"reached {goal}: {state}"
        return f"did not reach {goal}: {self.reason}; {state}"

    @property
    def cautions(self) -> tuple[str, ...]:
        """What a reader of the results should be warned of."""
        cautions = tuple(map(str, self.singularities))
        if (
            self.accuracy is None
            and self.best.number
            and self.best.max_distortion > _GOOD_DISTORTION
        ):
            worst = f"{self.best.max_distortion:.3g}"
            cautions += (f"an element in a sharp wedge has distortion {worst}",)
        return cautions

    @property
    def table(self) -> list[str]:
        """A header, then a line for each cycle."""
        if self.accuracy is None:
            return [TABLE_HEADER, *map(str, self.cycles)]
        return [_ACCURACY_HEADER, *map(_accuracy_row, self.cycles)]

    def __str__(self) -> str:
        return "\n".join([*self.table, self.verdict])


def _accuracy_row(cycle: Cycle) -> str:
    bar = "none" if cycle.widest_bar is None else f"{cycle.widest_bar:.2g}"
    counts = f"{cycle.number:5d} {cycle.elements:10d} {cycle.nodes:10d}"
    return f"{counts} {bar:>14} {cycle.error_percent:16.2g}"
