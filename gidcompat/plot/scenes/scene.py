"""A scene is one load case or step: its mesh and results, looked up by name."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from numpy.typing import ArrayLike

from gidcompat.formats.calsef.solution_results import post_mesh
from gidcompat.formats.text.did_you_mean import suggestion
from gidcompat.model.curves.curve_shapes import Point
from gidcompat.model.errors import GidCompatError, warn
from gidcompat.model.loading.conditions import LoadCase
from gidcompat.model.model import Model
from gidcompat.model.post.post_mesh import PostMesh
from gidcompat.model.post.post_results import Result
from gidcompat.model.results.adaptation import Adaptation, Singularity
from gidcompat.model.results.answers import Answer
from gidcompat.model.results.solution import Solution, by_material
from gidcompat.plot.options import checked_points
from gidcompat.plot.scenes.flat_mesh import FlatMesh
from gidcompat.plot.scenes.material_sides import cut_apart
from gidcompat.plot.scenes.mesh_quantities import shape_measures
from gidcompat.plot.scenes.result_quantities import POLAR_WORDS, PlotField, Quantity
from gidcompat.plot.scenes.singular_zones import in_case
from gidcompat.plot.scenes.solution_quantities import solution_quantities

MESH, CONVERGENCE = "mesh", "convergence"
SECTIONS = "sections"  # stands for every one
_BY_INTEREST = ("stress", "displacement", None)


@dataclass(frozen=True, eq=False)
class Scene:
    mesh: PostMesh
    results: tuple[Quantity, ...] = ()
    step: float = 1
    label: str = ""  # which load case or step, if there are several
    model: Model | None = None
    run: Adaptation | None = None
    solution: Solution | None = None
    answers: Sequence[Answer] = ()  # of this load case
    own_results: Mapping[str, Sequence[Result]] | None = None  # each material's, in a GiD file
    centre: Point | None = None  # of radial and hoop components
    exact_from: Model | None = None  # for results that have lost their problem

    @cached_property
    def body(self) -> FlatMesh:
        return FlatMesh.of(self.mesh)

    @property
    def case(self) -> LoadCase | None:
        """The load case; None if there is no model, or its loads are unknown."""
        if not self.model or self.model.foreign:
            return None
        return self.model.load_cases[int(self.step) - 1]

    @property
    def exact_model(self) -> Model | None:
        """The model whose exact solution these results approach. Only the first case has one."""
        model = self.exact_from or self.model
        return model if model and model.exact and self.step == 1 else None

    @property
    def singularities(self) -> list[Singularity]:
        if not (self.run and self.case):
            return []
        return in_case(self.run.singularities, self.case, self.run.solution.model.mesh)

    @cached_property
    def by_material(self) -> "Scene":
        """On the mesh cut along its interfaces, so that each side shows its own stress."""
        if self.own_results:
            if cut := cut_apart(self.body, self.results, self.own_results):
                return replace(self, mesh=cut[0], results=cut[1])
            cause = "its materials are not those of the results, so interfaces show their mean"
            warn(cause, self.mesh.path)
        if not (solution := self.solution):
            return self
        (zones, *fields), case = by_material(solution), int(self.step) - 1
        results = solution_quantities(solution.model.analysis_type, *(f[case] for f in fields))
        mesh = post_mesh(replace(solution.model, mesh=zones.mesh))
        return replace(self, mesh=mesh, results=tuple(results))

    def is_stress(self, field: PlotField) -> bool:
        """Whether it is the model's stress or flux, which can jump and be infinite."""
        if field.quantity.name in (self.own_results or ()):
            return True
        return bool(self.model and field.quantity.name == self.model.analysis_type.stress_word)

    @property
    def sections(self) -> dict[str, str]:
        """The picture of each section, and the section's own name."""
        names = self.solution.model.sections if self.solution else ()
        return {f"section:{name}": name for name in names}

    @cached_property
    def quantities(self) -> tuple[Quantity, ...]:
        taken = {_key(quantity.name) for quantity in self.results}
        measures = shape_measures(lambda: self.body)
        results = [replace(q, centre=self.centre) if self.centre else q for q in self.results]
        return (*results, *(each for each in measures if _key(each.name) not in taken))

    @property
    def names(self) -> list[str]:
        """The full name of every picture that it has."""
        fields = (PlotField(each, part) for each in self.quantities for part in each.parts)
        last = [*self.sections, *[CONVERGENCE] * bool(self.run)]
        return [MESH, *(field.name for field in fields), *last]

    @property
    def main(self) -> str | None:
        """The result that most people look at first, of those that are not all NaN."""
        ranked = sorted(self.results, key=lambda each: _BY_INTEREST.index(each.role))
        return next((each.name for each in ranked if each.has_values), None)

    @property
    def overview(self) -> list[str]:
        """The pictures drawn by default."""
        return [MESH, *filter(None, [self.main])]

    def find(self, name: str) -> PlotField | None:
        """A name may be spelt loosely, and may leave out either the quantity or the part."""
        spellings = list(self._spellings())
        for spell in (str.strip, _key):
            for spelling, field in spellings:
                if spell(spelling) == spell(name):
                    return field
        return None

    def _spellings(self) -> Iterator[tuple[str, PlotField]]:
        """Every accepted name with its field, in order of precedence."""
        by_role = sorted(self.quantities, key=lambda quantity: quantity.role is None)
        named = [(each.name, each) for each in self.quantities]
        named += [(each.role, each) for each in by_role if each.role]
        for name, quantity in named:
            yield name, PlotField(quantity, quantity.parts[0])
            yield from ((f"{name}:{word}", field) for word, field in _part_names(quantity))
        for quantity in by_role:
            for word, field in _part_names(quantity):
                # A bare "deformed" must not pick a flux, nor "von-mises" a strain.
                # A bare "hoop" or "radial" is the stress.
                if word in POLAR_WORDS.values() and quantity.role == "displacement":
                    continue
                if field.part not in ("deformed", "von-mises") or quantity.role:
                    yield word, field


