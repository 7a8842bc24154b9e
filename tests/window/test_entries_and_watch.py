"""The parts of the window that need no screen."""

import pytest

from gidcompat import GidCompatError
from gidcompat.gui.file_watch import FileWatch


@pytest.fixture
def form():
    pytest.importorskip("tkinter")
    from gidcompat.gui.widgets import settings_form

    return settings_form


@pytest.mark.parametrize("text", ["0.5", "0,5", " ,5 ", "5e-1", "0,5 %", "+0.50"])
def test_numbers_in_any_usual_spelling(form, text):
    assert form.parse_number(text, "eta") == 0.5


@pytest.mark.parametrize("text", ["", "0", "-1", "nan", "1e999", "1.000,5", "1_0", "1 5"])
def test_other_numbers_are_refused(form, text):
    with pytest.raises(GidCompatError, match="eta must be a positive number"):
        form.parse_number(text, "eta")


@pytest.mark.parametrize("text", ["50.000", "50,000", "0", "many"])
def test_a_count_is_never_guessed(form, text):
    with pytest.raises(GidCompatError, match="whole number"):
        form.parse_count(text, "Max. elements")


def test_a_file_is_let_be_while_it_grows(tmp_path):
    path, watch = tmp_path / "a.res", FileWatch()
    watch.begin([path, tmp_path])
    (tmp_path / "other").touch()
    assert not watch.is_stale
    for content in ("a", "ab"):
        path.write_text(content)
        assert not watch.settled_change()
    assert watch.settled_change()
    watch.begin()
    assert not watch.settled_change()
