"""Among the readings that a project's names allow, find those that give its old results.

Supports, springs and the analysis change the stiffness, so each choice of them is solved. Loads
add up, so every reading of every load is one more right-hand side, and only sums are compared.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice, product
from typing import Any

import numpy as np

from gidcompat.formats.gid.project.contents import GidProject
from gidcompat.formats.gid.project_body.meshed_body import MeshedBody
from gidcompat.formats.gid.project_meaning.field_values import FieldValues
from gidcompat.formats.gid.project_meaning.guess_meanings import Guess
from gidcompat.formats.gid.project_meaning.meanings import ConditionMeaning, Meanings
from gidcompat.formats.gid.project_meaning.project_reading import ProjectReading
from gidcompat.model.arrays import Floats, no_ints
from gidcompat.model.errors import GidCompatError
from gidcompat.model.loading.apply_conditions import all_nodes, apply_conditions
from gidcompat.model.mesh import Mesh, Selection
from gidcompat.model.model import Model
from gidcompat.solver.solve import equilibrate

_MOST_STIFFNESSES, _MOST_SUMS, _COMPARED = 48, 20_000, 200
_WEIGHT_FACTORS = (1.0, 0.0, 9.81, 9.80665, 9.8, 10.0)
_NOISE = 1e-9  # of the largest value: sums that differ by less are equally good


def candidate_readings(
    project: GidProject, guess: Guess, stored: Floats
) -> Iterator[ProjectReading]:
    """The best reading of the loads for each stiffness. ``stored`` is (cases, nodes, c)."""
    lengths = {FieldValues(project, each.converts_units).length for each in guess.settings}
    bodies = {length: MeshedBody(project, length) for length in lengths}
    for *groups, settings in islice(
        _by_likelihood([*map(_groups, guess.rules), guess.settings]), _MOST_STIFFNESSES
    ):
        body = bodies[FieldValues(project, settings.converts_units).length]
        held = tuple(group[0] for group in groups if group[0].role in ("support", "spring"))
        loads = [group for group in groups if group[0].role not in ("support", "spring")]
        with suppress(GidCompatError):  # this reading is not a model that can be solved
            for meanings in _best_loads(replace(settings, rules=held), loads, body, stored):
                yield ProjectReading(project, meanings, body)


def old_model(reading: ProjectReading) -> Model:
    """The model that the project's own solver saw, on this reading."""
    problem, mesh = reading.problem, reading.problem.domain
    assert isinstance(mesh, Mesh)
    if reading.meanings.one_support_per_node:
        sets, supports, taken = dict(mesh.sets), [], no_ints()
        for support in reversed(problem.supports):
            if len(nodes := np.setdiff1d(all_nodes(mesh.sets[support.on], mesh), taken)):
                sets[support.on], taken = Selection(nodes), np.append(taken, nodes)
                supports.append(support)
        problem, mesh = replace(problem, supports=tuple(supports)), replace(mesh, sets=sets)
    return apply_conditions(problem, mesh)


def _groups(rules: Sequence[ConditionMeaning]) -> list[list[ConditionMeaning]]:
    """Each reading that changes the stiffness by itself, and all the others together."""
    groups: dict[int, list[ConditionMeaning]] = {}
    for index, rule in enumerate(rules):
        groups.setdefault(index if rule.role in ("support", "spring") else -1, []).append(rule)
    return list(groups.values())


def _by_likelihood(choices: Sequence[Sequence[Any]]) -> Iterator[tuple[Any, ...]]:
    """Their product, with the fewest departures from the first of each coming first."""
    ranks = sorted(islice(product(*(range(len(each)) for each in choices)), _MOST_SUMS), key=sum)
    return (tuple(each[rank] for each, rank in zip(choices, row, strict=True)) for row in ranks)


def _best_loads(
    base: Meanings, loads: Sequence[Sequence[ConditionMeaning]], body: MeshedBody, stored: Floats
) -> Iterator[Meanings]:
    def model(meanings: Meanings) -> Model:
        return old_model(ProjectReading(body.project, meanings, body))

    weightless = replace(base, self_weight=None)
    unloaded = model(weightless)
    cases = [*unloaded.load_cases, *model(replace(base, weight_factor=1.0)).load_cases]
    usable: list[list[ConditionMeaning]] = [[] for _ in loads]
    for rules, kept in zip(loads, usable, strict=True):
        for rule in rules:
            with suppress(GidCompatError):
                cases += model(replace(weightless, rules=(rule,))).load_cases
                kept.append(rule)
    if not all(usable):
        return
    solved = equilibrate(replace(unloaded, load_cases=tuple(cases))).displacements
    rows = np.linspace(0, stored.size - 1, min(stored.size, _COMPARED)).astype(np.int64)
    start, *others = solved.reshape(-1, stored.size)[:, rows]
    effects = iter(np.array(others) - start)
    sums = start + np.outer(_WEIGHT_FACTORS, next(effects))
    chosen = np.arange(len(sums))[:, None]
    target = stored.ravel()[rows]
    for rules in usable:
        effect = np.array([next(effects) for _ in rules])
        distinct = np.sort(np.unique(effect, axis=0, return_index=True)[1])
        distinct = distinct[: max(_MOST_SUMS // len(sums), 1)]
        sums = (sums[:, None] + effect[distinct]).reshape(-1, len(rows))
        chosen = np.column_stack([chosen.repeat(len(distinct), 0), np.tile(distinct, len(chosen))])
    for unit in dict.fromkeys((1.0, body.scale)):  # of the old results
        misfits = np.abs(sums - unit * target).max(axis=1)
        good = misfits <= misfits.min() + _NOISE * unit * np.abs(target).max()
        weight, *picks = chosen[good.argmax()].tolist()
        rules = [each[pick] for each, pick in zip(usable, picks, strict=True)]
        factor = _WEIGHT_FACTORS[weight]
        best = replace(base, weight_factor=factor) if factor else weightless
        yield replace(best, rules=(*base.rules, *rules))
