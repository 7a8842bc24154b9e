"""Compare tables of numbers within a tolerance, and collect the differences."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from gidcompat.compare.rounding import rounding_errors
from gidcompat.model.arrays import Floats, Ints, first_largest, positions
from gidcompat.model.errors import GidCompatError

_SHOWN = 20  # differences in the text; the rest are counted
_SLACK = 1 + 1e-6  # for the round-off of binary numbers


@dataclass(frozen=True)
class Tolerance:
    relative: float = 1e-6  # of the largest value: the last digit that Calsef prints
    absolute: float = 0.0

    def __post_init__(self) -> None:
        if not (0 <= self.relative < math.inf and 0 <= self.absolute < math.inf):
            raise GidCompatError("rtol and atol must be finite, and not negative")


@dataclass(frozen=True)
class Deviation:
    """The place where two tables are furthest apart."""

    where: str
    id: int
    first: float
    second: float
    difference: float
    allowed: float

    @property
    def rank(self) -> tuple[float, float]:
        share = self.difference / self.allowed if self.allowed else math.inf
        return share if self.difference else 0.0, self.difference

    def __str__(self) -> str:
        gap = f"{self.difference:.3g} apart, {self.allowed:.3g} allowed"
        return f"{self.where}: {self.first!r} against {self.second!r} ({gap})"


@dataclass
class Comparison:
    tolerance: Tolerance
    names: tuple[str, str]  # of the two sides
    subject: str = ""
    differences: list[str] = field(default_factory=list)
    worst: Deviation | None = None
    count: int = 0  # of the numbers compared
    not_finite: int = 0  # of those, how many are NaN or infinite on both sides alike
    # For each table that differs only as rounding explains: its digits, and an rtol that passes.
    rounded: list[tuple[int, float]] = field(default_factory=list)

    @property
    def equal(self) -> bool:
        return not self.differences

    @property
    def rounding_rtol(self) -> float | None:
        """If the files' rounding explains every difference, a relative tolerance that passes."""
        if self.equal or len(self.rounded) < len(self.differences):
            return None
        needed = max(rtol for _, rtol in self.rounded)
        power = math.floor(math.log10(needed))
        return float(f"{math.floor(needed / 10.0**power * _SLACK) + 1}e{power}")

    def __str__(self) -> str:
        if self.equal:
            lines = [f"the {self.subject} agree: {self.count} numbers compared"]
        else:
            lines = [f"the {self.subject} differ:", *(f"  {d}" for d in self.differences[:_SHOWN])]
        if len(self.differences) > _SHOWN:
            lines.append(f"  and {len(self.differences) - _SHOWN} more")
        if self.not_finite:
            lines.append(f"{self.not_finite} numbers are NaN or infinite in both")
        if self.worst and self.worst.difference:
            lines.append(f"worst: {self.worst}")
        if rtol := self.rounding_rtol:
            lines.append(
                "every difference is within the rounding of a file that has "
                f"{min(self.rounded)[0]} digits: --rtol {rtol:g} passes"
            )
        return "\n".join(lines)

    def only_in(self, side: int, what: str) -> None:
        self.differences.append(f"{what} is only in {self.names[side]}")

    def unlike(self, what: str, first: object, second: object) -> None:
        self.differences.append(f"{what}: {first} against {second}")

    def shared(self, prefix: str, entity: str, first: Ints, second: Ints) -> tuple[Ints, Ints]:
        """Each side's rows of the ids in common. An id that repeats is matched in order."""
        if np.array_equal(first, second):  # the usual case: 2 ms for a million ids, against 1.5 s
            return np.arange(len(first)), np.arange(len(first))
        distinct = np.union1d(first, second)
        a, b = (np.searchsorted(distinct, i) + len(distinct) * _repeats(i) for i in (first, second))
        partners = positions(b, a)
        for side, alone in enumerate((first[partners < 0], second[positions(a, b) < 0])):
            if len(alone):
                others = len(np.unique(alone)) - 1
                more = f" (with {others} more)" if others else ""
                self.only_in(side, f"{prefix}{entity} {alone[0]}{more}")
        return np.flatnonzero(partners >= 0), partners[partners >= 0]

    def measure(
        self,
        first: Floats,
        second: Floats,
        place: Callable[[int, int], tuple[str, int]],
        scale: float | None = None,
    ) -> None:
        """Compare two tables. ``place`` gives the words and the id for a row and a column."""
        if not first.size:
            return
        if scale is None:
            scale = max(largest(first), largest(second))
        allowed = self.tolerance.absolute + self.tolerance.relative * scale
        same = (first == second) | (np.isnan(first) & np.isnan(second))
        with np.errstate(all="ignore"):
            gaps = np.where(same, 0.0, np.abs(first - second))
        gaps[np.isnan(gaps)] = np.inf
        self.count += first.size
        self.not_finite += int((same & ~np.isfinite(first)).sum())
        at = divmod(first_largest(gaps), first.shape[1])
        worst = Deviation(
            *place(*at), float(first[at]), float(second[at]), float(gaps[at]), allowed
        )
        wrong = (gaps > allowed) | np.isinf(gaps)
        if beyond := int(wrong.sum()):
            (digits, own), (other_digits, other) = map(rounding_errors, (first, second))
            if (
                scale
                and np.isfinite(worst.difference)
                and (gaps <= _SLACK * (own + other))[wrong].all()
            ):
                needed = (worst.difference - self.tolerance.absolute) / scale
                self.rounded.append((min(digits, other_digits), needed))
            more = f", and {beyond - 1} more of {first.size} numbers" if beyond > 1 else ""
            self.differences.append(f"{worst}{more}")
        if self.worst is None or worst.rank > self.worst.rank:
            self.worst = worst


def largest(values: Floats) -> float:
    """The largest finite magnitude."""
    return float(np.abs(values[np.isfinite(values)]).max(initial=0.0))


def _repeats(ids: Ints) -> Ints:
    """Per id, how often it has come before."""
    order = np.argsort(ids, kind="stable")
    before = np.empty_like(order)
    before[order] = np.arange(len(ids)) - np.searchsorted(ids[order], ids[order])
    return before
