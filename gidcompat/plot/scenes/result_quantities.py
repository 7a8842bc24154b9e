"""A result's drawable fields: its components, magnitude, von Mises and principal values."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np

from gidcompat.model.arrays import Floats
from gidcompat.model.curves.curve_shapes import Point
from gidcompat.model.results.polar_components import polar_tensors, polar_vectors
from gidcompat.model.results.solution import extreme_principals, principal, von_mises
from gidcompat.plot.drawing.colour_scales import ScaleRule, by_range
from gidcompat.plot.drawing.labels import capitalised, format_number
from gidcompat.plot.scenes.flat_mesh import usable
from gidcompat.plot.scenes.sample_points import Layer

_NOISE = 1e-10  # of a quantity's largest component: less is rounding error, and is drawn as 0
# Names that solvers use, in English, Spanish and Portuguese. Principal stresses are not a tensor.
_DISPLACEMENT = re.compile(r"(?i)(?:.*[^a-z])?(?:disp(?![a-z]{2})|d[ie]spl|deslocam|mode)")
_STRESS = re.compile(r"(?i)(?!.*princ)(?:.*[^a-z])?(?:stress|tension|tensión|sigma)")
_DERIVED_TITLES = {
    "von-mises": "von Mises",
    "principal-1": "greater principal",
    "principal-2": "lesser principal",
}
_POLAR_VECTOR, _POLAR_TENSOR = ("r", "t"), ("rr", "tt", "rt")
POLAR_WORDS = {"r": "radial", "t": "hoop", "rr": "radial", "tt": "hoop"}


@dataclass(frozen=True, eq=False)
class Quantity:
    """A named result. Its values are not worked out until they are drawn."""

    name: str
    components: tuple[str, ...]  # what the columns mean
    read: Callable[[], Sequence[Layer]]
    on_nodes: bool = True
    labels: tuple[str, ...] = ()  # the file's own names for the columns
    unit: str = ""
    remark: str = ""
    rule: ScaleRule = by_range
    title: str = ""  # empty for a result from a file
    centre: Point | None = None  # with one, it has radial and hoop parts
    is_revolved: bool = False  # zz is then a hoop stress, and counts among the principal ones

    @cached_property
    def layers(self) -> Sequence[Layer]:
        return self.read()

    @property
    def has_values(self) -> bool:
        return any(usable(layer.values).all(axis=2).any() for layer in self.layers)

    @property
    def is_vector(self) -> bool:
        return self.components[:2] == ("x", "y")

    @property
    def is_tensor(self) -> bool:
        return self.components[:2] == ("xx", "yy")

    @property
    def role(self) -> str | None:
        """``displacement`` or ``stress``, whatever its solver calls it."""
        if self.is_vector and self.on_nodes and _DISPLACEMENT.match(self.name):
            return "displacement"
        return "stress" if self.is_tensor and _STRESS.match(self.name) else None

    @property
    def polar_parts(self) -> tuple[str, ...]:
        if self.centre is None:
            return ()
        return _POLAR_VECTOR if self.is_vector else _POLAR_TENSOR if self.is_tensor else ()

    @property
    def parts(self) -> tuple[str, ...]:
        """What may follow the colon in ``name:part``. The first is the default."""
        if self.is_vector:
            # Any nodal vector in a file may be a mode shape.
            moves = self.role == "displacement" or (self.on_nodes and not self.title)
            return (
                "magnitude",
                *self.components,
                *self.polar_parts,
                "arrows",
                *["deformed"] * moves,
            )
        if not self.is_tensor:
            return self.components
        rest = ("principal-1", "principal-2", *self.polar_parts, "directions")
        if self.role == "stress":
            return ("von-mises", *self.components, *rest)
        return (*self.components, "von-mises", *rest)

    def columns(self, values: Floats, *names: str) -> Floats:
        """The named components of ``values``; 0 for one that the quantity lacks."""
        values = np.where(usable(values), values, np.nan)
        own = dict(zip(self.components, values.T, strict=True))
        return np.column_stack([own.get(name, np.zeros(len(values))) for name in names])


@dataclass(frozen=True, eq=False)
class PlotField:
    """One part of one quantity."""

    quantity: Quantity
    part: str

    @property
    def name(self) -> str:
        alone = len(self.quantity.parts) == 1
        return self.quantity.name if alone else f"{self.quantity.name}:{self.part}"

    @property
    def label(self) -> str | None:
        """The file's own name for the component."""
        return dict(zip(self.quantity.components, self.quantity.labels, strict=False)).get(
            self.part
        )

    @property
    def is_polar(self) -> bool:
        return self.part in self.quantity.polar_parts

    @property
    def title(self) -> str:
        """A name from a file keeps its spelling."""
        name = self.quantity.title or self.quantity.name
        if self.part in ("value", "arrows"):
            return name
        if self.quantity.title and self.part in _DERIVED_TITLES:
            return capitalised(f"{_DERIVED_TITLES[self.part]} {self.quantity.name}")
        if self.is_polar:
            return f"{name}, {POLAR_WORDS.get(self.part, 'shear')} ({self.part})"
        words = _DERIVED_TITLES | {
            "directions": "principal directions",
            "deformed": "deformed shape",
        }
        return f"{name}, {words.get(self.part) or self.label or self.part}"

    @property
    def legend(self) -> str:
        """The title, with the unit."""
        return f"{self.title} [{self.quantity.unit}]" if self.quantity.unit else self.title

    @property
    def is_norm(self) -> bool:
        """Whether it is a norm of a vector or tensor, and so never negative."""
        return self.part in ("magnitude", "modulus", "von-mises")

    @property
    def signed(self) -> bool:
        """Whether its sign matters, so that it gets the diverging colours even if one-signed."""
        directed = self.quantity.is_vector or self.quantity.is_tensor
        return directed and not self.is_norm

    @property
    def remarks(self) -> list[str]:
        if self.is_polar and self.quantity.centre:
            may_be_strain = self.quantity.is_tensor and not self.quantity.role
            return [
                self.quantity.remark,
                f"About {format_number(self.quantity.centre, 12)}.",
                "xy is taken as a tensor's: half of an engineering shear strain." * may_be_strain,
            ]
        no_zz = self.part == "von-mises" and "zz" not in self.quantity.components
        return [self.quantity.remark, "The file gives no zz, so it is taken as 0." * no_zz]

    def values(self, table: Floats, points: Floats | None = None) -> Floats:
        """One for each row of the quantity's ``table``; NaN where there is none.

        A polar part needs the rows' ``points``, in the body at rest.
        """
        if self.is_polar:
            assert points is not None
            values = _polar(self.quantity, table, points)[self.part]
        elif derive := _DERIVED.get(self.part):
            values = derive(self.quantity, table)
        else:
            values = self.quantity.columns(table, self.part)
        noise = _NOISE * np.abs(table[usable(table)]).max(initial=0)
        return np.where(self.signed & (np.abs(values) < noise), 0.0, values).ravel()


