from dataclasses import replace

import numpy as np
import pytest

from solver.configuration import Option, Stage, simulate, solve
from solver.configuration.analyses.seasonal_stock import seasonal_targets
from tests.solver.configuration.chains import digital_capture
from tests.solver.configuration.model.test_seasons import line, seasons

RETAIL = (0.7, 0.7, 0.8, 0.9, 0.9, 0.9, 0.9, 1, 1, 1.1, 2.5, 1.6)
PEAK = 10


def on_time(problem, **how):
    [delivery] = simulate(problem, solve(problem).plan, periods=5200, **how).delivered
    return delivery.on_time_by_season


@pytest.mark.parametrize(
    "problem",
    [
        line(*RETAIL),
        line(*RETAIL, lead_time=2.4, periods_per_year=52),
        line(
            *RETAIL,
            options=[Option("Shop", "Sea", 9, 10), Option("Shop", "Air", 1.5, 10)],
            stages=[Stage("Shop", max_share=0.5)],
        ),
    ],
)
def test_seasonal_targets_keep_the_service_level_in_the_peak_where_flat_ones_miss_it(problem):
    assert on_time(problem) == pytest.approx([0.95] * 12, abs=0.015)
    assert on_time(problem, flat_stock=True)[PEAK] < 0.85


def test_an_uncertain_lead_time_is_better_covered_at_the_peak():
    problem = line(*RETAIL, options=[Option("Shop", "Sea", 6, 10, lead_time_sd=1)])
    assert on_time(problem)[PEAK] > on_time(problem, flat_stock=True)[PEAK] + 0.1


def test_every_stage_of_a_chain_holds_what_the_model_says():
    problem = digital_capture(seasons=[*seasons(None, *RETAIL), *seasons("Export demand", 3, 1, 1, 0.5)])
    stocked = [s for s in simulate(problem, solve(problem).plan, periods=10_000).stages if s.predicted_stock]
    assert len(stocked) > 4
    for stage in stocked:
        assert stage.net_stock == pytest.approx(stage.predicted_stock, abs=4 * stage.net_stock_error)
        assert stage.past_bound == pytest.approx(0.05, abs=4 * stage.past_bound_error)


def test_no_shortage_is_predicted_while_there_is_no_demand():
    problem = line(1, 0, lead_time=3, periods_per_year=48)
    [stage] = simulate(problem, solve(problem).plan, periods=9600).stages
    # The 24 periods of the season, and the 2 after it whose lead time still reaches back.
    assert stage.predicted_past_bound == pytest.approx(0.05 * 26 / 48, rel=0.01)
    assert stage.past_bound == pytest.approx(0.05 * 26 / 48, abs=4 * stage.past_bound_error)


@pytest.mark.parametrize("year", [250, 52, 365.25])
def test_certain_demand_is_never_late(year):
    chain = digital_capture(seasons=seasons(None, 0, *RETAIL[1:]), periods_per_year=year)
    problem = replace(
        chain,
        demands=[replace(demand, sd=0) for demand in chain.demands],
        options=[replace(option, lead_time=option.lead_time + 0.3) for option in chain.options],
    )
    trial = simulate(problem, solve(problem).plan, periods=400)
    assert [stage.stage for stage in trial.stages if stage.past_bound] == []


@pytest.mark.parametrize("lead_time", [1, 3, 9])
def test_reorder_points_held_from_their_dates_keep_the_service_level(lead_time):
    problem = line(*RETAIL, lead_time=lead_time)
    targets = sorted(seasonal_targets(problem, solve(problem).costs), key=lambda target: target.starts)
    starts = [48 * target.starts - 1e-9 for target in targets]
    levels = np.array([target.reorder_point for target in targets])[np.searchsorted(starts, range(48)) - 1]
    demand = np.repeat(RETAIL, 4) / np.mean(RETAIL) * np.random.default_rng(1).normal(100, 20, (4000, 48))
    needed = sum(np.roll(demand, -ahead, axis=1) for ahead in range(lead_time))
    kept = (needed <= levels).mean(axis=0)
    assert 0.935 < kept.min() < 0.96
