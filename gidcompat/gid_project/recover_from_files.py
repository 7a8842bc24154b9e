"""What a project's own files add to ``recover``: its conditions, or its materials and curves."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from gidcompat.adapt.load_identification.recover import Recovery
from gidcompat.formats.gid.project.contents import GidProject
from gidcompat.formats.gid.project.reader import read_project
from gidcompat.formats.gid.project_body.meshed_body import MeshedBody
from gidcompat.formats.gid.project_body.plane_shapes import plane_shapes
from gidcompat.formats.gid.project_meaning.describe_reading import describe_reading
from gidcompat.formats.gid.project_meaning.guess_meanings import guess_meanings
from gidcompat.formats.gid.project_meaning.project_reading import ProjectReading
from gidcompat.gid_project.search_readings import old_model
from gidcompat.gid_project.understand import NotUnderstood, confirm, table_for
from gidcompat.model.analysis_types import Analysis
from gidcompat.model.errors import GidCompatError, ModelError, StrPath, warn
from gidcompat.model.materials import Material, material_values
from gidcompat.model.mesh import Mesh
from gidcompat.model.model import Model
from gidcompat.model.post.post_mesh import PostMesh
from gidcompat.project.find_files import find_model, format_in_project
from gidcompat.project.open_project import Project, open_project
from gidcompat.project.recover_legacy import recover_project

_CAVEAT = (
    "A condition that moves nothing, such as a load on a support, is not checked by the results."
)


def open_legacy(name: StrPath) -> Project:
    """As ``open_project``, but a GiD project need not be understood: that is the task."""
    if format_in_project(path := find_model(name)) != "gid-project":
        return open_project(path)
    gid = read_project(path)
    return Project(path, Model(Mesh.from_arrays(np.empty((0, 2))), ()), gid)


def recover_legacy(
    project: Project, material: Mapping[str, Sequence[float]], analysis: Analysis | None
) -> Recovery:
    """By the names in GiD's files, unless the user overrides them; or else from the results."""
    gid = project.gid or project.gid_beside
    if gid and gid.assignments and not material and not analysis:
        try:
            return _by_names(gid)
        except NotUnderstood as error:
            if not project.results_path:
                raise
            warn(
                f"inferring the conditions from the results alone, as {error.cause}", project.folder
            )
    return infer_conditions(project, material, analysis)


def infer_conditions(
    project: Project,
    material: Mapping[str, Sequence[float]] | None = None,
    analysis: Analysis | None = None,
) -> Recovery:
    """From the results, with whatever materials and curves GiD's files add to the deck's."""
    if project.gid:
        project = replace(project, content=_bare_model(project.gid))
    elif project.gid_beside and isinstance(project.content, Model):
        project = replace(project, content=_with_project_data(project.content, project.gid_beside))
    return recover_project(project, material, analysis)


def _by_names(project: GidProject) -> Recovery:
    found = confirm(project)
    findings = tuple(describe_reading(found.reading))
    caveats = (*found.reading.cautions(), _CAVEAT)
    return Recovery(old_model(found.reading), findings, caveats, found.misfit, False)


def _with_project_data(model: Model, project: GidProject) -> Model:
    """A deck's model with the project's true curves, and its materials if the deck lacks them."""
    curves = tuple(plane_shapes(project.drawing, 1.0).values())
    model = replace(model, mesh=replace(model.mesh, curves=curves))
    stated = [each for each in model.materials if isinstance(each, Material) and each.is_known]
    # Calsef's trailer states one material, however many there are.
    if len(stated) == len(model.materials) == 1 or len(set(map(material_values, stated))) > 1:
        return model
    with suppress(GidCompatError):
        deck = PostMesh.from_mesh(model.mesh)
        deck = replace(deck, blocks=tuple(replace(block, materials=None) for block in deck.blocks))
        own = project.mesh and np.array_equal(
            project.mesh.to_mesh().element_ids, model.mesh.element_ids
        )
        bare = _bare_model(project if own else replace(project, mesh=deck, assignments=()))
        if bare.analysis_type.is_elastic:
            analysis = model.analysis if stated else bare.analysis
            mesh = replace(model.mesh, materials=bare.mesh.materials)
            return replace(model, mesh=mesh, materials=bare.materials, analysis=analysis)
    return model


def _bare_model(project: GidProject) -> Model:
    """Its mesh and materials, with the numbers as they were typed."""
    if not project.mesh:
        raise ModelError("the project has no mesh, so its results cannot be placed", project.path)
    meanings = table_for(project)[0] or guess_meanings(project).likeliest
    meanings = replace(meanings, rules=(), converts_units=False)
    return old_model(ProjectReading(project, meanings, MeshedBody(project)))
