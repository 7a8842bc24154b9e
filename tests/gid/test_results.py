"""The results format, feature by feature."""

import numpy as np
import pytest

import gidcompat
from gid_cases import MESH, RESULTS, parsed, plain, saved
from gidcompat import FormatError, GidCompatError, GidCompatWarning
from gidcompat.model.post.post_results import Range

BANNER = "GiD Post Results File 1.0\n"
TWO = (
    "GaussPoints g ElemType Linear\nNodes included\nNumber of Gauss Points: 2\n"
    "Natural Coordinates: Internal\nend gausspionts\n"
)


def block(rows, kind="Scalar OnNodes", lines="", name="a"):
    return f"Result {name} run 1 {kind}\n{lines}Values\n{rows}End Values\n"


def test_everything_in_the_example(tmp_path):
    results = parsed(tmp_path, RESULTS)
    pressure, flux, u, temperature = results
    assert results.steps == [("run 1", 0.5), ("run 1", 2)]
    assert (pressure.name, pressure.unit, pressure.ranges_table) == ("Presión", "Pa", "load")
    assert pressure.values[:, 0].tolist() == [1.5, -2.25, 0.125, 4]
    assert results.ranges_tables == {
        "load": (Range(None, -5, "pull"), Range(-5, 5, "idle"), Range(5, None, "push"))
    }
    assert flux.ids.tolist() == [7, 7, 9, 9]
    assert flux.values.tolist() == [[1, 2], [1.5, 2.5], [0, 0.1], [0.2, 0.3]]
    assert flux.gauss_points.coordinates == ((0.25, 0.25), (0.5, 0.25))
    assert (flux.gauss_points.mesh, flux.component_names) == ("plate", ("qx", "qy"))
    assert (u.unit, u.values.tolist()) == ("m", [[0.1, 0.2], [0.3, 0.4]])
    assert (temperature.unit, temperature.values.tolist()) == ("", [[293], [294]])


@pytest.mark.parametrize(
    ("line", "low", "high"),
    [("-5.0 --1.0", -5, -1), (" 5.0 -10.0", 5, 10), ("-1e-3-1e-2", -1e-3, 1e-2), ("-5", None, 5)],
)
def test_the_dash_of_a_range(tmp_path, line, low, high):
    content = f'{BANNER}ResultRangesTable t\n{line}: "x"\nEnd ResultRangesTable\n'
    assert parsed(tmp_path, content).ranges_tables["t"] == (Range(low, high, "x"),)


@pytest.mark.parametrize(
    "rows",
    [
        "4 1 2 0\n3 4 0\n6 5 6 0\n7 8 9\n",
        "4 1 2 0\n4 3 4 0\n6 5 6 0\n6 7 8 9\n",
        "4\n1 2 0\n3 4 0\n6\n5 6 0\n7 8 9\n",
        "4 1 2 0 3 4 0\n6 5 6 0 7 8 9\n",
    ],
    ids=["id first", "id on each", "id above", "one row"],
)
def test_layouts_of_gauss_rows(tmp_path, rows):
    first, second = parsed(tmp_path, BANNER + TWO + 2 * block(rows, "Vector OnGaussPoints g"))
    for result in (first, second):
        assert result.ids.tolist() == [4, 4, 6, 6]
        assert result.values.tolist() == [[1, 2, 0], [3, 4, 0], [5, 6, 0], [7, 8, 9]]
        assert result.gauss_points.nodes_included


@pytest.mark.parametrize("line", ['"a b", "c"', '"a b" c', "{a b},c,", "'a b' \"c"])
def test_component_names(tmp_path, line):
    (result,) = parsed(tmp_path, block("1 2 3\n", "Vector OnNodes", f"ComponentNames {line}\n"))
    assert result.component_names == ("a b", "c")


def test_ends_that_are_short_or_needless(tmp_path):
    content = block("1 2\n").replace("End Values", "end") + block("1 3\n") + "End Result\n"
    assert [result.values[0, 0] for result in parsed(tmp_path, content)] == [2, 3]


def test_each_step_has_its_own_ids_and_is_checked(tmp_path):
    steps = block("1 5\n2 6\n") * 2 + block("2 7\n1 8\n")
    assert [r.ids.tolist() for r in parsed(tmp_path, steps)] == [[1, 2], [1, 2], [2, 1]]
    with pytest.raises(FormatError, match=":19: node 1 is repeated"):
        parsed(tmp_path, steps + block("1 5\n1 6\n"))


def test_calsefs_file_with_and_without_its_closing_quote(tmp_path, data):
    content = (data / "springs" / "t3.flavia.res").read_text()
    for variant in (content, content.replace('      " "Load', '      "Load')):
        stresses = parsed(tmp_path, variant).find("tensiones_set1")
        assert (stresses.analysis, stresses.labels) == ("Load Analsys", ("xx", "yy", "xy", "zz"))
        assert stresses.values[1].tolist() == [12.5, -7.5, 12.5, 0]


def test_holes_are_nan_and_are_written_back_as_holes(tmp_path):
    results = parsed(tmp_path, block("1 -3.40282e+38\n2 5\n"))
    np.testing.assert_array_equal(results.find("a").values, [[np.nan], [5]])
    (path,) = gidcompat.write(tmp_path / "out.post.res", results)
    assert "1 -3.4028234663852886e+38" in path.read_text()


