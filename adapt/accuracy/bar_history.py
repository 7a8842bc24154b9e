"""Which answers refinement still helps."""

from collections import defaultdict
from collections.abc import Sequence

from gidcompat.adapt.accuracy.trial import Trial
from gidcompat.adapt.answers.answer_group import AnswerGroup

# Cycles within which an answer's bar must halve.
_BEFORE_LAGGING = 2
_BEFORE_GIVING_UP = 4
_IF_DRIFTING = 1  # such an answer has no exact value, so there is little to wait for


class BarHistory:
    """The bars that each answer has had so far."""

    def __init__(self) -> None:
        self._bars: dict[object, list[float]] = defaultdict(list)

    def worth_refining(
        self, failing: Sequence[AnswerGroup], trial: Trial
    ) -> tuple[list[AnswerGroup], list[AnswerGroup]]:
        """Those of one more cycle's ``failing`` answers that are not given up; and which lag."""
        hopeful, lagging = [], []
        for group in failing:
            if trial.is_among_layers(group):
                hopeful.append(group)
                continue
            bars = self._bars[group.key]
            bars.append(group.relative_bar)
            if not _has_stalled(bars, _IF_DRIFTING if group.drifts else _BEFORE_GIVING_UP):
                hopeful.append(group)
                lagging += [group] * _has_stalled(bars, _BEFORE_LAGGING)
        return hopeful, lagging


def _has_stalled(bars: Sequence[float], cycles: int) -> bool:
    return len(bars) > cycles and min(bars[-cycles:]) > min(bars[:-cycles]) / 2
