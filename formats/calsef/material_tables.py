"""What a row of MATERIALS cannot say: ORTHOTROPY and THERMAL_EXPANSION, read and written."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from gidcompat.formats.calsef.parsed_sections import Sections
from gidcompat.model.materials import Conductor, Material

_ORTHOTROPY, _EXPANSION = "ORTHOTROPY", "THERMAL_EXPANSION"
_LABELS = {_ORTHOTROPY: "E2 G12 ANGLE [E3 NU13 NU23]", _EXPANSION: "ALPHA [ALPHA-2 [ALPHA-3]]"}
_WIDTHS = {_ORTHOTROPY: (4, 7), _EXPANSION: (2, 3, 4)}


def with_material_tables(
    materials: Sequence[Material | Conductor], sections: Sections
) -> tuple[Material | Conductor, ...]:
    """MATERIALS gives an orthotropic material's E1 and nu12. An E3 of 0 is none."""
    found = list(materials)
    for name, widths in _WIDTHS.items():
        if not (rows := sections.rows(name)):
            continue
        table = rows.finite(rows.padded(widths, name), "a value")
        known = np.array([each.id for each in found if isinstance(each, Material)], np.int64)
        places = rows.look_up(known, rows.ids(table[:, 0], "material"), "material")
        for place, row, count in zip(places, table.tolist(), rows.counts, strict=True):
            material = found[place]
            assert isinstance(material, Material)
            if name == _EXPANSION:
                found[place] = replace(
                    material, expansion=(*row[1:count],) if count > 2 else row[1]
                )
            else:
                found[place] = _orthotropic(material, *row[1:])
    return tuple(found)


def material_tables(materials: Sequence[Material | Conductor], ids: Sequence[int]) -> Iterator[str]:
    """For materials whose constants are plain numbers."""
    rows = dict.fromkeys(_LABELS, "")
    for id, material in zip(ids, materials, strict=True):
        if isinstance(material, Material) and material.is_orthotropic:
            _, across, third, _, nu13, nu23, shear, angle, *_ = material.constants
            out_of_plane = (third, nu13, nu23) if isinstance(material.poisson, tuple | list) else ()
            rows[_ORTHOTROPY] += _row(id, (across, shear, angle, *out_of_plane))
        if isinstance(material, Material) and material.expands:
            rows[_EXPANSION] += _row(id, material.expansion)
    return (f"{name}\n$ ID {_LABELS[name]}\n{own}END_{name}\n" for name, own in rows.items() if own)


def _orthotropic(material: Material, *values: float) -> Material:
    (young, _, _, poisson, *_), (across, shear, angle, third, *lateral) = material.constants, values
    return replace(
        material,
        young=(young, across, third) if third else (young, across),
        poisson=(poisson, *lateral) if third else poisson,
        shear_modulus=shear,
        angle=angle,
    )


def _row(id: int, values: object) -> str:
    return f"{id} {' '.join(map(repr, np.array(values, dtype=float, ndmin=1).tolist()))}\n"
