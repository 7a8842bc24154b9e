"""OpenCASCADE's boolean operations on plane surfaces, and the tags that Gmsh gives after them."""

from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from gidcompat.formats.drawing.sketch import Label
from gidcompat.formats.gmsh.geo_kernel.curve_order import ordered_surface
from gidcompat.formats.gmsh.geo_kernel.entities import (
    LOOP,
    Entities,
    Entity,
    GeoCurve,
    GeoSurface,
    with_parts,
)
from gidcompat.formats.gmsh.geo_kernel.overlay import Overlay
from gidcompat.formats.gmsh.physical_groups import SURFACE
from gidcompat.model.arrays import Bools, Ints
from gidcompat.model.errors import FormatError
from gidcompat.model.geometry import VOID

OPERATIONS = ("BooleanDifference", "BooleanUnion", "BooleanIntersection", "BooleanFragments")
_STEPS_PER_OPERATION, _STEPS_PER_CURVE = 1000, 100


class Operands(NamedTuple):
    entities: list[Entity]
    deleted: bool


def apply(
    entities: Entities, word: str, objects: Operands, tools: Operands, tag: int | None = None
) -> tuple[list[Any], bool]:
    """The entities that result, and whether Gmsh is known to list them in this order."""
    operands = list(dict.fromkeys(objects.entities + tools.entities))
    deleted = [each for side in (objects, tools) if side.deleted for each in side.entities]
    if word != "BooleanFragments" and any(each.dimension != SURFACE for each in operands):
        raise FormatError(f"{word} is read only for surfaces; mesh the file in Gmsh instead")
    if not (curves := sum(isinstance(each, GeoCurve) for each in with_parts(operands))):
        return operands, False
    entities.spend(_STEPS_PER_OPERATION + _STEPS_PER_CURVE * curves)
    overlay = Overlay(operands)
    entities.spend(_STEPS_PER_CURVE * max(len(overlay.curves) - curves, 0))
    images = _images(word, overlay, operands, objects.entities, tools.entities)
    results = list(dict.fromkeys(image for own in images.values() for image in own))
    if not results:
        raise FormatError(f"this {word} leaves nothing")
    entities.lose_count(LOOP)
    untouched = _untouched(images, word)
    if tag is None:
        _keep_tags(entities, images, deleted, untouched)
    elif len(results) == 1:
        entities.remove(deleted, recursive=True)
        if results[0] not in entities.tag_of:
            entities.add(results[0], tag)
    else:
        raise FormatError(f"this {word} gives {len(results)} entities, which cannot share one tag")
    # The patterns that are known to hold: see curve_order.
    one_to_one = word == "BooleanFragments" and all(len(own) == 1 for own in images.values())
    known = (
        (overlay.cuts_nothing or len(operands) == 2 or one_to_one)
        and not overlay.has_nested_curves
        and word != "BooleanUnion"
        and (len(results) == 1 or word == "BooleanFragments")
        and all(each.dimension == SURFACE for each in operands)
    )
    if not known:
        apart = [each for each in untouched if each.dimension == SURFACE and "Fragments" in word]
        for each in set(with_parts(results)) - {*results, *with_parts(apart)}:
            entities.forget(each)
    shared = set(results).intersection(*images.values())
    are_rings = known and overlay.cuts_nothing and bool(shared) and set(operands) <= set(deleted)
    in_order = _number(entities, results, known, are_rings)
    unlisted = set(operands) - untouched - set(deleted)
    return [result for result in results if result not in unlisted], in_order


def _kinds(word: str, in_objects: Bools, in_tools: Bools) -> Ints:
    """For each face, a number that is the same for faces that merge, or VOID."""
    objects, tools = in_objects.any(axis=0), in_tools.any(axis=0)
    if word == "BooleanFragments":
        return np.where(objects | tools, np.arange(objects.size), VOID)
    if word == "BooleanUnion":
        return np.where(objects | tools, 0, VOID)
    kinds = np.unique(np.vstack([in_objects, in_tools]), axis=1, return_inverse=True)[1].ravel()
    return np.where(objects & (tools == (word == "BooleanIntersection")), kinds, VOID)


