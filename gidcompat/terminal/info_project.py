"""What ``info`` says of a GiD project, in the user's own words."""

from collections import Counter
from typing import Any

import numpy as np

from gidcompat.formats.gid.project.contents import Form, GidProject
from gidcompat.formats.gid.project_meaning.describe_reading import mesh_counts


def project_facts(project: GidProject) -> dict[str, Any]:
    entities = project.drawing.entities
    used = {entity.material for kind in entities.values() for entity in kind.values()}
    for block in project.mesh.blocks if project.mesh else ():
        used |= set() if block.materials is None else set(np.unique(block.materials).tolist())
    lines = Counter(
        "NURBS" if e.nurbs else "arc" if e.turn else "straight" for e in entities["line"].values()
    )
    return {
        "problem_type": project.problem_type or None,
        "entities": {kind: len(numbered) for kind, numbered in entities.items()},
        "lines": dict(lines),
        "meshed": project.mesh is not None,
        "length_unit": project.units.length or None,
        "layers": list(project.drawing.layers.values()),
        "groups": list(project.groups),
        "problem_data": _values(project.problem_data),
        "intervals": list(map(_values, project.intervals)),
        "materials": [
            {"number": number, "name": form.name, "used": number in used, "values": _values(form)}
            for number, form in project.materials.items()
        ],
        "conditions": [
            {
                "name": each.form.name,
                "interval": each.interval + 1,
                "over": each.form.over,
                "entities": list(each.entities),
                "on_mesh": mesh_counts(each),
                "values": _values(each.form),
            }
            for each in project.assignments
        ],
    }


def _values(form: Form) -> dict[str, str]:
    return {field.name: field.value for field in form.questions}
