"""Results as GiD's post-processor knows them: named values by id, at steps of analyses."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

import numpy as np

from gidcompat.model.arrays import Bools, Floats, Ints
from gidcompat.model.errors import GidCompatError, StrPath
from gidcompat.model.post_mesh import ElementType, PostMesh

ResultType: TypeAlias = Literal[
    "Scalar",
    "Vector",
    "Matrix",
    "PlainDeformationMatrix",
    "MainMatrix",
    "LocalAxes",
    "ComplexScalar",
    "ComplexVector",
    "ComplexMatrix",
]
Location: TypeAlias = Literal[
    "OnNodes", "OnGaussPoints", "OnNurbsLine", "OnNurbsSurface", "OnNurbsVolume"
]

_COMPLEX_VECTOR = "x_re x_im y_re y_im z_re z_im modulus_re modulus_im modulus"
_MEANINGS: Mapping[ResultType, tuple[str, ...]] = {
    "Scalar": ("value",),
    "Vector": ("x y", "x y z", "x y z modulus"),
    "Matrix": ("xx yy xy", "xx yy zz xy yz xz"),
    "PlainDeformationMatrix": ("xx yy xy zz",),
    "MainMatrix": ("i ii iii i_x i_y i_z ii_x ii_y ii_z iii_x iii_y iii_z",),
    "LocalAxes": ("euler_1 euler_2 euler_3",),
    "ComplexScalar": ("re im",),
    "ComplexVector": ("x_re x_im y_re y_im", "x_re x_im y_re y_im z_re z_im", _COMPLEX_VECTOR),
    "ComplexMatrix": (
        "xx_re yy_re xy_re xx_im yy_im xy_im",
        "xx_re yy_re zz_re xy_re yz_re xz_re xx_im yy_im zz_im xy_im yz_im xz_im",
    ),
}
# Per type and width, what each column means.
COMPONENTS: Mapping[ResultType, Mapping[int, tuple[str, ...]]] = {
    kind: {len(words.split()): tuple(words.split()) for words in forms}
    for kind, forms in _MEANINGS.items()
}


@dataclass(frozen=True)
class GaussPoints:
    """Where in each element a result is given."""

    name: str
    element: ElementType | None  # None where the file does not say
    count: int
    coordinates: tuple[tuple[float, ...], ...] | None = None  # natural; None is GiD's Internal
    mesh: str = ""  # the name of the only block that it applies to
    nodes_included: bool | None = None


@dataclass(frozen=True)
class Range:
    """A named span of values, from ``low`` up to ``high``. None leaves that end open."""

    low: float | None
    high: float | None
    name: str


@dataclass(frozen=True, eq=False)
class Result:
    """One quantity at one step. The type says what the columns mean, whatever their names."""

    name: str
    analysis: str
    step: float
    type: ResultType
    ids: Ints  # per row; an element's id comes once for each of its Gauss points
    values: Floats  # (rows, components)
    component_names: tuple[str, ...] = ()  # as the file has them: maybe too few, or too many
    location: Location = "OnNodes"
    gauss_points: GaussPoints | None = None
    unit: str = ""
    ranges_table: str = ""
    group: str = ""  # the mesh group that it is on
    properties: tuple[tuple[str, str], ...] = ()  # GiD's ResultUserDefined
    holes: Bools | None = None  # the values, NaN here, that the file marks as absent
    joined: bool = False  # it shares a ResultGroup with the result before it

    @property
    def components(self) -> tuple[str, ...]:
        """What each column means, such as ``xx``; ``1``, ``2``, ... if the type has no such row."""
        width = self.values.shape[1]
        if self.type == "PlainDeformationMatrix" and width == 3:
            return COMPONENTS["Matrix"][width]
        return COMPONENTS[self.type].get(width) or tuple(map(str, range(1, width + 1)))

    @property
    def labels(self) -> tuple[str, ...]:
        """A name for each column: the file's own where they can be trusted, else its meaning."""
        meanings = self.components
        names = self.component_names[: len(meanings)]
        # Calsef calls its columns X, Y, Z and XY, though they are xx, yy, xy and zz.
        wrong = (
            meanings[:2] == ("xx", "yy")
            and len(meanings) <= 4
            and any(name.lower().endswith("xy") for name in self.component_names[3:])
        )
        return names if len(set(names)) == len(meanings) and not wrong else meanings

    @property
    def first_rows(self) -> Bools:
        """The rows at which a node, element or NURBS entity begins."""
        return np.concatenate([[True], self.ids[1:] != self.ids[:-1]])[: len(self.ids)]

    @property
    def point_numbers(self) -> Ints:
        """Per row, which of its entity's points it is, from 0."""
        first = self.first_rows
        return np.asarray(np.arange(len(first)) - np.flatnonzero(first)[np.cumsum(first) - 1])

    @property
    def entity(self) -> str:
        """What the ids number."""
        kinds = {"OnNodes": "node", "OnGaussPoints": "element"}
        return kinds.get(self.location) or self.location.removeprefix("OnNurbs").lower()


@dataclass(frozen=True, eq=False)
class Results:
    """All that a results file holds, in its order. Iterate over it, or ``find`` one result."""

    results: tuple[Result, ...] = ()
    gauss_points: tuple[GaussPoints, ...] = ()  # those declared, used or not
    ranges_tables: Mapping[str, tuple[Range, ...]] = field(default_factory=dict)
    mesh: PostMesh | None = None  # only if the same file, or list of files, holds it
    files: tuple[StrPath, ...] = ()  # every file read, the one asked for first

    def __len__(self) -> int:
        return len(self.results)

    def __iter__(self) -> Iterator[Result]:
        return iter(self.results)

    @property
    def path(self) -> StrPath | None:
        return self.files[0] if self.files else None

    @property
    def steps(self) -> list[tuple[str, float]]:
        """Each analysis and step once, in the file's order."""
        return list(dict.fromkeys((result.analysis, result.step) for result in self))

    def find(self, name: str, step: float | None = None, analysis: str | None = None) -> Result:
        """The one result of that name, in any case. Give the step if there are several."""
        found = [
            result
            for result in self
            if result.name.strip().casefold() == name.strip().casefold()
            and step in (None, result.step)
            and analysis in (None, result.analysis)
        ]
        if len(found) == 1:
            return found[0]
        asked = repr(name) + ("" if step is None else f" at step {step:g}")
        if found:
            cause = f"{len(found)} results are named {asked}; give the step and analysis"
            raise GidCompatError(cause, self.path)
        names = ", ".join(dict.fromkeys(repr(result.name.strip()) for result in self)) or "none"
        raise GidCompatError(f"no result is named {asked}; there are: {names}", self.path)
