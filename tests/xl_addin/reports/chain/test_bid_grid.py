"""The Bid grid. LibreOffice recalculates it, with and without overrides, and `price` is the judge."""

import random
from dataclasses import replace

import pytest

from solver.configuration import Demand, Link, Option, Plan, Problem, Share, Stage, price, solve
from solver.configuration.evaluation.swaps import PricedPlan
from tests.xl_addin.reports.chain.recalculation import recalculate
from tests.xl_addin.reports.chain.samples import cells, every_term, prose, result_of
from tests.xl_addin.reports.chain.test_compare import assert_stored_values_are_the_calculated_ones
from tests.xl_addin.reports.chain.test_compare_rules import trial as ruled_trial
from xl_addin.hosts import excel_rules
from xl_addin.reports.chain import bid_grid, chain_sheets
from xl_addin.reports.chain.bid_grid import bid_grid_sheet, overrides
from xl_addin.reports.chain.bid_grid.bids import items
from xl_addin.reports.chain.findings import Findings
from xl_addin.reports.description import LONGEST_FORMULA, Formula
from xl_addin.reports.printing import LEGIBLE_WIDTH, printed_width

BASELINES = {"Casting": 11.0, "Seal": 9.5, "Cable": 10.2}
ENTRIES = ("Override", "Source 2", "Share of source 2", "Source 3", "Share of source 3")


def flat_tender(seed):
    """Four items with every term of a bid, splits, rebates, vendors' costs and limits, and a contract."""
    rng, chain = random.Random(seed), every_term(seed)
    options = [
        replace(row, one_off_cost=900 * (row.name == "ACME"), yearly_price_change=-0.03 * (row.name == "A*"))
        for row in chain.options
        if row.stage not in ("Plant", "Depot")
    ]
    rules = {"Seal": {"max_share": 0.75}, "Board": {"max_sources": 3}, "Casting": {"max_sources": 2}}
    names = list(dict.fromkeys(row.stage for row in options))
    return replace(
        chain,
        options=options,
        links=(),
        demands=[Demand(name, 110, 40, max_service_time=rng.choice([0, 0, 3, 20])) for name in names],
        stages=[
            Stage(
                name,
                description=f"={name} & co" if name != "Seal" else None,
                baseline_price=BASELINES.get(name),
                incumbent="Acme",
                switching_cost=500,
                **rules.get(name, {}),
            )
            for name in names
        ],
        contract_years=3,
        max_vendors=3,
    )


def tender_findings(problem):
    return Findings(problem, solve(problem, compare=True), format=3)


class Shown:
    """A grid's cells, by item and header."""

    def __init__(self, sheet, values=None):
        self.sheet, self.values, self.area = sheet, values or cells(sheet), sheet.tables[0].area
        self.columns = {self.values[self.area.top, c]: c for c in range(self.area.left, self.area.right + 1)}
        self.rows = {self.values[r, 2]: r for r in range(self.area.top + 1, self.area.bottom + 1)}

    def at(self, item, header):
        return self.values.get((self.rows[item], self.columns[header]))

    def named(self, name):
        return self.values.get(self.sheet.names[f"Chainwright_{name}"][:2])

    def choices(self, item):
        return [self.at(item, h) for h in self.columns if h.startswith("Choice") and self.at(item, h)]

    def typed(self, entries):
        return {
            (self.rows[item], self.columns[header]): value
            for item, values in entries.items()
            for header, value in zip(ENTRIES, values, strict=False)
        }

    @property
    def verdict(self):
        return self.values[self.sheet.names["Chainwright_Grid_Total"].top + 1, 2]


def with_shares(findings, shares):
    """The best plan with these shares, at the longest service times that their customers allow."""
    plan, waits = findings.result.plan, {d.stage: d.max_service_time for d in findings.problem.demands}
    return Plan(
        {**plan.options, **{item: some[0].option for item, some in shares.items()}},
        {**plan.service_times, **{item: waits[item] for item in shares}},
        {**plan.shares, **shares},
    )


