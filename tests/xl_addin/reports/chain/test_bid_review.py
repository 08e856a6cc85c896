"""Coverage, suspect prices and rounds, on tenders that are small enough to work out by hand."""

from dataclasses import replace

import pytest

from solver.configuration import Currency, Option, Problem, Stage, solve
from tests.xl_addin.reports.chain.samples import prose
from tests.xl_addin.reports.chain.test_award import table
from xl_addin.inputs.chain.suspects import likely_cause, suspect_prices, suspects
from xl_addin.reports.chain.bid_review import bid_review_sheet
from xl_addin.reports.chain.findings import Findings


def bid(item, vendor, cost, **more):
    return Option(item, vendor, 0, cost, vendor, **more)


def tender(bids, baseline=None, **more):
    items = [
        Stage(item, annual_volume=100, baseline_price=baseline, description=f"A {item.lower()}")
        for item in dict.fromkeys(row.stage for row in bids)
    ]
    return Problem(options=bids, stages=items, holding_rate=0.1, periods_per_year=52, **more)


def review(problem, **more):
    return bid_review_sheet(Findings(problem, solve(problem), format=3, **more))


@pytest.mark.parametrize(
    ("prices", "baseline", "doubted"),
    [
        ([10, 11, 14, 19], 12, []),
        ([1.05, 10, 11], None, ["A"]),
        ([105, 10, 11], None, ["A"]),
        ([4.6, 10, 11], None, ["A"]),
        ([4.6, 10], None, []),
        ([1, 10], None, ["A"]),
        ([1, 10], 1.1, ["B"]),
        ([100], 10, ["A"]),
        ([1, 1.1, 10], 10.5, ["A", "B"]),
        ([10, 11], 1000, ["Baseline price"]),
        ([0, 11], None, ["A"]),
    ],
)
def test_the_price_that_most_others_disagree_with_is_doubted(prices, baseline, doubted):
    problem = tender([bid("Bolt", name, cost) for name, cost in zip("ABCD", prices, strict=False)], baseline)
    assert [each.who for each in suspects(problem)] == doubted


@pytest.mark.parametrize(
    ("first", "second", "rival", "doubted"),
    [(10, 9, None, []), (10, 1, None, ["A"]), (10, 100, 11, ["A"]), (1, 10, 11, []), (1, 1, 11, ["A"])],
)
def test_a_move_away_from_a_vendors_own_price_is_doubted_and_a_correction_is_not(
    first, second, rival, doubted
):
    bids = [
        bid("Bolt", "A", first),
        bid("Bolt", "A", second, round=2),
        *[bid("Bolt", "B", rival)] * bool(rival),
    ]
    assert [each.who for each in suspects(tender(bids))] == doubted


def test_prices_are_compared_in_one_currency_and_unit_and_excluded_ones_are_passed_over():
    bids = [
        bid("Bolt", "A", 10, unit="kg"),
        bid("Bolt", "B", 7000, currency="CNY", price_per=100, unit="kg"),
        bid("Bolt", "C", 0.011, unit="g"),
        bid("Bolt", "D", 1, use="excluded"),
    ]
    problem = tender(bids, currencies=[Currency("CNY", 0.14)])
    assert suspects(problem) == []
    slips = {"Price per 100": {"price_per": 1}, "The currency (CNY)": {"currency": None}}
    for cause, slip in slips.items():
        wrong = replace(problem, options=[replace(row, **slip) if row.name == "B" else row for row in bids])
        [found] = suspects(wrong)
        assert (found.who, cause.lower() in likely_cause(wrong, found).lower()) == ("B", True)


def test_suspects_that_can_win_are_one_warning_with_a_count():
    prices = {"Bolt": 1, "Nut": 1.1, "Pin": 100, "Rod": 10}
    bids = [bid(item, *offer) for item, own in prices.items() for offer in (("B", 10), ("A", own), ("C", 11))]
    [flaw] = suspect_prices(problem := tender(bids))
    assert flaw.message.startswith("2 prices that may decide the result look like")
    assert (flaw.collection, flaw.index, flaw.field) == ("options", 1, "cost")
    rows = table(review(problem), "Item")
    assert [(r["Item"], r["Description"], r["Vendor"], r["Wins"], r["Likely cause"]) for r in rows] == [
        ("Bolt", "A bolt", "A", "Yes", "A slipped decimal"),
        ("Nut", "A nut", "A", "Yes", "A slipped decimal"),
        ("Pin", "A pin", "A", "No", "A slipped decimal"),
    ]
    assert list(suspect_prices(tender(bids[6:]))) == []


def test_it_says_who_bid_on_what_and_which_items_have_one_bid_or_none():
    bids = [
        bid("Bolt", "A", 10),
        bid("Bolt", "B", 9, freight=2),
        bid("Nut", "A", 3),
        bid("Nut", "B", 2, use="excluded"),
    ]
    sheet = review(
        tender(bids), unbid=(Stage("Pin", description="A pin", annual_volume=50, baseline_price=4),)
    )
    assert "1 item has no bid and 1 item has only one bid." in prose(sheet)
    assert [list(row.values()) for row in table(sheet, "Vendor")] == [
        ["A", 2, pytest.approx(2 / 3), 1, 1, 2],
        ["B", 1, pytest.approx(1 / 3), 0, 1, 0],
    ]
    assert [list(row.values()) for row in table(sheet, "Item")] == [
        ["Pin", "A pin", "None", 200],
        ["Nut", "A nut", "A", 300],
    ]


def test_it_says_what_each_round_gained_by_vendor():
    bids = [
        *(bid(item, vendor, 10) for item in ("Bolt", "Nut", "Pin") for vendor in "AB"),
        bid("Bolt", "A", 8, round=2),
        bid("Nut", "A", 11, round=2),
        bid("Pin", "A", 10, round=2, use="excluded"),
        bid("Bolt", "A", 7.5, round=3),
        bid("Pin", "C", 12, round=3),
    ]
    sheet = review(tender(bids))
    rows = {(row["Vendor"], row["Round"]): row for row in table(sheet, "Vendor", 1)}
    second = [
        rows["A", 2][h] for h in ("Lowered", "Raised", "Withdrawn", "Gain on all its bids", "As a share")
    ]
    assert second == [1, 1, 1, 100, 0.05]
    assert [rows["A", n]["Gain on what it wins"] for n in (2, 3)] == [200, 50]
    assert rows["C", 3]["New"] == 1
    assert "Round 2 took 200 a year off the lowest prices. Round 3 took 50 a year off" in prose(sheet)
    assert "Round 3" not in prose(review(tender(bids, round=2)))


def test_there_is_no_review_with_nothing_to_say():
    assert review(tender([bid("Bolt", "A", 10), bid("Bolt", "B", 11)])) is None
