"""A project's materials, as far as they can be read, in a problem file's words."""

from dataclasses import dataclass, replace
from typing import Any

from gidcompat.formats.gid.project_meaning.describe_reading import typed_values
from gidcompat.formats.gid.project_meaning.project_reading import ProjectReading
from gidcompat.model.errors import GidCompatError
from gidcompat.model.materials import Conductor


@dataclass(frozen=True)
class DraftMaterial:
    name: str
    typed: str  # its fields in the project
    values: dict[str, Any]  # none if it could not be read
    doubt: str


def draft_materials(reading: ProjectReading) -> list[DraftMaterial]:
    """Those in use."""
    forms = {n: reading.project.materials.get(n) for n in reading.material_indices[0]}
    names = [form.name for form in forms.values() if form]
    return [
        DraftMaterial(
            form.name if form and names.count(form.name) == 1 else f"material {number}",
            typed_values(form) if form else "",
            *_values_and_doubt(reading, number),
        )
        for number, form in forms.items()
    ]


def _values_and_doubt(reading: ProjectReading, number: int) -> tuple[dict[str, Any], str]:
    try:
        material = reading.material_reader.material(number)
    except GidCompatError as error:
        return {}, error.cause
    doubts = [f"{name} is not used" for name in reading.material_reader.unread(number)]
    if isinstance(material, Conductor):
        return {"conductivity": [material.xx, material.yy, material.xy]}, "; ".join(doubts)
    if not any(reading.loading(n).self_weight for n in range(len(reading.project.intervals))):
        material = replace(material, weight=0.0)
    doubts += [reading.meanings.doubts.get("weight", "")] * bool(material.weight)
    doubts += ["no field gives the thickness"] * ("thickness" not in reading.meanings.material)
    given = {k: v for k, v in vars(material).items() if k not in ("id", "name")}
    return {key: value for key, value in given.items() if value or key == "poisson"}, "; ".join(
        doubts
    )
