"""No module of the package imports itself through others, not even inside a function."""

import ast
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
FOLDERS = ("model", "formats", "solver", "adapt", "samples", "gidcompat")


def module_name(path):
    parts = [part for part in path.relative_to(ROOT).with_suffix("").parts if part != "__init__"]
    return ".".join(parts if parts[0] == "gidcompat" else ["gidcompat", *parts])


def imports(node, modules):
    """The modules that running the code imports. Imports for the type checker do not run."""
    if isinstance(node, ast.Import):
        yield from (alias.name for alias in node.names)
    elif isinstance(node, ast.ImportFrom):
        assert not node.level, "imports are absolute"
        for alias in node.names:
            name = f"{node.module}.{alias.name}"
            yield name if name in modules else node.module
    only_types = isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"
    for child in node.orelse if only_types else ast.iter_child_nodes(node):
        yield from imports(child, modules)


def import_order(sources):
    graph = {name: set(imports(ast.parse(text), sources)) for name, text in sources.items()}
    return list(TopologicalSorter(graph).static_order())


def test_a_lazy_cycle_is_found():
    with pytest.raises(CycleError):
        import_order({"p.a": "from p import b", "p.b": "def f():\n    from p.a import g"})


def test_the_package_has_no_import_cycle():
    paths = [path for folder in FOLDERS for path in (ROOT / folder).rglob("*.py")]
    order = import_order({module_name(path): path.read_text("utf-8") for path in paths})
    assert order.index("gidcompat.formats.detection") < order.index(
        "gidcompat.formats.read_and_write"
    )
