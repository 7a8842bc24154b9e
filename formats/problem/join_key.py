"""The problem file's ``join``: whether parts that nearly meet are joined, and across what gap."""

from gidcompat.formats.problem.toml_entry import Entry


def join_distance(entry: Entry) -> float | None:
    """The widest gap to close. None, for true or no value, leaves that to the default."""
    if not entry or entry.value is True:
        return None
    if entry.value is False:
        return 0.0
    if not isinstance(entry.value, int | float | str) or entry.number() < 0:
        raise entry.mismatch("true, false, or the widest gap to close")
    return entry.number()