def test_nurbs_ids_among_scalar_values(tmp_path):
    (result,) = parsed(
        tmp_path, block("3\n.1\nNR\n.3\n.4\n8\n.5\n.6\n.7\n.8\n", "Scalar OnNurbsSurface")
    )
    assert result.ids.tolist() == [3] * 4 + [8] * 4
    assert result.holes[:, 0].tolist() == [False, True] + [False] * 6
    with pytest.warns(GidCompatWarning, match="look like ids"):
        (result,) = parsed(
            tmp_path, block("1\n0\n2\n0\n7\n2\n1\n1\n3\n1\n", "Scalar OnNurbsSurface")
        )
    assert result.values[:, 0].tolist() == [0, 2, 0, 7, 1, 1, 3, 1]


def test_groups_meshes_and_properties_in_a_results_file(tmp_path):
    own = block("10 1\n", "Scalar OnNodes", '# plain\n# ResultUserDefined "a b" c\n')
    content = f'{BANNER}Group "g"\n{MESH}End Group\nOnGroup "g"\n{TWO}{own}End OnGroup\n{block("")}'
    results = parsed(tmp_path, content)
    assert [(r.group, r.properties) for r in results] == [("g", (("a b", "c"),)), ("", ())]
    assert results.mesh.groups["g"].element_count == 3
    (path,) = gidcompat.write(tmp_path / "out.post.res", results)
    assert plain(gidcompat.read(path)) == plain(results)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (block("1 2\n", "Scalar OnGaussPoints g"), ":1: the Gauss point set 'g' is not defined"),
        (block("1 2\n", "Tensor OnNodes"), ":1: expected a result type"),
        (block("1 2\n2 3 4\n3 5\n"), ":4: this row of values .* has 3 numbers, but needs 2"),
        (block("1\n2\n"), ":3: this row of values"),
        (block("1 2\noops\n"), ":4: .*'oops'"),
        (block("1 2\n").replace("End Values\n", "") + block(""), ":4: expected End Values"),
        (block("1 2 3\n", "Vector:3 OnNodes"), ":3: this row has 2 values"),
        (TWO + block("1 2\n3\n2 4\n", "Scalar OnGaussPoints g"), ":10: .*truncated"),
        (TWO + block("1 2\n2 4\n5\n", "Scalar OnGaussPoints g"), ":9: .*2 Gauss points"),
        (TWO + block("1 2\n3\n1 4\n5\n", "Scalar OnGaussPoints g"), ":10: element 1 is repeated"),
        (BANNER + TWO.replace(": 2", ": 999999999999"), ":2: .*far more than the file can hold"),
        (RESULTS.replace("Points: 2", "Points: 2000000000"), ":2: .*declares 2000000000 points"),
        (RESULTS.replace("Vector:2", "Vector:2000000000"), ":30: .*number of components"),
    ],
    ids=range(13),
)
def test_faults_have_line_and_cause(tmp_path, content, message):
    with pytest.raises(FormatError, match=message):
        parsed(tmp_path, content)


def test_a_matrix_whose_names_show_another_order_is_warned_of(tmp_path):
    names = "ComponentNames sxx sxy sxz syy syz szz\n"
    with pytest.warns(GidCompatWarning, match="GiD takes a Matrix as xx yy zz xy yz xz"):
        parsed(tmp_path, block("1 1 2 3 4 5 6\n", "Matrix OnNodes", names))


def test_find_says_what_there_is(tmp_path):
    results = parsed(tmp_path, block("1 2\n") + block("1 3\n").replace("run 1", "run 2"))
    assert results.find("A", step=2).values[0, 0] == 3
    with pytest.raises(GidCompatError, match="2 results are named 'a'"):
        results.find("a")
    with pytest.raises(GidCompatError, match="there are: 'a'"):
        results.find("b")


def test_includes_are_relative_to_the_including_file(tmp_path):
    saved(tmp_path, TWO, "sets.txt")
    saved(
        tmp_path,
        'include "../sets.txt"\n' + block("1 2\n3\n", "Scalar OnGaussPoints g"),
        "sub/b.res",
    )
    results = parsed(tmp_path, BANNER + 'include "sub\\B.RES"\n' + block("1 2\n", name="last"))
    assert [result.name for result in results] == ["a", "last"]
    assert len(results.files) == 3


def test_includes_that_are_refused(tmp_path):
    outside = saved(tmp_path, block("1 2\n"), "outside.res")
    saved(tmp_path, 'include "file.txt"\n', "job/back.res")
    for level in range(12):
        saved(tmp_path, f'include "{level + 1}"\n' * 9 * (level < 11), f"job/{level}")
    for name, cause in [
        ("back.res", "back.res:1: .*cycle"),
        ("../outside.res", ":2: .*outside the folder"),
        (outside, ":2: .*outside the folder"),
        ("absent", ":2: .*no such file"),
        ("0", "included again past the limit"),
    ]:
        with pytest.raises(FormatError, match=cause):
            parsed(tmp_path / "job", f'{BANNER}include "{name}"\n')


def test_gauss_sets_whose_names_differ_in_case_stay_apart(tmp_path):
    other = TWO.replace(" g ", " G ").replace(": 2", ": 1")
    (result,) = parsed(tmp_path, TWO + other + block("1 5\n6\n", "Scalar OnGaussPoints g"))
    assert result.gauss_points.count == 2


def test_a_whole_matrix_for_one_point_of_two_is_not_read_as_two_plane_ones(tmp_path):
    with pytest.raises(FormatError, match="each element has 2 Gauss points"):
        parsed(tmp_path, TWO + block("1 1 2 3 4 5 6\n2 1 2 3 4 5 6\n", "Matrix OnGaussPoints g"))


def test_an_include_is_found_in_any_case_as_on_windows(tmp_path):
    (tmp_path / "steps").mkdir()
    saved(tmp_path / "steps", block("1 5\n"), "one.res")
    assert len(parsed(tmp_path, BANNER + 'include "STEPS\\One.res"\n')) == 1
