"""Find a project's files from what the user typed. Extensions suggest; content decides."""

import warnings
from collections.abc import Iterable
from pathlib import Path

from gidcompat.formats.detection import detect
from gidcompat.formats.format_spec import Role
from gidcompat.formats.gid.companion_files import existing
from gidcompat.formats.gid.project.find_drawing import find_drawing, is_project_drawing
from gidcompat.formats.known_formats import FORMATS, endings_of, names_of
from gidcompat.formats.text.decoding import read_head
from gidcompat.model.errors import FormatError, GidCompatError, StrPath

MODEL_FORMATS = names_of(Role.MODEL)
_RESULT_FORMATS = names_of(Role.RESULTS)
_MODEL_ENDINGS = endings_of(Role.MODEL)
_SPARE_ENDINGS = endings_of(Role.MODEL, spare=True)
_DECK_ENDINGS = FORMATS["deck"].endings


def find_model(given: StrPath) -> Path:
    """The model file of a file, a folder, or a path without its extension."""
    path = Path(given)
    if path.is_file():
        return path
    if path.name not in ("", "..") and (found := existing(path) or _by_stem(path)):
        return found
    for folder in (Path(f"{path}.gid"), Path(f"{path}.GID"), path):
        if folder.is_dir():
            return _in_folder(folder)
    endings = ", ".join(_MODEL_ENDINGS)
    hint = "" if path.suffix else f", with or without {endings} or .gid"
    raise GidCompatError(f"no such file or folder{hint}", path)


def project_name(path: Path) -> str:
    """``beam.v2`` of ``beam.v2.cal`` and of ``beam.v2.cal.gz``."""
    return Path(path.stem).stem if path.suffix.lower() == ".gz" else path.stem


def find_results(folder: Path, name: str) -> Path | None:
    """The latest of GiD's results files; failing that, whatever else holds results."""
    stem = folder / name
    if found := _holding(_files(stem, endings_of(Role.RESULTS)), _RESULT_FORMATS, unknown=True):
        return max(sorted(found), key=lambda path: path.stat().st_mtime)
    endings = (*FORMATS["listing"].spare_endings, *_DECK_ENDINGS)
    found = _holding(_files(stem, endings), (*_RESULT_FORMATS, "listing"))
    return next(iter(found), None)


def find_decks(stem: Path) -> list[Path]:
    """Every deck of this name."""
    return _holding(_files(stem, (*_DECK_ENDINGS, *_SPARE_ENDINGS)), ["deck"])


def has_own_results(stem: Path) -> bool:
    """Whether gidcompat wrote the results of this name. Calsef's begin with a comment."""
    if format_of(Path(f"{stem}.res")) != "listing":
        return False
    results = existing(Path(f"{stem}.flavia.res"))
    return not results or bool(format_of(results) and read_head(results).content.startswith("GiD"))


def format_in_project(path: Path) -> str:
    """As ``detect``, but a project's damaged ``.geo`` goes to its reader, which names the fault."""
    is_drawing = path.suffix.lower() == ".geo" and is_project_drawing(path)
    return "gid-project" if is_drawing else detect(path)


def format_of(path: Path) -> str | None:
    """None for a file that is absent, or of no known format."""
    try:
        return detect(path)
    except FormatError:
        return None


def _files(stem: Path, endings: Iterable[str]) -> list[Path]:
    names = ((f"{stem}{ending}", f"{stem}{ending}.gz") for ending in endings)
    found = (existing(Path(plain)) or existing(Path(packed)) for plain, packed in names)
    return list(filter(None, found))


def _holding(paths: Iterable[Path], formats: Iterable[str], unknown: bool = False) -> list[Path]:
    """The files of these formats. An ``unknown`` one is kept, for its reader to say why."""
    return [path for path in paths if format_of(path) in (*formats, *[None] * unknown)]


def _by_stem(stem: Path, deck_first: bool = False) -> Path | None:
    found = _holding(_files(stem, _MODEL_ENDINGS), MODEL_FORMATS, unknown=True)
    if deck_first and found and found[0].suffix.lower() in _DECK_ENDINGS:
        return found[0]
    spare = (_holding(_files(stem, [ending]), MODEL_FORMATS) for ending in _SPARE_ENDINGS)
    return _only(found or next(filter(None, spare), []), stem)


def _in_folder(folder: Path) -> Path:
    """Its deck or problem file; or else its GiD project, which comes before a listing of it."""
    found = _model_file(folder)
    if not found or _is_by_product(found):
        found = find_drawing(folder) or found
    if not found:
        cause = "this folder holds no deck or problem file, and no GiD project"
        if conditions := min(folder.glob("*.[lL][iI][nN]"), default=None):
            cause += f": {conditions.name} is there, but not its geometry, {conditions.stem}.geo"
        raise GidCompatError(cause, folder)
    return found


def _is_by_product(path: Path) -> bool:
    """A listing; or the ``.dat`` of some problem type, which only looks like a format of ours."""
    if path.suffix.lower() not in _SPARE_ENDINGS or (format := format_of(path)) == "deck":
        return False
    if not format or format == "listing":
        return True
    try:
        with warnings.catch_warnings(action="ignore"):
            FORMATS[format].read(path)
    except FormatError:
        return True
    return False


def _model_file(folder: Path) -> Path | None:
    """The model named as the folder is; or the only one, as after the folder was renamed."""
    name = folder.resolve().name
    is_gid = name.lower().endswith(".gid")
    if name and (found := _by_stem(folder / (Path(name).stem if is_gid else name), is_gid)):
        return found
    for endings in (_MODEL_ENDINGS, _SPARE_ENDINGS):
        paths = sorted(path for path in folder.iterdir() if path.suffix.lower() in endings)
        if found := _only(_holding(paths, MODEL_FORMATS), folder):
            return found
    return None


def _only(paths: list[Path], asked: Path) -> Path | None:
    if len(paths) > 1:
        names = ", ".join(path.name for path in paths)
        raise GidCompatError(f"this could mean any of {names}; name one", asked)
    return paths[0] if paths else None
