"""The table of an adaptive run's cycles."""

from collections.abc import Iterator, Sequence

from gidcompat.model.results.adaptation import Adaptation, Cycle
from gidcompat.model.results.answer_places import case_names


def cycle_lines(run: Adaptation, cycles: Sequence[Cycle]) -> Iterator[str]:
    """With no error bars, the probes' readings under each row show how far they have settled."""
    header, *rows = run.table
    for cycle in cycles:
        if not cycle.number:
            yield header
        yield rows[cycle.number]
        for name, reading in cycle.probes.items() if run.accuracy is None else ():
            cases = case_names(run.solution.model)
            for case, line in zip(cases, reading.lines(), strict=True):
                title = f", {case}" * (len(cases) > 1)
                yield f"        {probe_label(run, name)}{title}: {line}"


def probe_label(run: Adaptation, name: str) -> str:
    """On an interface a cycle keeps the stress of the first side, which is then named."""
    own = (each for each in run.answers if (each.name, each.quantity) == (name, "xx"))
    sides = list(dict.fromkeys(each.material for each in own))
    return f"{name} in {sides[0]}" if len(sides) > 1 else name


def error_so_far(run: Adaptation) -> str:
    cycle = run.cycles[-1]
    if cycle.widest_bar is None:
        return f"error {cycle.error_percent:.3g} %"
    return f"widest bar {cycle.widest_bar:.2g} %"
