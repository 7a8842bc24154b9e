"""All that can be drawn of one load case or step, and the names that ask for it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from gidcompat.formats.text.did_you_mean import suggestion
from gidcompat.model.adaptation import Adaptation, Singularity
from gidcompat.model.conditions import LoadCase
from gidcompat.model.errors import GidCompatError
from gidcompat.model.model import Model
from gidcompat.model.post_mesh import PostMesh
from gidcompat.plot.scenes.flat_mesh import Body
from gidcompat.plot.scenes.mesh_quantities import shape_measures
from gidcompat.plot.scenes.result_quantities import Choice, Quantity
from gidcompat.plot.scenes.singular_zones import in_case

MESH, CONVERGENCE = "mesh", "convergence"
_BY_INTEREST = ("stress", "displacement", None)


@dataclass(frozen=True, eq=False)
class Scene:
    mesh: PostMesh
    results: tuple[Quantity, ...] = ()
    step: float = 1
    label: str = ""  # which load case or step, if there are several
    model: Model | None = None
    run: Adaptation | None = None

    @cached_property
    def body(self) -> Body:
        return Body.of(self.mesh)

    @property
    def case(self) -> LoadCase | None:
        """Unless there is no model, or its loads are unknown."""
        if not self.model or self.model.foreign:
            return None
        return self.model.load_cases[int(self.step) - 1]

    @property
    def singularities(self) -> list[Singularity]:
        if not (self.run and self.case):
            return []
        return in_case(self.run.singularities, self.case, self.body)

    @cached_property
    def quantities(self) -> tuple[Quantity, ...]:
        taken = {_key(quantity.name) for quantity in self.results}
        measures = shape_measures(lambda: self.body)
        return (*self.results, *(each for each in measures if _key(each.name) not in taken))

    @property
    def names(self) -> list[str]:
        """Each picture once."""
        choices = (Choice(each, part) for each in self.quantities for part in each.parts)
        return [MESH, *(choice.name for choice in choices), *[CONVERGENCE] * bool(self.run)]

    @property
    def main(self) -> str | None:
        """The result that most people look at first, of those that are not all NaN."""
        ranked = sorted(self.results, key=lambda each: _BY_INTEREST.index(each.role))
        return next((each.name for each in ranked if each.has_values), None)

    @property
    def overview(self) -> list[str]:
        """The pictures for someone who asks for none."""
        return [MESH, *filter(None, [self.main])]

    def find(self, name: str) -> Choice | None:
        """A name may be spelt loosely, and may leave out either the quantity or the part."""
        spellings = list(self._spellings())
        for spell in (str.strip, _key):
            for spelling, choice in spellings:
                if spell(spelling) == spell(name):
                    return choice
        return None

    def _spellings(self) -> Iterator[tuple[str, Choice]]:
        """The plainest first."""
        by_role = sorted(self.quantities, key=lambda quantity: quantity.role is None)
        named = [(each.name, each) for each in self.quantities]
        named += [(each.role, each) for each in by_role if each.role]
        for name, quantity in named:
            yield name, Choice(quantity, quantity.parts[0])
            yield from ((f"{name}:{word}", choice) for word, choice in _words(quantity))
        for quantity in by_role:
            for word, choice in _words(quantity):
                # Unless told to, do not deform a body by a flux, or the like.
                if choice.part not in ("deformed", "von-mises") or quantity.role:
                    yield word, choice


def spelt(name: str) -> str:
    """The name, with ``Mesh`` and the like in lower case."""
    return _key(name) if _key(name) in (MESH, CONVERGENCE) else name


def choose(scenes: Sequence[Scene], step: float | None, name: str = MESH) -> Scene:
    """The scene at ``step``, or else the first, that has the picture ``name``."""
    at_step = [s for s in scenes if step is None or f"{s.step:.12g}" == f"{step:.12g}"]
    if not at_step:
        steps = [f"{each:.12g}" for each in sorted({scene.step for scene in scenes})]
        listed = ", ".join(steps if len(steps) <= 12 else [*steps[:6], "...", *steps[-3:]])
        cause = f"there is no load case or step {step:.12g}; choose from {listed}"
        raise GidCompatError(cause, scenes[0].mesh.path)
    for scene in at_step:
        if name == MESH or (name == CONVERGENCE and scene.run) or scene.find(name):
            return scene
    raise GidCompatError(_absence(at_step[0], name), scenes[0].mesh.path)


def _absence(scene: Scene, name: str) -> str:
    if name == CONVERGENCE:
        return "only an adaptive run has a convergence plot"
    known = [MESH, *(quantity.name for quantity in scene.quantities)]
    if ":" in name and (choice := scene.find(name.rpartition(":")[0])):
        known = [f"{choice.quantity.name}:{part}" for part in choice.quantity.parts]
        return f"there is no picture {name!r}; choose from {', '.join(map(repr, known))}"
    if not scene.results:
        return f"there are no results, so no picture {name!r}{suggestion(name, known)}"
    parts = dict.fromkeys(part for quantity in scene.quantities for part in quantity.parts)
    close = suggestion(name, [*known, *(part for part in parts if scene.find(part))])
    return f"there is no picture {name!r}{close if '?' in close else suggestion(name, known)}"


def _words(quantity: Quantity) -> Iterator[tuple[str, Choice]]:
    choices = [Choice(quantity, part) for part in quantity.parts]
    yield from ((choice.label, choice) for choice in choices if choice.label)
    yield from ((choice.part, choice) for choice in choices)
    letter = {"displacement": "u", "stress": "s"}.get(quantity.role or "")
    if letter:
        short = [(choice.part.removeprefix("principal-"), choice) for choice in choices]
        yield from ((letter + word, choice) for word, choice in short if len(word) <= 2)


def _key(name: str) -> str:
    return re.sub(r"[\s_-]", "", name).casefold()
