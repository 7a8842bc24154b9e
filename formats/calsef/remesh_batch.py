"""The batch file with which GiD remeshes a project from a background mesh."""

from pathlib import Path
from typing import Literal, TypeAlias

from gidcompat.model.errors import FormatError, StrPath

Spelling: TypeAlias = Literal["old", "new"]

_ESCAPES: dict[Spelling, str] = {"old": "escape escape escape", "new": "Mescape"}
# Later versions also ask whose meshing parameters to use.
_AFTER_SIZE: dict[Spelling, str] = {"old": "", "new": " MeshingParametersFrom=Preferences"}
# AMG v1.0's answer to "size of elements?": so large that the background mesh alone decides.
_GENERAL_SIZE = 1000.0


def batch_text(background_path: StrPath, size: float, spelling: Spelling, calculate: bool) -> str:
    """AMG v1.0's commands. ``size`` is the largest desired size; ``calculate`` runs the solver."""
    commands = [
        ["Meshing reset", "Yes"],
        ["Meshing AssignSizes BackgMesh", _file_name(background_path)],
        ["Meshing Generate", "Yes", f"{max(size, _GENERAL_SIZE):g}{_AFTER_SIZE[spelling]}"],
        ["Meshing MeshView"],
    ]
    if calculate:
        commands.append(["Utilities Calculate"])
    return "".join(f"{_ESCAPES[spelling]} " + "\n".join(lines) + "\n" for lines in commands)


def _file_name(path: StrPath) -> str:
    """The path as one word that holds in whichever folder GiD starts."""
    name = Path(path).absolute().as_posix()
    if '"' in name or not name.isprintable():
        raise FormatError("a GiD batch file cannot name a path with a quote or a line break", path)
    return f'"{name}"' if " " in name else name
