"""What a format states when it is registered. This loads no numpy, since ``--help`` uses it."""

from dataclasses import dataclass
from enum import Enum, Flag, auto
from pkgutil import resolve_name
from typing import Any, Literal

from gidcompat.model.errors import StrPath


class Role(Flag):
    """What a format's files can be used as."""

    NONE = 0
    MODEL = auto()  # can be solved: has materials, supports and loads
    RESULTS = auto()  # one file of results, whose mesh is usually in another
    POST_MESH = auto()  # a mesh for GiD's postprocessor
    MESH_OF_RESULTS = auto()  # gives its mesh to the results file of the same name
    BODY = auto()  # a mesh or geometry that a problem file may name


class Feature(Enum):
    """Something that data may have and a format may lack. The value names it in a warning."""

    MESH = "the mesh"
    MESH_NAMES = "the meshes' names"
    COLOURS = "the meshes' colours"
    MESH_UNITS = "the mesh's unit"
    RADII = "the radii and normals of spheres and circles"
    GROUP_NAMES = "the groups' names"
    SETS = "the named sets"
    MODEL = "material properties, supports and loads"
    RESULTS = "the results"
    SIZES = "the desired sizes"
    UNITS = "the results' units"
    RANGES = "the ranges tables"
    PROPERTIES = "the user-defined properties"
    GAUSS_POSITIONS = "the positions of Gauss points"
    COMPONENT_NAMES = "the components' names"


MESH_DETAILS = frozenset({Feature.MESH_NAMES, Feature.COLOURS, Feature.MESH_UNITS, Feature.RADII})
RESULT_DETAILS = frozenset(
    {Feature.UNITS, Feature.RANGES, Feature.PROPERTIES, Feature.GAUSS_POSITIONS}
    | {Feature.COMPONENT_NAMES}
)


@dataclass(frozen=True)
class Signature:
    """A regular expression, in any case, that gives a text format away.

    It is matched at the ``"opening"``, the first line that is neither blank nor a comment; at the
    ``"top"`` of the file, comments included; or at the start of any ``"line"``.
    """

    at: Literal["opening", "top", "line"]
    pattern: str
    rank: int = 0  # lower ranks are tried first, so give a vaguer pattern a higher one


@dataclass(frozen=True)
class Writer:
    """How a format is written."""

    function: str  # "module:name", of (path, data) -> {path: content}
    subject: str  # begins the warning "... cannot hold the mesh"
    keeps: frozenset[Feature]
    more_endings: tuple[str, ...] = ()  # select this writer, like the format's usual ones
    only_for: str = ""  # if given, the endings select it only for data of this class
    needs_mesh: bool = False


@dataclass(frozen=True)
class Format:
    """A file format. Its functions are named, not imported, so each loads only when used."""

    name: str  # for --format, and in JSON
    title: str
    role: Role = Role.NONE
    endings: tuple[str, ...] = ()  # the usual ones, the preferred first
    spare_endings: tuple[str, ...] = ()  # searched for when no file has a usual one
    reader: str = ""  # "module:name", of (path) -> data
    writer: Writer | None = None
    signatures: tuple[Signature, ...] = ()
    first_bytes: tuple[bytes, ...] = ()  # of a binary file
    folder_holds: str = ""  # for a format that is a folder: a glob that matches a file in it
    # A file with this ending and no signature still goes to the reader, which names its fault.
    trusts_ending: bool = False

    def read(self, path: StrPath) -> Any:
        return load_function(self.reader)(path)


def load_function(name: str) -> Any:
    """Import ``module:name``, where the module is given from this package down."""
    return resolve_name(f"{__package__}.{name}")
