"""One HTML file about an adaptive run, with all its pictures, style and script inside it."""

from functools import partial
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from gidcompat import __version__
from gidcompat.formats.text.atomic_write import write_file
from gidcompat.model.results.adaptation import Adaptation
from gidcompat.plot.drawing.labels import capitalised, format_number
from gidcompat.plot.scenes.build_scenes import scenes_of
from gidcompat.report import tables
from gidcompat.report.gallery import Gallery
from gidcompat.terminal.answer_tables import AnswerTables
from gidcompat.terminal.cycle_table import probe_label
from gidcompat.terminal.solution_summary import summarise

_FILES = Path(__file__).parent / "files"


def write_report(run: Adaptation, name: str, path: Path) -> Path:
    """``name`` heads the report of a model that has no title."""
    model, scenes = run.solution.model, scenes_of(run)
    page = _templates().get_template("report.html")
    text = page.render(
        run=run,
        model=model,
        name=name,
        version=__version__,
        summary=summarise(run.solution),
        answers=AnswerTables(model, run.answers, run.local_peaks, "\N{PLUS-MINUS SIGN}"),
        probe_label=partial(probe_label, run),
        peaks=tables.peaks(run, scenes),
        materials=tables.materials(model),
        curves=tables.curves(run, scenes[0].body),
        gallery=Gallery.of(run, scenes),
    )
    write_file(path, text)
    return path


def _templates() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(_FILES, encoding="utf-8"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"number": format_number, "sentence": _sentence}
    return environment


def _sentence(text: str) -> str:
    return capitalised(text).removesuffix(".") + "."
