"""The service that holds what was opened and its results, and draws, probes and saves them."""

import pickle
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from gidcompat.gui.messages import (
    GEOMETRY,
    Choice,
    Contents,
    MeshTreatment,
    Offer,
    Pair,
    Remark,
    Rendering,
    Screen,
)
from gidcompat.gui.services import saving
from gidcompat.gui.services.document import open_document
from gidcompat.gui.services.pages import findings, summary_page
from gidcompat.gui.services.point_values import point_values
from gidcompat.gui.services.runner import SingleSolution
from gidcompat.gui.services.screen_canvas import render
from gidcompat.gui.worker import Send
from gidcompat.model.adapt_settings import AdaptSettings
from gidcompat.model.results.adaptation import Adaptation
from gidcompat.plot.drawing.canvas import Canvas
from gidcompat.plot.drawing.labels import capitalised, one_line
from gidcompat.plot.options import PlotOptions
from gidcompat.plot.pictures.draw_by_name import draw
from gidcompat.plot.scenes.build_scenes import cycle_scene, scenes_of, solution_scenes
from gidcompat.plot.scenes.result_quantities import PlotField
from gidcompat.plot.scenes.scene import CONVERGENCE, MESH, Scene
from gidcompat.project.solution_files import Format
from gidcompat.report.geometry_picture import draw_geometry


class Viewer:
    def __init__(self, send: Send) -> None:
        self._send = send
        self._result: Adaptation | SingleSolution | None = None
        self._by_cycle: dict[int, Adaptation] = {}  # the run as it stood when that was its best
        self._built: tuple[int | None, Sequence[Scene]] | None = None
        self._is_running = False
        self._rendering: Rendering | None = None

    def open(self, path: Path, treatment: MeshTreatment) -> None:
        self.clear()
        self._document = document = open_document(path, treatment)
        shown, model = document.shown, document.project and document.project.content
        pickled = pickle.dumps((model, document.provisos, treatment)) if model else None
        settings = (model and model.settings) or AdaptSettings()
        inputs = tuple(map(Path, shown.inputs))
        self._send(Contents(shown.name, inputs, summary_page(document), settings, pickled))
        for note in document.notes:
            self._send(note)
        if run := shown.scenes[0].run:
            self._result = self._by_cycle[run.best.number] = run
            self.conclude()

    def clear(self) -> None:
        """Forget the results."""
        self._result, self._by_cycle, self._built, self._is_running = None, {}, None, False

    def take(self, pickled_result: bytes) -> None:
        result = pickle.loads(pickled_result)
        if isinstance(result, Adaptation):
            known = self._result.cycles if isinstance(self._result, Adaptation) else ()
            cycles = (*known, *result.cycles[len(known) :])  # one copy of each mesh
            result = replace(result, cycles=cycles, best=cycles[result.best.number])
            self._by_cycle[result.best.number] = result
        self._result, self._built, self._is_running = result, None, True
        self._send(findings(result, is_over=False))

    def conclude(self) -> None:
        """No more cycles will come."""
        self._is_running = False
        if self._result:
            self._send(findings(self._result, is_over=True))

    def draw(self, choice: Choice, screen: Screen) -> None:
        self._send(self._choose(choice))
        self._rendering = render(self._paint, screen)
        self._send(self._rendering)

    def probe(self, point: Pair, reach: float) -> None:
        self._send(point_values(self._scene, self._picture, point, reach))

    def save_results(self, folder: Path, format: Format) -> None:
        assert self._result is not None
        self._saved(saving.save_results(self._result, self._document, folder, format))

    def save_picture(self, path: Path, is_whole: bool) -> None:
        part = None if is_whole else self._rendering
        self._saved(saving.save_picture(self._paint, part, self._document, path))

    def save_report(self, path: Path) -> None:
        assert isinstance(self._result, Adaptation)
        self._saved(saving.save_report(self._result, self._document, path))

    def _saved(self, path: Path) -> None:
        self._send(Remark(f"wrote {path}", "good"))

    def _choose(self, choice: Choice) -> Offer:
        """Settle on what was chosen, or else on what people look at first."""
        cycles, cycle = {}, None
        if isinstance(run := self._result, Adaptation):
            cycles = {each.number: str(each.number) for each in run.cycles}
            cycles[run.best.number] += " (best)"
            usual = run.cycles[-1] if self._is_running else run.best
            cycle = choice.cycle if choice.cycle in cycles else usual.number
        if not self._built or self._built[0] != cycle:
            self._built = cycle, self._scenes(cycle)
        scenes = self._built[1]
        in_order = sorted(enumerate(scenes), key=lambda pair: pair[1].step)
        cases = {k: one_line(each.label) or str(k + 1) for k, each in in_order}
        case = choice.case if choice.case is not None and choice.case in cases else 0
        self._scene = scene = scenes[case]
        self._curves = (scene.run.curves if scene.run else self._document.curves) * bool(
            scene.model
        )
        pictures = {GEOMETRY: "Geometry"} if self._curves else {}
        pictures |= _pictures(scene)
        main = scene.main and scene.find(scene.main)
        first = MESH if self._is_running else main.name if main else next(iter(pictures))
        self._picture = choice.picture if choice.picture in pictures else first
        return Offer(pictures, cases, cycles, Choice(self._picture, case, cycle))

    def _scenes(self, cycle: int | None) -> Sequence[Scene]:
        result = self._result
        if isinstance(result, SingleSolution):
            return solution_scenes(result.solution, answers=result.answers)
        if result is None or cycle is None:
            return self._document.shown.scenes
        if then := self._by_cycle.get(cycle):
            return scenes_of(then)
        return [cycle_scene(result, cycle)]

    def _paint(self, canvas: Canvas) -> None:
        scene = self._scene
        if self._picture == CONVERGENCE and isinstance(self._result, Adaptation):
            scene = replace(scene, run=self._result)
        if self._picture == GEOMETRY:
            draw_geometry(canvas, scene, self._curves)
        else:
            draw(canvas, scene, self._picture, PlotOptions())


def _pictures(scene: Scene) -> dict[str, str]:
    """The title of each, by its name."""
    fields = (PlotField(each, part) for each in scene.quantities for part in each.parts)
    titles = {field.name: field.title for field in fields}
    titles |= {name: f"Section {section}" for name, section in scene.sections.items()}
    return {name: one_line(titles.get(name) or capitalised(name)) for name in scene.names}
