"""What we write, as VTK, Gmsh and meshio++ read it."""

import xml.etree.ElementTree as ElementTree
from contextlib import nullcontext
from dataclasses import replace

import numpy as np
import pytest

import gidcompat
from gid_cases import MESH, RESULTS, saved
from gidcompat import PostBlock, PostMesh, Result, Results
from gidcompat.model.post.post_mesh import NODE_COUNTS, VOLUMES

# Corners, and then GiD's further nodes by the corners that they lie amid, counted from 1.
SQUARE = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)]
TRIANGLE = [(0, 0, 0), (1, 0, 0), (0, 1, 0)]
SHAPES = {
    "Line": (SQUARE[:2], "12"),
    "Triangle": (TRIANGLE, "12 23 31"),
    "Quadrilateral": (SQUARE, "12 23 34 41 1234"),
    "Tetrahedra": ([*TRIANGLE, (0, 0, 1)], "12 23 31 14 24 34"),
    "Hexahedra": (
        SQUARE + [(x, y, 1) for x, y, _ in SQUARE],
        "12 23 34 41 15 26 37 48 56 67 78 85 1234 1265 2376 3487 4158 5678 12345678",
    ),
    "Prism": (
        TRIANGLE + [(x, y, 1) for x, y, _ in TRIANGLE],
        "12 23 31 14 25 36 45 56 64 2365 1254 3146",
    ),
    "Pyramid": ([*SQUARE, (0.5, 0.5, 1)], "12 23 34 41 15 25 35 45"),
}
KINDS = [(element, count) for element in SHAPES for count in NODE_COUNTS[element]]
VOLUME = {"Tetrahedra": 1 / 6, "Hexahedra": 1, "Prism": 1 / 2, "Pyramid": 1 / 3}


def one_element(element, count):
    corners, further = np.array(SHAPES[element][0], float), SHAPES[element][1].split()
    amid = [corners[[int(corner) - 1 for corner in node]].mean(axis=0) for node in further]
    block = PostBlock(element, np.array([5]), np.arange(count)[None])
    return PostMesh(np.vstack([corners, *amid])[:count], np.arange(1, count + 1), (block,))


@pytest.fixture
def vtu():
    xml = pytest.importorskip("vtkmodules.vtkIOXML")

    def read(path):
        reader = xml.vtkXMLUnstructuredGridReader()
        reader.SetFileName(str(path))
        reader.Update()
        return reader.GetOutput()

    return read


def array(data, name):
    found = data.GetArray(name)
    return np.array([found.GetTuple(row) for row in range(found.GetNumberOfTuples())])


@pytest.fixture
def gmsh():
    try:
        import gmsh
    except (ImportError, OSError) as error:
        pytest.skip(f"Gmsh cannot be loaded: {error}")
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    gmsh.option.setNumber("General.Terminal", 0)
    yield gmsh
    gmsh.finalize()


@pytest.fixture
def example(tmp_path, run):
    """Converts the example to a file of the given name."""
    saved(tmp_path, MESH, "a.post.msh")
    source = saved(tmp_path, RESULTS, "a.post.res")
    return lambda name: run("convert", source, tmp_path / name)


@pytest.mark.parametrize(("element", "count"), KINDS)
def test_vtk_finds_every_node_where_it_belongs(tmp_path, vtu, element, count):
    depends_on_version = (element, count) == ("Prism", 15)
    with pytest.warns(match="VTK 9.3") if depends_on_version else nullcontext():
        (path,) = gidcompat.write(tmp_path / "a.vtu", one_element(element, count))
    grid = vtu(path)
    cell = grid.GetCell(0)
    points = np.array([cell.GetPoints().GetPoint(node) for node in range(count)])
    corners = points[: NODE_COUNTS[element][0]]
    # Every edge that VTK knows is straight, with its third node in the middle.
    for edge in map(cell.GetEdge, range(cell.GetNumberOfEdges() * (count > len(corners)))):
        start, end, middle = (np.array(edge.GetPoints().GetPoint(node)) for node in range(3))
        np.testing.assert_allclose(middle, (start + end) / 2)
    if element != "Pyramid":  # whose reference shape is a collapsed cube
        natural = np.reshape(cell.GetParametricCoords(), (-1, 3))
        np.testing.assert_allclose(points, natural, atol=1e-12)
    if element in VOLUMES:
        sizes = pytest.importorskip("vtkmodules.vtkFiltersVerdict").vtkCellSizeFilter()
        sizes.SetInputData(grid)
        sizes.Update()
        assert array(sizes.GetOutput().GetCellData(), "Volume") == pytest.approx(VOLUME[element])


@pytest.mark.parametrize(("element", "count"), KINDS)
def test_gmsh_finds_every_node_where_it_belongs(tmp_path, gmsh, element, count):
    (path,) = gidcompat.write(tmp_path / "a.msh", one_element(element, count))
    gmsh.open(str(path))
    kind, nodes, *_ = gmsh.model.mesh.getElement(5)
    points = np.array([gmsh.model.mesh.getNode(node)[0] for node in nodes])
    natural = gmsh.model.mesh.getElementProperties(kind)[4].reshape(count, -1)
    affine = np.column_stack([natural, np.ones(count)])
    np.testing.assert_allclose(affine @ np.linalg.lstsq(affine, points)[0], points, atol=1e-12)
    if element in VOLUMES:
        assert gmsh.model.mesh.getElementQualities([5], "minDetJac")[0] > 0