def random_overrides(findings, grid, rng):
    """What a user picks, and the shares that it means. A split names its price breaks."""
    entries, shares = {}, {}
    for item in rng.sample(list(grid.rows), 2):
        if (won := findings.result.plan.options[item]) and rng.random() < 0.6:
            name = rng.choice([v for v in ("Acme", "ACME", "A*", "=Zenith") if v != won])
            entries[item], shares[item] = [name], [Share(name)]
            continue
        rows = [row for row in findings.problem.options if row.stage == item]
        picks = []
        for name in rng.sample(["Acme", "ACME", "A*", "=Zenith"], 1 if item == "Cable" else 2):
            row = rng.choice([row for row in rows if row.name == name])
            named = f"{name}, from {row.moq:,}" if row.moq else f"{name}, any quantity"
            picks.append((named if named in grid.choices(item) else name, row))
        entries[item] = [picks[0][0], *([picks[1][0], 0.35] if picks[1:] else [])]
        parts = [0.65, 0.35] if picks[1:] else [1.0]
        shares[item] = [Share(row.name, part, row.moq) for (_, row), part in zip(picks, parts, strict=True)]
    return entries, shares


@pytest.fixture(scope="module")
def trials(tmp_path_factory):
    """Each trial's findings, the plan entered and the grid as recalculated. LibreOffice starts only once."""
    rng, plans, typed = random.Random(3), {}, {}
    for seed in range(3):
        findings = tender_findings(flat_tender(seed))
        grid = Shown(bid_grid_sheet(findings))
        plans[f"start {seed}"], typed[f"start {seed}"] = (findings, findings.result.plan), (grid.sheet, {})
        for n in range(4):
            entries, shares = random_overrides(findings, grid, rng)
            plans[f"{seed} {n}"] = findings, with_shares(findings, shares)
            typed[f"{seed} {n}"] = grid.sheet, grid.typed(entries)
    bad = {
        "unknown": {"Cable": ["Nobody"]},
        "many": {"Cable": ["Acme", "A*", 0.5]},
        "part": {"Seal": [None, "A*"]},
    }
    typed |= {name: (grid.sheet, grid.typed(entries)) for name, entries in bad.items()}
    # A sort moves the constants of two rows, and leaves formulas that look only at their own row.
    one, other = grid.rows["Casting"], grid.rows["Cable"]
    moved = [
        column
        for header, column in grid.columns.items()
        if header not in ("Cost a year", "Saving a year", "Check")
    ]
    swapped = {(a, c): grid.values.get((b, c)) for a, b in ((one, other), (other, one)) for c in moved}
    swapped = {place: value for place, value in swapped.items() if not str(value).startswith("=")}
    rival = next(name for name in ("Acme", "ACME") if name != findings.result.plan.options["Cable"])
    typed["sorted"] = grid.sheet, swapped | {(one, grid.columns["Override"]): rival}
    plans["sorted"] = findings, with_shares(findings, {"Cable": [Share(rival)]})
    values = recalculate(typed, tmp_path_factory.mktemp("grid"))
    return plans, {name: Shown(typed[name][0], each.values) for name, each in values.items()}


def test_it_recalculates_to_the_price_of_the_award_and_of_any_override(trials):
    plans, grids = trials
    kept = set()
    for name, (findings, plan) in plans.items():
        grid, costs = grids[name], price(findings.problem, plan)
        savings = {
            s.stage: BASELINES[s.stage] * 52 * 110 - sum(source.spend for source in s.sources)
            for s in costs.stages
            if s.stage in BASELINES
        }
        assert grid.named("Grid_Total") == pytest.approx(costs.total_cost, rel=1e-9), name
        assert grid.named("Grid_Saving") == pytest.approx(sum(savings.values()), rel=1e-9)
        extra = costs.total_cost - findings.result.total_cost
        assert grid.named("Override_Cost") == pytest.approx(extra, abs=1e-3)
        for stage in costs.stages:
            assert grid.at(stage.stage, "Cost a year") == pytest.approx(stage.total_cost, rel=1e-9)
            if name != "sorted":
                assert grid.at(stage.stage, "Saving a year") == pytest.approx(savings.get(stage.stage))
            broken = any(f'"{stage.stage}"' in breach for breach in costs.breaches)
            assert (grid.at(stage.stage, "Check") != "OK") == broken
        assert grid.verdict.startswith("Keeps") == (not costs.breaches)
        if any(breach.startswith('"ACME" gets') for breach in costs.breaches):
            assert ": Over max" in grid.verdict or ": Under min" in grid.verdict
        kept.add(not costs.breaches)
    assert kept == {True, False}
    assert any(len(s.sources) > 1 for s in plans["start 0"][0].result.costs.stages)


