"""A deck's LOADS sections: each holds loads, or the FACTORS on earlier ones."""

from dataclasses import replace

from gidcompat.formats.calsef import condition_rows
from gidcompat.formats.calsef.parsed_sections import Section, Sections
from gidcompat.formats.calsef.temperature_rows import read_temperatures
from gidcompat.model.errors import ModelError
from gidcompat.model.loading.combinations import with_combinations
from gidcompat.model.loading.conditions import LoadCase
from gidcompat.model.model import Model


def with_load_cases(model: Model, sections: Sections) -> Model:
    model = replace(model, load_cases=())
    for number, section in enumerate(sections.named("LOADS"), 1):
        own = sections.inside(section)
        case = condition_rows.read_load_case(own, number, model.mesh, model.analysis_type)
        if rows := own.rows("THERMAL_LOADS"):
            case = replace(case, temperatures=read_temperatures(rows, model))
        if factors := own.only("FACTORS"):
            model = _with_combination(model, case, factors, own)
        else:
            model = replace(model, load_cases=(*model.load_cases, case))
    return replace(model, load_cases=model.load_cases or (LoadCase(),))


def _with_combination(model: Model, case: LoadCase, table: Section, own: Sections) -> Model:
    if case.self_weight or case.point_loads or case.side_loads or case.temperatures:
        raise own.text.error("a load case with FACTORS can have no loads of its own", table.start)
    factors: dict[str, float] = {}
    for row in table.body:
        factor, title = row.body
        if title in factors or all(each.title != title for each in model.load_cases):
            cause = "has a factor already" if title in factors else "is no earlier case's title"
            raise own.text.error(f"{title!r} {cause}", row.start)
        factors[title] = factor
    try:
        return with_combinations(model, {case.title: factors})
    except ModelError as error:
        raise own.text.error(error.cause, table.start) from None
