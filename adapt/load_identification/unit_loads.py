"""Loads of unit amount, whose sum is to explain a load case."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from gidcompat.adapt.load_identification.load_patterns import Guess, Trial
from gidcompat.adapt.load_identification.supports import Holds
from gidcompat.model.arrays import Bools, Floats, Ints
from gidcompat.model.conditions import PointLoads, SideLoads

_VISIBLE = 1e-3  # the share of a load that must miss the supports for it to show


@dataclass(frozen=True, eq=False)
class Term:
    """Side loads, a point load, or the weight of the material with that index."""

    load: SideLoads | PointLoads | int
    nodes: Ints
    forces: Floats  # (nodes, 2), in their own axes; zero where they are held


@dataclass(frozen=True, eq=False)
class Loads:
    """What was found for one load case."""

    weights: Floats  # per material
    side_loads: list[SideLoads]  # each on one row of sides
    point_loads: PointLoads | None


def weight_terms(units: Floats, holds: Holds) -> Iterator[Term]:
    for material, forces in enumerate(units * holds.free):
        nodes = np.flatnonzero(forces.any(axis=1))
        yield Term(material, nodes, forces[nodes])


def point_terms(nodes: Ints, holds: Holds) -> Iterator[Term]:
    for row, axis in np.argwhere(holds.free[nodes]):
        node, own = nodes[row : row + 1], np.eye(2)[axis : axis + 1]
        yield Term(PointLoads(node, holds.to_global(own, node)), node, own)


def side_terms(guess: Guess, holds: Holds, trial: Trial | None = None) -> Iterator[Term]:
    """A term for each shape and component. They share one table of sides."""
    shapes, rows = guess.shapes(), guess.track.rows(guess.first, guess.last)
    acting = _acting(trial, holds) if trial else np.ones(len(rows), dtype=bool)
    nodes, forces = guess.track.forces(
        guess.first, guess.last, guess.local, shapes * acting[:, None, None]
    )
    nodes, forces = nodes[nodes >= 0], forces[nodes >= 0]
    seen = forces * holds.free[nodes, :, None]
    sides, local = guess.track.chain.sides.nodes[rows[acting]], np.full(acting.sum(), guess.local)
    # Beside rollers, either component may do: then it must be the one that was fitted.
    axes = np.argsort(-np.abs(trial.amounts).max(axis=0)).tolist() if trial else [0, 1]
    for shape in range(shapes.shape[-1]):
        for axis in axes:
            column = 2 * shape + axis
            if np.abs(seen[..., column]).sum() > _VISIBLE * np.abs(forces[..., column]).sum():
                values = shapes[acting, :, shape, None] * np.eye(2)[axis]
                yield Term(SideLoads(sides, local, values), nodes, seen[..., column])


def add_up(terms: Sequence[Term], amounts: Floats, materials: int) -> Loads:
    weights = np.zeros(materials)
    rows: dict[int, SideLoads] = {}
    points: dict[int, Floats] = {}
    for term, amount in zip(terms, amounts, strict=True):
        load = term.load
        if isinstance(load, SideLoads):
            blank = SideLoads(load.sides, load.local, np.zeros_like(load.values))
            rows.setdefault(id(load.sides), blank).values[:] += amount * load.values
        elif isinstance(load, PointLoads):
            points.setdefault(int(load.nodes[0]), np.zeros(2))[:] += amount * load.forces[0]
        else:
            weights[load] = amount
    nodes = sorted(points)
    table = PointLoads(np.array(nodes), np.array([points[node] for node in nodes]))
    return Loads(weights, list(rows.values()), table if nodes else None)


def _acting(trial: Trial, holds: Holds) -> Bools:
    """The sides on which a fitted load shows: a run may stray over ones that are supported."""
    guess = trial.guess
    unit = guess.track.unit[int(guess.local), guess.track.rows(guess.first, guess.last)]
    forces = np.abs(np.einsum("senac,sec->sena", unit, guess.shapes() @ trial.amounts)).sum(axis=1)
    nodes = guess.track.nodes(guess.first, guess.last)
    free = holds.free[np.column_stack([nodes[:-1:2], nodes[1::2], nodes[2::2]])]
    whole = forces.sum(axis=(1, 2))
    return np.asarray(
        (forces * free).sum(axis=(1, 2)) > _VISIBLE * np.maximum(whole, _VISIBLE * whole.mean())
    )
