import random
from dataclasses import replace

import pytest

from solver.configuration import Demand, Option, price, solve
from solver.configuration.model.rows import Season
from tests.solver.configuration.model.test_seasons import line, seasons
from tests.xl_addin.reports.chain.recalculation import recalculate
from tests.xl_addin.reports.chain.samples import (
    cells,
    every_feature,
    every_term,
    prose,
    random_awards,
    random_findings,
    random_plan,
)
from tests.xl_addin.reports.chain.test_compare import (
    assert_stored_values_are_the_calculated_ones,
    changed,
    entries_for,
)
from xl_addin.inputs.chain.seasons import MONTHS, season_caveats
from xl_addin.reports.chain.compare import compare_sheet
from xl_addin.reports.chain.findings import Findings
from xl_addin.reports.chain.seasons import seasons_sheet, targets


def seasonal(problem, **settings):
    demands = [replace(demand, sd=demand.sd or 5) for demand in problem.demands]
    rows = [*seasons(None, 1, 0, 3), *seasons(demands[0].stage, 1, 2)]
    return replace(problem, seasons=rows, demands=demands, demand_bounds=(), **settings)


def test_compare_prices_any_entry_beside_seasons(tmp_path):
    tender = seasonal(every_term(1, uncertain=True))
    unbatched = {(o.stage, o.name): replace(o, moq=0, order_multiple=0) for o in reversed(tender.options)}
    models = {
        "pooled": random_findings(seasonal(every_feature(1), pooling_exponent=2, periods_per_year=12)),
        "partly": random_findings(seasonal(every_feature(2), pooling_exponent=1.5)),
        "splits": random_awards(replace(tender, options=list(unbatched.values()))),
    }
    sheets = {name: compare_sheet(findings) for name, findings in models.items()}
    plans = {name: random_plan(models[name].problem, random.Random(5)) for name in ("pooled", "partly")}
    trials = {name: (sheet, {}) for name, sheet in sheets.items()}
    trials |= {f"{n} changed": (sheets[n], entries_for(sheets[n], C=plan)) for n, plan in plans.items()}
    found = recalculate(trials, tmp_path)
    for name, sheet in sheets.items():
        assert_stored_values_are_the_calculated_ones(sheet, found[name])
    for name, plan in plans.items():
        costs = price(models[name].problem, changed(models[name], plan))
        assert found[f"{name} changed"].total("C", "Safety stock") == pytest.approx(costs.safety_stock_cost)


def by_month(names, **more):
    return line(seasons=[Season(None, name, 3 if n == 8 else 1) for n, name in enumerate(names)], **more)


def solved(problem):
    return Findings(problem, solve(problem), "weeks", format=3)


@pytest.mark.parametrize(
    ("names", "days"),
    [
        (MONTHS, ["16 Aug", "1 Oct"]),
        ([*MONTHS[3:], *MONTHS[:3]], ["16 Nov", "1 Jan"]),
        ([str(month % 12 + 1) for month in range(3, 15)], ["16 Nov", "1 Jan"]),
    ],
)
def test_dates_follow_the_months_that_the_seasons_name(names, days):
    problem = by_month(names)
    assert [row.change_on for row in targets(solved(problem))[8:10]] == days
    assert not list(season_caveats(problem))


def test_the_sheet_has_the_targets_a_chart_and_the_capacity_warning():
    sheet = seasons_sheet(solved(by_month(MONTHS, options=[Option("Shop", "Van", 2, 10, capacity=6000)])))
    assert "in Sep." in prose(sheet)
    assert '"Van" of "Shop" in Sep (12,343 a year against 6,000)' in prose(sheet)
    assert {"Change on", "16 Aug"} <= set(cells(sheet).values())
    assert [chart.source.bottom - chart.source.top for chart in sheet.charts] == [12]
    assert seasons_sheet(solved(line(1, 1))) is None


@pytest.mark.parametrize(
    "names",
    [
        sorted(MONTHS),
        ["Nov", "Dec"],
        MONTHS[:11],
        ["Q1", "Q3", "Q2", "Q4"],
        ["Q3", "Q4", "Q1", "Q2"],
        ["Summer", "Winter"],
    ],
)
def test_names_that_are_not_equal_parts_of_a_year_earn_a_caveat(names):
    [flaw] = season_caveats(by_month(names))
    assert f'"{names[0]}"' in flaw.message


def test_lists_that_start_in_different_months_earn_a_caveat():
    rows = [
        Season(stage, name, 1 + n)
        for stage, first in ((None, 0), ("Shop", 6))
        for n, name in enumerate([MONTHS[first], MONTHS[6 - first]])
    ]
    [flaw] = season_caveats(line(seasons=rows))
    assert (flaw.index, "same time of year" in flaw.message) == (2, True)


def test_a_stage_that_is_not_filled_down_earns_a_caveat_but_one_that_opts_out_does_not():
    rest = seasons(None, 1, 2)
    [flaw] = season_caveats(line(seasons=[Season("Shop", "S0", 1), *rest]))
    assert 'only season of "Shop"' in flaw.message
    assert not list(season_caveats(line(seasons=[*rest, Season("Shop", "All year", 1)])))


def test_certain_demand_has_reorder_points_by_season():
    findings = solved(line(1, 3, demands=[Demand("Shop", 100, 0)]))
    assert [row.reorder_point for row in targets(findings)] == pytest.approx([100, 300])
    assert not seasons_sheet(findings).charts
