"""`simulate`: the runs, and their averages beside what the model predicts."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from numbers import Integral
from statistics import NormalDist
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.configuration.analyses.budget import Completion
from solver.configuration.analyses.seasonal_stock import season_names
from solver.configuration.analyses.simulation.draws import Weather
from solver.configuration.analyses.simulation.figures import Delivery, SimulatedStage, Simulation
from solver.configuration.analyses.simulation.operation import Ledger, Operation
from solver.configuration.analyses.simulation.stations import stations_of
from solver.configuration.evaluation.costs import StageCosts
from solver.configuration.evaluation.pricing import price
from solver.configuration.model.plan import Plan
from solver.configuration.problem import Problem
from solver.core.arrays import Floats
from solver.core.control import Control, InterruptedSolve
from solver.errors import Flaw, ProblemError

RUNS = 20
# A sampling error takes two runs, so these are made whatever the time limit, if need be as short ones.
_FEWEST_RUNS = 2
_SHORTEST_RUN, _LONGEST_RUN = 100, 1_000_000
# Periods times stages, which bounds the memory of a run.
_MOST_STAGE_PERIODS = 50_000_000
# The default length of a run shares this many periods among the stages, within the bounds below.
_STAGE_PERIODS = 500_000
_DEFAULT_RUN = (1_000, 25_000)
# Periods times stages that take a moment: the work between two looks at the clock.
_MOMENT = 250_000


class _Averages(NamedTuple):
    """One stage over one run."""

    net_stock: float
    on_hand: float
    cycle_stock: float
    past_bound: float
    expedited: float
    shipped: float
    pipeline_stock: float
    negative_demand: float
    late_periods: float
    late_units: float
    due_units: float


class _Run(NamedTuple):
    """`blame` counts late periods, by the positions of the stage with demand and of the stage to blame.

    `late` has two rows for each demand: its late periods in each season, and all of them.
    """

    averages: Floats
    blame: Counter[tuple[int, int]]
    late: dict[int, Floats]


def simulate(
    problem: Problem,
    plan: Plan,
    *,
    periods: int | None = None,
    seed: int = 0,
    demand: Literal["normal", "gamma"] = "normal",
    overtaking: bool = False,
    flat_stock: bool = False,
    time_limit: float | None = None,
    progress: Callable[[int, int], None] | None = None,
    stop: Callable[[], bool] | None = None,
) -> Simulation:
    """Run `plan` 20 times for `periods` periods: with every shortage expedited, and with none.

    "gamma" demand has the same mean and SD as "normal" but is never negative. An uncertain lead time
    drifts, so that deliveries keep their order; with `overtaking`, each period's order draws its own.
    Stock follows the seasons, unless `flat_stock` holds safety stock at its average all year.
    `progress` is told the runs done and planned.
    """
    control = Control(time_limit, stop)
    rows = price(problem, plan).stages
    _check(periods, len(rows), seed, demand)
    weather = Weather(demand == "gamma", problem.pooling_exponent == 1, overtaking)
    operation = Operation(stations_of(problem, rows, flat_stock), weather)
    seasons = len(season_names(problem))
    year = problem.periods_per_year if seasons else 1.0
    usual = int(np.clip(round(_STAGE_PERIODS / len(rows), -3), *_DEFAULT_RUN))
    periods = periods or min(round(math.ceil(usual / year) * year), 10 * usual)
    runs: list[_Run] = []
    status: Completion = "complete"
    try:
        for number in range(RUNS):
            runs.append(_run(operation, periods, seed, number, control, year, seasons))
            if progress:
                progress(len(runs), RUNS)
    except InterruptedSolve:
        status = control.reason or "time_limit"
    except KeyboardInterrupt:
        status = "stopped"
    if len(runs) < _FEWEST_RUNS:
        periods = min(periods, max(_SHORTEST_RUN, _MOMENT // len(rows)))
        runs = [_run(operation, periods, seed, n, Control(), year, seasons) for n in range(_FEWEST_RUNS)]
    # For each figure, a row for each stage and a column for each run.
    tables = dict(
        zip(_Averages._fields, np.transpose([run.averages for run in runs], (2, 1, 0)), strict=True)
    )
    unit_costs = np.array([row.unit_cost for row in rows])
    return Simulation(
        status=status,
        seed=seed,
        runs=len(runs),
        periods=periods,
        stages=tuple(_stages(problem, rows, tables)),
        predicted_stock_value=math.fsum(row.unit_cost * row.safety_stock for row in rows),
        net_stock_value=float((unit_costs @ tables["net_stock"]).mean()),
        net_stock_value_error=_standard_error(unit_costs @ tables["net_stock"]),
        on_hand_value=float((unit_costs @ tables["on_hand"]).mean()),
        negative_demand=float(tables["negative_demand"].sum() / len(runs) / len(problem.demands)),
        delivered=tuple(_deliveries(problem, tables, runs)),
    )


def _stages(
    problem: Problem, rows: Sequence[StageCosts], tables: dict[str, Floats]
) -> Iterator[SimulatedStage]:
    for i, (row, chance) in enumerate(zip(rows, _predicted_past_bound(problem, rows), strict=True)):
        measured: dict[str, float] = {}
        for name in ("net_stock", "past_bound", "pipeline_stock", "cycle_stock"):
            by_run = tables[name][i]
            measured |= {name: float(by_run.mean()), f"{name}_error": _standard_error(by_run)}
        yield SimulatedStage(
            stage=row.stage,
            predicted_stock=row.safety_stock,
            on_hand=float(tables["on_hand"][i].mean()),
            predicted_past_bound=chance,
            expedited=float(tables["expedited"][i].sum() / (tables["shipped"][i].sum() or 1.0)),
            predicted_pipeline_stock=row.pipeline_stock,
            predicted_cycle_stock=row.cycle_stock,
            **measured,
        )


def _deliveries(problem: Problem, tables: dict[str, Floats], runs: Sequence[_Run]) -> Iterator[Delivery]:
    nodes = problem.network.nodes
    blamed: dict[int, Counter[str]] = defaultdict(Counter)
    for run in runs:
        for (i, culprit), periods in run.blame.items():
            blamed[i][nodes[culprit].name] += periods
    for demand in problem.demands:
        i = problem.network.index[demand.stage]
        late, due = tables["late_units"][i], tables["due_units"][i]
        missed = float(late.sum() / (due.sum() or 1.0))
        counts = np.sum([run.late[i] for run in runs if i in run.late] or [np.zeros((2, 0))], axis=0)
        yield Delivery(
            stage=demand.stage,
            on_time_periods=1 - float(tables["late_periods"][i].mean()),
            on_time_periods_error=_standard_error(tables["late_periods"][i]),
            fill_rate=1 - missed,
            fill_rate_error=_standard_error((late - missed * due) / (due.mean() or 1.0)),
            causes=tuple((name, periods / blamed[i].total()) for name, periods in blamed[i].most_common()),
            on_time_by_season=tuple((1 - counts[0] / np.maximum(counts[1], 1)).tolist()),
        )


def _check(periods: int | None, stages: int, seed: int, demand: str) -> None:
    flaws = []
    longest = min(_LONGEST_RUN, _MOST_STAGE_PERIODS // stages)
    if periods is not None and not (isinstance(periods, Integral) and _SHORTEST_RUN <= periods <= longest):
        fix = f"Give a whole number of simulation periods from {_SHORTEST_RUN} to {longest:,}."
        flaws.append(Flaw(f"A run of {periods!r} periods cannot be simulated for this chain.", fix))
    if not isinstance(seed, Integral) or seed < 0:
        flaws.append(Flaw(f"The seed is {seed!r}.", "Give a whole number, zero or more."))
    if demand not in ("normal", "gamma"):
        flaws.append(Flaw(f"The demand {demand!r} is unknown.", 'Use "normal" or "gamma".'))
    if flaws:
        raise ProblemError(flaws)


def _run(
    operation: Operation, periods: int, seed: int, number: int, control: Control, year: float, seasons: int
) -> _Run:
    """`control` is asked a few times a second. The runs end at even steps through the year."""
    end, late = int(year * number / RUNS), {}
    season = ((np.arange(end - periods, end) + 0.5) / year % 1 * seasons).astype(int)
    every = max(1, _MOMENT // (operation.warm_up + periods))
    averages, blame = [], Counter[tuple[int, int]]()
    for i, ledger in enumerate(operation.run(periods, seed, number, end)):
        if not i % every and control():
            raise InterruptedSolve
        averages.append(_averages(ledger))
        if ledger.demand.any():
            culprits, counts = np.unique(ledger.blame[ledger.late > 0], return_counts=True)
            blame.update({(i, k): n for k, n in zip(culprits.tolist(), counts.tolist(), strict=True)})
            if seasons:
                late[i] = np.array([np.bincount(season, w, seasons) for w in (ledger.late > 0, None)], float)
    return _Run(np.array(averages), blame, late)


def _averages(ledger: Ledger) -> _Averages:
    def mean(column: NDArray[Any]) -> float:
        return float(column.sum()) / len(column)

    shipped, due = np.maximum(ledger.shipped, 0.0), np.maximum(ledger.demand, 0.0)
    net_stock, cycle_stock = mean(ledger.net_stock), mean(ledger.cycle_stock)
    return _Averages(
        net_stock=net_stock - cycle_stock,
        on_hand=max(0.0, net_stock + mean(ledger.owed)),
        cycle_stock=cycle_stock,
        past_bound=mean(ledger.owed > 0),
        expedited=mean(np.minimum(ledger.owed, shipped)),
        shipped=mean(shipped),
        pipeline_stock=mean(ledger.in_process),
        negative_demand=mean(ledger.demand < 0),
        late_periods=mean(ledger.late > 0) if due.any() else 0.0,
        late_units=mean(ledger.late * due),
        due_units=mean(due),
    )


def _standard_error(by_run: Floats) -> float:
    return float(by_run.std(ddof=1) / math.sqrt(len(by_run)))


def _predicted_past_bound(problem: Problem, rows: Sequence[StageCosts]) -> list[float | None]:
    """One less the service level that each stage's stock was sized for, over all the demand it serves."""
    at_one_sd = [replace(demand, service_level=None, safety_factor=1.0) for demand in problem.demands]
    plain = replace(problem, demands=at_one_sd).network.nodes
    chances: list[float | None] = []
    for node, unit, row in zip(problem.network.nodes, plain, rows, strict=True):
        uncertain = any(source.lead_time_sd for source in row.sources)
        if not uncertain and not row.net_replenishment_time:
            chances.append(0.0)
        elif node.curve.tables:
            chances.append(None)
        elif unit.curve.spread:
            profile, time = node.curve.profile, row.net_replenishment_time
            at_risk = profile.share_with_demand(time) if profile and not uncertain else 1.0
            chances.append(at_risk * NormalDist().cdf(-node.curve.spread / unit.curve.spread))
        elif uncertain and row.mean_demand:
            chances.append(NormalDist().cdf(-node.curve.scaled_mean / row.mean_demand))
        else:
            chances.append(0.0)
    return chances
