"""Run from a checkout, where the layers lie beside this package instead of inside it."""

import sys
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path

_ROOT = Path(__file__).parent.parent
_LAYERS = {f"gidcompat.{name}" for name in ("adapt", "formats", "model", "samples", "solver")}


class _LayerFinder:
    """Finds the layers in the checkout's root, and none of its other folders."""

    @staticmethod
    def find_spec(name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        return PathFinder.find_spec(name, [str(_ROOT)]) if name in _LAYERS else None


def expose_layers() -> None:
    """Let ``gidcompat.model`` and its siblings import. An installed copy needs no help."""
    if not (Path(__file__).parent / "model" / "__init__.py").is_file():
        sys.meta_path.insert(0, _LayerFinder)
