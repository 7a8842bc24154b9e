"""The problem file's ``[material]``, or its several ``[materials.NAME]``."""

from dataclasses import replace

from gidcompat.formats.problem.toml_entry import Entry
from gidcompat.formats.text.did_you_mean import suggestion
from gidcompat.model.analysis_types import AnalysisType
from gidcompat.model.materials import ByAxis, Conductor, Material


class Materials:
    """The materials of a file, numbered from 1 in its order."""

    def __init__(self, root: Entry, analysis: AnalysisType) -> None:
        if root["material"] and root["materials"]:
            raise root["materials"].error("cannot stand beside [material]: name them all")
        entries = root["materials"].table() or {"material": root["material"]}
        if not all(entries.values()):
            raise root["material"].error("is missing: add a [material] table")
        self._names = list(entries)
        self.all = tuple(
            _material(entry, number, analysis) for number, entry in enumerate(entries.values(), 1)
        )

    def index(self, entry: Entry) -> int:
        """The material that a region names. It need not, where there is only one."""
        if not entry and len(self.all) == 1:
            return 0
        if not entry:
            raise entry.error(f"is missing{suggestion('', self._names)}")
        if (name := entry.text()) not in self._names:
            raise entry.error(
                f"names {name!r}, which is not defined{suggestion(name, self._names)}"
            )
        return self._names.index(name)


def _material(entry: Entry, number: int, analysis: AnalysisType) -> Material | Conductor:
    material = _elastic(entry, number) if analysis.is_elastic else _conductor(entry, number)
    if fault := material.fault(analysis.name):
        raise entry.error(fault)
    return replace(material, name=str(entry.keys[1])) if entry.keys[1:] else material


def _elastic(entry: Entry, number: int) -> Material:
    entry.allow("young", "poisson", "shear_modulus", "angle", "thickness", "weight", "expansion")
    if entry["angle"] and not isinstance(entry["young"].value, list):
        raise entry["angle"].error("turns an orthotropic material, which needs young = [E1, E2]")
    return Material(
        _by_axis(entry["young"]),
        _by_axis(entry["poisson"]),
        entry["thickness"].number(1),
        entry["weight"].number(0),
        number,
        expansion=_by_axis(entry["expansion"]) if entry["expansion"] else 0.0,
        shear_modulus=entry["shear_modulus"].field(0),
        angle=entry["angle"].field(0),
    )


def _by_axis(entry: Entry) -> ByAxis:
    if not isinstance(entry.value, list):
        return entry.field()
    return tuple(item.field() for item in entry.items("one value, or a list of 2 or 3", 2, 3))


def _conductor(entry: Entry, number: int) -> Conductor:
    entry.allow("conductivity")
    given = entry["conductivity"]
    if not isinstance(given.value, list):
        return Conductor(given.field(), given.field(), id=number)
    what = "k, or [kxx, kyy], or [kxx, kyy, kxy]"
    xx, yy, *xy = (item.field() for item in given.items(what, 2, 3))
    return Conductor(xx, yy, xy[0] if xy else 0.0, number)
