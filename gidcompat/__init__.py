"""Adaptive plane finite elements that read and write GiD and Calsef files.

The names in ``__all__``, ``gidcompat.plot`` and ``gidcompat.testing`` are public. Every other
module may change from one release to the next.
"""

from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

__version__ = "0.1.0"

# In a checkout the layers are this folder's siblings, and it hides any installed copy.
_checkout = Path(__file__).parent.parent
if (_checkout / "setup.cfg").is_file() and (_checkout / "adapt" / "loop.py").is_file():
    __path__.append(str(_checkout))

__all__ = [
    "Adaptation",
    "Conductor",
    "Cycle",
    "FormatError",
    "GaussPoints",
    "GidCompatError",
    "GidCompatWarning",
    "Load",
    "LoadCase",
    "Loading",
    "Material",
    "Mesh",
    "Model",
    "ModelError",
    "PointLoads",
    "PostBlock",
    "PostMesh",
    "Problem",
    "Restraints",
    "Result",
    "Results",
    "Selection",
    "SideLoads",
    "SideSprings",
    "SizeField",
    "Solution",
    "Spring",
    "Springs",
    "Support",
    "as_model",
    "read",
    "solve",
    "solve_adaptive",
    "write",
]

if TYPE_CHECKING:
    from gidcompat.api import as_model, solve, solve_adaptive
    from gidcompat.formats.registry import read, write
    from gidcompat.model.adaptation import Adaptation, Cycle
    from gidcompat.model.conditions import (
        LoadCase,
        PointLoads,
        Restraints,
        SideLoads,
        SideSprings,
        Springs,
    )
    from gidcompat.model.errors import FormatError, GidCompatError, GidCompatWarning, ModelError
    from gidcompat.model.materials import Conductor, Material
    from gidcompat.model.mesh import Mesh, Selection
    from gidcompat.model.model import Model
    from gidcompat.model.post_mesh import PostBlock, PostMesh
    from gidcompat.model.post_results import GaussPoints, Result, Results
    from gidcompat.model.problem import Load, Loading, Problem, Spring, Support
    from gidcompat.model.size_field import SizeField
    from gidcompat.model.solution import Solution
else:
    _HOMES = (
        "model.errors",
        "model.adaptation",
        "model.conditions",
        "model.materials",
        "model.mesh",
        "model.model",
        "model.post_results",
        "model.post_mesh",
        "model.problem",
        "model.size_field",
        "model.solution",
        "api",
        "formats.registry",
    )

    def __getattr__(name):
        """Import on first use, so that the commands start without numpy."""
        if name in __all__:
            for home in _HOMES:
                if value := vars(import_module(f"gidcompat.{home}")).get(name):
                    return globals().setdefault(name, value)
        raise AttributeError(f"module 'gidcompat' has no attribute {name!r}")

    def __dir__():
        return sorted({*globals(), *__all__})
