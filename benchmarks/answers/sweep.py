"""Run many seeded problems to each accuracy, and count how the answers fare."""

import sys

import numpy as np

import gidcompat
from benchmarks.answers.problems import FAMILIES, problem
from benchmarks.answers.references import key, references, verdicts

ACCURACIES = (0.1, 1)
SEEDS = range(200, 208)
HEADER = (
    "Accuracy | Problems that reach it | Answers with a bar | Without | Worst error"
    " | Inside the bar | Median bar | Tight bars"
)


def rows(seeds=SEEDS):
    """One for each accuracy. Whatever falls short is also named on standard error."""
    outcomes = [_outcomes(family, seed) for family in FAMILIES for seed in seeds]
    for accuracy, own in zip(ACCURACIES, zip(*outcomes, strict=True), strict=True):
        reached, lacking, found = zip(*own, strict=True)
        found = [verdict for each in found for verdict in each]
        yield (
            f"{accuracy:g} %",
            f"{sum(reached)} of {len(outcomes)}",
            len(found),
            sum(lacking),
            f"{100 * max(each.error - each.doubt for each in found):.2g} %",
            f"{100 * np.mean([each.is_covered for each in found]):.1f} %",
            f"{100 * np.median([each.bar for each in found]):.2g} %",
            f"{100 * np.mean([each.is_tight(accuracy) for each in found]):.0f} %",
        )


def solved(family, seed):
    """The runs, and the reference values of the finest one's answers."""
    given = problem(family, seed)
    runs = [gidcompat.solve_adaptive(given, accuracy=accuracy) for accuracy in ACCURACIES]
    return runs, references(given, runs[0])


def _outcomes(family, seed):
    runs, reference = solved(family, seed)
    outcomes = []
    for run in runs:
        found = verdicts(run, reference)
        faults = [each for each in found if each.error - each.doubt > run.accuracy / 100]
        names = {key(answer) for answer in run.answers}
        faults += [f"{name} is missing" for name in reference if name not in names]
        for fault in faults + [run.verdict] * (not run.converged):
            print(f"{family} {seed} at {run.accuracy:g} %: {fault}", file=sys.stderr)
        outcomes.append((run.converged, len(run.answers) - len(found), found))
    return outcomes
