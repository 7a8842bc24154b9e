"""The picture of every section, which ``solve`` and ``adapt`` leave beside their results."""

from collections.abc import Sequence
from pathlib import Path

from gidcompat.formats.text.atomic_write import write_file
from gidcompat.model.errors import warn
from gidcompat.model.results.answers import Answer
from gidcompat.model.results.solution import Solution
from gidcompat.plot.options import PlotOptions
from gidcompat.plot.pictures.draw_by_name import MOST_PANELS, draw_sheet
from gidcompat.plot.scenes.build_scenes import solution_scenes


def write_section_sheet(
    solution: Solution, answers: Sequence[Answer], folder: Path, name: str
) -> Path:
    """A panel for each section and load case."""
    path, scenes = folder / f"{name}.sections.png", solution_scenes(solution, answers=answers)
    panels = [(scene, section) for scene in scenes for section in scene.sections]
    if len(panels) > MOST_PANELS:
        cause = f"it shows {MOST_PANELS} of {len(panels)} sections; gidcompat plot draws any other"
        warn(cause, path)
    heading = solution.model.title.strip() or name
    write_file(path, draw_sheet(heading, panels[:MOST_PANELS], PlotOptions(), "png")[0])
    return path
