"""Whatever is written reads back the same: generated data, and other people's files."""

import csv
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import gidcompat
from gid_cases import plain
from gidcompat import GaussPoints, GidCompatWarning, PostBlock, PostMesh, Result, Results
from gidcompat.formats.gid.vocabulary import OLD_PLANE_CODES, OLD_SPACE_CODES, OLD_TYPES
from gidcompat.model.post.post_mesh import NODE_COUNTS
from gidcompat.model.post.post_results import COMPONENTS, Range

CORPUS = Path(__file__).parents[3] / "shared" / "corpus"
KINDS = [(element, count) for element, counts in NODE_COUNTS.items() for count in counts]
AWKWARD = [
    "Values",
    "End Values",
    "# x",
    'say "a"',
    "a, b",
    " padded ",
    "it's",
    "{",
    "Δ€",
    "-1",
    "nan",
    "2Dx",
    "a}",
]
names = st.sampled_from(AWKWARD) | st.text("aV \t#,'/\\=é", min_size=1, max_size=6)
optional = st.just("") | names
seeds = st.integers(0, 2**32).map(np.random.default_rng)


def reals(random, *shape):
    return random.normal(size=shape) * 10.0 ** random.integers(-300, 30, shape)


def some_ids(random, count):
    return random.choice(10 ** random.integers(2, 13), count, replace=False) + 1


@st.composite
def stages(draw, kinds=KINDS, most=3):
    random, blocks = draw(seeds), []
    for element, count in draw(st.lists(st.sampled_from(kinds), min_size=1, max_size=most)):
        block = PostBlock(
            element,
            some_ids(random, 2),
            random.integers(0, 30, (2, count)),
            draw(st.sampled_from([None, np.array([0, 12])])),
            draw(optional),
            draw(optional),
            draw(st.sampled_from([(), (255, 0, 1), (1.0, 0.5, 0.0, 0.25)])),
            dimension=3,
            radii=reals(random, 2) if element in ("Sphere", "Circle") else None,
            normals=reals(random, 2, 3) if element == "Circle" and draw(st.booleans()) else None,
        )
        blocks.append(block)
    return PostMesh(reals(random, 30, 3), some_ids(random, 30), tuple(blocks))


@st.composite
def results(draw, kinds=tuple(COMPONENTS), places=("OnNodes", "OnGaussPoints", "OnNurbsLine")):
    random, kind, location = (
        draw(seeds),
        draw(st.sampled_from(kinds)),
        draw(st.sampled_from(places)),
    )
    count = 1 if location == "OnNodes" else draw(st.integers(1, 4)) + (location == "OnNurbsLine")
    given = tuple(map(tuple, random.random((count, 2)).tolist()))
    points = GaussPoints(draw(names), "Triangle", count, given, draw(optional))
    return Result(
        draw(names),
        draw(names),
        draw(st.floats(allow_nan=False, allow_infinity=False)),
        kind,
        np.repeat(some_ids(random, 3), count),
        reals(random, 3 * count, draw(st.sampled_from(list(COMPONENTS[kind])))),
        draw(st.lists(optional, max_size=4).map(tuple)),
        location,
        points if location == "OnGaussPoints" else None,
        draw(optional),
        group=draw(optional),
        properties=draw(st.lists(st.tuples(names, optional), max_size=2).map(tuple)),
    )


@pytest.fixture(scope="module")
def again(tmp_path_factory):
    folder = tmp_path_factory.mktemp("again")
    return lambda data, name, to=None: gidcompat.read(gidcompat.write(folder / name, data, to)[0])


@given(stages(), st.dictionaries(names, stages(), max_size=2))
def test_meshes(again, outside, groups):
    mesh = replace(outside, groups=groups)
    assert plain(again(mesh, "a.post.msh")) == plain(mesh)


@given(st.lists(results(), max_size=4), names, st.sampled_from(["c.post.res", "c.flavia.res.gz"]))
def test_results(again, members, word, name):
    tables = {word: (Range(None, -1e-7, word), Range(-1e-7, -1e-9, ""), Range(2.0, None, word))}
    found = again(Results(tuple(members), ranges_tables=tables), name)
    assert plain(found.results) == plain(tuple(members))
    assert found.ranges_tables == tables


@given(
    st.lists(
        results(tuple(OLD_TYPES.values()), ("OnNodes", "OnGaussPoints")), min_size=1, max_size=3
    )
)
def test_old_results_keep_every_number(again, members):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", GidCompatWarning)
        found = again(Results(tuple(members)), "a.res", "gid-old-results")
    for before, after in zip(members, found, strict=True):
        for part in ("ids", "values", "type", "step", "gauss_points"):
            assert plain(getattr(after, part)) == plain(getattr(before, part))


@given(stages([*OLD_SPACE_CODES.values(), *list(OLD_PLANE_CODES.values())[:2]], most=1))
def test_old_meshes(again, mesh):
    bare = replace(mesh.blocks[0], name="", unit="", colour=(), dimension=None)
    mesh = replace(mesh, blocks=(bare,))
    assert plain(again(mesh, "a.flavia.dat")) == plain(mesh)


@given(results(), stages())
def test_lists(again, result, mesh):
    points = result.gauss_points and replace(result.gauss_points, mesh=mesh.blocks[0].name)
    result = replace(result, group="", gauss_points=points)
    found = again(Results((result,), mesh=mesh), "a b.post.lst")
    assert plain((found.results, found.mesh)) == plain(((result,), mesh))


def test_a_name_that_gid_cannot_hold_is_changed_with_a_warning(again):
    result = Result('a"}\nEnd Values', "b", 1, "Scalar", np.array([1]), np.ones((1, 1)))
    with pytest.warns(GidCompatWarning, match="cannot hold the name"):
        assert again(Results((result,)), "a.res").results[0].name == "a'} End Values"


@pytest.mark.parametrize(
    ("ids", "cause"),
    [([1], "one row of values for each"), ([1, 1], "repeated node"), ([1.0, 2.5], "whole numbers")],
)
def test_results_that_would_not_read_back_are_not_written(again, ids, cause):
    with pytest.raises(gidcompat.FormatError, match=cause):
        again(Results((Result("a", "b", 1, "Scalar", np.array(ids), np.ones((2, 1))),)), "a.res")


def manifest():
    if not CORPUS.is_dir():
        return []
    with (CORPUS / "manifest.tsv").open(encoding="utf-8") as stream:
        rows = csv.DictReader(stream, delimiter="\t", quoting=csv.QUOTE_NONE)
        return [pytest.param(row, id=row["file"]) for row in rows]


@pytest.mark.parametrize("row", manifest())
def test_files_of_other_solvers(again, row):
    flaws = {"BROKEN": "NaN", "INCONSISTENT": "names the mesh", "NONCONFORMING": "3 values a row"}
    expected = [flaw for flag, flaw in flaws.items() if flag in row["quirks"]]
    expected += ["a Scalar needs 1"] * row["file"].endswith("Placa3.flavia.res")
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", GidCompatWarning)
        data = gidcompat.read(CORPUS / row["file"])
        said = " ".join(str(warning.message) for warning in caught)
        name = "a.post.msh" if row["kind"] == "msh" else "b.post.res"
        assert plain(again(data, name)) == plain(data)
    assert all(flaw in said for flaw in expected) if expected else not said
