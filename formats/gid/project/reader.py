"""Read a ``NAME.gid`` folder. Only the geometry must be there."""

from dataclasses import replace
from pathlib import Path

from gidcompat.formats.gid.companion_files import existing
from gidcompat.formats.gid.project.contents import Form, GidProject
from gidcompat.formats.gid.project.find_drawing import find_drawing
from gidcompat.formats.gid.project.form_files import read_numbered, read_problem_data
from gidcompat.formats.gid.project.geo_file import read_drawing
from gidcompat.formats.gid.project.groups_file import read_groups
from gidcompat.formats.gid.project.lin_file import read_assignments
from gidcompat.formats.gid.project.msh_file import read_project_mesh
from gidcompat.formats.gid.project.units_file import read_units
from gidcompat.model.errors import FormatError, StrPath

_ENDINGS = (".msh", ".lin", ".cnd", ".mat", ".prb", ".uni", ".prj")


def read_project(given: StrPath) -> GidProject:
    """The project in a folder, or the one that a ``.geo`` file belongs to."""
    path = find_drawing(Path(given)) if Path(given).is_dir() else Path(given)
    if path is None:
        raise FormatError("this folder holds no GiD project: it has no NAME.geo of GiD's", given)
    found = {ending: existing(path.with_suffix(ending)) for ending in _ENDINGS}
    project = GidProject(path, read_drawing(path), files=(path, *filter(None, found.values())))
    if msh := found[".msh"]:
        mesh, layers = read_project_mesh(msh)
        project = replace(project, mesh=mesh, element_layers=layers)
    if mat := found[".mat"]:
        project = replace(project, materials=read_numbered(mat))
    if uni := found[".uni"]:
        project = replace(project, units=read_units(uni))
    if prj := found[".prj"]:
        project = replace(project, groups=read_groups(prj))
    intervals: list[Form] = []
    if prb := found[".prb"]:
        general, intervals = read_problem_data(prb)
        project = replace(project, problem_data=general)
    count = 0
    if lin := found[".lin"]:
        forms = read_numbered(found[".cnd"]) if found[".cnd"] else {}
        count, assignments = read_assignments(lin, forms, project.drawing, project.mesh)
        project = replace(project, assignments=tuple(assignments))
    intervals += [Form("interval", ())] * (max(count, 1) - len(intervals))
    return replace(project, intervals=tuple(intervals))
