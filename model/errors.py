"""The errors and the warning that gidcompat raises."""

import warnings
from os import PathLike
from typing import TypeAlias

StrPath: TypeAlias = str | PathLike[str]


def _located(cause: str, path: StrPath | None, line: int | None) -> str:
    if path is None:
        return cause
    return f"{path}: {cause}" if line is None else f"{path}:{line}: {cause}"


class GidCompatError(Exception):
    """Base of every error raised on purpose. It prints as ``file:line: cause``.

    Attributes
    ----------
    cause : str
        What is wrong.
    path : path or None
        The file at fault.
    line : int or None
        Counted from 1.

    Examples
    --------
    >>> from gidcompat import GidCompatError
    >>> print(GidCompatError("node 99 is not defined", "beam.cal", 57))
    beam.cal:57: node 99 is not defined
    """

    def __init__(self, cause: str, path: StrPath | None = None, line: int | None = None) -> None:
        super().__init__(cause, path, line)
        self.cause = cause
        self.path = path
        self.line = line

    def __str__(self) -> str:
        return _located(self.cause, self.path, self.line)


class FormatError(GidCompatError):
    """A file cannot be read, or data cannot be written in the format asked for.

    Examples
    --------
    >>> from gidcompat import FormatError, read
    >>> try:
    ...     read("absent.cal")
    ... except FormatError as error:
    ...     print(error.path)
    absent.cal
    """


class ModelError(GidCompatError):
    """A model cannot be solved or meshed as it stands.

    Examples
    --------
    >>> from gidcompat import Material, Mesh, Model, ModelError, solve
    >>> mesh = Mesh.from_arrays([(0, 0), (1, 0), (0, 1)], [(0, 1, 2)])
    >>> try:
    ...     solve(Model(mesh, (Material(210e9, 0.3),)))
    ... except ModelError as error:
    ...     print(error)
    the model can move freely: it can slide in x and y, and rotate; add supports or springs
    """


class GidCompatWarning(UserWarning):
    """The work went on, but something was odd or could not be kept.

    Examples
    --------
    To make a script stop at any such warning:

    >>> import warnings
    >>> from gidcompat import GidCompatWarning
    >>> warnings.simplefilter("error", GidCompatWarning)
    """


def warn(cause: str, path: StrPath | None = None, line: int | None = None) -> None:
    """Issue a :class:`GidCompatWarning` that reads like an error."""
    warnings.warn(_located(cause, path, line), GidCompatWarning, stacklevel=2)
