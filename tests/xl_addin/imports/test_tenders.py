"""Items, baseline prices, rounds and contract terms, from a buyer's own files."""

import csv

import pytest

from tests.cases import case
from tests.xl_addin.imports.exports import SETTINGS, imported, models_of, options_of, prices, problem_of, says
from tests.xl_addin.imports.tenders import BIDS, HEADS, ITEMS, TODAY, TOTAL, tender, total_and_saving
from xl_addin.imports import import_files
from xl_addin.imports.workbook import cells_of

GRID = [
    [*ITEMS[0], "Alder", "Birch"],
    *([*item, *bids] for item, bids in zip(ITEMS[1:], [(4.5, 4.8), (11, 9), ("No bid", 21)], strict=True)),
]
LONG = [
    [*ITEMS[0], *HEADS[1:]],
    *([*ITEMS[n], *bid[1:]] for n, bid in zip((1, 2, 1, 2, 3), BIDS[1:], strict=True)),
]
IN_HUNDREDS = [
    ["Material", "Annual usage", "Vendor name", "Last PO price", "Price unit", "Currency"],
    *([item[0], item[4], item[5], 100 * item[6], 100, "EUR"] for item in ITEMS[1:]),
]


@pytest.mark.parametrize(
    "tables", [{}, {"items": None, "bids": GRID}, {"items": None, "bids": LONG}, {"items": IN_HUNDREDS}]
)
def test_a_flat_list_needs_nothing_typed(tables):
    result = tender(**tables)
    assert [sheet.name for sheet in result.sheets] == ["Import", "Settings", "Items", "Bids", "Mapping"]
    assert total_and_saving(result) == pytest.approx((TOTAL, TODAY - TOTAL))
    current = [(each.stage, each.vendor) for each in problem_of(result).options if each.use == "current"]
    assert [(stage, vendor[:5]) for stage, vendor in current] == [("007", "Alder"), ("A-2", "Alder")]


@pytest.mark.parametrize(
    ("n", "head", "doubts"),
    [(4, "Volume/yr", 0), (4, "Quantity", 1), (6, "Avg price paid", 0), (6, "2026 price", 1)],
)
def test_a_vague_header_is_read_by_its_company_and_doubted(n, head, doubts):
    heads = [*ITEMS[0][:n], head, *ITEMS[0][n + 1 :]]
    result = tender(items=None, tendered=[heads, *ITEMS[1:]])
    assert total_and_saving(result) == pytest.approx((TOTAL, TODAY - TOTAL))
    assert [f'"{head}" was taken to be' in each.message for each in models_of(result).doubts] == [
        True
    ] * doubts


def test_a_group_of_columns_under_current_is_the_baseline():
    above = [*[None] * 5, "Current", None, "Alder", "Birch"]
    grid = [above, [*ITEMS[0][:5], "Supplier", "Price", "Unit price", "Unit price"], *GRID[1:]]
    assert total_and_saving(tender(items=None, bids=grid)) == pytest.approx((TOTAL, TODAY - TOTAL))


def test_a_price_of_0_today_and_an_item_listed_twice_are_doubted():
    result = tender(items=[*ITEMS[:3], [*ITEMS[3][:6], 0], ITEMS[1]])
    assert total_and_saving(result) == pytest.approx((TOTAL, 1000 * 0.5 + 200 * 1))
    assert says(result, 'price of 0 for "A-3"') and says(result, 'counted once: "007"')


def test_an_item_keeps_its_facts():
    grease = problem_of(tender()).stages[-1]
    assert (grease.description, grease.group, grease.unit, grease.incumbent) == (
        "Grease",
        "MRO",
        "kg",
        "Cedar",
    )


def test_a_price_of_today_is_no_bid():
    result = tender(bids=BIDS[:-1])
    assert [each.name for each in models_of(result).unbid] == ["A-3"]
    assert total_and_saving(result)[0] == TOTAL - 50 * 21


def test_in_a_chain_it_stands_in_for_a_part_that_has_no_quote():
    result = imported(prices=prices([]), paid=[["Part", "Vendor", "Last price paid"], ["RIM", "Elm", 7]])
    assert [(each.name, each.vendor, each.cost) for each in options_of(result, "RIM")] == [
        ("Today's price", "Elm", 7)
    ]


def test_a_vendors_own_previous_price_is_no_baseline():
    offer = [["Elm Ltd"], ["Part", "Previous price", "Price"], ["A-3", 99, 30]]
    items = [row[:-1] for row in ITEMS]
    assert not any(each.baseline_price for each in problem_of(tender(items=items, offer=offer)).stages)


