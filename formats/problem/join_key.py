"""The problem file's ``join``: whether parts that nearly meet are joined, and across what gap."""

from gidcompat.formats.drawing.join_regions import join_regions
from gidcompat.formats.drawing.narrow_gaps import warn_of_gaps
from gidcompat.formats.problem.toml_entry import Entry
from gidcompat.model.geometry import Geometry
from gidcompat.model.mesh import Mesh
from gidcompat.model.seams.join_model import settle_seams


def join_distance(entry: Entry) -> float | None:
    """The widest gap to close. None, for true or no value, leaves that to the default."""
    if not entry or entry.value is True:
        return None
    if entry.value is False:
        return 0.0
    if not isinstance(entry.value, int | float | str) or entry.number() < 0:
        raise entry.mismatch("true, false, or the widest gap to close")
    return entry.number()


def joined_as_asked(domain: Geometry | Mesh, entry: Entry) -> Geometry | Mesh:
    """The body of another file. Without the key, a mesh's seams are warned of when it is solved."""
    distance = join_distance(entry)
    if isinstance(domain, Mesh):
        return settle_seams(domain, True if distance is None else distance) if entry else domain
    if entry and distance != 0:
        domain = join_regions(domain, distance)
    if distance != 0:
        warn_of_gaps(domain)
    return domain
