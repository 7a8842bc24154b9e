"""Divide a nodal field into hills, merging those that do not stand clear of a higher one."""

import numpy as np

from gidcompat.model.arrays import Floats, Ints, norm
from gidcompat.model.disjoint_groups import group_numbers
from gidcompat.model.elements.element_sides import side_keys
from gidcompat.model.mesh import Mesh
from gidcompat.solver.elements.reference import ELEMENTS


def neighbouring_nodes(mesh: Mesh) -> Ints:
    """(2, pairs): the nodes that are next to each other in some element, once."""
    tables = []
    for block in mesh.blocks:
        natural = ELEMENTS[block.kind].nodes
        distances = np.triu(norm(natural - natural[:, None]))
        near = np.nonzero((distances > 0) & (distances < 1.5 * distances[distances > 0].min()))
        tables.append(side_keys(*(block.nodes.T[end] for end in near)))
    keys = np.sort(np.concatenate(tables, axis=None), kind="stable")
    keys = keys[np.diff(keys, prepend=-1) > 0]
    return np.stack([keys >> 32, keys & 0xFFFFFFFF])


def hills(pairs: Ints, summits: Floats, passes: Floats) -> Ints:
    """Per node, the number of its hill.

    A hill joins the neighbour beyond its highest pass unless it rises above that pass. As a
    summit a node has its height in ``summits``, and as part of a pass that in ``passes``, which
    is no lower: the difference is the least prominence of a peak.
    """
    hill: Ints = np.arange(len(summits))
    saddles = np.minimum(*passes.take(pairs))
    while len(saddles):
        highest = np.full(len(summits), -np.inf)
        for ends in pairs:
            np.maximum.at(highest, ends, saddles)
        # Among passes as high, one is enough: any that a hill takes is its way to higher ground.
        if not (joins := (highest >= summits) & (highest > -np.inf)).any():
            break
        highest[~joins] = np.nan
        joined = np.arange(len(summits))
        for ends, others in (pairs, pairs[::-1]):
            taken = np.flatnonzero(saddles == highest[ends])
            joined[ends[taken]] = others[taken]
        merged = group_numbers(len(joined), np.stack([np.arange(len(joined)), joined]).T)
        summits, parts = np.full(merged.max() + 1, -np.inf), summits
        np.maximum.at(summits, merged, parts)
        hill, ends = merged.take(hill), merged.take(pairs)
        between = np.flatnonzero(ends[0] != ends[1])
        pairs, saddles = ends.take(between, axis=1), saddles[between]
    return hill
