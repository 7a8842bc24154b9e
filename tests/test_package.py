"""The package's layers, public names and start-up."""

import ast
import configparser
import subprocess
import sys
import tomllib
from collections import defaultdict
from importlib import import_module
from pathlib import Path

import pytest

import gidcompat
from gidcompat.cli import COMMANDS

ROOT = Path(__file__).parent.parent
MAY_IMPORT = {
    "model": {"model"},
    "formats": {"model", "formats"},
    "solver": {"model", "solver"},
    "adapt": {"model", "solver", "adapt"},
    "samples": {"samples"},
}
SOURCES = [path for folder in (*MAY_IMPORT, "gidcompat") for path in (ROOT / folder).rglob("*.py")]


def syntax_nodes():
    for path in SOURCES:
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            yield path.relative_to(ROOT).as_posix(), node


def imported_by(folder):
    for path in (ROOT / folder).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            if isinstance(node, ast.ImportFrom):
                yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("layer", MAY_IMPORT)
def test_imports_run_one_way(layer):
    ours = {name.split(".")[1] for name in imported_by(layer) if name.startswith("gidcompat.")}
    assert ours <= MAY_IMPORT[layer]


def test_no_two_classes_share_a_name():
    homes = defaultdict(list)
    for path, node in syntax_nodes():
        if isinstance(node, ast.ClassDef):
            homes[node.name.lstrip("_")].append(path)
    assert "Mesh" in homes
    assert {name: paths for name, paths in homes.items() if len(paths) > 1} == {}


def test_only_the_analysis_types_compare_with_scalar():
    comparisons = [
        f"{path}:{node.lineno}"
        for path, node in syntax_nodes()
        if isinstance(node, ast.Compare | ast.MatchValue) and path != "model/analysis_types.py"
        if any(isinstance(part, ast.Constant) and part.value == "scalar" for part in ast.walk(node))
    ]
    assert comparisons == []


def test_the_model_needs_only_numpy():
    packages = {name.split(".")[0] for name in imported_by("model")}
    assert packages - sys.stdlib_module_names == {"gidcompat", "numpy"}


def test_every_package_is_shipped():
    setup = configparser.ConfigParser()
    setup.read(ROOT / "setup.cfg", encoding="utf-8")
    found = {
        ".".join(("gidcompat", *path.parent.relative_to(ROOT).parts)).replace(".gidcompat", "", 1)
        for folder in (*MAY_IMPORT, "gidcompat")
        for path in (ROOT / folder).rglob("__init__.py")
    }
    assert found == set(setup["options"]["packages"].split())


def test_public_names_resolve_and_are_documented():
    manual = (ROOT / "docs" / "python-api.md").read_text(encoding="utf-8")
    for name in gidcompat.__all__:
        assert getattr(gidcompat, name).__name__ == name
        assert f"`{name}" in manual
    assert not hasattr(gidcompat, "apply_conditions")


def python(code, cwd=ROOT):
    done = subprocess.run([sys.executable, "-c", code], cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.parametrize("folder", ["tests", "gidcompat", "docs", "benchmarks"])
def test_only_the_layers_import_from_a_checkout(folder):
    assert (ROOT / folder).is_dir()
    with pytest.raises(ModuleNotFoundError):
        import_module(f"gidcompat.{folder}")


def test_a_checkout_runs_its_own_layers():
    for layer in MAY_IMPORT:
        found = python(f"import gidcompat.{layer} as layer; print(layer.__file__)")
        assert (ROOT / found.strip()).samefile(ROOT / layer / "__init__.py")


def test_no_module_hides_a_standard_one():
    names = {part for path in SOURCES for part in path.relative_to(ROOT).with_suffix("").parts}
    assert names & sys.stdlib_module_names == set()


def test_plot_and_testing_need_no_import_of_their_own():
    out = python("import gidcompat as g; print(g.plot.__name__, g.testing.__name__)")
    assert out.split() == ["gidcompat.plot", "gidcompat.testing"]
    assert {"plot", "testing"} <= set(python("import gidcompat; print(*dir(gidcompat))").split())


def test_mypy_is_told_of_every_layer():
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    layers = {f"gidcompat.{layer}" for layer in MAY_IMPORT}
    assert set(settings["tool"]["mypy"]["packages"]) == {"gidcompat", *layers}


def test_help_loads_no_heavy_package():
    loaded = python(
        "import sys; from gidcompat import calsef_cli as calsef, cli\n"
        "for name in cli.COMMANDS: cli.main([name, '--help'])\n"
        "try: calsef.main(['--help'])\n"
        "finally: print(*sys.modules)"
    ).split()
    assert "gidcompat.commands.adapt" in loaded
    assert not {"numpy", "scipy", "pyparsing", "matplotlib"} & set(loaded)


@pytest.mark.parametrize("command", COMMANDS)
def test_help_has_an_example(run, command):
    assert f"example:\n  gidcompat {command}" in run(command, "--help").out


def test_reading_and_solving_need_no_optional_package(data):
    out = python(
        "import sys; sys.modules.update(triangle=None, cvxopt=None, matplotlib=None)\n"
        f"import gidcompat as g; print(g.solve(g.read({str(data / 'ring.cal')!r})).smoothing)"
    )
    assert out == "average\n"


@pytest.mark.parametrize("telltale", ["-m pytest", "editable_mode"])
def test_ci_runs_the_readmes_commands(telltale):
    readme = (ROOT / "README.md").read_text(encoding="utf-8").splitlines()
    (command,) = [line for line in readme if telltale in line]
    assert command in (ROOT / ".ci" / "run").read_text(encoding="utf-8")