@pytest.mark.parametrize("seed", range(3))
def test_the_stored_values_are_the_calculated_ones(trials, seed):
    grid = trials[1][f"start {seed}"]
    assert_stored_values_are_the_calculated_ones(grid.sheet, grid)
    formulas = (v for block in grid.sheet.blocks for row in block.rows for v in row if isinstance(v, Formula))
    assert max(len(formula.text) for formula in formulas) <= LONGEST_FORMULA
    assert excel_rules.conformed([grid.sheet])[1] == []


@pytest.mark.parametrize(
    ("name", "flag"),
    [("unknown", "Cable: Unknown option"), ("many", "Cable: Too many sources"), ("part", "Seal: Bad share")],
)
def test_a_bad_override_is_named_and_never_summed(trials, name, flag):
    grid = trials[1][name]
    assert flag in grid.verdict
    figures = [grid.named(each) for each in ("Grid_Total", "Grid_Saving", "Override_Cost")]
    assert figures == ["Bad entry", None, None]
    assert not [value for value in grid.values.values() if str(value).startswith(("#", "Err:"))]


def test_each_cell_is_what_the_item_would_cost_with_that_vendor_alone(trials):
    findings, grid = trials[0]["start 1"][0], trials[1]["start 1"]
    headers = {"Acme": "Acme", "ACME": "ACME", "A*": "A*", "=Zenith": "=Zenith"}
    headers |= {header.removesuffix(" (bid)"): header for header in grid.columns}
    for n, stage in enumerate(findings.result.costs.stages):
        for vendor in ("Acme", "ACME", "A*", "=Zenith"):
            plan = with_shares(findings, {stage.stage: [Share(vendor)]})
            expected = price(findings.problem, plan).stages[n].total_cost
            if (stage.stage, vendor) == ("Seal", "A*"):
                expected = "Excluded"
            elif [source.option for source in stage.sources] == [vendor]:
                expected = stage.total_cost
            assert grid.at(stage.stage, headers[vendor]) == pytest.approx(expected)


def test_rules_weights_and_bundles_follow_the_overrides(tmp_path):
    typed, priced = {}, {}
    for seed in range(4):
        problem, (start, plan, _) = ruled_trial(seed)
        grid = Shown(bid_grid_sheet(findings := Findings(problem, result_of(problem, start), format=3)))
        names = {(q.row.stage, q.row.name, q.row.moq): n for x in items(findings) for q, n in x.names.items()}
        picks = {}
        for item, (first, *others) in plan.shares.items():
            further = (entry for s in others for entry in (names[item, s.option, s.moq], s.share))
            picks[item] = [names[item, first.option, first.moq], *further]
        typed[str(seed)] = grid.sheet, grid.typed(picks)
        priced[str(seed)] = PricedPlan.of(problem, with_shares(findings, plan.shares))
    flags = set()
    for name, each in recalculate(typed, tmp_path).items():
        grid, plan = Shown(typed[name][0], each.values), priced[name]
        weighted = next(
            (r + 1, c) for (r, c), text in grid.values.items() if (r, text) == (5, "Weighted cost a year")
        )
        figures = [grid.named("Grid_Total"), grid.values[weighted]]
        assert figures == pytest.approx([plan.total_cost, plan.costs.weighted_cost])
        broken = {
            plan.problem.rules[r.cell.row].name for r in plan.problem.terms.rules if r.broken(plan.figures)
        }
        checks = {
            text: grid.values[r, 2] for (r, c), text in grid.values.items() if c == 3 and '"=1"' in str(text)
        }
        assert {rule for rule, check in checks.items() if check != "OK"} == broken
        assert any(f"Rule: {rule}: Too" in grid.verdict for rule in broken)
        flags |= set(checks.values())
    assert flags == {"OK", "Too low", "Too high"}


