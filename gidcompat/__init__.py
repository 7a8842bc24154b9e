"""Adaptive plane finite elements that read and write GiD and Calsef files.

The names in ``__all__``, ``gidcompat.plot`` and ``gidcompat.testing`` are public. Every other
module may change from one release to the next.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from gidcompat._checkout import expose_layers

__version__ = "0.1.0"

expose_layers()

__all__ = [
    "AdaptSettings",
    "Adaptation",
    "Answer",
    "Arc",
    "Block",
    "BodyLoad",
    "Conductor",
    "Curve",
    "Cycle",
    "Equations",
    "FormatError",
    "GaussPoints",
    "Geometry",
    "GidCompatError",
    "GidCompatWarning",
    "GidProject",
    "Line",
    "Load",
    "LoadCase",
    "Loading",
    "Material",
    "Mesh",
    "Model",
    "ModelError",
    "Nurbs",
    "Part",
    "PointLoads",
    "PostBlock",
    "PostMesh",
    "Problem",
    "Range",
    "Reading",
    "Restraints",
    "Result",
    "Results",
    "Selection",
    "SideLoads",
    "SideSprings",
    "Singularity",
    "SizeField",
    "Solution",
    "Spline",
    "Spring",
    "Springs",
    "SteadyTemperature",
    "Support",
    "Temperature",
    "as_model",
    "assemble",
    "join_seams",
    "read",
    "solve",
    "solve_adaptive",
    "with_combinations",
    "write",
]

if TYPE_CHECKING:
    from gidcompat import plot as plot
    from gidcompat import testing as testing
    from gidcompat.api import as_model, assemble, join_seams, solve, solve_adaptive
    from gidcompat.formats.gid.project.contents import GidProject
    from gidcompat.formats.read_and_write import read, write
    from gidcompat.model.adapt_settings import AdaptSettings
    from gidcompat.model.curves.curve_shapes import Arc, Line, Nurbs, Spline
    from gidcompat.model.errors import FormatError, GidCompatError, GidCompatWarning, ModelError
    from gidcompat.model.geometry import Curve, Geometry, Part
    from gidcompat.model.loading.combinations import with_combinations
    from gidcompat.model.loading.conditions import (
        BodyLoad,
        LoadCase,
        PointLoads,
        Restraints,
        SideLoads,
        SideSprings,
        Springs,
    )
    from gidcompat.model.loading.temperatures import Temperature
    from gidcompat.model.materials import Conductor, Material
    from gidcompat.model.mesh import Block, Mesh, Selection
    from gidcompat.model.model import Model
    from gidcompat.model.post.post_mesh import PostBlock, PostMesh
    from gidcompat.model.post.post_results import GaussPoints, Range, Result, Results
    from gidcompat.model.problem import Load, Loading, Problem, Spring, SteadyTemperature, Support
    from gidcompat.model.results.adaptation import Adaptation, Cycle, Reading, Singularity
    from gidcompat.model.results.answers import Answer
    from gidcompat.model.results.size_field import SizeField
    from gidcompat.model.results.solution import Solution
    from gidcompat.solver.equations.whole_system import Equations
else:
    _SUBMODULES = ("plot", "testing")
    _HOMES = (
        "model.errors",
        "model.adapt_settings",
        "model.results.adaptation",
        "model.results.answers",
        "model.loading.conditions",
        "model.curves.curve_shapes",
        "model.geometry",
        "model.materials",
        "model.mesh",
        "model.model",
        "model.post.post_results",
        "model.post.post_mesh",
        "model.problem",
        "model.results.size_field",
        "model.results.solution",
        "model.loading.temperatures",
        "model.loading.combinations",
        "api",
        "formats.read_and_write",
        "formats.gid.project.contents",
        "solver.equations.whole_system",
    )

    def __getattr__(name):
        """Import on first use, so that the commands start without numpy."""
        if name in _SUBMODULES:
            return import_module(f"gidcompat.{name}")
        if name in __all__:
            for home in _HOMES:
                if value := vars(import_module(f"gidcompat.{home}")).get(name):
                    return globals().setdefault(name, value)
        raise AttributeError(f"module 'gidcompat' has no attribute {name!r}")

    def __dir__():
        return sorted({*globals(), *__all__, *_SUBMODULES})
