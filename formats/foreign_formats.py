"""Formats that are known but not read, so that a refusal can name them and give a way out."""

from typing import NamedTuple

from gidcompat.formats.format_spec import Signature

_BY_GMSH = "open it in Gmsh and save it as .msh, then name that in a problem file"
_BY_MESHIO = (
    "make a .msh file of it with 'meshio convert -o gmsh22', and name that in a problem file"
)
_BY_EXPORT = "export the mesh from its program in Gmsh's format, and name that in a problem file"
_BY_MESHING = "mesh it in Gmsh and name the .msh file in a problem file, or export it as DXF"
_FROM_SOURCE = "use the file that it was made from"


class ForeignFormat(NamedTuple):
    title: str
    way_out: str
    signature: Signature | None = None
    first_bytes: tuple[bytes, ...] = ()
    endings: tuple[str, ...] = ()  # tried only when nothing else fits

    @property
    def refusal(self) -> str:
        return f"this is {self.title}, which gidcompat does not read; {self.way_out}"


def _opens(pattern: str) -> Signature:
    return Signature("opening", pattern, 5)


def _has_line(pattern: str, rank: int = 75) -> Signature:
    """By default it is tried after all but the vaguest signatures of the formats that are read."""
    return Signature("line", pattern, rank)


def _xml(root: str) -> Signature:
    return _opens(rf"(?><[?!][^>]*+>\s*+)*+<{root}\b")


ABAQUS = ForeignFormat("an Abaqus or CalculiX input file", _BY_MESHIO)  # told by the .inp reader
FOREIGN_FORMATS = (
    ForeignFormat(
        "a legacy VTK file",
        _BY_GMSH,
        Signature("top", r"\s*+#[ \t]*vtk DataFile"),
        (b"# vtk DataFile",),
        (".vtk",),
    ),
    ForeignFormat("a VTK XML file", _BY_MESHIO, _xml("VTKFile"), (b"<VTKFile",), (".vtu", ".vtp")),
    ForeignFormat("an XDMF file", _BY_MESHIO, _xml("Xdmf")),
    ForeignFormat("a DOLFIN XML mesh", _BY_MESHIO, _xml("dolfin")),
    ForeignFormat("an SVG drawing", "export it as DXF", _xml("svg")),
    ForeignFormat("a Medit mesh", _BY_GMSH, _opens(r"MeshVersionFormatted\b"), endings=(".meshb",)),
    ForeignFormat(
        "a Nastran bulk data file",
        _BY_GMSH,
        _has_line(
            r"BEGIN[ \t]+BULK\b|CEND\s*\n|(?:GRID|CTRIA[36]|CQUAD[48])\*?[ \t,]+[0-9]+[ \t,]", 25
        ),
        endings=(".bdf", ".nas", ".op2"),
    ),
    ForeignFormat("an LS-DYNA keyword file", _BY_EXPORT, _opens(r"\*KEYWORD\b")),
    ForeignFormat(
        "an Abaqus database", f"write its input file, {_BY_MESHIO}", endings=(".odb", ".cae")
    ),
    ForeignFormat("an ANSYS APDL or .cdb file", _BY_EXPORT, _has_line(r"/PREP7\b|[NE]BLOCK,")),
    ForeignFormat("an ANSYS Fluent mesh", _BY_MESHIO, _opens(r'\((?:[01][ \t]+"|2[ \t]+[23]\))')),
    ForeignFormat(
        "an I-DEAS universal file", _BY_GMSH, _opens(r"-1[ \t]*\n[ \t]*[0-9]{2,4}[ \t]*\n")
    ),
    ForeignFormat("a Gambit neutral file", _BY_EXPORT, _opens(r"CONTROL INFO\b")),
    ForeignFormat("an SU2 mesh", _BY_MESHIO, _has_line(r"NDIME[ \t]*=")),
    ForeignFormat(
        "a Kratos model part", _BY_MESHIO, _has_line(r"Begin[ \t]+(?:ModelPartData|Nodes)\b")
    ),
    ForeignFormat("a Code_Aster mesh", _BY_EXPORT, _has_line(r"COOR_[23]D\b")),
    ForeignFormat("a COMSOL mesh", _BY_EXPORT, endings=(".mphtxt", ".mphbin", ".mph")),
    ForeignFormat("a Netgen mesh", _BY_MESHIO, _opens(r"mesh3d\s")),
    ForeignFormat("an MFEM mesh", _BY_EXPORT, _opens(r"MFEM (?:NURBS |NC )?mesh")),
    ForeignFormat("an OpenFOAM file", _BY_EXPORT, _has_line(r"FoamFile\b")),
    ForeignFormat(
        "a Tecplot file", _BY_MESHIO, _has_line(r'VARIABLES[ \t]*=[ \t]*"?X\b'), (b"#!TDV",)
    ),
    ForeignFormat(
        "a FreeFEM mesh",
        "save it from FreeFEM as NAME.mesh; " + _BY_GMSH,
        _opens(
            r"[0-9]+ [0-9]+ [0-9]+ *\n(?>[-+.0-9e]+ [-+.0-9e]+ -?[0-9]+ *\n){3,}+"
            r"(?:(?:[0-9]+ ){3}-?[0-9]+ *\n|(?<=[\s\S]{9000}))"
        ),
    ),
    ForeignFormat("a file of Triangle or TetGen", _BY_EXPORT, endings=(".node", ".ele", ".poly")),
    ForeignFormat("a Gmsh view of results", _FROM_SOURCE, _has_line(r'View[ \t]+"[^"\n]*"\s*\{')),
    ForeignFormat("an STL surface", _BY_GMSH, _opens(r"solid\b.*\s+facet\b"), endings=(".stl",)),
    ForeignFormat("a PLY surface", _BY_MESHIO, _opens(r"ply\s+format\b"), (b"ply\nformat",)),
    ForeignFormat("an OFF or OBJ surface", _BY_MESHIO, _opens(r"OFF\s+[0-9]"), endings=(".obj",)),
    ForeignFormat("a STEP model", _BY_MESHING, _opens(r"ISO-10303-21\b")),
    ForeignFormat("an IGES model", _BY_MESHING, Signature("top", r"\n.{72}S[ 0]{6}1\n", 5)),
    ForeignFormat("a BREP model", _BY_MESHING, _opens(r"DBRep_DrawableShape|CASCADE Topology")),
    ForeignFormat("a DWG drawing", "save it as DXF", first_bytes=(b"AC10",)),
    ForeignFormat(
        "a binary HDF5 file (GiD's .post.h5, MED, CGNS or the like)",
        f"in GiD, export it as ASCII; otherwise {_BY_MESHIO}",
        first_bytes=(b"\x89HDF",),
    ),
    ForeignFormat(
        "a netCDF or Exodus file", _BY_MESHIO, first_bytes=(b"CDF\1", b"CDF\2", b"CDF\5")
    ),
    ForeignFormat(
        "a MATLAB data file", "write the model as a MAT-fem .m file", first_bytes=(b"MATLAB ",)
    ),
    ForeignFormat("a PDF document", _FROM_SOURCE, first_bytes=(b"%PDF-",)),
    ForeignFormat("a picture", _FROM_SOURCE, first_bytes=(b"\x89PNG", b"\xff\xd8\xff", b"GIF8")),
    ForeignFormat(
        "a Git LFS pointer in place of the file",
        "fetch the file with 'git lfs pull'",
        _opens(r"version \S+git-lfs"),
    ),
    ForeignFormat(
        "a web page",
        "if it was saved in place of a file, download the raw file",
        _opens(r"<!DOCTYPE html|<html\b"),
    ),
)