def test_a_baseline_in_another_currency_is_exchanged_or_stops():
    items = [[*ITEMS[0][:-1], "Current price (EUR)"], *ITEMS[1:]]
    home, rates = [("Currency", "USD")], [["Currency", "Rate"], ["EUR", 2]]
    assert total_and_saving(tender(home, items=items, fx=rates)) == (TOTAL, 2 * TODAY - TOTAL)
    assert "is in EUR here" in str(tender(home, items=items).faults[0])


def test_two_volumes_of_one_item_stop_at_their_cell():
    [fault] = tender(items=[*ITEMS, [*ITEMS[1][:4], 300]]).faults
    assert (fault.sheet, fault.value) == ("Items", "1000 or 300")


def test_an_item_with_no_volume_is_named():
    assert says(tender(items=[*ITEMS[:3], [*ITEMS[3][:4], None]]), 'Left out with no annual volume: "A-3"')


@pytest.mark.parametrize(
    ("price", "bush", "doubt"),
    [(4.7, 4.7, ""), (5.5, 4.8, ""), ("No bid", 4.8, ""), (None, 4.5, ""), ("-", 4.5, "earlier bid stands")],
)
def test_a_later_round_raises_or_withdraws_a_bid(price, bush, doubt):
    result = tender(round2=[HEADS, ["7", "ALDER Ltd", price], ["A-2", "ALDER Ltd", 10]])
    assert total_and_saving(result)[0] == pytest.approx(TOTAL + 1000 * (bush - 4.5))
    assert [doubt in each.message for each in models_of(result).doubts] == [True] * bool(doubt)
    assert 11 in [each.cost for each in problem_of(result).other_rounds]


@pytest.mark.parametrize(("price", "each"), [(440, 4.4), (4.4, 4.4)])
def test_a_later_price_is_for_as_many_as_fits_the_earlier_one(price, each):
    first = [[*HEADS, "Price per"], ["7", "Elm", 460, 100]]
    result = tender(offer=first, round2=[HEADS, ["7", "Elm", price]])
    assert total_and_saving(result)[0] == pytest.approx(TOTAL + 1000 * (each - 4.5))
    assert says(result, 'The new price of "007" was taken to be for')


def test_a_later_round_keeps_its_own_lead_time_and_not_the_lists():
    listed = [["Part", "Lead time (days)"], ["RIM", 70]]
    [alder, _] = options_of(imported(times=listed, round2=[HEADS, ["RIM", "Alder", 6]]), "RIM")
    assert (alder.cost, alder.lead_time) == (6, 3)


def test_a_later_round_under_a_like_name_is_doubted():
    assert says(tender(round2=[HEADS, ["7", "Alder Works", 6]]), 'another vendor than "Alder')


def test_the_terms_of_a_contract_count():
    terms = ["Mould cost", "Annual price change", "Incoterms"]
    result = tender([("Contract years", "2")], elm=[[*HEADS, *terms], ["7", "Elm", 4, 600, "-10%", "DDP"]])
    assert total_and_saving(result)[0] == pytest.approx(TOTAL - 4500 + 1000 * (4 + 3.6) / 2 + 600 / 2)


def test_the_users_own_figures_go_with_their_bidder():
    grid = [["Part", "Alder price", "Alder CO2", "Birch price", "Birch CO2"], ["7", 4.5, "1,5", 4.8, "2,25"]]
    scores = [["Vendor", "Quality score"], ["Alder", 90], ["Birch", 70]]
    sheets = {each.name: each for each in tender(bids=grid, vendors=scores).sheets}
    assert [row[-1] for row in cells_of(sheets["Bids"]).rows] == ["CO2", 1.5, 2.25]
    assert [row[-1] for row in cells_of(sheets["Vendors"]).rows] == ["Quality score", 90, 70]


def test_the_bid_cases():
    with case("bids/expected.csv").open(encoding="utf-8") as file:
        small, tab = ([float(cell or 0) for cell in row[1:]] for row in list(csv.reader(file))[1:])
    rounds, settings = [case(f"bids/small/round-{n}") for n in (1, 2)], [*SETTINGS, ("Currency", "USD")]
    assert total_and_saving(import_files(rounds[:1], settings))[0] == pytest.approx(small[0], abs=0.01)
    assert total_and_saving(import_files(rounds, settings)) == pytest.approx(small[1:], abs=0.01)
    assert total_and_saving(import_files([case("bids/bid-tab")])) == pytest.approx(tab[::2], abs=0.01)