def canonical_name(name: str) -> str:
    """The name, with ``Mesh`` and the like in lower case."""
    return _key(name) if _key(name) in (MESH, CONVERGENCE, SECTIONS) else name


def about(scenes: Sequence[Scene], centre: Point | None) -> Sequence[Scene]:
    """With radial and hoop components, if there is a ``centre``."""
    if centre is None:
        return scenes
    x, y = checked_points(centre, (2,), "the centre must be two finite numbers").tolist()
    return [replace(scene, centre=(x, y)) for scene in scenes]


def line_of(scene: Scene, line: str | ArrayLike) -> tuple[Point, Point]:
    """The ends of a line, which may be given as a section's name."""
    if isinstance(line, str):
        model = scene.exact_from or scene.model
        sections = model.sections if model else {}
        if line not in sections:
            hint = suggestion(line, list(sections)) if sections else "; give a line's two ends"
            raise GidCompatError(f"there is no section {line!r}{hint}", scene.mesh.path)
        return sections[line]
    cause = "a line is a section's name, or two different points: X0 Y0 X1 Y1"
    (x0, y0), (x1, y1) = checked_points(line, (2, 2), cause).tolist()
    if (x0, y0) == (x1, y1):
        raise GidCompatError(cause)
    return (x0, y0), (x1, y1)


def choose(scenes: Sequence[Scene], step: float | None, name: str = MESH) -> Scene:
    """The scene at ``step``, or else the first, that has the picture ``name``."""
    at_step = [s for s in scenes if step is None or f"{s.step:.12g}" == f"{step:.12g}"]
    if not at_step:
        steps = [f"{each:.12g}" for each in sorted({scene.step for scene in scenes})]
        listed = ", ".join(steps if len(steps) <= 12 else [*steps[:6], "...", *steps[-3:]])
        cause = f"there is no load case or step {step:.12g}; choose from {listed}"
        raise GidCompatError(cause, scenes[0].mesh.path)
    for scene in at_step:
        if (
            name in (MESH, *scene.sections)
            or (name == CONVERGENCE and scene.run)
            or scene.find(name)
        ):
            return scene
    raise GidCompatError(_no_such_picture(at_step[0], name), scenes[0].mesh.path)


def _no_such_picture(scene: Scene, name: str) -> str:
    if name == CONVERGENCE:
        return "only an adaptive run has a convergence plot"
    if name == SECTIONS:
        return "only a solved model with sections has pictures of them"
    if not scene.centre and replace(scene, centre=(0, 0)).find(name):
        return f"{name!r} needs a centre: give --centre X Y, or centre=(x, y) in Python"
    known = [MESH, *(quantity.name for quantity in scene.quantities), *scene.sections]
    if ":" in name and (field := scene.find(name.rpartition(":")[0])):
        known = [f"{field.quantity.name}:{part}" for part in field.quantity.parts]
        return f"there is no picture {name!r}; choose from {', '.join(map(repr, known))}"
    if not scene.results:
        return f"there are no results, so no picture {name!r}{suggestion(name, known)}"
    parts = dict.fromkeys(part for quantity in scene.quantities for part in quantity.parts)
    close = suggestion(name, [*known, *(part for part in parts if scene.find(part))])
    return f"there is no picture {name!r}{close if '?' in close else suggestion(name, known)}"


def _part_names(quantity: Quantity) -> Iterator[tuple[str, PlotField]]:
    fields = [PlotField(quantity, part) for part in quantity.parts]
    yield from ((field.label, field) for field in fields if field.label)
    yield from ((field.part, field) for field in fields)
    polar = (field for field in fields if field.is_polar and field.part in POLAR_WORDS)
    yield from ((POLAR_WORDS[field.part], field) for field in polar)
    letter = {"displacement": "u", "stress": "s"}.get(quantity.role or "")
    if letter:
        short = [(field.part.removeprefix("principal-"), field) for field in fields]
        yield from ((letter + word, field) for word, field in short if len(word) <= 2)


def _key(name: str) -> str:
    return re.sub(r"[\s_-]", "", name).casefold()
