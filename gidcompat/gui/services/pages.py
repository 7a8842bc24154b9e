"""The model, the answers and the cycles, in words and tables."""

from gidcompat.gui.messages import Findings, Page, PageHeading, Remark, Rows, Tone
from gidcompat.gui.services.document import OpenDocument
from gidcompat.gui.services.runner import SingleSolution
from gidcompat.model.results.adaptation import Adaptation, Cycle
from gidcompat.model.results.answer_places import case_names
from gidcompat.plot.drawing.labels import format_number, format_point
from gidcompat.report.tables import materials
from gidcompat.terminal.answer_tables import AnswerTables

_MOST_LISTED = 20
_NO_BARS = "These answers have no error bars. A run with an accuracy gives them."
_NO_ANSWERS = "With eta, the answers are worked out when the run has reached its end."


def summary_page(document: OpenDocument) -> Page:
    scene = document.shown.scenes[0]
    low, high = (format_point(corner, scene.body.bounds) for corner in scene.body.bounds)
    facts = [
        ["file", document.shown.path.name],
        ["mesh", f"{scene.mesh.element_count} elements, {scene.mesh.node_count} nodes"],
        ["extent", f"{low} to {high}"],
    ]
    page: Page = [PageHeading(document.shown.heading), facts]
    if not (model := scene.model):
        facts.append(["steps", str(len(document.shown.scenes))])
        listed = [[each.name, ", ".join(each.labels or each.components)] for each in scene.results]
        return [*page, *[[["result", "components"], *listed]] * bool(listed)]
    facts.insert(1, ["analysis", model.analysis.replace("_", " ")])
    for material in materials(model)[:_MOST_LISTED]:
        given = {k: v for k, v in material.items() if v != "0" or k.startswith("Poisson")}
        page.append([[name.replace("_", " "), value] for name, value in given.items()])
    places = {"load cases": case_names(model), "probes": model.probes, "sections": model.sections}
    return [*page, *(_listed(title, [*names]) for title, names in places.items() if names)]


def _listed(title: str, names: list[str]) -> Rows:
    more = [f"{len(names) - _MOST_LISTED} more"] * (len(names) > _MOST_LISTED)
    return [[title], *([name] for name in (*names[:_MOST_LISTED], *more))]


def findings(result: Adaptation | SingleSolution, is_over: bool) -> Findings:
    """Cautions and the verdict wait for the end, since a later cycle may overturn them."""
    cautions = [Remark(each, "warning") for each in result.cautions if is_over]
    if isinstance(result, SingleSolution):
        count = result.solution.model.mesh.element_count
        verdict = Remark(f"solved on {count} elements; the error was not estimated")
        return Findings(_answers(result), [], tuple(cautions), verdict, False)
    tone: Tone = "good" if result.converged and not result.provisos else "warning"
    return Findings(
        _answers(result),
        _cycles(result),
        (*cautions, *map(Remark, result.notes)),
        Remark(result.verdict, tone) if is_over else None,
        True,
    )


def _answers(result: Adaptation | SingleSolution) -> Page:
    if not result.answers:
        return [Remark(_NO_ANSWERS)] if isinstance(result, Adaptation) and result.reason else []
    model = result.solution.model
    shown = AnswerTables(model, result.answers, result.local_peaks, "\N{PLUS-MINUS SIGN}")
    cycle = f", cycle {result.best.number}" if isinstance(result, Adaptation) else ""
    lacks_bars = any(each.error is None and not each.remark for each in result.answers)
    page: Page = [Remark(_NO_BARS)] if lacks_bars else []
    for case in (case for case in shown.cases if case.tables):
        page += [PageHeading(case.title + cycle), *(table.rows for table in case.tables)]
    return [*page, *map(Remark, shown.remarks)]


def _cycles(run: Adaptation) -> Page:
    def row(cycle: Cycle) -> list[str]:
        bar = "none" if cycle.widest_bar is None else f"{cycle.widest_bar:.2g}"
        return [
            str(cycle.number),
            str(cycle.elements),
            f"{cycle.error_percent:.3g}",
            f"{cycle.xi_g:.3g}" if run.accuracy is None else bar,
            *(format_number(size, 3) for size in cycle.size_range),
        ]

    judge = "xi_g" if run.accuracy is None else "widest bar %"
    return [
        [["cycle", "elements", "error %", judge, "min size", "max size"], *map(row, run.cycles)]
    ]
