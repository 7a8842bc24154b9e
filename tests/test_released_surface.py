"""Every name, argument, flag and JSON key of a release is still there."""

from pathlib import Path

import pytest

from public_surface import KINDS

RELEASES = sorted((Path(__file__).parent / "surface").glob("*.txt"))


@pytest.mark.parametrize("kind", KINDS, ids=lambda kind: kind.__name__)
def test_nothing_released_is_removed_or_reordered(kind):
    released = [
        fact
        for path in RELEASES
        for section in path.read_text(encoding="utf-8").split("# ")
        if section.startswith(kind.__name__)
        for fact in section.splitlines()[1:]
    ]
    present = set(kind())
    assert released
    assert [fact for fact in released if fact not in present] == []
