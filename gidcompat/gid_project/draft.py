"""``convert old.gid model.toml``: a project as a problem file, with its doubts marked."""

from collections.abc import Sequence
from dataclasses import replace

from gidcompat.formats.gid.project.contents import GidProject
from gidcompat.formats.gid.project_draft.draft_text import draft_lines
from gidcompat.formats.gid.project_meaning.guess_meanings import guess_meanings
from gidcompat.formats.gid.project_meaning.project_reading import ProjectReading
from gidcompat.formats.gid.project_meaning.table_files import type_name
from gidcompat.gid_project.understand import NotUnderstood, understand
from gidcompat.model.geometry import Geometry
from gidcompat.model.mesh import Mesh
from gidcompat.model.problem import Problem, Support


def project_draft(project: GidProject) -> list[str]:
    """The file's lines."""
    try:
        found = understand(project)
    except NotUnderstood:
        return draft_lines(ProjectReading(project, guess_meanings(project).likeliest), "", _outline)
    table = f"by the table of {type_name(project)}"
    proof = f"reproduces {found.results.name}" if found.results else table
    return draft_lines(found.reading, proof, _outline)


def _outline(domain: Geometry | Mesh, supported: Sequence[str]) -> Geometry:
    """A mesh's true curves, cut where its sets end, so that a condition on the mesh has a place."""
    from gidcompat.adapt.outline.model_to_problem import with_supported_sides
    from gidcompat.adapt.outline.polyline import DEFAULT_CORNER_ANGLE
    from gidcompat.adapt.outline.trace_geometry import trace_geometry

    if isinstance(domain, Geometry):
        return domain
    supports = tuple(Support(name, ()) for name in supported)
    rows = with_supported_sides(Problem(domain, (), supports=supports), domain).domain
    assert isinstance(rows, Mesh)
    return trace_geometry(replace(domain, sets={**domain.sets, **rows.sets}), DEFAULT_CORNER_ANGLE)[
        0
    ].geometry
