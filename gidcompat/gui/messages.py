"""What the window and its services tell each other. Plain data, so the window needs no numpy."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal, Self, TypeAlias

from gidcompat.model.adapt_settings import AdaptSettings

GEOMETRY = "geometry"  # the name of a picture that only the window has

Goal: TypeAlias = Literal["accuracy", "eta", "solve"]
Tone: TypeAlias = Literal["plain", "good", "warning", "error"]
Pair: TypeAlias = tuple[float, float]


@dataclass(frozen=True)
class PageHeading:
    text: str


@dataclass(frozen=True)
class Remark:
    """A sentence for the user."""

    text: str
    tone: Tone = "plain"


Rows: TypeAlias = list[list[str]]  # a table, whose first row heads the columns
Page: TypeAlias = list[PageHeading | Remark | Rows]


@dataclass(frozen=True)
class Stage:
    """The step of the work that begins now."""

    text: str


@dataclass(frozen=True)
class Failure:
    text: str
    path: Path | None = None
    quotation: str = ""  # the line at fault, or the traceback of a fault of ours


@dataclass(frozen=True)
class Finished:
    """The last message about each request."""

    request: str
    failure: Failure | None = None


@dataclass(frozen=True)
class MeshTreatment:
    """How a given mesh is to be taken."""

    joins_seams: bool = False
    keeps_polygons: bool = False

    @property
    def corner_angle(self) -> float | None:
        return 0 if self.keeps_polygons else None


@dataclass(frozen=True)
class Contents:
    """What was opened."""

    name: str
    inputs: tuple[Path, ...]
    summary: Page
    settings: AdaptSettings
    pickled_model: bytes | None  # None if it can only be viewed


@dataclass(frozen=True)
class PickledResult:
    """A run so far, or a solution, on its way from the runner to the viewer."""

    content: bytes


@dataclass(frozen=True)
class Findings:
    """The results so far, in words."""

    answers: Page
    cycles: Page
    remarks: tuple[Remark, ...]
    verdict: Remark | None  # None while the run goes on
    is_adaptive: bool


@dataclass(frozen=True)
class Choice:
    """What to show. None leaves it to the viewer."""

    picture: str | None = None
    case: int | None = None
    cycle: int | None = None


@dataclass(frozen=True)
class Offer:
    """What can be shown, each with its label, and which of them is."""

    pictures: dict[str, str]
    cases: dict[int, str]
    cycles: dict[int, str]
    shown: Choice


@dataclass(frozen=True)
class Viewpoint:
    """The point in the middle of the axes, and the model's length for each pixel."""

    centre: Pair
    scale: float

    def point_at(self, offset: Pair) -> Pair:
        """``offset`` is in pixels, right and down from the middle."""
        return self.centre[0] + offset[0] * self.scale, self.centre[1] - offset[1] * self.scale

    def offset_of(self, point: Pair) -> Pair:
        return (point[0] - self.centre[0]) / self.scale, (self.centre[1] - point[1]) / self.scale

    def zoomed(self, factor: float, offset: Pair) -> Self:
        """The point at ``offset`` stays where it is."""
        share = 1 - 1 / factor
        return type(self)(
            self.point_at((share * offset[0], share * offset[1])), self.scale / factor
        )


@dataclass(frozen=True)
class Screen:
    """Where a picture is to be shown."""

    size: tuple[int, int]
    dpi: float
    viewpoint: Viewpoint | None = None  # None shows the whole body


@dataclass(frozen=True)
class Rendering:
    title: str
    caption: str
    size: tuple[int, int]
    rgba: bytes
    box: tuple[int, int, int, int]  # the axes' left, top, right and bottom, in pixels
    viewpoint: Viewpoint | None  # None for a graph


@dataclass(frozen=True)
class ClickedValues:
    at: Pair | None  # None if there is nothing to mark
    page: Page
