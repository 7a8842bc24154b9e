"""What makes a short run quick. It changes the whole process, so only the programs use it."""

import atexit
import gc
import sys
from importlib.util import LazyLoader, find_spec, module_from_spec

_YOUNG_OBJECTS = 100_000
_UNUSED_IN_NUMPY = ("f2py", "testing")


def defer_garbage_collection() -> None:
    """Saves about a sixth of a small solve, which the collector would spend on imported objects."""
    gc.set_threshold(_YOUNG_OBJECTS)
    atexit.register(gc.freeze)


def defer_unused_numpy() -> None:
    """Saves a quarter of the time to import scipy, which touches every part of numpy."""
    import numpy

    for name in _UNUSED_IN_NUMPY:
        if f"numpy.{name}" not in sys.modules and (spec := find_spec(f"numpy.{name}")):
            assert spec.loader
            spec.loader = LazyLoader(spec.loader)
            module = sys.modules[spec.name] = module_from_spec(spec)
            spec.loader.exec_module(module)
            setattr(numpy, name, module)
