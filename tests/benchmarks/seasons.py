"""Chains with monthly seasons against their steady selves: `python -m tests.benchmarks.seasons FOLDER`.

"Shared" gives every demand one pattern, and "own" gives each its own. Times are processor seconds to build
the problem and prove it, the quickest of a few.
"""

import argparse
import math
import random
import time
from dataclasses import replace
from pathlib import Path

from solver.configuration import solve
from solver.configuration.model.rows import Season
from tests.benchmarks.measuring import print_row
from xl_addin import read_workbook

RETAIL = (0.7, 0.7, 0.8, 0.9, 0.9, 0.9, 0.9, 1.0, 1.0, 1.1, 1.5, 1.6)


def own_seasons(problem):
    rng, rows = random.Random(1), []
    for demand in problem.demands:
        swing, peak = rng.uniform(0.2, 0.8), rng.randrange(12)
        indices = [1 + swing * math.cos(math.pi * (month - peak) / 6) for month in range(12)]
        rows += [Season(demand.stage, str(month + 1), index) for month, index in enumerate(indices)]
    return rows


def seconds(problem, seasons, time_limit):
    times = []
    while len(times) < 3 and sum(times) < 2:
        start = time.process_time()
        result = solve(replace(problem, seasons=seasons), time_limit=time_limit)
        times.append(time.process_time() - start)
    return min(times), result.status


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--time-limit", type=float, default=120)
    parser.add_argument("--only", default="*")
    arguments = parser.parse_args()
    shared = [Season(None, str(month), index) for month, index in enumerate(RETAIL, 1)]
    print_row(["Case", "Steady s", "Shared s", "×", "Own s", "×", "Status"])
    print_row(["---"] * 7)
    rows = []
    for book in sorted(arguments.folder.glob(f"{arguments.only}.xlsx")):
        problem = read_workbook(book).configuration
        runs = [
            seconds(problem, seasons, arguments.time_limit) for seasons in ((), shared, own_seasons(problem))
        ]
        rows.append([spent for spent, _ in runs])
        print_row([book.stem, *_cells(rows[-1]), ", ".join(dict.fromkeys(status for _, status in runs))])
    print_row(["All", *_cells([sum(column) for column in zip(*rows, strict=True)]), ""])


def _cells(times):
    steady, *seasonal = times
    return [f"{steady:.3f}", *(text for each in seasonal for text in (f"{each:.3f}", f"{each / steady:.1f}"))]


if __name__ == "__main__":
    main()
