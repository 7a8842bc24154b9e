"""The English and Spanish words by which problem types name their conditions and fields."""

import re
import unicodedata
from collections.abc import Mapping

# Each pattern is matched at the start of a word. The first that matches decides.
ROLES = {
    "spring": r"spring|resorte|muelle|elastic|stiff|rigide|winkler|balasto|k[xy]$",
    "load": r"load|carga|force|fuerza|pre+a?ss?ur|presi|traction|traccion|empuje|flu[xj]"
    r"|[fpq][xynt]$",
    "support": r"constr|restr|support|apoy|fix|fij|empotr|clamp|displ|despl|prescr|coacc|vincul"
    r"|ligadur|movim|temperat|[ud][xy]$",
}
AXES = {
    "outside": r"z$|[a-z]z$|rot|giro|theta|moment|m[xy]$",
    "angle": r"angle|angulo|inclina",
    "normal": r"normal|n$|[fpq]n$",
    "tangential": r"tangen|shear|cortante|t$|[fpq]t$",
    "x": r"x$|[a-z]x$|horiz|u$",
    "y": r"y$|[a-z]y$|vertic|v$",
}
PROPERTIES = {
    "other": r"shear|cortante|rigide|transvers|dilata|expans|yield|fluencia|bulk",
    "poisson": r"pois|nu$|ni$",
    "young": r"young|elastic|modul|eyou|e$",
    "thickness": r"thick|espesor|grosor|ancho|width|t$",
    "weight": r"weight|peso|dens|gamm|rho$",
}
CONDUCTION = {
    "yy": r"ky+$",
    "xx": r"kx+$|k$|conduct|permeab",
    "source": r"q$|source|fuente|heat$|generac",
}
ANALYSES = {
    "plane_strain": r"strain|deform",
    "plane_stress": r"stress|tensi|esfuerz",
}
SELF_WEIGHT = r"weight|peso|gravit|graved|mass$"
LOCAL = r"local|normal"
TITLE = r"title|titulo"


def words(name: str) -> list[str]:
    """``PresiónNormal_X`` gives presion, normal and x, without accents."""
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    return [word.lower() for word in re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+", plain)]


def mentions(name: str, pattern: str) -> bool:
    return any(re.match(pattern, word) for word in words(name))


def classify(name: str, patterns: Mapping[str, str]) -> str | None:
    """Brackets are left out, since they mostly hold a unit."""
    bare = re.sub(r"[(\[].*", "", name)
    found = (key for key, pattern in patterns.items() if mentions(bare, pattern))
    return next(found, None)
