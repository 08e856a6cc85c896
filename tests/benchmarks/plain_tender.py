"""The plain programmes for tenders, handed to HiGHS at its default settings.

A flat list has a binary for each bid and a row for each line. So have the purchases for one product, at each
of its inbound service times, which are taken in order of their linear bound. They share only the ways with
the solver, and know the vendors' number, fixed costs and rebates, and the vendors' and origins' shares.
"""

import math
import time
from typing import NamedTuple

import highspy
import numpy as np

from tests.benchmarks.plain import Builder, Plain


class Flat(NamedTuple):
    """`cost` is infinite with no plan. `steps` has the seconds, cost and bound as the search went."""

    cost: float
    proven: bool
    seconds: float
    steps: list[tuple[float, float, float]]


def solve_plain_flat(problem, gap, time_limit=math.inf):
    """For items that are sold off the shelf. `seconds` is the time inside HiGHS alone."""
    nodes, builder = problem.network.nodes, Builder()
    ways = [(i, way) for i, node in enumerate(nodes) for way in node.ways]
    stage = np.array([i for i, _ in ways])
    picks = builder.new_columns(
        [w.direct + nodes[i].holding_rate * w.added * (w.standing + w.cover.stock_at(0)) for i, w in ways]
    )
    builder.add(builder.new_rows(len(nodes), 1.0, 1.0)[stage], picks)
    whole = np.concatenate([picks, *_add_vendors(builder, problem, ways, stage, picks)]).astype(np.int32)
    highs, steps = builder.load(), []
    highs.changeColsIntegrality(len(whole), whole, np.ones(len(whole), np.uint8))
    for name, value in {"mip_rel_gap": 0, "mip_abs_gap": gap, "time_limit": time_limit}.items():
        highs.setOptionValue(name, float(value))
    start = time.perf_counter()

    def note(event):
        steps.append(
            (time.perf_counter() - start, event.data_out.mip_primal_bound, event.data_out.mip_dual_bound)
        )

    highs.cbMipInterrupt.subscribe(note)
    highs.cbMipImprovingSolution.subscribe(note)
    highs.run()
    seconds, info = time.perf_counter() - start, highs.getInfo()
    cost = info.objective_function_value if info.primal_solution_status == 2 else math.inf
    proven = highs.getModelStatus() != highspy.HighsModelStatus.kTimeLimit
    highspy.Highs.resetGlobalScheduler(True)
    return Flat(cost, proven, seconds, [*steps, (seconds, cost, info.mip_dual_bound)])


def solve_plain_tender(problem, gap, time_limit=math.inf):
    """Proven to within `gap`, in money."""
    *parts, product = problem.network.nodes
    ways = [(i, way) for i, node in enumerate(parts) for way in node.ways]
    start, best, finished = time.perf_counter(), math.inf, True
    latest = max(math.ceil(way.lead_time) for _, way in ways)
    programmes = [_at(problem, parts, product, ways, inbound) for inbound in range(latest + 1)]
    for highs, *_ in programmes:
        highs.run()
    for highs, constant, whole in sorted(programmes, key=lambda p: p[0].getObjectiveValue() + p[1]):
        if highs.getObjectiveValue() + constant >= best:
            break
        highs.changeColsIntegrality(len(whole), whole.astype(np.int32), np.ones(len(whole), np.uint8))
        left = max(0.0, time_limit - (time.perf_counter() - start))
        options = {"mip_rel_gap": 0.0, "mip_abs_gap": gap, "objective_bound": best - constant}
        for name, value in {**options, "time_limit": left}.items():
            highs.setOptionValue(name, float(value))
        highs.run()
        if highs.getModelStatus() == highspy.HighsModelStatus.kTimeLimit:
            finished = False
            break
        if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
            best = min(best, highs.getObjectiveValue() + constant)
    highspy.Highs.resetGlobalScheduler(True)
    return Plain(best if finished else None, time.perf_counter() - start)


def _at(problem, parts, product, ways, inbound):
    """The programme for one inbound time, its constant, and its whole columns."""
    (assembly,), builder = product.ways, Builder()
    delay = int(product.max_service_time) - inbound
    held = product.holding_rate * (assembly.standing + assembly.cover.stock_at(delay))
    stage, costs = np.array([i for i, _ in ways]), []
    for i, way in ways:
        own = parts[i].holding_rate * (way.standing + way.cover.stock_at(inbound))
        costs.append(way.direct + way.added * (own + product.suppliers[i] * held))
    floors = np.minimum.reduceat(costs, stage.searchsorted(range(len(parts))))
    picks = builder.new_columns(costs - floors[stage])
    builder.add(builder.new_rows(len(parts), 1.0, 1.0)[stage], picks)
    whole = _add_vendors(builder, problem, ways, stage, picks)
    constant = floors.sum() + assembly.direct + assembly.added * held
    return builder.load(), constant, np.concatenate([picks, *whole])


def _add_vendors(builder, problem, ways, stage, picks):
    def spend(of):
        bought = [[lot for lot in way.lots if lot.quote.row.vendor] for _, way in ways]
        return np.array([sum(x.spend for x in lots if of(*x.quote.labels[:2])) for lots in bought]) / 1e3

    used, whole = builder.new_columns([vendor.fixed_cost for vendor in problem.vendors]), []
    builder.add(builder.new_rows(1, 0.0, problem.max_vendors or len(used)), used)
    for vendor, column in zip(problem.vendors, used, strict=True):
        own = spend(lambda name, _, vendor=vendor: name == vendor.name)
        sold = own.nonzero()[0]
        stages, position = np.unique(stage[sold], return_inverse=True)
        rows = builder.new_rows(len(stages), -np.inf, 0.0)
        builder.add(rows[position], picks[sold])
        builder.add(rows, column, -1.0)
        for tier in (tier for tier in problem.rebates if tier.vendor == vendor.name):
            most = sum(own[stage == i].max() for i in stages)
            reached, paid = builder.new_columns(0.0), builder.new_columns(-1e3 * tier.rebate, upper=most)
            enough, on_spend, if_reached = builder.new_rows(3, 0.0, np.inf)
            builder.add([[enough], [on_spend]], picks[sold], own[sold])
            builder.add([enough, if_reached], reached, [-tier.from_spend / 1e3, most])
            builder.add([on_spend, if_reached], paid, -1.0)
            whole.append(reached)
    everything = spend(lambda *_: True)
    for label, rows in enumerate((problem.vendors, problem.origins)):
        for row in (row for row in rows if row.max_share_of_spend is not None):
            own = spend(lambda *names, label=label, row=row: names[label] == row.name)
            builder.add(builder.new_rows(1, -np.inf, 0.0), picks, own - row.max_share_of_spend * everything)
    return [used, *whole]
