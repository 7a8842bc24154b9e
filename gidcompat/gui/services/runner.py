"""The service that solves. It keeps nothing, so that Stop can simply end its process."""

import pickle
from collections.abc import Mapping
from dataclasses import dataclass, replace

from gidcompat.adapt.answers.of_solution import solve_with_answers
from gidcompat.adapt.loop import adapt
from gidcompat.adapt.options import Options
from gidcompat.gui.messages import Goal, PickledResult, Stage
from gidcompat.gui.worker import Send
from gidcompat.model.results.adaptation import singularity_cautions
from gidcompat.model.results.answers import Answer
from gidcompat.model.results.solution import Solution


@dataclass(frozen=True, eq=False)
class SingleSolution:
    """A solution on the mesh as it was given."""

    solution: Solution
    answers: tuple[Answer, ...]
    local_peaks: tuple[Answer, ...]
    cautions: tuple[str, ...]


class Runner:
    def __init__(self, send: Send) -> None:
        self._send = send

    def run(self, pickled_model: bytes, goal: Goal, given: Mapping[str, object]) -> None:
        model, provisos, treatment = pickle.loads(pickled_model)
        if goal == "solve":
            self._send(Stage("solving"))
            solution, sheet = solve_with_answers(model, "average")
            is_elastic = solution.model.analysis_type.is_elastic
            singular = singularity_cautions(sheet.regularity.singularities(), is_elastic)
            cautions = tuple(dict.fromkeys([*sheet.cautions, *singular]))
            self._deliver(SingleSolution(solution, sheet.answers, sheet.local_peaks, cautions))
            return
        # The form began with the file's settings, so one that was blanked must not come back.
        options = Options.over(None, given, corner_angle=treatment.corner_angle)
        for run in adapt(model, options, lambda text: self._send(Stage(text))):
            self._deliver(replace(run, provisos=provisos))

    def _deliver(self, result: object) -> None:
        self._send(PickledResult(pickle.dumps(result, pickle.HIGHEST_PROTOCOL)))
