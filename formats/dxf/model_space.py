"""Walk a drawing's model space and its blocks, and sort outlines from annotation."""

import re
from collections import Counter
from collections.abc import Collection, Iterable
from typing import Any, NamedTuple

from ezdxf.lldxf.encoding import decode_dxf_unicode
from ezdxf.math import Matrix44

from gidcompat.formats.drawing.sketch import Label
from gidcompat.formats.dxf.document import blaming_damage, open_document
from gidcompat.formats.dxf.entity_shapes import SHAPES, plane_points
from gidcompat.formats.dxf.figures import Figure
from gidcompat.model.curves.curve_shapes import Point
from gidcompat.model.errors import FormatError, StrPath

MAX_PIECES, MAX_ENTITIES, MAX_NESTING = 10_000, 200_000, 32
_ANNOTATION_LAYER = re.compile(
    r"(?:[a-z]|\d+)?[-_ ]*(?:defpoints|dims?|dimensions?|texts?|notes?|anno(?:tations?|[-_].*)?"
    r"|hatch(?:es|ing)?|title(?:[-_ ]?block)?|construction|cent(?:er|re)[-_ ]?(?:line|mark)s?)",
    re.I,
)
_AXIS_LAYER = re.compile(r"cent(?:er|re)s?|ax[ie]s|cl", re.I)  # annotation only if it is a line
_BROKEN_LINE = re.compile(r"cent(?:er|re)|dash|dot|hidden|phantom|divide|acad_iso", re.I)
_TEXT = ("TEXT", "MTEXT", "ATTDEF")


class _Setting(NamedTuple):
    """What the entities of a block take from its insertion."""

    placement: Matrix44
    layer: str = "0"
    linetype: str = "BYLAYER"
    blocks: tuple[str, ...] = ()


class ModelSpace:
    """What is drawn. The ``wanted`` layers are taken whatever they look like.

    With ``only``, no other layer is.
    """

    def __init__(self, path: StrPath, wanted: Collection[str] = (), only: bool = False) -> None:
        self.figures: list[Figure] = []
        self.points: list[tuple[Point, str, Label]] = []  # on wanted layers, with the layer
        self.texts: list[Point] = []
        self.layers: set[str] = set()  # that hold anything
        self.passed_over: Counter[str] = Counter()
        self._path, self._wanted, self._only = path, wanted, only
        self._drawing, self._lines = open_document(path)
        self._entities = self._pieces = 0
        with blaming_damage(path):
            self._table = {layer.dxf.name.lower(): layer for layer in self._drawing.layers}
            self._walk(self._drawing.modelspace(), _Setting(Matrix44()))
            sheets = (sheet for sheet in self._drawing.layouts if sheet.is_any_paperspace)
            on_paper = sum(each.dxftype() != "VIEWPORT" for sheet in sheets for each in sheet)
        if on_paper and not only:
            self.passed_over["in paper space"] = on_paper

    def _walk(self, entities: Iterable[Any], setting: _Setting) -> None:
        for entity in entities:
            self._count()
            if not entity.is_supported_dxf_attrib("layer"):
                self.passed_over[entity.dxftype()] += 1
                continue
            layer = setting.layer if entity.dxf.layer == "0" else entity.dxf.layer
            record = self._table.get(layer.lower())
            name = decode_dxf_unicode(record.dxf.name if record else layer)
            line = self._lines.get(entity.dxf.handle.upper())
            label = Label(f"{entity.dxftype()} on layer {name!r}", self._path, line)
            linetype = entity.dxf.linetype.upper()
            linetype = setting.linetype if linetype == "BYBLOCK" else linetype
            self.layers.add(name)
            with blaming_damage(self._path, line):
                if entity.dxf.invisible or (name not in self._wanted and _hides(record, entity)):
                    self.passed_over[f"hidden on layer {name!r}"] += not self._only
                elif entity.dxftype() == "INSERT":
                    self._insert(entity, setting._replace(layer=layer, linetype=linetype), label)
                elif name in self._wanted or not self._only:
                    aside = self._why_aside(entity, name, linetype, record)
                    self._take(entity, setting.placement, Figure([], name, label, aside))

    def _insert(self, entity: Any, setting: _Setting, label: Label) -> None:
        name = entity.dxf.name
        if (block := entity.block()) is None:
            raise label.error(f"names the block {name!r}, which is not defined")
        if block.block.is_xref and not len(block):
            raise label.error(f"refers to another drawing, {name!r}: bind it into this one")
        if name in setting.blocks or len(setting.blocks) == MAX_NESTING:
            raise label.error(f"puts the block {name!r} in itself, or {MAX_NESTING} blocks deep")
        self._count(entity.mcount)
        for copy in entity.multi_insert() if entity.mcount > 1 else [entity]:
            placement = copy.matrix44() @ setting.placement
            self._walk(block, setting._replace(placement=placement, blocks=(*setting.blocks, name)))

    def _take(self, entity: Any, placement: Matrix44, figure: Figure) -> None:
        kind = entity.dxftype()
        try:
            if kind in SHAPES:
                shapes = SHAPES[kind](entity, placement)
            elif kind == "POINT" and figure.layer in self._wanted:
                ((x, y),) = plane_points([entity.dxf.location], placement).tolist()
                self.points.append(((x, y), figure.layer, figure.label))
                return
            else:
                if kind in _TEXT:
                    x, y, _ = placement.transform(entity.dxf.insert)
                    self.texts.append((x, y))
                self.passed_over[kind] += not (self._only and kind in _TEXT)
                return
        except FormatError as error:
            if not figure.aside:
                raise figure.label.error(f"cannot be used: {error.cause}") from None
            shapes = []
        self._pieces += 0 if figure.aside else len(shapes)
        if self._pieces > MAX_PIECES:
            cause = f"a drawing may hold {MAX_PIECES:,} lines and arcs at most; choose its layers"
            raise FormatError(cause, self._path)
        if shapes:
            self.figures.append(figure._replace(shapes=shapes))

    def _why_aside(self, entity: Any, layer: str, linetype: str, record: Any) -> str:
        """Why a curve seems to be no outline, if it does."""
        if linetype == "BYLAYER" and layer not in self._wanted and record:
            linetype = record.dxf.linetype
        if self._is_broken(linetype):
            return f"dashed on layer {layer!r}"
        is_axis = entity.dxftype() == "LINE" and _AXIS_LAYER.fullmatch(layer)
        if layer not in self._wanted and (is_axis or _ANNOTATION_LAYER.fullmatch(layer)):
            return f"on layer {layer!r}"
        return ""

    def _is_broken(self, linetype: str) -> bool:
        known = self._drawing.linetypes
        dashes = known.get(linetype).simplified_line_pattern() if linetype in known else ()
        return len(dashes) > 1 or bool(_BROKEN_LINE.search(linetype))

    def _count(self, more: int = 1) -> None:
        self._entities += more
        if self._entities > MAX_ENTITIES:
            cause = f"a drawing may hold {MAX_ENTITIES:,} entities at most, with those in blocks"
            raise FormatError(cause, self._path)


def _hides(layer: Any, entity: Any) -> bool:
    """A layer that is only switched off leaves a block's entities on other layers in sight."""
    return bool(layer and (layer.is_frozen() or (layer.is_off() and entity.dxftype() != "INSERT")))
