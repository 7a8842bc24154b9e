"""Every format, registered once. Detection, reading, writing and file search derive from this."""

from gidcompat.formats.format_spec import (
    MESH_DETAILS,
    RESULT_DETAILS,
    Feature,
    Format,
    Role,
    Signature,
    Writer,
)
from gidcompat.formats.gid.before_v6.signatures import OLD_MESH_OPENING, OLD_RESULT_HEADER

# Blanks and comments. A line that begins with $ is a comment, unless it opens a Gmsh mesh.
PREAMBLE = r"(?>\s++|#.*|\$(?!MeshFormat\b|NOD\s*\n\s*[0-9]).*)*+"
_EQUALS = r"[ \t]*=[ \t]*"
_ANSYS_HEADING = r"#[ \t]*Nodes[ \t]*\n"

_VALUES = frozenset({Feature.RESULTS, Feature.SIZES})
_GID_MESH = MESH_DETAILS | {Feature.MESH, Feature.GROUP_NAMES}
_GID = _GID_MESH | _VALUES | RESULT_DETAILS

_FORMATS = (
    Format(
        "gid-results",
        "GiD results",
        Role.RESULTS,
        endings=(".post.res", ".flavia.res"),
        reader="gid.results.reader:read_results",
        writer=Writer(
            "gid.results.writer:results_files",
            "a GiD results file",
            _GID,
            more_endings=("post.res", "flavia.res", ".res"),
        ),
        signatures=(
            Signature("opening", r"GiD\s+Post\s+Results?\s+File"),
            Signature("line", r"Result(?:Group)?\s.*\sOn(?:Nodes|GaussPoints|Nurbs)", 20),
            Signature("line", r"include[ \t]+[\"{]|OnGroup\s", 20),
            Signature("opening", r"(?:GaussPoints|Result(?:RangesTable|Group)?|include)\s", 100),
        ),
    ),
    Format(
        "gid-binary-results",
        "GiD results, binary",
        Role.RESULTS,
        endings=(".post.bin",),
        reader="gid.binary_results.reader:read_binary_results",
        first_bytes=(b"\x1d\x09\0\0", b"\0\0\x09\x1d"),
    ),
    Format(
        "gid-mesh",
        "GiD mesh",
        Role.POST_MESH | Role.MESH_OF_RESULTS | Role.BODY,
        endings=(".post.msh", ".flavia.msh"),
        reader="gid.mesh.reader:read_mesh",
        writer=Writer(
            "gid.mesh.writer:mesh_files",
            "a GiD mesh",
            _GID_MESH,
            more_endings=(".gid.msh", "_post.msh", "_flavia.msh", "_gid.msh"),
            needs_mesh=True,
        ),
        signatures=(
            Signature(
                "opening",
                rf"(?:Group\s.*\s{PREAMBLE})?MESH\s.*(?:ElemType|Nnode|dimension[\s=]+\d)",
            ),
            Signature("opening", r"(?:MESH|Group)\s", 100),
        ),
    ),
    Format(
        "gid-old-results",
        "GiD results, old format",
        Role.RESULTS,
        reader="gid.before_v6.results_reader:read_old_results",
        writer=Writer(
            "gid.before_v6.writer:old_results_files",
            "GiD's old results format",
            _VALUES | {Feature.GAUSS_POSITIONS, Feature.COMPONENT_NAMES},
        ),
        signatures=(Signature("line", OLD_RESULT_HEADER, 30),),
    ),
    Format(
        "gid-old-mesh",
        "GiD mesh, old format",
        Role.POST_MESH | Role.MESH_OF_RESULTS | Role.BODY,
        endings=(".flavia.dat", ".flavia.bon"),
        reader="gid.before_v6.mesh_reader:read_old_mesh",
        writer=Writer(
            "gid.before_v6.writer:old_mesh_files",
            "GiD's old mesh format",
            frozenset({Feature.MESH}),
            needs_mesh=True,
        ),
        trusts_ending=True,
        signatures=(Signature("top", OLD_MESH_OPENING, 80),),
    ),
    Format(
        "gid-list",
        "GiD list of files",
        endings=(".post.lst",),
        reader="gid.post_list:read_list",
        writer=Writer(
            "gid.post_list:list_files",
            "a GiD list",
            _GID - {Feature.GROUP_NAMES},
            more_endings=(".lst",),
        ),
        signatures=(Signature("opening", r"(?:Single|Merge|Multiple)[ \t]*\n"),),
    ),
    Format(
        "gid-project",
        "GiD project",
        Role.BODY,
        reader="gid.project.reader:read_project",
        signatures=(Signature("opening", r"RAMSAN-ASCII"),),
        first_bytes=(b"\x10\0\0\0RAMSAN-gid", b"\x11\0\0\0RAMSAN-gid"),
        folder_holds="*.[gG][eE][oO]",
    ),
    Format(
        "background",
        "GiD background mesh",
        endings=(".bgm", ".txt"),
        reader="gid.background_mesh:read_background",
        writer=Writer("gid.background_mesh:background_files", "a background mesh", _VALUES),
        signatures=(Signature("opening", r"BackgroundMesh\b"),),
    ),
    Format(
        "deck",
        "Calsef deck",
        Role.MODEL | Role.MESH_OF_RESULTS | Role.BODY,
        endings=(".cal",),
        spare_endings=(".dat",),  # as GiD leaves it
        trusts_ending=True,
        reader="calsef.deck:read_deck",
        writer=Writer("calsef.deck:deck_files", "a deck", frozenset({Feature.MESH, Feature.MODEL})),
        signatures=(Signature("opening", r"CALSEF[ \t]*:"),),
    ),
    Format(
        "listing",
        "gidcompat listing",
        Role.MODEL,
        spare_endings=(".res",),
        reader="calsef.listing:read_listing",
        writer=Writer(
            "calsef.listing:listing_files",
            "a listing",
            _VALUES,
            more_endings=(".res",),
            only_for="Solution",
        ),
        signatures=(Signature("opening", r"GIDCOMPAT[ \t]+LISTING"),),
    ),
    Format(
        "problem",
        "problem file",
        Role.MODEL,
        endings=(".toml",),
        trusts_ending=True,
        reader="problem.reader:read_problem",
        signatures=(
            Signature(
                "line",
                r"\[\[?\s*(?:materials?|points|curves|regions?|supports?|loads?|adapt)\b",
                60,
            ),
            Signature("line", rf"(?:analysis|mesh|title){_EQUALS}[\"']", 60),
        ),
    ),
    Format(
        "inp",
        "linel_T problem file",
        Role.MODEL,
        endings=(".inp",),
        trusts_ending=True,
        reader="teaching.inp:read_inp",
        signatures=(
            Signature(
                "line", r"\*[ \t]*(?:ANALYSIS|MATERIAL|SOLID|[DT]BC|HEADING|NODE|PART)\b", 40
            ),
        ),
    ),
    Format(
        "matfem",
        "MAT-fem model",
        Role.MODEL | Role.BODY,
        endings=(".m",),
        trusts_ending=True,
        reader="teaching.matfem:read_matfem",
        signatures=(
            Signature("line", rf"(?:coordinates|fixnodes|pointload|sideload){_EQUALS}\[", 50),
            Signature("line", r"(?:pstrs|poiss|denss)\s*=", 50),
        ),
    ),
    Format(
        "ansys",
        "ANSYS-derived mesh",
        Role.BODY,
        reader="teaching.ansys:read_ansys",
        signatures=(
            # Below anything but comments, this heading could be a comment of another format.
            Signature("top", rf"(?:\s*+[!#].*+)*?\s*+{_ANSYS_HEADING}(?>\s++|!.*+)*+[0-9]", 10),
            Signature("line", _ANSYS_HEADING, 90),
        ),
    ),
    Format(
        "vtu",
        "ParaView grid, or series of steps",
        endings=(".vtu", ".pvd"),
        writer=Writer(
            "export.vtu:paraview_files",
            "a VTU file",
            _VALUES | {Feature.MESH, Feature.RADII, Feature.COMPONENT_NAMES},
            needs_mesh=True,
        ),
    ),
    Format(
        "gmsh",
        "Gmsh mesh",
        Role.MESH_OF_RESULTS | Role.BODY,
        endings=(".msh",),
        reader="gmsh.msh_reader:read_msh",
        writer=Writer(
            "gmsh.msh_writer:gmsh_files",
            "a Gmsh file",
            _VALUES | {Feature.MESH, Feature.MESH_NAMES, Feature.SETS},
            more_endings=(".gmsh",),
            needs_mesh=True,
        ),
        signatures=(Signature("opening", r"\$(?:MeshFormat|NOD)\b"),),
        first_bytes=(b"$MeshFormat",),
    ),
    Format(
        "geo",
        "Gmsh geometry",
        Role.BODY,
        endings=(".geo",),
        trusts_ending=True,
        reader="gmsh.geo_reader:read_geo",
        signatures=(
            Signature("line", r"(?:.*;[ \t]*)?(?:Point\s*\(.*\)\s*=|SetFactory\s*\()", 70),
            Signature("line", r'(?:Include|Merge)[ \t]+"[^"\n]*"[ \t]*;', 15),
        ),
    ),
    Format(
        "dxf",
        "DXF drawing",
        Role.BODY,
        endings=(".dxf",),
        trusts_ending=True,
        reader="dxf.reader:read_dxf",
        signatures=(Signature("top", r"\s*+(?>999\s*\n.*\n\s*+)*+0\s*\n\s*SECTION\s", 5),),
        first_bytes=(b"AutoCAD Binary DXF",),
    ),
    Format(
        "csv",
        "results as a table",
        endings=(".csv",),
        writer=Writer(
            "export.csv_table:csv_files",
            "a CSV file",
            _VALUES | _GID_MESH | {Feature.UNITS, Feature.COMPONENT_NAMES},
        ),
    ),
)
FORMATS = {each.name: each for each in _FORMATS}


def names_of(role: Role) -> tuple[str, ...]:
    """The names of the formats that have a role."""
    return tuple(name for name, each in FORMATS.items() if role in each.role)


def endings_of(role: Role, spare: bool = False) -> tuple[str, ...]:
    """The usual endings, or the ``spare`` ones, of the formats that have a role."""
    formats = (FORMATS[name] for name in names_of(role))
    return tuple(end for each in formats for end in (each.spare_endings if spare else each.endings))


def writers() -> dict[str, Writer]:
    """The writer of each format that has one, by the format's name."""
    return {name: each.writer for name, each in FORMATS.items() if each.writer}