def _images(
    word: str,
    overlay: Overlay,
    operands: Sequence[Entity],
    objects: Sequence[Entity],
    tools: Sequence[Entity],
) -> dict[Entity, list[Any]]:
    """What each operand has become."""
    covers = {each: overlay.covered_by(each) for each in operands if isinstance(each, GeoSurface)}
    in_objects, in_tools = (
        np.array([covers[s] for s in side if s in covers], bool).reshape(-1, len(overlay.faces))
        for side in (objects, tools)
    )
    pieces = overlay.pieces(_kinds(word, in_objects, in_tools))
    images: dict[Entity, list[Any]] = {each: [] for each in operands}
    innermost = {}
    for piece in np.unique(pieces[pieces != VOID]).tolist():
        inside = pieces == piece
        origins = [surface for surface, covered in covers.items() if covered[inside].any()]
        loops, inner = overlay.outline(inside), overlay.within(inside, operands)
        curves = {run.curve for loop in loops for run in loop}
        same = [each for each in origins if set(each.parts) == curves and not inner]
        label = origins[0].label
        if len(origins) > 1 or not (covers[origins[0]] == inside).all():
            name = label.name.removeprefix("part of ")
            label = Label(f"part of {name}", label.path, label.line)
        image = same[0] if same else ordered_surface(origins, loops, overlay, label)
        image.embedded += inner
        innermost[image] = operands.index(min(origins, key=lambda each: covers[each].sum()))
        for origin in origins:
            images[origin].append(image)
    for operand, own in images.items():
        if isinstance(operand, GeoSurface):
            # Its own piece comes before those that it shares with other operands.
            own.sort(key=innermost.__getitem__)
            if len(own) == 1 and own[0] is not operand:
                own[0].embedded += operand.embedded
        elif isinstance(operand, GeoCurve):
            own += [run.curve for run in overlay.runs_of[operand]]
        else:
            own.append(overlay.point_of[operand])
    return images


def _untouched(images: dict[Entity, list[Any]], word: str) -> set[Entity]:
    """The operands that are as they were. Among fragments, a piece of another is not."""
    origins = Counter(image for own in images.values() for image in own)
    same = (operand for operand, own in images.items() if own == [operand])
    return {operand for operand in same if origins[operand] == 1 or word != "BooleanFragments"}


def _keep_tags(
    entities: Entities,
    images: dict[Entity, list[Any]],
    deleted: list[Entity],
    untouched: set[Entity],
) -> None:
    """An operand that is deleted, and has become one entity, hands its tag to it."""
    tags = {operand: entities.tag_of[operand] for operand in images}
    preserved = set()
    for operand, own in images.items():
        if operand in untouched:
            preserved.add(operand)
        elif operand in deleted:
            entities.remove([operand], recursive=True, sparing=preserved)
            if len(own) == 1 and own[0] not in entities.tag_of and operand not in entities.tag_of:
                entities.add(own[0], tags[operand])
                preserved.add(own[0])


def _number(entities: Entities, results: list[Any], known: bool, are_rings: bool) -> bool:
    """Give tags to all that is new. From the first whose place is in doubt, they are unknown."""
    new = [each for each in results if each not in entities.tag_of]
    for result in new:
        entities.add(result, known=len(new) == 1 or are_rings)
    listed = known = known and len(new) <= 1
    for result in results:
        for place, part in enumerate(result.parts):
            if any(each not in entities.tag_of for each in with_parts([part])):
                known = known and place < result.curves_in_order
                entities.add_with_parts([part], known)
    inner = [each for result in results for each in getattr(result, "embedded", ())]
    entities.add_with_parts(inner, known=False)
    return listed
