"""What ``info`` prints about a file, as text."""

from collections.abc import Iterable, Iterator
from typing import TypeAlias

from gidcompat.formats.read_and_write import READERS
from gidcompat.model.analysis_types import analysis_type
from gidcompat.model.point_text import coordinate_text
from gidcompat.terminal.info_data import Facts
from gidcompat.terminal.info_mesh import GOOD, UNFIT

_Lines: TypeAlias = Iterator[tuple[str, str]]  # a label and its text

_LISTED = 12  # items of a list; the rest are counted
_FLAWS = {
    "poor_elements": f"distortion over {GOOD}",
    "unfit_elements": f"distortion over {UNFIT}",
    "collapsed_elements": "flat or collapsed",
    "clockwise_elements": "clockwise",
    "inverted_elements": "flat or inside out",
    "unused_nodes": "nodes in no element",
    "coincident_nodes": "nodes on another",
    "hanging_nodes": "nodes that hang on a side",
}


def description_text(facts: Facts) -> str:
    lines = [f"{facts['file']}: {READERS[facts['format']].title}"]
    for key, part in (
        ("file", _domain),
        ("project", _project),
        ("analysis", _model),
        ("nodes", _mesh),
        ("steps", _results),
    ):
        if key in facts:
            lines += [f"  {label:<20} {text}".rstrip() for label, text in part(facts)]
    # A name may hold anything, and a terminal obeys control characters.
    return "\n".join("".join(c if c.isprintable() else "?" for c in line) for line in lines)


def _domain(facts: Facts) -> _Lines:
    if geometry := facts.get("geometry"):
        counts = {"point": geometry["points"], **geometry["curves"], "region": geometry["regions"]}
        yield "geometry", _counts(counts)
    if "sets" in facts:
        yield "sets", _listed(facts["sets"])
    if sizes := facts.get("desired_sizes"):
        yield "desired sizes", f"{_span(sizes)} as mean side lengths, on {sizes['on']}"


def _project(facts: Facts) -> _Lines:
    project = facts["project"]
    yield "problem type", project["problem_type"] or "none"
    curved = {f"{kind} curve": n for kind, n in project["lines"].items() if kind != "straight"}
    among = f" (among the lines, {_counts(curved)})" * bool(curved)
    unit = f", in {project['length_unit']}" * bool(project["length_unit"])
    yield (
        "drawing",
        _counts(project["entities"]) + among + unit + ", not meshed" * (not project["meshed"]),
    )
    yield from ((key, _listed(project[key])) for key in ("layers", "groups") if project[key])
    yield from [("problem data", _typed(project["problem_data"]))] * bool(project["problem_data"])
    several = len(project["intervals"]) > 1
    for number, values in enumerate(project["intervals"], 1):
        yield from [(f"interval {number}", _typed(values))] * bool(values or several)
    for material in project["materials"]:
        if material["used"]:
            yield "assigned material", f"{material['name']}: {_typed(material['values'])}"
    if spare := [material["name"] for material in project["materials"] if not material["used"]]:
        yield "other materials", _listed(spare)
    for each in project["conditions"]:
        numbers = each["entities"]
        places = [f"{each['over']}{'s' * (len(numbers) > 1)} {_listed(map(str, numbers))}"] * bool(
            numbers
        )
        places += [f"{_counts(each['on_mesh'])} of the mesh"] * bool(each["on_mesh"])
        interval = f", in interval {each['interval']}" * several
        yield "condition", f"{each['name']} on {' and '.join(places)}{interval}"
        yield from [("", f"  {_typed(each['values'])}")] * bool(each["values"])
    if project.get("not_understood"):
        yield "meaning", f"not settled: {project['not_understood']}"


def _typed(values: dict[str, str]) -> str:
    return _listed(f"{name} = {value}" for name, value in values.items())


def _model(facts: Facts) -> _Lines:
    if facts["title"]:
        yield "title", facts["title"]
    yield "analysis", analysis_type(facts["analysis"]).title
    for material in facts["materials"]:
        values = (f"{key} {_number(value)}" for key, value in material.items() if key != "id")
        yield f"material {material['id']}", ", ".join(values)
    if "foreign_lines" in facts:
        where = _listed(map(str, facts["foreign_lines"]))
        yield "supports and loads", f"unknown: a foreign deck, with unread sections at line {where}"
        return
    yield (
        "supports",
        _counts({k: facts[f"{k}s"] for k in ("restrained_node", "spring", "side_spring")}),
    )
    for number, case in enumerate(facts["load_cases"], 1):
        kinds = ("point_load", "side_load", "body_load", "temperature")
        loads = _counts({k: case[f"{k}s"] for k in kinds})
        if case["self_weight"]:
            loads = "self weight" + ("" if loads == "none" else f", {loads}")
        loads = ", ".join(f"{f:g} x {name}" for name, f in case["factors"].items()) or loads
        yield f"load case {number}", f"{case['title']}: {loads}"


