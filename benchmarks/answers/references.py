"""Reference values for a run's answers, and how far each answer is from them."""

from dataclasses import dataclass

import numpy as np

from benchmarks.answers.michell import MichellRing
from gidcompat import Line

_TENSOR = ("xx", "yy", "xy", "zz")


def key(answer):
    return f"{answer.name}/{answer.quantity}/{answer.material}"


def corners(geometry):
    """The points at which two straight lines meet: NGSolve's mesh is graded towards them all."""
    ends = [end for c in geometry.curves if isinstance(c.shape, Line) for end in (c.start, c.end)]
    return set(ends)


def ngsolve_values(problem, run, mesh, order):
    from benchmarks.answers.ngsolve_answers import NGSolveAnswers
    from benchmarks.answers.ngsolve_model import NGSolveSolution

    singular = [(point.x, point.y) for point in run.singularities]
    found = NGSolveAnswers(NGSolveSolution(problem, mesh, order), singular)
    return {key(each): float(found.value(each)) for each in run.answers if each.error is not None}


def references(problem, run):
    """Per answer, NGSolve's value at order 8, and its distance from that at order 7.

    Rings have a closed form.
    """
    from benchmarks.answers.ngsolve_model import netgen_mesh

    if "rim" in problem.domain.sets:
        ring = MichellRing(problem)
        return {key(each): (float(ring.value(each)), 0.0) for each in run.answers}
    mesh = netgen_mesh(problem.domain, corners(problem.domain), fineness=4, layers=9)
    lower, higher = (ngsolve_values(problem, run, mesh, order) for order in (7, 8))
    return {name: (value, abs(value - lower[name])) for name, value in higher.items()}


@dataclass(frozen=True)
class Verdict:
    """All as fractions of what the answer is judged against."""

    name: str
    error: float
    bar: float
    doubt: float  # of the reference

    @property
    def is_covered(self):
        return self.error <= self.bar + self.doubt

    def is_tight(self, accuracy):
        """Whether the bar is under ten times the error, or a tenth of the accuracy in percent."""
        return self.bar < max(10 * self.error, accuracy / 1000)


def verdicts(run, reference):
    """An answer is judged against the largest component at its place, or a tenth of the largest
    value of its kind in its material. Sections are judged on their own forces alone.
    """
    answers = [
        answer for answer in run.answers if key(answer) in reference and answer.error is not None
    ]
    exact = {key(answer): reference[key(answer)][0] for answer in answers}
    found = []
    for answer in answers:
        kin = [each for each in answers if _kind(each) == _kind(answer)]
        here = [e for e in kin if e.name == answer.name and (e.at == answer.at or e is answer)]
        here = [each for each in here if each.quantity in _TENSOR] or here
        scale = max(abs(exact[key(each)]) for each in here)
        scale = max(scale, 0.1 * max(abs(exact[key(each)]) for each in kin))
        if answer.quantity in ("ux", "uy", "u"):
            scale = max(scale, 0.1 * np.abs(run.solution.displacements).max())
        value, doubt = reference[key(answer)]
        error, bar = abs(answer.value - value), answer.error
        found.append(Verdict(key(answer), error / scale, bar / scale, doubt / scale))
    return found


def _kind(answer):
    return answer.material or {"N": "V", "rx": "ry", "ux": "uy"}.get(
        answer.quantity, answer.quantity
    )
