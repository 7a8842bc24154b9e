"""Settings and fixtures for every test."""

import json
import shutil
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import settings

from gidcompat.cli import main

settings.register_profile("quick", derandomize=True, deadline=None, max_examples=30, database=None)
settings.load_profile("quick")

DATA = Path(__file__).parent / "data"


@pytest.fixture(scope="session")
def data():
    """The folder of test inputs. Do not write there."""
    return DATA


@pytest.fixture
def work(tmp_path, monkeypatch):
    """A scratch copy of the test inputs, as the working directory."""
    shutil.copytree(DATA, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture(params=["cholmod", "superlu"])
def backend(request, monkeypatch):
    """With cvxopt, or as if it were not installed."""
    if request.param == "cholmod":
        pytest.importorskip("cvxopt")
    else:
        monkeypatch.setitem(sys.modules, "cvxopt", None)
    return request.param


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def run(capsys):
    """Run a ``gidcompat`` command in this process."""

    def run(*words):
        status = main([str(word) for word in words])
        return Outcome(status, *capsys.readouterr())

    return run
