"""The public surface, as one fact to a line. At a release, run this file and store its output.

An addition only adds lines. A removal, a reordering or a new default takes one away.
"""

import contextlib
import inspect
import io
import json
import re
import shutil
import tempfile
from functools import cached_property
from pathlib import Path

import gidcompat
import gidcompat.plot
import gidcompat.testing
from gidcompat import calsef_cli, cli

RUNS = """
sample
sample notch
sample poisson
sample l-shape
solve cylinder.cal
solve notch.toml
solve poisson.toml
amg cylinder.cal
remesh cylinder.cal --background mesh.txt -o finer.cal
adapt notch.toml --eta 20 -o run
adapt l-shape.toml --eta 5 -o corner
recover foreign/beam.gid -o recovered.cal
converge poisson.toml --levels 2
converge notch.toml --levels 1
convert cylinder.flavia.res cylinder.vtu
info cylinder.cal
info notch.toml
info mesh.txt
info cylinder.flavia.msh
info cylinder.flavia.res
info absent.cal
diff cylinder.flavia.res cylinder.flavia.res
diff cylinder.flavia.res foreign/cylinder.gid/cylinder.flavia.res
plot cylinder.cal --list
plot cylinder.cal -o cylinder.png
report run
problemtype gid
"""


def python_names():
    """Functions and classes, with their arguments, fields, methods and bases."""
    for module in (gidcompat, gidcompat.plot, gidcompat.testing):
        for name in module.__all__:
            public, path = getattr(module, name), f"{module.__name__}.{name}"
            if inspect.isclass(public):
                yield from _members(path, public)
            else:
                yield from _signature(path, public)


def command_lines():
    """Commands, with their arguments, flags, choices and defaults."""
    parsers = {name: cli._parser(name)._actions[-1].choices[name] for name in cli.COMMANDS}
    for name, parser in {**parsers, "calsef": calsef_cli._parser()}.items():
        positionals = [action for action in parser._actions if not action.option_strings]
        yield f"{name}: requires {sum(action.required for action in parser._actions)}"
        for action in parser._actions:
            for flag in action.option_strings or [f"argument {positionals.index(action)}"]:
                yield f"{name} {flag}: nargs {action.nargs}, default {action.default}"
                yield from (f"{name} {flag}: choice {choice}" for choice in action.choices or ())


def json_keys():
    """The keys that each command prints, at any depth."""
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        shutil.copytree(Path(__file__).parent / "data", ".", dirs_exist_ok=True)
        for line in RUNS.strip().splitlines():
            yield from (f"{line}: {key}" for key in _keys(_run(line)))


def _members(path, cls):
    yield from (f"{path} is a {base.__name__}" for base in cls.__mro__[1:])
    if inspect.isfunction(cls.__init__):  # a dataclass's arguments are its fields
        yield from _signature(path, cls.__init__)
    for name, member in inspect.getmembers(cls):
        if name.startswith("_") and name not in ("__len__", "__iter__"):
            continue
        if isinstance(member, property | cached_property):
            yield f"{path}.{name}"
        elif inspect.isfunction(member) or inspect.ismethod(member):
            yield from _signature(f"{path}.{name}", member)


def _signature(path, function):
    arguments = [p for p in inspect.signature(function).parameters.values() if p.name != "self"]
    required = [p.name for p in arguments if p.default is p.empty and p.kind != p.VAR_KEYWORD]
    yield f"{path} requires ({', '.join(required)})"
    for place, argument in enumerate(arguments):
        named = argument.kind in (argument.KEYWORD_ONLY, argument.VAR_KEYWORD)
        # A default that is a dataclass may gain fields, so only its class is kept.
        default = re.sub(r"(\w)\(.*\)", r"\1(...)", repr(argument.default))
        shown = "" if argument.default is argument.empty else f" = {default}"
        yield f"{path} {'keyword' if named else f'argument {place}'}: {argument.name}{shown}"


def _run(line):
    with contextlib.redirect_stdout(io.StringIO()) as out:
        cli.main([*line.split(), "--json"])
    return json.loads(out.getvalue())


def _keys(value, prefix=""):
    if isinstance(value, dict):
        for key, item in value.items():
            yield prefix + key
            yield from _keys(item, f"{prefix}{key}.")
    if isinstance(value, list):
        for item in value:
            yield from _keys(item, prefix)


KINDS = (python_names, command_lines, json_keys)

if __name__ == "__main__":
    for kind in KINDS:
        print(f"# {kind.__name__}", *dict.fromkeys(kind()), sep="\n")