def price_list(vendors=("Near", "Far"), items=2, **more):
    """Each vendor is dearer by 1 than the next, but the last has 5 of freight."""
    options = [
        Option(f"P{n}", name, 0, 30 - k, name, freight=5 * (name == vendors[-1]))
        for n in range(items)
        for k, name in enumerate(vendors)
    ]
    stages = [Stage(f"P{n}", annual_volume=100, description=f"Part {n}") for n in range(items)]
    return Problem(holding_rate=0, periods_per_year=1, **{"options": options, "stages": stages} | more)


def test_the_winner_and_the_lowest_price_are_named_and_not_only_coloured():
    grid = Shown(bid_grid_sheet(tender_findings(price_list(("Item", "item", "Check")))))
    row = [grid.at("P1", header) for header in ("Description", "Award", "Lowest price", "Cost a year")]
    assert row == ["Part 1", "item", "Check", 2900]
    assert [grid.at("P1", h) for h in ("item (bid)", "Item (bid) (bid)", "Check (bid)")] == [2900, 3000, 3300]
    assert grid.named("Grid_Saving") == 2 * (3300 - 2900)
    assert all(mark.style.bold or mark.style.italic for mark in grid.sheet.highlights)


def test_a_chain_gets_the_costs_with_their_stock_further_on_but_no_overrides():
    bids = [Option("Motor", "Near", 1, 12, "Near", order_cost=5), Option("Motor", "Far", 6, 11, "Far")]
    problem = Problem(
        options=[*bids, Option("Fan", "Own", 4, 3)],
        links=[Link("Motor", "Fan")],
        demands=[Demand("Fan", 50, 20)],
        holding_rate=0.3,
        periods_per_year=52,
    )
    findings = tender_findings(problem)
    grid, plan = Shown(bid_grid_sheet(findings)), findings.result.plan
    near, far = (price(problem, replace(plan, options={"Motor": name})) for name in ("Near", "Far"))
    assert grid.at("Motor", "Near") - grid.at("Motor", "Far") == pytest.approx(
        near.total_cost - far.total_cost
    )
    assert list(grid.rows) == ["Motor"]
    assert not grid.sheet.entries
    assert "use Compare" in prose(grid.sheet)


def test_what_is_left_out_for_size_is_said(monkeypatch):
    findings = tender_findings(price_list(items=3))
    monkeypatch.setattr(overrides, "_MOST_ITEMS", 2)
    sheet = bid_grid_sheet(findings)
    assert "too large for overrides: it has 3 items" in prose(sheet)
    assert (Shown(sheet).at("P2", "Far"), sheet.entries) == (3400, [])
    monkeypatch.setattr(bid_grid, "_MOST_CELLS", 5)
    assert "left out: 3 items by 2 vendors are too many" in prose(bid_grid_sheet(findings))


def test_an_award_that_is_not_proven_says_so():
    problem = price_list()
    result = result_of(problem, Plan({"P0": "Far", "P1": "Far"}, {"P0": 0, "P1": 0}), "time_limit", 800)
    assert "not proven optimal" in prose(bid_grid_sheet(Findings(problem, result, format=3)))


def test_a_tender_has_fewer_sheets_and_older_formats_keep_theirs():
    findings = tender_findings(price_list())
    names = {n: [sheet.name for sheet in chain_sheets(replace(findings, format=n))] for n in (1, 2, 3)}
    assert names[3] == ["Summary", "Bid grid", "Award", "Cost build-up"]
    assert names[1] == names[2] == ["Summary", "Award", "Cost build-up", "Plan", "Compare"]
    plain = price_list(options=[replace(row, freight=0) for row in findings.problem.options])
    assert [sheet.name for sheet in chain_sheets(tender_findings(plain))] == ["Summary", "Bid grid", "Award"]


@pytest.mark.parametrize("vendors", [3, 10, 20])
def test_it_prints_at_eight_points_or_more(vendors):
    sheet = bid_grid_sheet(tender_findings(price_list([f"Vendor {n}" for n in range(vendors)])))
    assert printed_width(sheet, sheet.print_area.right) <= LEGIBLE_WIDTH
    printed = [header for header, column in Shown(sheet).columns.items() if column <= sheet.print_area.right]
    assert ("Vendor 0" in printed, "Award" in printed) == (vendors < 20, True)
    assert ("do not print" in prose(sheet)) == (vendors > 3)
