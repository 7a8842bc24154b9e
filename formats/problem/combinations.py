"""The problem file's ``[combinations]``: factored sums of its load cases."""

from gidcompat.formats.problem.toml_entry import Entry
from gidcompat.formats.text.did_you_mean import suggestion
from gidcompat.model.errors import warn
from gidcompat.model.loading.combinations import with_combinations
from gidcompat.model.problem import Problem

MAX_COMBINATIONS = 200


def add_combinations(root: Entry, problem: Problem) -> Problem:
    table, titles = root["combinations"], [loading.title for loading in problem.loadings]
    if len(table.table()) > MAX_COMBINATIONS:
        raise table.error(f"may hold {MAX_COMBINATIONS} at most")
    combinations = {}
    for name, entry in table.table().items():
        if name in titles:
            raise entry.error("needs another name: a load case has this one")
        if not (isinstance(entry.value, dict) and entry.value):
            raise entry.mismatch("load cases with their factors, as { dead = 1.35, wind = 1.5 }")
        for case, factor in entry.table().items():
            if case not in titles:
                raise factor.error(f"is not the case of any load{suggestion(case, titles)}")
        combinations[name] = {case: factor.number() for case, factor in entry.table().items()}
    if any(len(factors) > 1 for factors in combinations.values()):
        for row in (row for row in root["loads"].one_or_more() if not row["case"]):
            warn(
                "this load names no case, so it acts in every one, and a combination counts it "
                "with the sum of its factors; give it a case of its own",
                row.document.path,
                row.line,
            )
    return with_combinations(problem, combinations)
