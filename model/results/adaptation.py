"""The record of an adaptive run."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, TypeAlias

from gidcompat.model.adapt_settings import Strategy
from gidcompat.model.analysis_types import ANALYSIS_TYPES
from gidcompat.model.arrays import Floats
from gidcompat.model.curves.curve_shapes import Shape
from gidcompat.model.elements.element_quality import element_sizes
from gidcompat.model.mesh import Mesh
from gidcompat.model.point_text import point_text
from gidcompat.model.results.answers import Answer
from gidcompat.model.results.envelope import Extremes, envelope
from gidcompat.model.results.size_field import SizeField
from gidcompat.model.results.solution import Solution

SingularCause: TypeAlias = Literal[
    "point load", "point support", "hinge", "jump in prescribed values", "corner", "jump in load"
]

_CURES: Mapping[SingularCause, str] = {
    "point load": "spread the load over a short curve",
    "point support": "support a short curve instead",
    "hinge": "give the joint a width",
    "jump in prescribed values": "let the value change over a short curve",
    "corner": "model the true rounding, or judge a section or a probe nearby",
    "jump in load": "taper the load, or judge a section or a probe nearby",
}
# The name and the cure of those causes that have others in heat flow and seepage.
_IN_CONDUCTION: Mapping[SingularCause, tuple[str, str]] = {
    "point load": ("point source", "spread the source over a small region"),
    "point support": ("point value", "prescribe the value on a short curve instead"),
    "jump in load": ("jump in flux", "judge a section or a probe nearby"),
}
_NOISE = 1e-9  # a component below this fraction of the largest is rounding, and prints as 0
_GOOD_DISTORTION = 5
_PLACES = 3  # of like singular points, that a caution names
TABLE_HEADER = (
    "cycle   elements      nodes      xi_g   error %   worst local   distortion"
    "   min size   max size"
)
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
        where = f"the {self.cause} at {point_text((self.x, self.y))} is singular"
        if self.min_size is None:
            return f"{where} (rate {self.rate:.2f}): the peak stress there means nothing"
        text = f"{where}: refinement stops at size {self.min_size:.3g}"
        text += ", and the stress there means nothing"
        if self.excluded_radius is not None:
            text += f"; the error leaves out what lies within {self.excluded_radius:.3g} of it"
        return text


def cause_text(cause: SingularCause, is_elastic: bool) -> str:
    """Its name in the words of the analysis."""
    return cause if is_elastic or cause not in _IN_CONDUCTION else _IN_CONDUCTION[cause][0]


def singularity_cautions(points: Sequence[Singularity], is_elastic: bool) -> Iterator[str]:
    """One for each cause, with its strongest points and the cure."""
    word = "stress" if is_elastic else "flux"
    for cause in dict.fromkeys(point.cause for point in points):
        like = sorted((p for p in points if p.cause == cause), key=lambda p: round(p.rate, 2))
        first, places = like[0], [point_text((p.x, p.y)) for p in like[:_PLACES]]
        name, cure = (not is_elastic and _IN_CONDUCTION.get(cause)) or (cause, _CURES[cause])
        subject = f"the {name} at {places[0]} is singular"
        if len(like) > 1:
            places += [f"{len(like) - _PLACES} more"] * (len(like) > _PLACES)
            plural = name.replace("jump", "jumps") if "jump" in name else f"{name}s"
            subject = f"{len(like)} {plural} are singular, at {', '.join(places[:-1])}"
            subject += f" and {places[-1]}"
        rates = dict.fromkeys(f"{p.rate:.2f}" for p in (first, like[-1]))
        text = subject + (f" (rate {' to '.join(rates)})" if 0 < first.rate < 1 else "") + ": "
        if first.min_size is not None:
            text += f"refinement stops at size {first.min_size:.3g}, and "
        text += f"the {word} there means nothing"
        if first.excluded_radius is not None:
            text += f"; the error leaves out what lies within {first.excluded_radius:.3g} of "
            text += "it" if len(like) == 1 else "each"
        yield f"{text}; {cure}"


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

    @cached_property
    def size_range(self) -> tuple[float, float]:
        """The least and the greatest mean side length of an element."""
        sizes = element_sizes(self.mesh)
        return float(sizes.min()), float(sizes.max())

    def __str__(self) -> str:
        return (
            f"{self.number:5d} {self.elements:10d} {self.nodes:10d} {self.xi_g:9.4f} "
            f"{self.error_percent:9.4g} {self.refinement.max():13.2f} {self.max_distortion:12.2f}"
            f" {self.size_range[0]:10.3g} {self.size_range[1]:10.3g}"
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
    envelope : tuple of (Answer, Answer)
        Each answer's ``least`` and ``greatest`` in any combination of load cases.
    local_peaks : tuple of Answer
        The next highest finite peaks of von Mises stress. They are not refined for.
    doubts : tuple of str
        The ``cautions`` on elements that lock, and on materials whose own error is far above eta.
    provisos : tuple of str
        What may be wrong with a model recovered from old results. They qualify the verdict.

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
    doubts: tuple[str, ...] = ()
    provisos: tuple[str, ...] = ()

    @property
    def envelope(self) -> tuple[Extremes, ...]:
        return envelope(self.answers, self.solution.model)

    @property
    def verdict(self) -> str:
        """The outcome in a sentence."""
        verdict = self._eta_verdict if self.accuracy is None else self._accuracy_verdict
        if not self.provisos:
            return verdict
        more = f", and {len(self.provisos) - 1} more like it" * (len(self.provisos) > 1)
        return f"{verdict}; but the recovered model may be wrong: {self.provisos[0]}{more}"

    @property
    def _eta_verdict(self) -> str:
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
        is_elastic = self.solution.model.analysis_type.is_elastic
        cautions = (*self.doubts, *singularity_cautions(self.singularities, is_elastic))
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
