"""Choose the format to write, and make the content of its files."""

from pathlib import Path
from typing import get_args

from gidcompat.formats.convert.as_mesh_or_results import Data
from gidcompat.formats.convert.losses import lost
from gidcompat.formats.format_spec import load_function
from gidcompat.formats.known_formats import FORMATS, writers
from gidcompat.formats.text.atomic_write import Files
from gidcompat.model.errors import FormatError, warn


def output_files(path: Path, data: Data, format: str | None = None) -> Files:
    """What to write for ``data``, with a warning of whatever the format cannot hold."""
    if not isinstance(data, get_args(Data)):
        raise FormatError(f"a {type(data).__name__} cannot be written", path)
    writer = writers()[output_format(path, data, format)]
    try:
        files: Files = load_function(writer.function)(path, data)
    except FormatError as error:
        error.path = error.path or path
        raise
    if missing := lost(data, writer.keeps):
        warn(f"{writer.subject} cannot hold {'; nor '.join(missing)}", path)
    return files


def output_format(path: Path, data: Data, format: str | None = None) -> str:
    """The format asked for, or else the one whose ending matches most of the name."""
    known = writers()
    if format is not None:
        if format not in known:
            raise FormatError(
                f"there is no format {format!r}; choose from {', '.join(known)}", path
            )
        return format
    file_name = path.name.lower().removesuffix(".gz")
    classes = [each.__name__ for each in type(data).__mro__]
    matches = [
        (len(ending), bool(writer.only_for), name)
        for name, writer in known.items()
        for ending in (*FORMATS[name].endings, *writer.more_endings)
        if file_name.endswith(ending) and writer.only_for in ("", *classes)
    ]
    if matches:
        return max(matches)[-1]
    *usual, last = (ending for name in known for ending in FORMATS[name].endings[:1])
    raise FormatError(f"the name implies no format; end it in {', '.join(usual)} or {last}", path)
