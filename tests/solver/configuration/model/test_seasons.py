import math
import random
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from solver.configuration import Demand, DemandBound, Link, Option, Plan, Problem, Stage, price, solve
from solver.configuration.analyses.seasonal_stock import peaks_over_capacity, seasonal_targets
from solver.configuration.model.rows import Season
from solver.errors import ProblemError
from tests.cases import case
from tests.solver.configuration.chains import digital_capture, random_problem
from tests.solver.configuration.enumeration import Model, within_limits
from tests.solver.configuration.tenders import random_tender
from xl_addin import read_workbook

Z = 1.6448536269514722


def seasons(stage, *indices):
    return [Season(stage, f"S{n}", index) for n, index in enumerate(indices, 1)]


def with_seasons(rng, problem):
    """Patterns of different lengths, some with dead seasons, in a year that some windows outlast."""
    rows = []
    for stage in (None, *(demand.stage for demand in problem.demands)):
        if rng.random() < 0.6 or not rows:
            count = rng.choice([2, 3, 4, 12])
            rows += seasons(stage, 2, *(rng.choice([0, 0.3, 1, 1.4, 4]) for _ in range(count - 1)))
    return replace(
        problem,
        seasons=rows,
        demand_bounds=(),
        demands=[replace(demand, sd=demand.sd or demand.mean / 2) for demand in problem.demands],
        pooling_exponent=rng.choice([1, 1.5, 2, 2]),
    )


class SeasonalModel(Model):
    """The year's average by the midpoint rule, with each window's variance summed season by season."""

    def __init__(self, problem):
        super().__init__(problem)
        self.ends = (np.arange(6000) + 0.5) / 6000 * problem.periods_per_year
        self.known = {}

    def root(self, demand, time):
        rows, year = self.problem.seasons, self.problem.periods_per_year
        own = (
            [r.index for r in rows if r.stage == demand.stage]
            or [r.index for r in rows if not r.stage]
            or [1]
        )
        variance, length = np.zeros(len(self.ends)), year / len(own)
        for n in range(-math.ceil(time / length), len(own)):
            overlap = np.minimum(self.ends, (n + 1) * length) - np.maximum(self.ends - time, n * length)
            variance += (own[n % len(own)] / np.mean(own)) ** 2 * np.maximum(overlap, 0)
        return self.factor(demand) * demand.sd * np.sqrt(variance)

    def cover(self, stage, time):
        if (stage, time) not in self.known:
            power, demands = self.problem.pooling_exponent, self.problem.demands
            pooled = sum((self.units(stage, d.stage) * self.root(d, time)) ** power for d in demands)
            self.known[stage, time] = float(np.mean(pooled ** (1 / power)))
        return self.known[stage, time]


def enumerated(problem):
    model = SeasonalModel(problem)
    choices = (
        dict(zip(model.order, each, strict=True)) for each in product(*map(model.allowed, model.order))
    )
    plans = (plan for chosen in choices for plan in model.plans(chosen) if within_limits(problem, plan))
    return min(plan.total_cost for plan in plans)


@pytest.mark.parametrize("seed", range(24))
def test_any_network_equals_enumeration(seed):
    rng = random.Random(seed)
    chain = random_tender(rng, stages=3, most_awards=12) if seed % 3 == 0 else random_problem(rng)
    chain = replace(chain, options=[replace(option, lead_time_sd=0) for option in chain.options])
    if seed % 3:
        chain = replace(chain, periods_per_year=rng.choice([4, 12, 13.5]))
    problem = with_seasons(rng, chain)
    result = solve(problem)
    assert result.status == "optimal"
    assert result.total_cost == pytest.approx(
        enumerated(problem), abs=1e-4 * result.costs.safety_stock_cost + 1e-6
    )


def line(*indices, lead_time=2, **more):
    fields = {
        "options": [Option("Shop", "Van", lead_time, 10)],
        "demands": [Demand("Shop", 100, 20)],
        "holding_rate": 0.3,
        "periods_per_year": 48,
        "seasons": seasons(None, *indices),
    }
    return Problem(**fields | more)


def test_an_uncertain_lead_time_equals_enumeration():
    options = [Option("Part", "Far", 4, 5, lead_time_sd=1.5), Option("Part", "Near", 1, 5.1)]
    problem = line(1, 3, options=[*options, Option("Shop", "Van", 1, 9)], links=[Link("Part", "Shop")])
    assert solve(problem).total_cost == pytest.approx(enumerated(problem), rel=1e-7)


