"""A project's materials, read with a table of meanings."""

from dataclasses import dataclass
from typing import Any

from gidcompat.formats.gid.project.contents import Form
from gidcompat.formats.gid.project_meaning.field_values import FieldValues, is_set
from gidcompat.formats.gid.project_meaning.meanings import Meanings, question
from gidcompat.model.analysis_types import AnalysisType
from gidcompat.model.errors import ModelError
from gidcompat.model.materials import Conductor, Material

ELASTIC = ("young", "poisson", "thickness", "weight")
# These are zero where a material lacks the field, as in an earlier version of its problem type.
OPTIONAL = ("expansion", "young_2", "shear_modulus", "angle", "young_3", "poisson_13", "poisson_23")
CONDUCTING = ("xx", "yy", "xy", "source")


@dataclass(frozen=True)
class MaterialReader:
    meanings: Meanings
    values: FieldValues
    analysis: AnalysisType

    def material(self, number: int) -> Material | Conductor:
        given, name = self.properties(number), self._form(number).name
        for key in ELASTIC[:2] if self.analysis.is_elastic else CONDUCTING[:1]:
            if key not in given:
                raise self._error(f"no field of the material is named like {key}")
        material: Material | Conductor
        if self.analysis.is_elastic:
            material = Material(**self._elastic(given), id=number, name=name)
        else:
            xx = given["xx"]
            material = Conductor(xx, given.get("yy", xx), given.get("xy", 0.0), number, name)
        if fault := material.fault(self.analysis.name):
            raise self._error(f"the material {name} {fault}")
        return material

    def properties(self, number: int) -> dict[str, float]:
        forms = self._form(number), self.values.project.problem_data
        return {
            key: self.values.number(term, *forms)
            for key, term in self.meanings.material.items()
            if key not in OPTIONAL or not isinstance(term, str) or question(term, *forms)
        }

    def unread(self, number: int) -> list[str]:
        """The fields that are set, and that have no meaning."""
        form = self._form(number)
        terms = (term for term in self.meanings.material.values() if isinstance(term, str))
        read = [question(term.removeprefix("-"), form) for term in terms]
        return [field.name for field in form.questions if field not in read and is_set(field)]

    def _elastic(self, given: dict[str, float]) -> dict[str, Any]:
        given = {"thickness": 1.0, "weight": 0.0} | dict.fromkeys(OPTIONAL, 0.0) | given
        found: dict[str, Any] = {key: given[key] for key in (*ELASTIC, "expansion")}
        found["weight"] *= self.meanings.weight_factor
        if self.meanings.unit_thickness and self.analysis.name == "plane_strain":
            found["thickness"] = 1.0
        if given["young_2"]:
            found |= {key: given[key] for key in ("shear_modulus", "angle")}
            found["young"] = given["young"], given["young_2"]
        if given["young_2"] and given["young_3"]:
            found["young"] += (given["young_3"],)
            found["poisson"] = given["poisson"], given["poisson_13"], given["poisson_23"]
        return found

    def _form(self, number: int) -> Form:
        if not number:
            raise self._error("part of the body has no material; assign one in GiD")
        if number not in self.values.project.materials:
            raise self._error(f"part of the body has material {number}, which is not defined")
        return self.values.project.materials[number]

    def _error(self, cause: str) -> ModelError:
        return ModelError(cause, self.values.project.file(".mat"))
