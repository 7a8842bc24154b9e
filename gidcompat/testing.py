"""Regression checks for pytest: what ``gidcompat diff`` does, as an assertion."""

from os import PathLike

from gidcompat.compare.compare_data import compare
from gidcompat.compare.tolerance import Tolerance
from gidcompat.formats.convert.as_mesh_or_results import Data
from gidcompat.model.errors import StrPath
from gidcompat.project.open_file import open_file

__all__ = ["assert_results_close"]


def assert_results_close(
    actual: StrPath | Data,
    expected: StrPath | Data,
    rtol: float = Tolerance.relative,
    atol: float = Tolerance.absolute,
) -> None:
    """Assert that two results, or two meshes, agree.

    A value agrees if it is within ``atol + rtol * largest``, where ``largest`` is the largest
    value of its result at that step. A result, step or id that only one side has is a difference;
    NaN agrees only with NaN.

    Parameters
    ----------
    actual, expected : path or data
        A file, or what `gidcompat.read` or `gidcompat.solve` returns.
    rtol : float
        A fraction of the largest value.
    atol : float
        In the results' own units.

    Raises
    ------
    AssertionError
        If they differ. It names the worst place.
    GidCompatError
        If neither side has any values.

    Examples
    --------
    >>> import numpy as np
    >>> from gidcompat import Load, Loading, Material, Mesh, Problem, Selection, Support
    >>> from gidcompat import solve, write
    >>> from gidcompat.testing import assert_results_close
    >>> left, right = Selection(sides=np.array([(0, 3)])), Selection(sides=np.array([(1, 2)]))
    >>> points, sets = [(0, 0), (2, 0), (2, 1), (0, 1)], {"left": left, "right": right}
    >>> bar = Problem(
    ...     Mesh.from_arrays(points, [(0, 1, 2), (0, 2, 3)], sets=sets),
    ...     (Material(young=100, poisson=0),),
    ...     supports=(Support("left", (0, 0)),),
    ...     loadings=(Loading((Load("right", (5, 0)),)),),
    ... )
    >>> paths = write("golden.post.res", solve(bar))
    >>> assert_results_close(solve(bar), "golden.post.res", rtol=1e-9)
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