def _mesh(facts: Facts) -> _Lines:
    label = "first mesh" if "geometry" in facts else "mesh"
    source = f", from {facts['mesh_file']}" if "mesh_file" in facts else ""
    yield label, _counts({"node": facts["nodes"], "element": facts["elements"]}) + source
    for block in facts["meshes"][:_LISTED]:
        name = "/".join(filter(None, (block["group"], block["name"])))
        words = [f"{block['elements']} x {block['type']} {block['nodes_per_element']}"]
        words += [f"material {_listed(map(str, block['materials']))}"] if block["materials"] else []
        yield "", ", ".join(words) + (f" ({name})" if name else "")
    if len(facts["meshes"]) > _LISTED:
        yield "", f"and {len(facts['meshes']) - _LISTED} more"
    if facts["bounds"]:
        spans = zip("xyz", *facts["bounds"], strict=False)
        yield "extent", ", ".join(_extent(axis, low, high) for axis, low, high in spans)
    yield from _quality(facts["quality"])


def _quality(quality: Facts) -> _Lines:
    if "size" in quality:
        yield "area", _number(quality["area"])
        yield "element size", f"{_span(quality['size'], 4)}, mean {quality['size']['mean']:.4g}"
    measures = ("distortion", "distortion", 2), ("scaled_jacobian", "scaled Jacobian", 1)
    for key, label, best in measures:
        if shape := quality.get(key):
            worst = f"worst in element {shape['worst_element']} ({best} is ideal)"
            yield label, f"{_span(shape, 4)}, mean {shape['mean']:.4g}, {worst}"
    yield from ((label, str(quality[key])) for key, label in _FLAWS.items() if quality.get(key))


def _results(facts: Facts) -> _Lines:
    for analysis in dict.fromkeys(step["analysis"] for step in facts["steps"]):
        steps = [step["step"] for step in facts["steps"] if step["analysis"] == analysis]
        span = f"{len(steps)} steps, {min(steps):g} to {max(steps):g}"
        yield "steps", f"{analysis}: {span if len(steps) > 1 else f'step {steps[0]:g}'}"
    for points in facts["gauss_points"]:
        each = f"{points['count']} in each {points['element'] or 'element'}"
        yield "Gauss points", f"{points['name']}: {each}"
    if facts["ranges_tables"]:
        yield "ranges tables", _listed(facts["ranges_tables"])
    for result in facts["results"]:
        unit = f" [{result['unit']}]" if result["unit"] else ""
        place = " ".join(filter(None, (result["type"], result["location"], result["gauss_points"])))
        counts = _counts({"row": result["rows"], "step": result["steps"]})
        absent = f", {result['not_finite']} values absent or not finite" * bool(
            result["not_finite"]
        )
        yield "result", f"{result['name']}{unit}: {place}, {counts}{absent}"
        for component in result["components"] if result["rows"] else ():
            yield "", f"  {component['name']:<12} {_span(component)}"
    if not facts["results"]:
        yield "results", "none"


def _counts(counts: dict[str, int]) -> str:
    words = (f"{n} {noun.replace('_', ' ')}{'s' * (n > 1)}" for noun, n in counts.items() if n)
    return ", ".join(words) or "none"


def _listed(items: Iterable[str]) -> str:
    words = list(items)
    more = f" and {len(words) - _LISTED} more" if len(words) > _LISTED else ""
    return ", ".join(words[:_LISTED]) + more


def _span(extremes: Facts, digits: int = 7) -> str:
    return f"{extremes['min']:.{digits}g} to {extremes['max']:.{digits}g}"


def _number(value: float | str | list[float | str]) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_number, value))}]"
    return value if isinstance(value, str) else f"{value:.7g}"


def _extent(axis: str, low: float, high: float) -> str:
    return f"{axis} {coordinate_text(low, high - low)} to {coordinate_text(high, high - low)}"
