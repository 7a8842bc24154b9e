"""Results as GiD's post-processor knows them: named values by id, at steps of analyses."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

import numpy as np

from gidcompat.model.arrays import Bools, Floats, Ints
from gidcompat.model.errors import GidCompatError, StrPath
from gidcompat.model.post.post_mesh import ElementType, PostMesh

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
    """Where in each element a result is given.

    Attributes
    ----------
    name : str
        What results refer to it by.
    element : str or None
        GiD's ``ElemType``; None where the file does not say.
    count : int
        Points per element.
    coordinates : tuple of tuple of float, or None
        The natural coordinates of each point; None is GiD's ``Internal``.
    mesh : str
        The name of the only block that it applies to, if any.
    nodes_included : bool or None
        Whether the points of a line include its ends.

    Examples
    --------
    >>> from gidcompat import GaussPoints
    >>> centroid = GaussPoints("centroid", "Triangle", 1, coordinates=((1 / 3, 1 / 3),))
    """

    name: str
    element: ElementType | None
    count: int
    coordinates: tuple[tuple[float, ...], ...] | None = None
    mesh: str = ""
    nodes_included: bool | None = None


@dataclass(frozen=True)
class Range:
    """A named interval of a GiD ranges table.

    Attributes
    ----------
    low, high : float or None
        In the result's units. None leaves that end open.
    name : str
        Its label in the legend.

    Examples
    --------
    >>> from gidcompat import Range
    >>> table = (Range(None, 235, "elastic"), Range(235, None, "yielded"))
    """

    low: float | None
    high: float | None
    name: str


@dataclass(frozen=True, eq=False)
class Result:
    """One quantity at one step of a GiD results file.

    Attributes
    ----------
    name, analysis : str
        As the file has them.
    step : float
        The time, or the number of the load case.
    type : str
        GiD's ``Scalar``, ``Vector``, ``Matrix`` and so on. It decides what the columns mean,
        whatever their names: see ``components``.
    ids : ndarray of int, shape (rows,)
        Node or element ids. An element's comes once for each of its Gauss points.
    values : ndarray, shape (rows, components)
        In the file's units.
    component_names : tuple of str
        As the file has them: maybe too few, or too many.
    location : str
        ``OnNodes``, ``OnGaussPoints``, or one of GiD's ``OnNurbs...``.
    gauss_points : GaussPoints or None
        Where in each element the values are.
    unit, ranges_table, group : str
        The names of its unit, its ranges table and the mesh group that it is on.
    properties : tuple of (str, str)
        GiD's ``ResultUserDefined``.
    holes : ndarray of bool, or None
        The values, NaN here, that the file marks as absent.
    joined : bool
        Whether it shares a ``ResultGroup`` with the result before it.

    Examples
    --------
    >>> import numpy as np
    >>> from gidcompat import Result
    >>> Result("Stress", "Static", 1, "Matrix", np.array([7]), np.zeros((1, 3))).components
    ('xx', 'yy', 'xy')
    """

    name: str
    analysis: str
    step: float
    type: ResultType
    ids: Ints
    values: Floats
    component_names: tuple[str, ...] = ()
    location: Location = "OnNodes"
    gauss_points: GaussPoints | None = None
    unit: str = ""
    ranges_table: str = ""
    group: str = ""
    properties: tuple[tuple[str, str], ...] = ()
    holes: Bools | None = None
    joined: bool = False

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
    """All that a GiD results file holds. Iterate over it, or ``find`` one result.

    Attributes
    ----------
    results : tuple of Result
        In the file's order.
    gauss_points : tuple of GaussPoints
        Those declared, used or not.
    ranges_tables : mapping of str to tuple of Range
        By name.
    mesh : PostMesh or None
        Only if the same file, or list of files, holds it.
    files : tuple of path
        Every file read, the one asked for first.

    Examples
    --------
    >>> import numpy as np
    >>> from gidcompat import Result, Results
    >>> head = Result("Head", "Seepage", 1, "Scalar", np.array([7]), np.array([[2.5]]))
    >>> Results((head,)).find("head").values.tolist()
    [[2.5]]
    """

    results: tuple[Result, ...] = ()
    gauss_points: tuple[GaussPoints, ...] = ()
    ranges_tables: Mapping[str, tuple[Range, ...]] = field(default_factory=dict)
    mesh: PostMesh | None = None
    files: tuple[StrPath, ...] = ()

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
