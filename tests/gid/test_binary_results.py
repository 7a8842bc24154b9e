"""GiD's binary results: from other programs, as gidpost's source lays them out, and damaged."""

import gzip
import struct
import warnings
from pathlib import Path

import numpy as np
import pytest

from gidcompat import FormatError, read, solve

REAL = Path(__file__).parents[3] / "shared/projects/Bar-Thermal-3034bSSE3-Pascal.flavia.res"


def packed(*records, order="<"):
    """A str is a line, and a list is numbers: integers or reals, by their type."""
    data = struct.pack(f"{order}i", 0x91D)
    for record in ("GiDPostEx1.2", *records):
        if isinstance(record, str):
            data += struct.pack(f"{order}i", len(record.encode()) + 1) + record.encode() + b"\0"
        else:
            data += b"".join(struct.pack(order + "if"[isinstance(n, float)], n) for n in record)
    return data


def table(name, *rows):
    return f"{name} -1 Indexed", *rows, [-1] * (name == "Values"), f"End {name}"


def result(heading, *rows):
    return f"Result {heading}", *table("Values", *rows)


MESH = (
    'MESH "Año" dimension 2 ElemType Triangle Nnode 3',
    "# color 0.0 1.0 0.0",
    *table("Coordinates", [1, 0.0, 0.0, 0.0], [2, 2.0, 0.0, 0.0], [7, 0.0, 1.5, 0.0]),
    *table("Elements", [5, 1, 2, 7, 3]),
)
EVERYTHING = (
    *MESH,
    'MESH "balls" dimension 3 ElemType Sphere Nnode 1',
    *table("Coordinates"),
    *table("Elements", [6, 7, 0.25, 1]),
    'GaussPoints "two" ElemType Triangle',
    "Number Of Gauss Points: 2",
    "Natural Coordinates: Given",
    [0.25, 0.5, 0.5, 0.25],
    "End GaussPoints",
    *result('"p" "a" 1 Scalar OnGaussPoints "two"', [5, 1.5, 2.5]),
    *result('"n" "a" 1 Scalar OnNurbsSurface', [3, 4, 1.0, 2.0, 3.0, 4.0]),
    *result('"none" "a" 1 Scalar OnNodes'),
    'ResultGroup "a" 2 OnNodes',
    'ResultDescription "t" Scalar',
    'ResultDescription "u" Vector:2',
    'ComponentNames "ux", "uy"',
    *table("Values", [1, 9.0, 1.0, 2.0], [7, 8.0, 3.0, 4.0]),
)


@pytest.fixture
def opened(tmp_path):
    def opened(data):
        (tmp_path / "any.name").write_bytes(data)
        return read(tmp_path / "any.name")

    return opened


@pytest.mark.parametrize("order", "<>")
def test_every_kind_of_record(opened, order):
    results = opened(gzip.compress(packed(*EVERYTHING, order=order)))
    triangles, balls = results.mesh.blocks
    assert (triangles.name, triangles.materials.tolist(), balls.radii.tolist()) == (
        "Año",
        [3],
        [0.25],
    )
    assert results.mesh.points[triangles.nodes[0], :2].tolist() == [[0, 0], [2, 0], [0, 1.5]]
    assert results.find("p").gauss_points.coordinates == ((0.25, 0.5), (0.5, 0.25))
    assert {each.name: (each.ids.tolist(), each.values.tolist()) for each in results} == {
        "p": ([5, 5], [[1.5], [2.5]]),
        "n": ([3] * 4, [[1], [2], [3], [4]]),
        "none": ([], []),
        "t": ([1, 7], [[9], [8]]),
        "u": ([1, 7], [[1, 2], [3, 4]]),
    }


@pytest.mark.parametrize("scale", [0.0, 1e-30, 1.0])
@pytest.mark.parametrize(
    ("kind", "width"), [("Vector", 2), ("Vector", 3), ("Vector", 4), ("Matrix", 3), ("Matrix", 6)]
)
def test_the_width_is_found_though_several_divide_the_table(opened, kind, width, scale):
    rng = np.random.default_rng(0)
    ids, values = rng.permutation(420) + 1, scale * rng.random((420, width))
    rows = [[id, *row] for id, row in zip(ids.tolist(), values.tolist(), strict=True)]
    (found,) = opened(packed(*result(f'"r" "a" 1 {kind} OnNodes', *rows)))
    assert found.ids.tolist() == ids.tolist()
    np.testing.assert_array_equal(found.values, values.astype(np.float32))


def test_an_error_gives_the_offset_of_its_row(opened):
    data = packed(*MESH[:-4], *table("Elements", [5, 1, 2, 7, 3], [6, 1, 2, 99, 3]))
    offset = data.index(struct.pack("<3i", 6, 1, 2))
    with pytest.raises(FormatError, match=f"any.name: at byte {offset}: element 6 names node 99"):
        opened(data)


def test_every_truncation_is_refused_with_an_offset(opened):
    data = gzip.compress(packed(*EVERYTHING))
    for size in range(2, len(data), 5):
        with pytest.raises(FormatError, match=r"any\.name: .*at byte \d+"):
            opened(data[:size])
    with pytest.raises(FormatError, match=r"at byte \d+: .*truncated"):
        opened(packed(*EVERYTHING)[:-30])


def test_damage_raises_only_our_error(opened):
    rng, data, refused = np.random.default_rng(1), packed(*EVERYTHING), 0
    for _ in range(300):
        at, cut = rng.integers(4, len(data)), rng.choice([0, 1, 4])
        new = [rng.bytes(cut), b"\xff\xff\xff\x7f", b"", b"9"][rng.integers(4)]
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", message=".*any.name")
            try:
                opened(data[:at] + new + data[at + cut :])
            except FormatError as error:
                assert "at byte" in error.cause and error.line is None
                refused += 1
    assert refused > 150


def test_a_real_file(run, tmp_path):
    if not REAL.exists():
        pytest.skip("no real projects here")
    results = read(REAL)
    assert [each.values.shape[1] for each in results] == [4, 6, 6, 1, 1]
    moved = results.find("Displacement").values
    np.testing.assert_allclose(np.linalg.norm(moved[:, :3], axis=1), moved[:, 3], rtol=1e-6)
    assert set(results.find("Temperature").ids) == set(results.mesh.node_ids)
    assert run("convert", REAL, tmp_path / "bar.post.res").status == 0
    assert run("diff", REAL, tmp_path / "bar.post.res").status == 0


def test_what_meshioplusplus_writes_can_be_read_and_recovered_from(work, run):
    meshio = pytest.importorskip("meshioplusplus")
    solution = solve(read("ring.cal"))
    mesh, moved = solution.model.mesh, np.pad(solution.displacements[0], ((0, 0), (0, 1)))
    data = {"Displacements": moved, "x": mesh.points[:, 0].copy()}
    cells = [("triangle", mesh.blocks[0].nodes)]
    meshio.gid.write("ring.post.bin", meshio.Mesh(mesh.points, cells, point_data=data))
    results = read("ring.post.bin")
    np.testing.assert_array_equal(results.mesh.blocks[0].nodes, mesh.blocks[0].nodes)
    np.testing.assert_array_equal(results.find("x").values[:, 0], results.mesh.points[:, 0])
    np.testing.assert_array_equal(results.find("Displacements").values, moved.astype(np.float32))
    from_binary = run("recover", "ring.cal", "--json").json["findings"]
    run("solve", "ring.cal")
    assert from_binary == run("recover", "ring.cal", "--json").json["findings"]
