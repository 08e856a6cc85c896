"""The sheets carry a sourcing event's inputs: contracts, rounds, Incoterms, volumes and descriptions."""

import csv
from dataclasses import replace

import pytest

from solver.configuration import (
    AwardRule,
    Demand,
    Link,
    Option,
    Origin,
    Plan,
    Problem,
    Rebate,
    Season,
    Stage,
    price,
    solve,
)
from tests.cases import case
from tests.xl_addin.reports.chain.recalculation import Compare, recalculate
from tests.xl_addin.reports.chain.samples import cells, every_term, random_awards
from tests.xl_addin.reports.chain.test_award import table
from tests.xl_addin.reports.chain.test_bid_grid import Shown
from tests.xl_addin.reports.chain.test_compare import assert_stored_values_are_the_calculated_ones
from xl_addin.hosts.file.reader import read_file
from xl_addin.inputs.chain.items import NOT_ORDERED
from xl_addin.reports.chain import chain_sheets
from xl_addin.reports.chain.bid_grid import bid_grid_sheet
from xl_addin.reports.chain.compare import compare_sheet
from xl_addin.reports.chain.findings import Findings
from xl_addin.reports.printing import LEGIBLE_WIDTH, printed_width

# Two years at 25%: the second counts 0.8, so what is paid once counts 1 / 1.8 of itself in a level year.
# New's price falls by 9% in it, so its level price is 0.96 of its first.
NEW = Option("Motor", "New", 0, 9, "New", origin="East", incoterm="DDP", one_off_cost=900)
BIDS = [
    Option("Motor", "Old", 0, 10, "Old", origin="East"),
    NEW,
    replace(NEW, cost=7.5, round=2, yearly_price_change=-0.09),
]


def contract(**more):
    motor = Stage("Motor", description="24 V", annual_volume=1000, incumbent="Old", switching_cost=1800)
    given = {
        "options": BIDS,
        "stages": [replace(motor, baseline_price=9.9)],
        "origins": [Origin("East", 0.1)],
    }
    settings = {"holding_rate": 0.2, "periods_per_year": 50, "contract_years": 2, "cost_of_capital": 0.25}
    return Problem(**given | settings | more)


def in_a_chain():
    return contract(
        options=[*BIDS, Option("Fan", "Own", 2, 3)],
        links=[Link("Motor", "Fan")],
        demands=[Demand("Fan", 20, 6)],
        stages=[Stage("Motor", description="24 V", incumbent="Old", switching_cost=1800)],
    )


def findings_of(problem):
    return Findings(problem, solve(problem, compare=True), format=3)


def sheets_of(problem):
    return {sheet.name: sheet for sheet in chain_sheets(findings_of(problem))}


def test_award_has_the_level_price_and_what_is_paid_once_with_its_payback():
    award = sheets_of(contract())["Award"]
    order, once = (table(award, "Vendor", n)[0] for n in (1, 2))
    headers = (
        "Item",
        "Description",
        "Quoted price",
        "Quoted in",
        "Price a unit",
        "Spend a year",
        "Saving a year",
    )
    assert [order[h] for h in headers] == pytest.approx(["Motor", "24 V", 7.5, "DDP", 7.2, 7200, 2700])
    headers = "One-off cost", "Switching cost", "Saving a year", "Years to pay back"
    assert [once[h] for h in headers] == pytest.approx([900, 1800, 2700, 1])
    assert not {"Reorder point", "Policy"} & order.keys()


def test_with_no_baseline_price_the_payback_is_on_the_award_replaced_and_a_dearer_one_never_pays():
    [motor] = contract().stages
    for baseline, years in ((None, 2700 / (11_000 - 7200)), (7, "Never")):
        award = sheets_of(contract(stages=[replace(motor, baseline_price=baseline)]))["Award"]
        assert table(award, "Vendor", 2)[0]["Years to pay back"] == pytest.approx(years)


def test_the_build_up_shows_one_off_and_switching_costs_apart():
    new, old = table(sheets_of(contract())["Cost build-up"], "Item", 1)
    headers = "Description", "Bid", "Price", "Duty", "One-off cost", "Switching cost", "Total"
    assert [new[h] for h in headers] == pytest.approx(["24 V", "New", 7.2, 0, 0.5, 1, 8.7])
    assert [old[h] for h in headers] == pytest.approx(["24 V", "Old", 10, 1, 0, 0, 11])


def test_the_build_up_puts_a_bundle_on_its_own_items_and_says_when_a_weight_decides():
    bids = [
        Option(item, name, 0, cost, name) for item in ("Cap", "Pin") for name, cost in (("A", 10), ("B", 9))
    ]
    problem = contract(
        options=bids,
        stages=[Stage("Cap", "Caps", annual_volume=100), Stage("Pin", annual_volume=100)],
        rebates=[Rebate("A", 0, 0.05, "Caps", 1)],
        rules=[AwardRule(measure="Spend", who="A", weight=-0.2)],
    )
    rows = table(sheets_of(problem)["Cost build-up"], "Item", 1)
    assert [(row["Bid"], row["Total"], row["Why"]) for row in rows] == [
        ("A", 9.5, "Awarded"),
        ("B", 9, "Costs no more, but loses on your weights"),
        ("A", 10, "Awarded"),
        ("B", 9, "Costs no more, but loses on your weights"),
    ]


