"""The samples that come with gidcompat."""

from dataclasses import dataclass
from pathlib import Path

FOLDER = Path(__file__).parent / "files"


@dataclass(frozen=True)
class Sample:
    """A model file, with any files that it names."""

    files: tuple[str, ...]  # the model first
    summary: str
    command: str = "adapt"  # the one suggested after copying it
    options: str = ""

    @property
    def path(self) -> Path:
        return FOLDER / self.files[0]


SAMPLES = {
    "cylinder": Sample(("cylinder.cal",), "thick cylinder under inner pressure", options="--eta 5"),
    "ring": Sample(("ring.cal",), "thin ring under outer pressure", options="--eta 2"),
    "beam": Sample(("beam.cal",), "beam on a pin and a roller", options="--eta 10"),
    "hole": Sample(("hole.toml",), "plate with a central hole, in tension"),
    "notch": Sample(("notch.toml",), "plate with two semicircular notches, in tension"),
    "beam-hole": Sample(("beam-hole.toml",), "beam with a rectangular opening"),
    "wall": Sample(("wall.toml",), "wall with two openings, on three columns"),
    "arch": Sample(("arch.toml",), "semicircular arch with clamped feet"),
    "le1": Sample(("le1.toml",), "NAFEMS LE1, the elliptic membrane"),
    "cook": Sample(("cook.toml",), "Cook's membrane"),
    "lame": Sample(("lame.toml",), "the thick cylinder with true arcs and its exact solution"),
    "sphere": Sample(("sphere.toml",), "axisymmetric: hollow sphere under pressure"),
    "hot-pipe": Sample(
        ("hot-pipe.toml", "pipe-heat.toml"), "thermal stress from a pipe's heat flow"
    ),
    "bimetal": Sample(("bimetal.toml",), "Timoshenko's bimetal strip"),
    "timber-hole": Sample(("timber-hole.toml",), "Lekhnitskii's hole in an orthotropic plate"),
    "tank": Sample(("tank.toml",), "round tank on soil that stiffens with depth"),
    "pier": Sample(("pier.toml",), "three load cases, their combinations and the envelope"),
    "free-ring": Sample(("free-ring.toml",), "ring under pressure, with no supports"),
    "l-shape": Sample(("l-shape.toml",), "scalar problem with a re-entrant corner"),
    "link": Sample(("link.toml", "link.dxf"), "half a link, from a DXF drawing"),
    "poisson": Sample(
        ("poisson.toml", "poisson.msh"), "scalar problem on a Gmsh mesh", "converge", "--levels 4"
    ),
    "hole-q4": Sample(
        ("hole-q4.toml", "hole-q4.dat"), "the plate with a hole, on an ANSYS mesh of Q4", "converge"
    ),
    "l-plate": Sample(("l-plate.toml", "l-plate.dat"), "L-shaped plate on an ANSYS mesh", "solve"),
    "cook-gmsh": Sample(
        ("cook-gmsh.inp", "cook-gmsh.geo"), "Cook's membrane as .inp and .geo files", "converge"
    ),
    "bracket": Sample(("bracket.m",), "a MAT-fem model of two triangles", "solve"),
}
