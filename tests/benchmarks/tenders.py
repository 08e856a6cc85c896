"""Tenders beside their plain programme: `python -m tests.benchmarks.tenders [PART...]`.

Each figure is printed with its aim. A solve is stopped once it has met its aim, and reading is not timed.
"""

import argparse
import math
import time
from dataclasses import replace

from solver.configuration import negotiate, solve, strategies
from solver.errors import InfeasibleError, NoPlanError
from tests.benchmarks.made_tenders import flat_tender, ruled_tender, with_products
from tests.benchmarks.measuring import alone, peak_megabytes, print_row, timed
from tests.benchmarks.plain_tender import solve_plain_flat
from tests.benchmarks.stress import chain
from tests.cases import CASES

# No plan fits the fifth.
SEEDS = (1, 2, 3, 4, 6)
PLAIN_SECONDS = 40


def make(case):
    """A workbook of the cases, or a kind of tender with its seed."""
    if isinstance(case, str):
        return chain(case)
    kind, seed = case
    if kind == "shared-3000 with 18 vendors":
        return replace(chain("tenders/shared-3000"), max_vendors=18)
    if kind == "3,000 shared parts":
        return with_products(flat_tender(seed, 3000, most_vendors=18), seed, 200)
    return flat_tender(seed, 500) if kind == "500 lines" else flat_tender(seed, 10_000, most_vendors=18)


def name(case):
    return case.split("/")[-1] if isinstance(case, str) else ", seed ".join(map(str, filter(None, case)))


def present(*cases):
    return [c for c in cases if CASES.is_dir() or not (isinstance(c, str) or c[0].startswith("shared-"))]


def table(title, *headers):
    print(f"\n{title}\n")
    print_row(headers)
    print_row(["---"] * len(headers))


def first_plan(steps):
    return min((seconds for seconds, cost, _ in steps if cost < math.inf), default=math.inf)


def gap_at(steps, seconds):
    _, cost, bound = ([(0, math.inf, 0)] + [step for step in steps if step[0] <= seconds])[-1]
    return max(0.0, 1 - bound / cost)


def stock_cost(costs):
    return costs.pipeline_cost + costs.safety_stock_cost + costs.cycle_stock_cost


def followed(problem, limit, gap=0.0):
    """The result, its seconds, and the seconds, cost and bound on the way. It ends within `gap`, a share."""
    steps = []
    result, seconds = timed(
        solve,
        problem,
        time_limit=limit,
        progress=lambda at: steps.append((at.seconds, at.total_cost or math.inf, at.lower_bound)),
        stop=lambda: gap_at(steps, math.inf) < gap,
    )
    return result, seconds, [*steps, (seconds, result.total_cost, result.lower_bound)]


def small(case):
    result, seconds, steps = followed(make(case), PLAIN_SECONDS)
    plain = solve_plain_flat(make(case), 1e-6 * stock_cost(result.costs), PLAIN_SECONDS)
    assert result.lower_bound <= plain.cost * (1 + 1e-9) and plain.steps[-1][2] <= result.total_cost * (
        1 + 1e-9
    )
    proofs = [
        f"{'' if done else '> '}{s:.1f}" for done, s in ((result.status == "optimal", seconds), plain[1:3])
    ]
    return [f"{first_plan(steps):.1f}", *(f"{gap_at(x, 10):.4%}" for x in (steps, plain.steps)), *proofs]


def large(case, limit, gap):
    result, seconds, steps = followed(make(case), limit, gap)
    gaps = f"{result.gap / result.total_cost:.4%}"
    return [f"{first_plan(steps):.1f}", f"{seconds:.1f}", gaps, result.status, f"{peak_megabytes():.0f}"]


def plain_large(case):
    plain = solve_plain_flat(make(case), 1.0, 30)
    gap = f"{gap_at(plain.steps, math.inf):.4%}" if plain.cost < math.inf else "no plan"
    return [f"{first_plan(plain.steps):.1f}", f"{plain.seconds:.1f}", gap, "", f"{peak_megabytes():.0f}"]


def refused(case):
    problem, began = make(case), time.perf_counter()
    try:
        said = solve(problem, time_limit=60).status
    except (InfeasibleError, NoPlanError) as error:
        said = str(error)
    return [f"{time.perf_counter() - began:.1f}", said]


