"""Write results, a picture or the report, with the commands' own guards."""

from collections.abc import Callable
from pathlib import Path

from gidcompat.commands.plot import picture_format
from gidcompat.formats.text.atomic_write import protect_inputs, write_file
from gidcompat.gui.messages import Rendering
from gidcompat.gui.services.document import OpenDocument
from gidcompat.gui.services.runner import SingleSolution
from gidcompat.model.errors import GidCompatError
from gidcompat.model.results.adaptation import Adaptation
from gidcompat.plot.drawing.canvas import Canvas
from gidcompat.plot.drawing.panel_layout import Sheet, house_style
from gidcompat.plot.section_sheet import write_section_sheet
from gidcompat.project.open_project import Project
from gidcompat.project.run_folder import new_folder, save_run
from gidcompat.project.solution_files import Format, write_solution
from gidcompat.report.html_page import write_report


def save_results(
    result: Adaptation | SingleSolution, document: OpenDocument, home: Path, format: Format
) -> Path:
    """Into a new folder in ``home``, so that nothing is ever replaced. Returns that folder."""
    shown, solution = document.shown, result.solution
    project = Project(home / f"{shown.name}.cal", solution.model)
    is_adaptive = isinstance(result, Adaptation)
    with new_folder(project, "adapted" if is_adaptive else "solved") as folder:
        if isinstance(result, Adaptation):
            save_run(result, folder, project, format)
        else:
            write_solution(solution, folder, shown.name, format)
        if solution.model.sections and result.answers:
            write_section_sheet(solution, result.answers, folder, shown.name)
    return folder


def save_picture(
    paint: Callable[[Canvas], object], part: Rendering | None, document: OpenDocument, path: Path
) -> Path:
    """As ``plot`` lays it out; only of the ``part`` in view, if given."""
    format = picture_format(path)
    protect_inputs([path], document.shown.inputs)
    with house_style(warn_of_glyphs=format != "svg"):
        sheet = Sheet(document.shown.heading)
        canvas = sheet.add()
        if part and part.viewpoint:
            left, top, right, bottom = part.box
            x, y = (right - left) / 2, (bottom - top) / 2
            xlim, ylim = zip(*map(part.viewpoint.point_at, [(-x, y), (x, -y)]), strict=True)
            canvas.ax.set(xlim=xlim, ylim=ylim)
        paint(canvas)
        sheet.pack()
        content = sheet.content(format)
    write_file(path, content)
    return path


def save_report(run: Adaptation, document: OpenDocument, path: Path) -> Path:
    if path.suffix.lower() not in (".html", ".htm"):
        raise GidCompatError("a report's name must end in .html", path)
    protect_inputs([path], document.shown.inputs)
    return write_report(run, document.shown.name, path)
