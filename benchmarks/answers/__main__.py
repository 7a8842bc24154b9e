"""Check answers and error bars on seeded problems, and print the figures in Markdown."""

import argparse
import json
from pathlib import Path

import numpy as np

import gidcompat
from benchmarks.answers.problems import FAMILIES, problem
from benchmarks.answers.references import references, verdicts

ACCURACIES = (0.1, 1)
STORED = Path(__file__).parents[2] / "tests" / "accuracy" / "references.json"
HEADING = """\
| Accuracy | Problems reached | Answers with a bar | Without | Worst error | Inside the bar | Median bar | Tight bars |
|---|---|---|---|---|---|---|---|"""  # noqa: E501


def main():
    parser = argparse.ArgumentParser(prog="python -m benchmarks.answers", description=__doc__)
    parser.add_argument("--seeds", nargs=2, type=int, default=(100, 108), metavar=("FIRST", "STOP"))
    parser.add_argument("--store", action="store_true", help="write the tests' reference values")
    args = parser.parse_args()
    if args.store:
        stored = {family: _solved(family, 0)[1] for family in FAMILIES}
        STORED.write_text(json.dumps(stored, indent=1) + "\n", encoding="utf-8")
        return
    cases = [(family, seed) for family in FAMILIES for seed in range(*args.seeds)]
    outcomes = [_outcomes(*case) for case in cases]
    print(HEADING)
    for accuracy, own in zip(ACCURACIES, zip(*outcomes, strict=True), strict=True):
        reached, lacking, found = zip(*own, strict=True)
        found = [verdict for each in found for verdict in each]
        cells = (
            f"{accuracy:g} %",
            f"{sum(reached)} of {len(cases)}",
            len(found),
            sum(lacking),
            f"{100 * max(each.error - each.doubt for each in found):.2g} %",
            f"{np.mean([each.is_covered for each in found]):.1%}",
            f"{100 * np.median([each.bar for each in found]):.2g} %",
            f"{np.mean([each.is_tight(accuracy) for each in found]):.0%}",
        )
        print("|", " | ".join(map(str, cells)), "|")


def _solved(family, seed):
    given = problem(family, seed)
    runs = [gidcompat.solve_adaptive(given, accuracy=accuracy) for accuracy in ACCURACIES]
    return runs, references(given, runs[0])


def _outcomes(family, seed):
    runs, reference = _solved(family, seed)
    outcomes = []
    for run in runs:
        found = verdicts(run, reference)
        for each in found:
            if each.error - each.doubt > run.accuracy / 100:
                print(f"{family} {seed} at {run.accuracy:g} %: {each}")
        if not run.converged:
            print(f"{family} {seed}: {run.verdict}")
        outcomes.append((run.converged, len(run.answers) - len(found), found))
    return outcomes


if __name__ == "__main__":
    main()