def invested(case):
    result, seconds = timed(solve, make(case), time_limit=20)
    return [f"{seconds:.1f}", result.status, f"{result.gap / stock_cost(result.costs):.4%}"]


def negotiated(case, limit):
    found, seconds = timed(negotiate, make(case), time_limit=limit)
    items = found.options
    counts = [
        sum(item.status == "proven" for item in items),
        sum(item.break_even_price is not None for item in items),
        sum(item.price_at_least is not None and item.price_at_most is not None for item in items),
        sum(bool(item.price_at_least) and item.price_at_most is None for item in items),
    ]
    return [limit, f"{seconds:.1f}", len(items), *counts, f"{peak_megabytes():.0f}"]


def compared(seed):
    problem = ruled_tender(seed)
    found, seconds = timed(strategies, problem, time_limit=55)
    results = [each.result for each in found.strategies if each.kind != "comparison"]
    gaps = [f"{x.gap / x.total_cost:.4%}" if x else "no plan" for x in results]
    return [len(problem.rules), f"{seconds:.1f}", ", ".join(gaps)]


def overrun(case, limit):
    problem, began = make(case), time.perf_counter()
    try:
        status = solve(problem, time_limit=limit, compare=True).status
    except NoPlanError:
        status = "no plan yet"
    return [limit, f"{1.1 * limit + 1:.1f}", f"{time.perf_counter() - began:.1f}", status]


def rows(measure, cases, *arguments):
    for case in present(*cases):
        print_row([name(case), *alone(measure, case, *arguments)])


def main():
    every = ["small", "large", "faults", "investment", "negotiate", "strategies", "clock"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"{', '.join(every)}; all by default")
    parts = parser.parse_args().parts or every
    if "small" in parts:
        aim = "Aim: a first plan in 2 s; half the plain gap at 10 s; proven in half the plain time."
        table(aim, "Case", "First plan s", "Gap at 10 s", "Plain", "Proven s", "Plain")
        rows(small, ["tenders/flat-500", *(("500 lines", seed) for seed in SEEDS)])
    if "large" in parts:
        aim = "Aim: 10,000 lines, a plan in 10 s and 0.01% in 30 s, in 1 GB; shared parts, 0.03% in 60 s; "
        table(
            f"{aim}splits, proven in 10 s and 300 MB.",
            "Case",
            "First plan s",
            "Seconds",
            "Gap",
            "Status",
            "MB",
        )
        rows(large, ["tenders/flat-10000", ("10,000 lines", 1)], 30, 1e-4)
        print_row(["The same, plain", *alone(plain_large, ("10,000 lines", 1))])
        rows(large, [("shared-3000 with 18 vendors", None), ("3,000 shared parts", 1)], 60, 3e-4)
        rows(large, ["tenders/faults/splits-ignore-time-limit"], 10, 0.0)
    if "faults" in parts:
        table("Aim: say that no plan fits, and what does.", "Case", "Seconds", "Answer")
        rows(refused, ["tenders/faults/flat10000-impossible-told-to-wait", "tenders/shared-3000"])
    if "investment" in parts:
        table("Aim: within 0.1% of the stock cost in 20 s.", "Case", "Seconds", "Status", "Gap of stock cost")
        rows(invested, [f"real-limits/{n}-investment" for n in (18, 24, 25, 30)])
    if "negotiate" in parts:
        headers = "Limit", "Seconds", "Bids", "Proven", "With a price", "Two bounds", "Lower bound only", "MB"
        table("Aim: a price for every bid in 60 s, proven or between bounds.", "Case", *headers)
        rows(negotiated, ["tenders/flat-2000"], 60)
        rows(negotiated, ["tenders/flat-2000"], 10)
    if "strategies" in parts:
        table("Aim: 500 items, each strategy within 0.1% in 60 s in all.", "Seed", "Rules", "Seconds", "Gaps")
        print_row([1, *alone(compared, 1)])
    if "clock" in parts:
        table(
            "Aim: end on time, with comparisons and costs of rules.",
            "Case",
            "Limit",
            "Allowed",
            "Seconds",
            "Status",
        )
        rows(overrun, ["tenders/flat-2000", "tenders/faults/splits-ignore-time-limit"], 3)
        rows(overrun, [("10,000 lines", 1), ("3,000 shared parts", 1)], 10)


if __name__ == "__main__":
    main()