def _polar(quantity: Quantity, table: Floats, points: Floats) -> dict[str, Floats]:
    offsets = points - np.array(quantity.centre)
    if quantity.is_vector:
        turned = polar_vectors(quantity.columns(table, "x", "y"), offsets)
    else:
        turned = polar_tensors(quantity.columns(table, "xx", "yy", "xy"), offsets)
    return dict(zip(quantity.polar_parts, turned.T, strict=True))


def _magnitude(quantity: Quantity, table: Floats) -> Floats:
    return np.asarray(np.linalg.norm(quantity.columns(table, "x", "y", "z"), axis=1))


def _von_mises(quantity: Quantity, table: Floats) -> Floats:
    across = (quantity.columns(table, "yz", "xz") ** 2).sum(axis=1)
    within = von_mises(quantity.columns(table, "xx", "yy", "xy", "zz"))
    return np.asarray(np.sqrt(within**2 + 3 * across))


def principals(quantity: Quantity, table: Floats) -> tuple[Floats, Floats, Floats]:
    """The greater and the lesser value in the plane, and the angle of the greater."""
    return principal(quantity.columns(table, "xx", "yy", "xy"))


def _extreme_principals(quantity: Quantity, table: Floats) -> tuple[Floats, Floats]:
    return extreme_principals(quantity.columns(table, "xx", "yy", "xy", "zz"), quantity.is_revolved)


_Derivation: TypeAlias = Callable[[Quantity, Floats], Floats]
_DERIVED: Mapping[str, _Derivation] = {
    "magnitude": _magnitude,
    "von-mises": _von_mises,
    "principal-1": lambda quantity, table: _extreme_principals(quantity, table)[0],
    "principal-2": lambda quantity, table: _extreme_principals(quantity, table)[1],
}
