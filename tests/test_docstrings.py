"""``help()`` on any public name shows an example, and the example runs."""

import doctest
import inspect
import re
from dataclasses import fields, is_dataclass

import pytest

import gidcompat

PUBLIC = {
    f"{module.__name__}.{name}": getattr(module, name)
    for module in (gidcompat, gidcompat.plot, gidcompat.testing)
    for name in module.__all__
}


@pytest.mark.parametrize("name", PUBLIC)
def test_the_examples_run_in_an_empty_folder(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert "Examples\n--------\n" in inspect.cleandoc(PUBLIC[name].__doc__)
    runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS)
    for test in doctest.DocTestFinder().find(PUBLIC[name], name, globs={}):
        runner.run(test)
    assert runner.tries > 0
    assert runner.failures == 0


@pytest.mark.parametrize(
    "name", [name for name in PUBLIC if not name.endswith(("Error", "Warning"))]
)
def test_every_argument_and_field_is_described(name):
    public = PUBLIC[name]
    if is_dataclass(public):
        expected = {field.name for field in fields(public)}
    else:
        expected = set(inspect.signature(public).parameters)
    headings = re.findall(r"(?m)^([\w, *]+?)(?: : .*)?\n    \S", inspect.cleandoc(public.__doc__))
    assert expected <= set(re.findall(r"\w+", " ".join(headings)))
