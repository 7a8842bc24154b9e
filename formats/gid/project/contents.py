"""What a GiD project holds, in its own numbers and words."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, TypeAlias

from gidcompat.model.arrays import Floats, Ints, no_ints
from gidcompat.model.curves.curve_shapes import Nurbs
from gidcompat.model.errors import FormatError
from gidcompat.model.post.post_mesh import PostMesh

EntityKind: TypeAlias = Literal["point", "line", "surface", "volume"]
ENTITY_KINDS: tuple[EntityKind, ...] = ("point", "line", "surface", "volume")
AT_NODE, ON_ELEMENT = -1, 0  # where a condition is on the mesh; k > 0 is an element's side k


@dataclass(frozen=True, eq=False)
class Entity:
    """A point, line, surface or volume."""

    material: int  # 0 for none
    layer: int
    boundary: tuple[int, ...] = ()  # a line's two points, a surface's lines, a volume's surfaces
    xyz: Floats | None = None  # a point's place, points along an arc, or a surface's normal
    turn: float = 0.0  # of an arc, in radians: anticlockwise as seen from +z
    nurbs: Nurbs | None = None  # with control points in space


@dataclass(frozen=True, eq=False)
class Drawing:
    """The content of ``NAME.geo``."""

    problem_type: str  # empty for none
    quadratic: bool
    layers: Mapping[int, str]
    entities: Mapping[str, Mapping[int, Entity]]  # by kind, then by number


@dataclass(frozen=True)
class Question:
    """A field of a condition, a material or the problem data."""

    name: str
    value: str  # as typed; in a condition's definition, the default
    choices: tuple[str, ...] = ()
    has_unit: bool = False
    line: int | None = None


@dataclass(frozen=True)
class Form:
    """A condition's definition, a material, or a block of problem data."""

    name: str
    questions: tuple[Question, ...]
    over: str = ""  # a condition's kind of entity
    over_nodes: bool = False  # whether meshing puts it on nodes, not on elements or sides


@dataclass(frozen=True, eq=False)
class AssignedCondition:
    """One set of values of a condition, and everywhere that it is put in one interval."""

    interval: int  # from 0
    form: Form  # with the assigned values
    entities: tuple[int, ...]
    mesh_ids: Ints  # of nodes or elements
    where: Ints  # for each: AT_NODE, ON_ELEMENT or a side
    rows: Ints  # for each, its place among the condition's rows, which settles ties
    fault: FormatError | None = None  # if it is on something that the project lacks


@dataclass(frozen=True)
class UnitChoice:
    """The content of ``NAME.uni``."""

    length: str = ""  # of the coordinates
    system: str = ""
    defined: Mapping[str, tuple[float, str]] = field(default_factory=dict)  # as so many of another


@dataclass(frozen=True, eq=False)
class GidProject:
    """A ``NAME.gid`` folder, as `read` gives it.

    `solve`, `solve_adaptive` and `as_model` take a plane project whose conditions are understood.

    Attributes
    ----------
    path : pathlib.Path
        Of ``NAME.geo``.
    mesh : PostMesh or None
        In the unit in which it was drawn, with the project's material numbers.
    problem_type : str
        Empty if it has none.
    files : tuple of pathlib.Path
        Those that were read.
    drawing, element_layers, materials, problem_data, intervals, assignments, units, groups : object
        The rest of its files' content. Their layout may change; ``info --json`` gives a stable one.

    Examples
    --------
    >>> from pathlib import Path
    >>> import gidcompat
    >>> Path("empty.gid").mkdir()
    >>> lines = ["RAMSAN-ASCII-gid-v7.6", "MAT-fem 0", "0", "0", "0", "0"]
    >>> _ = Path("empty.gid/empty.geo").write_text("\\n".join(lines))
    >>> project = gidcompat.read("empty.gid")
    >>> project.problem_type, project.mesh
    ('MAT-fem', None)
    """

    path: Path
    drawing: Drawing
    mesh: PostMesh | None = None
    element_layers: Ints = field(default_factory=no_ints)  # through the mesh's blocks
    materials: Mapping[int, Form] = field(default_factory=dict)
    problem_data: Form = Form("problem data", ())
    intervals: tuple[Form, ...] = ()
    assignments: tuple[AssignedCondition, ...] = ()
    units: UnitChoice = field(default_factory=UnitChoice)
    groups: Mapping[str, Mapping[str, Ints]] = field(default_factory=dict)  # ids by kind
    files: tuple[Path, ...] = ()

    @property
    def problem_type(self) -> str:
        return self.drawing.problem_type

    def file(self, ending: str) -> Path:
        """Its file with that ending, for messages."""
        found = (path for path in self.files if path.suffix.lower() == ending)
        return next(found, self.path.with_suffix(ending))
