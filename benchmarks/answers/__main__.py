"""Check answers and error bars on seeded problems."""

import argparse
import json
from pathlib import Path

from benchmarks.answers import sweep
from benchmarks.answers.problems import FAMILIES

STORED = Path(__file__).parents[2] / "tests" / "accuracy" / "references.json"

if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m benchmarks.answers", description=__doc__)
    parser.add_argument("--seeds", nargs=2, type=int, metavar=("FIRST", "STOP"))
    parser.add_argument("--store", action="store_true", help="write the tests' reference values")
    args = parser.parse_args()
    if args.store:
        stored = {family: sweep.solved(family, 0)[1] for family in FAMILIES}
        STORED.write_text(json.dumps(stored, indent=1) + "\n", encoding="utf-8")
    else:
        print(sweep.HEADER)
        for row in sweep.rows(range(*args.seeds) if args.seeds else sweep.SEEDS):
            print(*row, sep=" | ")
