"""Writing the stress or the flux along sections as CSV: a row per load case and point."""

import codecs
from collections.abc import Iterator, Sequence

import numpy as np

from gidcompat.formats.export.csv_table import csv_line, no_formula
from gidcompat.formats.numeric.format_table import Exact, format_rows
from gidcompat.model.materials import material_name
from gidcompat.model.model import Model
from gidcompat.model.results.answer_places import case_names
from gidcompat.model.results.section_profile import SectionProfile


def section_table(profiles: Sequence[SectionProfile], model: Model) -> Iterator[str | bytes]:
    """Where the line passes from one element to the next, each has a row."""
    cases, materials = case_names(model), list(map(material_name, model.materials))
    if not "".join([*model.sections, *cases, *materials]).isascii():
        yield codecs.BOM_UTF8  # without it Excel takes the system's code page
    titles = [*profiles[0].on_cut, *profiles[0].others]
    yield csv_line(["section", "case", "material", "distance", "x", "y", *titles]) + "\n"
    for profile in profiles:
        values = np.stack([*profile.on_cut.values(), *profile.others.values()], axis=-1)
        changes = np.flatnonzero(np.diff(profile.materials)) + 1
        for case, own in zip(cases, values, strict=True):
            table = np.dstack([profile.distances, profile.points, own]) + 0.0
            for first, rows in zip([0, *changes], np.split(table, changes), strict=True):
                names = (profile.name, case, materials[profile.materials[first]])
                prefix = csv_line([*map(no_formula, names), ""])
                numbers = Exact(rows.reshape(-1, table.shape[-1]))
                yield from format_rows(numbers, prefix=prefix, separator=",")
