"""Regression checks for pytest: what ``gidcompat diff`` does, as an assertion."""

from os import PathLike

from gidcompat.compare.compare_data import compare
from gidcompat.compare.tolerance import Tolerance
from gidcompat.formats.convert.coerce import Data
from gidcompat.model.errors import StrPath
from gidcompat.project.open_file import open_file

__all__ = ["assert_results_close"]


def assert_results_close(
    actual: StrPath | Data,
    expected: StrPath | Data,
    rtol: float = Tolerance.relative,
    atol: float = Tolerance.absolute,
) -> None:
    """Raise AssertionError, naming the worst place, unless two results or two meshes agree.

    Each is a path, or what ``gidcompat.read`` or ``gidcompat.solve`` returns. A value agrees if
    it is within ``atol + rtol * largest``, where ``largest`` is the largest value of its result
    at that step. A result, step or id that only one side has is a difference; NaN agrees only
    with NaN. If neither side has any values, GidCompatError is raised.
    """
    __tracebackhide__ = True
    (first, first_name), (second, second_name) = (
        _side(actual, "actual"),
        _side(expected, "expected"),
    )
    found = compare(first, second, Tolerance(rtol, atol), (first_name, second_name))
    if not found.equal:
        raise AssertionError(str(found))


def _side(given: StrPath | Data, role: str) -> tuple[Data, str]:
    if isinstance(given, str | PathLike):
        return open_file(given).data, str(given)
    return given, f"the {role} data"
