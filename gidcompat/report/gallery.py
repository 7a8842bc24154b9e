"""The pictures of a report: as many as its limits of size and time allow."""

import base64
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Self

from PIL import Image

from gidcompat.model.model import Model
from gidcompat.model.results.adaptation import Adaptation
from gidcompat.plot.drawing.canvas import Canvas
from gidcompat.plot.drawing.panel_layout import Sheet, house_style
from gidcompat.plot.options import PlotOptions
from gidcompat.plot.pictures.draw_by_name import draw
from gidcompat.plot.scenes.build_scenes import cycle_scene
from gidcompat.plot.scenes.scene import CONVERGENCE, Scene
from gidcompat.report.geometry_picture import draw_geometry
from gidcompat.report.palette_png import compressed

# For each load case, the most important first.
_ELASTIC = {
    "stress:von-mises": "Von Mises stress",
    "displacement:deformed": "Deformed shape",
    "stress:xx": "Stress xx",
    "stress:yy": "Stress yy",
    "stress:xy": "Stress xy",
    "stress:principal-1": "Greater principal stress",
    "stress:principal-2": "Lesser principal stress",
    "stress:directions": "Principal directions",
}
_SCALAR = {
    "value": "Value",
    "flux:magnitude": "Flux",
    "flux:arrows": "Flux arrows",
    "flux:x": "Flux x",
    "flux:y": "Flux y",
}
_OF_THE_MESH = {"desired-size": "Desired size", "distortion": "Distortion"}

_MAX_BYTES = 6_500_000  # of all images; base64 adds a third, and the file must stay under 10 MB
_MAX_DRAWN_ELEMENTS = 3_000_000  # elements drawn for all load cases together, which bounds the time
_MAX_ELEMENTS_WITH_EDGES = 750_000  # in all cycles together
_OVERHEAD = 50_000  # elements that take as long to draw as an empty picture
_MAX_SECTIONS = 32  # pictures, in all load cases together
_PIXELS_PER_CSS = 1.5


@dataclass(frozen=True)
class Picture:
    label: str
    source: str  # a data: address
    width: int
    height: int


@dataclass(frozen=True)
class Gallery:
    geometry: list[Picture]  # by load case
    convergence: Picture
    cycles: list[Picture]
    fields: list[list[Picture]]  # by load case
    sections: list[list[Picture]]  # by load case
    measures: list[Picture]
    abridged: bool  # some fields or load cases are left out

    @classmethod
    def of(cls, run: Adaptation, scenes: Sequence[Scene]) -> Self:
        every = _fields(run.solution.model)
        affordable = max(_MAX_DRAWN_ELEMENTS // (run.best.elements + _OVERHEAD), len(every) + 1)
        cases = [replace(scene, label="") for scene in scenes[: affordable // 2]]
        fields = list(every.items())[: affordable // len(cases) - 1]
        cuts = list(scenes[0].sections)[: _MAX_SECTIONS // len(cases)]
        count = len(cases) * (len(fields) + len(cuts) + 1) + len(run.cycles) + len(_OF_THE_MESH) + 1
        renderer = _Renderer(count)
        with house_style(warn_of_glyphs=False):
            return cls(
                [renderer.geometry(case, run) for case in cases],
                renderer.named(cases[0], CONVERGENCE, "Estimated error against elements"),
                [renderer.cycle(run, cycle.number) for cycle in run.cycles],
                [[renderer.named(case, *field) for field in fields] for case in cases],
                [[renderer.named(case, cut, cut) for cut in cuts] for case in cases],
                [renderer.named(cases[0], *measure) for measure in _OF_THE_MESH.items()],
                len(cases) < len(scenes)
                or len(fields) < len(every)
                or len(cuts) < len(scenes[0].sections),
            )


def _fields(model: Model) -> dict[str, str]:
    """Every load case has the same pictures."""
    if not model.analysis_type.is_elastic:
        return _SCALAR
    hoop = {"stress:zz": "Hoop stress zz"} if model.analysis_type.is_revolved else {}
    heat = {"temperature": "Rise in temperature"} if model.is_heated else {}
    first, others = list(_ELASTIC.items())[:2], list(_ELASTIC.items())[2:]
    return dict(first) | hoop | heat | dict(others)


class _Renderer:
    """Renders ``count`` pictures. Each may use twice an even share of the bytes that are left."""

    def __init__(self, count: int) -> None:
        self.count, self.bytes = count, _MAX_BYTES

    def named(self, scene: Scene, name: str, label: str, edges: bool | None = None) -> Picture:
        return self._render(
            label, lambda canvas: draw(canvas, scene, name, PlotOptions(edges=edges))
        )

    def cycle(self, run: Adaptation, number: int) -> Picture:
        """Edges take half the time, so a large run draws them only for its best cycle."""
        affordable = sum(cycle.elements for cycle in run.cycles) <= _MAX_ELEMENTS_WITH_EDGES
        edges = True if affordable or number == run.best.number else None
        return self.named(cycle_scene(run, number), "refinement", f"Mesh of cycle {number}", edges)

    def geometry(self, scene: Scene, run: Adaptation) -> Picture:
        label = "Geometry, supports and loads"
        return self._render(label, lambda canvas: draw_geometry(canvas, scene, run.curves))

    def _render(self, label: str, drawing: Callable[[Canvas], object]) -> Picture:
        sheet = Sheet()
        drawing(sheet.add())
        sheet.pack()
        image = Image.fromarray(sheet.pixels())
        content = compressed(image, 2 * self.bytes // (self.count + 1))
        self.count, self.bytes = self.count - 1, self.bytes - len(content)
        source = f"data:image/png;base64,{base64.b64encode(content).decode('ascii')}"
        width, height = (round(side / _PIXELS_PER_CSS) for side in image.size)
        return Picture(label, source, width, height)