def test_vtk_reads_a_series(tmp_path, vtu, example):
    outcome = example("out.pvd")
    assert "names; nor the meshes' colours" in outcome.err
    assert "the ranges tables; nor the positions of Gauss points" in outcome.err
    sets = list(ElementTree.parse(tmp_path / "out.pvd").iter("DataSet"))
    assert [float(each.get("timestep")) for each in sets] == [0.5, 2]
    first, second = (vtu(tmp_path / each.get("file")) for each in sets)
    assert array(first.GetPointData(), "Presión")[:, 0].tolist() == [1.5, -2.25, 0.125, 4]
    cells, absent = first.GetCellData(), [np.nan] * 3
    np.testing.assert_allclose(array(cells, "heat flux"), [[1.25, 2.25, 0], [0.1, 0.2, 0], absent])
    np.testing.assert_equal(
        array(cells, "heat flux (point 2)"), [[1.5, 2.5, 0], [0.2, 0.3, 0], absent]
    )
    assert array(cells, "material")[:, 0].tolist() == [2, 3, 0]
    np.testing.assert_equal(array(second.GetPointData(), "T")[:, 0], [293, np.nan, 294, np.nan])


def test_vtk_finds_the_step_of_a_lone_file(tmp_path, vtu):
    heat = Result("Heat", "Thermal", 2.5, "Scalar", np.array([1, 2]), np.ones((2, 1)))
    (path,) = gidcompat.write(tmp_path / "a.vtu", Results((heat,), mesh=one_element("Line", 2)))
    assert array(vtu(path).GetFieldData(), "TimeValue").tolist() == [[2.5]]


def test_calsefs_stresses_reach_vtk_by_meaning_not_by_label(work, run, vtu):
    assert run("convert", "springs/t3.flavia.res", "t3.vtu").status == 0
    nodes = vtu(work / "t3.vtu").GetPointData()
    assert array(nodes, "Tensiones_SET1")[1].tolist() == [12.5, -7.5, 0, 12.5, 0, 0]
    assert nodes.GetArray("Tensiones_SET1").GetComponentName(3) == "xy"


def test_names_stay_text_in_xml(tmp_path, vtu):
    name = '"/><x a="&amp;\x01'
    result = Result(name, "a", 1, "Scalar", np.array([1, 2]), np.ones((2, 1)))
    twins = (result, replace(result, name="node_id"), result)
    index, path = gidcompat.write(tmp_path / "a&b.pvd", Results(twins, mesh=one_element("Line", 2)))
    assert next(ElementTree.parse(index).iter("DataSet")).get("file") == path.name
    nodes, kept = vtu(path).GetPointData(), name.replace("\x01", "\ufffd")
    found = [nodes.GetArrayName(n) for n in range(nodes.GetNumberOfArrays())]
    assert found == [kept, "node_id (2)", f"{kept} (2)", "node_id"]


def test_gmsh_reads_groups_and_views(tmp_path, gmsh, example):
    assert "renumbered" in example("out.msh").err
    gmsh.open(str(tmp_path / "out.msh"))
    assert gmsh.model.getPhysicalGroups(2) == [(2, 2), (2, 3)]
    assert gmsh.model.getPhysicalName(*gmsh.model.getPhysicalGroups(1)[0]) == "edge"
    views = {gmsh.view.option.getString(tag, "Name"): tag for tag in gmsh.view.getTags()}
    kind, tags, values, time, _ = gmsh.view.getModelData(views["u"], 0)
    assert (kind, list(tags), time) == ("NodeData", [10, 30], 2)
    assert np.array(values).tolist() == [[0.1, 0.2, 0], [0.3, 0.4, 0]]


@pytest.mark.parametrize("ending", ["post.res", "flavia.res"])
@pytest.mark.parametrize("deck", ["t3", "t6", "q4", "q8"])
def test_meshioplusplus_reads_our_gid_files(work, deck, ending):
    meshio = pytest.importorskip("meshioplusplus")
    solution = gidcompat.solve(gidcompat.read(f"springs/{deck}.cal"))
    mesh = solution.model.mesh
    gidcompat.write("a.post.msh", mesh)
    gidcompat.write(f"a.{ending}", solution)[0].replace("a.post.res")
    found = meshio.read("a.post.res")
    np.testing.assert_array_equal(found.points[:, :2], mesh.points)
    np.testing.assert_array_equal(found.cells[0].data, mesh.blocks[0].nodes)
    by_name = {name.strip().lower(): values for name, values in found.point_data.items()}
    u, stresses = by_name["displacements"], by_name.get("stresses", by_name.get("tensiones_set1"))
    rtol = 0 if ending == "post.res" else 5e-7
    np.testing.assert_allclose(u[:, :2], solution.displacements[0], rtol)
    np.testing.assert_allclose(stresses, solution.stresses[0], rtol)


def test_meshioplusplus_reads_steps_groups_and_gauss_points(tmp_path, example):
    meshio = pytest.importorskip("meshioplusplus")
    example("b.post.res")
    first, last = (meshio.gid.read(tmp_path / "b.post.res", time_step=step) for step in (0, -1))
    assert [len(cells.data) for cells in first.cells] == [2, 1]
    assert first.point_data["Presión"].ravel().tolist() == [1.5, -2.25, 0.125, 4]
    assert first.cell_data["heat flux"][0].ravel().tolist() == [1, 2, 1.5, 2.5, 0, 0.1, 0.2, 0.3]
    assert last.point_data["T"].ravel()[[0, 2]].tolist() == [293, 294]
