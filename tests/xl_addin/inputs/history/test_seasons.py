"""Seasons and growth from history, on made-up sales whose true figures are known."""

import math
import random
from datetime import date, timedelta
from statistics import mean, stdev

import pytest

from tests.xl_addin.inputs.books import read
from tests.xl_addin.inputs.history.test_history import HEADER, book
from tests.xl_addin.reports.chain.samples import cells
from xl_addin.inputs.chain.seasons import MONTHS
from xl_addin.reports.history import history_sheet

RETAIL = (0.7, 0.7, 0.8, 0.9, 0.9, 0.9, 0.9, 1.0, 1.0, 1.1, 1.5, 1.6)
FLAT = (1,) * 12
END = date(2029, 7, 2)


def monthly(indices=RETAIL, growth=0.2, noise=0.05, months=36, seed=0):
    """Up to June 2029, when the level is 1,000 a month."""
    rng, lines = random.Random(seed), []
    for back in range(months, 0, -1):
        year, month = divmod(2029 * 12 + 6 - back, 12)
        level = 1000 * (1 + growth) ** ((0.5 - back) / 12)
        lines.append(["Lamp", date(year, month + 1, 1), level * indices[month] * rng.gauss(1, noise)])
    return lines


def daily(noise=0.3, seed=0):
    rng, days = random.Random(seed), [END - timedelta(back) for back in range(728, 0, -1)]
    levels = (100 * 1.2 ** ((day - END).days / 365) * RETAIL[day.month - 1] for day in days)
    return [["Lamp", day, level * rng.gauss(1, noise)] for day, level in zip(days, levels, strict=True)]


def model(lines, per_year=12, version=3, **sheets):
    return read(book(lines, per_year, version=version, **sheets))


def figures(models):
    [demand] = models.configuration.demands
    return demand.mean, demand.sd, [row.index for row in models.configuration.seasons]


@pytest.mark.parametrize("growth", [0.2, 0, -0.15])
def test_monthly_estimates_are_close(growth):
    found = [model(monthly(growth=growth, seed=seed)) for seed in range(8)]
    levels, sds, indices = zip(*map(figures, found), strict=True)
    assert levels == pytest.approx([1000] * 8, rel=0.06)
    assert mean(sds) == pytest.approx(50, rel=0.15)
    assert all(each == pytest.approx(RETAIL, rel=0.12) for each in indices)
    assert mean(each.history.demands[0].growth for each in found) == pytest.approx(growth, abs=0.015)


@pytest.mark.parametrize(("per_year", "days"), [(365, 1), (52, 7)])
def test_order_lines_give_figures_for_the_models_period(per_year, days):
    level, sd, indices = figures(model(daily(), per_year))
    assert level == pytest.approx(100 * days, rel=0.06)
    assert sd == pytest.approx(30 * math.sqrt(days), rel=0.2)
    assert indices == pytest.approx(RETAIL, rel=0.12)


def test_steady_noise_is_seldom_seasonal():
    lines = [[f"Item {seed}", *line[1:]] for seed in range(300) for line in monthly(FLAT, 0, 0.25, 24, seed)]
    options = [["Stage", "Option", "Lead time", "Cost"], *([f"Item {n}", "Own", 1, 1] for n in range(300))]
    models = model(lines, Options=options, Links=[["From", "To"]])
    assert len({row.stage for row in models.configuration.seasons}) < 0.05 * 300
    assert sum(bool(past.growth) for past in models.history.demands) < 0.06 * 300


def test_growth_is_repeated_on_the_result_and_the_sheet_shows_the_fit():
    models = model(monthly(noise=0))
    assert [caveat for caveat in models.caveats if '"Lamp" (+20%)' in caveat]
    shown = set(cells(history_sheet(models.history, "months")).values())
    assert {"Growth a year", "Fitted", "Index", "Dec"} <= shown


@pytest.mark.parametrize(("version", "months"), [(2, 36), (3, 23)])
def test_an_older_format_or_a_short_history_is_taken_as_steady(version, months):
    totals = [line[2] for line in monthly(months=months)]
    level, sd, indices = figures(model(monthly(months=months), version=version))
    assert (level, sd, indices) == (pytest.approx(mean(totals)), pytest.approx(stdev(totals)), [])


def test_typed_figures_win():
    demand = [["Stage", "Mean", "SD"], ["Lamp", 900, None]]
    level, sd, indices = figures(model(monthly(), Demand=demand))
    assert (level, len(indices)) == (900, 12) and sd < 70
    demand[1][2] = 300
    models = model(monthly(), Demand=demand)
    assert figures(models) == (900, 300, [])
    assert "planned as steady" in " ".join(map(str, models.warnings))
    level, sd, indices = figures(model(monthly(), Seasons=[["Season", "Index"], ["Early", 1], ["Late", 1]]))
    assert indices == [1, 1] and sd > 200


@pytest.mark.parametrize("months", [7, 30])
def test_typed_seasons_are_taken_out_of_the_mean_and_the_sd(months):
    typed = [["Season", "Index"], *([MONTHS[n % 12], 100 * RETAIL[n % 12]] for n in range(3, 15))]
    level, sd, _ = figures(model(monthly(growth=0, noise=0, months=months), Seasons=typed))
    assert (level, sd) == pytest.approx((1000, 0), abs=1e-6)


def test_found_seasons_start_in_the_month_that_typed_ones_do():
    typed = [["Stage", "Season", "Index"], ["Clip", "Jul", 1], ["Clip", "Jan", 2]]
    models = model(monthly(noise=0), Seasons=typed, Demand=[["Stage", "Mean", "SD"], ["Clip", 5, 1]])
    found = [row for row in models.configuration.seasons if row.stage == "Lamp"]
    assert (found[0].season, found[5].index) == ("Jul", pytest.approx(1.6, rel=0.01))


def test_a_part_filled_month_does_not_pass_for_a_decline():
    june = [["Lamp", date(2027, 6, 1) + timedelta(n), 62] for n in range(34)]
    level, _, indices = figures(model([*june, *(line for line in daily(0.05) if line[1] < date(2029, 6, 8))]))
    assert level == pytest.approx(100 * 365 / 12, rel=0.05)
    assert indices[5] == pytest.approx(0.9, abs=0.08)


def test_a_forecasts_error_is_scaled_like_any_sd():
    lines = [[*line, line[2] * (1.1 if n % 2 else 0.9)] for n, line in enumerate(monthly(noise=0))]
    assert figures(model(lines, header=[*HEADER, "Forecast"]))[1] == pytest.approx(100, rel=0.02)


def test_no_seasons_are_proposed_that_the_model_would_refuse():
    bounds = [["Stage", "Periods", "Bound"], ["Lamp", 1, 2000]]
    assert figures(model(monthly(), **{"Demand bounds": bounds}))[2] == []