@pytest.mark.parametrize(("number", "total"), [(1, 343931.62), (2, 260013.01), (3, 582716.63)])
def test_the_known_cases(number, total):
    result = solve(read_workbook(case(f"time/seasons-{number}.xlsx")).configuration)
    assert (result.status, result.total_cost) == ("optimal", pytest.approx(total, abs=0.01))


@pytest.mark.parametrize("index", [1, 0.1, 100])
def test_indices_that_are_all_alike_change_nothing(index):
    steady = digital_capture(pooling_exponent=3)
    result = solve(replace(steady, seasons=seasons(None, *[index] * 12)))
    assert result.costs == solve(steady).costs


@pytest.mark.parametrize("seed", range(6))
def test_stock_is_concave_in_time(seed):
    rng = random.Random(seed)
    problem = with_seasons(rng, digital_capture(periods_per_year=12))
    stock = problem.network.nodes[0].curve.safety_stock(np.linspace(0, 30, 601))
    assert np.diff(stock).min() >= 0
    assert np.diff(stock, 2).max() < 1e-9 * stock[-1]


@pytest.mark.parametrize(
    ("more", "words", "field"),
    [
        ({"pooling_exponent": 2.5}, "Pooling exponent above 2", "pooling_exponent"),
        ({"demand_bounds": [DemandBound("Shop", 1, 150)]}, "Demand bounds cannot", "bound"),
        ({"seasons": seasons("Shops", 1, 2)}, 'no demand. Did you mean "Shop"', "stage"),
        ({"seasons": seasons("Shop", 0, 0)}, "Every index", "index"),
        ({"seasons": seasons("Shop", 1, -1)}, "zero or more", "index"),
        ({"seasons": [*seasons(None, 1, 2), Season(None, "S1", 1)]}, "listed twice", "season"),
        ({"seasons": seasons(None, *range(400))}, "limit is 366", "season"),
    ],
)
def test_refusals(more, words, field):
    with pytest.raises(ProblemError, match=words) as caught:
        line(1, 2, **more)
    assert [flaw.field for flaw in caught.value.flaws] == [field]


def test_targets_rise_a_lead_time_early_and_fall_when_the_peak_is_over():
    problem = line(0.5, 0.5, 2.5, 0.5)
    costs = solve(problem).costs
    targets = seasonal_targets(problem, costs)
    assert [48 * target.starts for target in targets] == pytest.approx([46, 10, 22, 36])
    steady = 100 * 2 + Z * 20 * math.sqrt(2)
    assert [t.reorder_point / steady for t in targets] == pytest.approx([0.5, 0.5, 2.5, 0.5], rel=1e-4)
    assert np.mean([t.safety_stock for t in targets]) == pytest.approx(costs.stages[0].safety_stock)
    assert targets[1].safety_stock == pytest.approx(0.5 * Z * 20 * math.sqrt(2), rel=1e-4)


def test_a_supplier_meets_the_peak_as_early_as_its_customer_orders():
    options = [Option("Part", "Mill", 1, 5), Option("Shop", "Ship", 12, 10)]
    problem = line(
        1, 1, 5, 1, options=options, links=[Link("Part", "Shop", 2)], demands=[Demand("Shop", 100, 0)]
    )
    costs = price(problem, Plan({}, {"Part": 0, "Shop": 0}))
    points = [t.reorder_point for t in seasonal_targets(problem, costs) if t.stage == "Part"]
    assert points == pytest.approx([100, 500, 100, 100])


def test_a_peak_above_the_rate_of_a_capacity_is_found():
    options = [Option("Shop", "Small", 2, 10, capacity=2400), Option("Shop", "Large", 2, 11, capacity=4800)]
    problem = line(1, 1, 1, 3, options=options, stages=[Stage("Shop", max_sources=2)])
    [peak] = peaks_over_capacity(problem, solve(problem).costs)
    assert (peak.source.option, peak.season, peak.rate, peak.capacity) == ("Small", "S4", 4800, 2400)


def test_a_reorder_point_has_the_demand_of_the_whole_lead_time():
    problem = line(0.5, 1.5, lead_time=5, demands=[Demand("Shop", 100, 20, max_service_time=3)])
    points = [target.reorder_point for target in seasonal_targets(problem, solve(problem).costs)]
    assert points == pytest.approx([index * (500 + Z * 20 * math.sqrt(2)) for index in (0.5, 1.5)], rel=1e-4)