def test_a_chain_shows_descriptions_on_every_sheet_that_lists_its_stages():
    sheets = sheets_of(in_a_chain())
    for name in ("Bid grid", "Award", "Cost build-up", "Plan", "Compare"):
        shown = cells(sheets[name])
        assert any(value == "Motor" and shown.get((r, c + 1)) == "24 V" for (r, c), value in shown.items())


def test_older_formats_keep_the_columns_of_their_tables():
    award = next(sheet for sheet in chain_sheets(random_awards(every_term(0))) if sheet.name == "Award")
    area = award.tables[0].area
    assert [cells(award)[area.top, column] for column in range(area.left, area.right + 1)] == [
        *("Vendor", "Stage", "Option", "Share", "Quoted price", "Quoted in", "Price a unit"),
        *("Landed cost a unit", "Lead time (periods)", "Units a year", "MOQ or price break"),
        *("Order quantity", "Reorder point", "Spend a year"),
    ]


@pytest.mark.parametrize("name", ["Plan", "Award", "Compare"])
def test_a_model_with_every_term_prints_at_eight_points_or_more(name):
    problem = every_term(1, stages=[Stage("Seal", max_share=0.75)])
    sheet = next(sheet for sheet in chain_sheets(random_awards(problem)) if sheet.name == name)
    assert printed_width(sheet, sheet.print_area.right) <= LEGIBLE_WIDTH


def test_compare_and_the_grid_recalculate_to_the_solvers_figures(tmp_path):
    timed = [replace(row, lead_time=3 + 2 * n, lead_time_sd=n / 2) for n, row in enumerate(BIDS)]
    idle = Option("Spare", NOT_ORDERED, 0, 0)
    flat = {
        "plain": contract(),
        "uncertain": contract(options=timed, demand_variation=0.4),
        "seasons": contract(
            options=[replace(row, lead_time=7) for row in BIDS],
            demand_variation=0.4,
            seasons=[Season(None, name, index) for name, index in (("Low", 1), ("High", 3))],
        ),
        "idle": contract(options=[idle, *BIDS], demands=[Demand("Spare", 0, 0)]),
    }
    found = {name: findings_of(problem) for name, problem in flat.items()}
    grids = {name: Shown(bid_grid_sheet(findings)) for name, findings in found.items()}
    trials = {name: (grid.sheet, grid.typed({"Motor": ["Old"]})) for name, grid in grids.items()}
    chain = findings_of(in_a_chain())
    compare, build_up = compare_sheet(chain), sheets_of(contract())["Cost build-up"]
    trials["chain"] = compare, {Compare(cells(compare)).place("C", "Motor", "Option"): "Old"}
    values = recalculate(trials | {"as drawn": (compare, {}), "build-up": (build_up, {})}, tmp_path)
    for name, findings in found.items():
        plan = findings.result.plan
        expected = price(findings.problem, Plan({"Motor": "Old"}, plan.service_times)).total_cost
        grid = Shown(grids[name].sheet, values[name].values)
        assert (plan.options["Motor"], list(grid.rows)) == ("New", ["Motor"])
        assert [grid.named("Grid_Total"), grid.at("Motor", "Old")] == pytest.approx([expected] * 2, rel=1e-9)
    old = price(chain.problem, replace(chain.result.plan, options={"Motor": "Old"}))
    assert values["chain"].total("C", "Total cost") == pytest.approx(old.total_cost, rel=1e-9)
    once = [values["chain"].total(plan, title) for plan in "AC" for title in ("One-off", "Switching")]
    assert once == pytest.approx([500, 1000, 0, 0])
    assert_stored_values_are_the_calculated_ones(compare, values["as drawn"])
    assert_stored_values_are_the_calculated_ones(build_up, values["build-up"])


def test_the_contract_cases_recalculate_to_their_known_figures(tmp_path):
    with case("events/expected.csv").open() as file:
        known = {row["workbook"]: row for row in csv.DictReader(file) if "contract" in row["workbook"]}
    found = {name: findings_of(read_file(case(f"events/{name}")).configuration) for name in known}
    grids = {name: bid_grid_sheet(findings) for name, findings in found.items() if findings.is_tender}
    trials = {name: (compare_sheet(findings), {}) for name, findings in found.items()}
    values = recalculate(trials | {f"grid {name}": (sheet, {}) for name, sheet in grids.items()}, tmp_path)
    for name, row in known.items():
        assert values[name].total("A", "Total cost") == pytest.approx(float(row["total_cost"]), abs=0.01)
    for name, sheet in grids.items():
        figures = map(Shown(sheet, values[f"grid {name}"].values).named, ("Grid_Total", "Grid_Saving"))
        expected = [float(known[name][key]) for key in ("total_cost", "baseline_saving")]
        assert list(figures) == pytest.approx(expected, abs=0.01)
    assert grids
