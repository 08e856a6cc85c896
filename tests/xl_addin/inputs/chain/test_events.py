"""Items, rounds and contracts, from their cells to the answer."""

import csv
import random

import pytest
from pytest import approx

from solver.configuration import Demand, Link, Option, Origin, Problem, Stage, baseline, solve, stress_test
from solver.parts.chain.variants import Variants
from tests.cases import case
from tests.solver.configuration.enumeration import enumerate_best
from tests.xl_addin.inputs.books import assert_only_fault, by_place, read
from xl_addin.errors import InputError
from xl_addin.hosts.file.reader import read_file

ITEMS = [["Item", "Annual volume", "Baseline price"], ["Nut", 100, 3], ["Bolt", 10, 10]]
BIDS = [["Nut", "Elm", 3], ["Nut", "Oak", 2], ["Bolt", "Elm", 9]]
STOCK = {"Holding rate": 0.2, "Periods per year": 50}


def tender(*more, settings=None, bids=BIDS, items=ITEMS, **sheets):
    """`more` are the further headers of Bids."""
    listed = {"Format version": 3} | (settings or {})
    return {
        "Settings": [["Setting", "Value"], *map(list, listed.items())],
        "Items": [list(row) for row in items],
        "Bids": [["Item", "Vendor", "Price", *more], *map(list, bids)],
    } | sheets


def total(book):
    return solve(read(book).configuration).total_cost


def test_a_list_of_items_and_prices_needs_no_setting():
    models = read(tender())
    costs = solve(models.configuration).costs
    assert (costs.total_cost, baseline(models.configuration, costs).saving) == (290, 110)
    assert (models.warnings, models.assumed) == ((), ("lead times",))


@pytest.mark.parametrize(("column", "value", "missing"), [("Lead time", 2, 2), ("MOQ", 500, 1)])
def test_the_settings_of_stock_are_asked_for_once_they_change_a_figure(column, value, missing):
    book = tender(column, bids=[[*row, value] for row in BIDS])
    with pytest.raises(InputError, match="Holding rate") as caught:
        read(book)
    assert len(caught.value.faults) == missing


def test_a_scenario_of_delay_needs_them_too():
    scenarios = [["Scenario", "Change", "Value"], ["Late", "Lead time", 3]]
    with pytest.raises(InputError, match="Holding rate"):
        read(tender(Scenarios=scenarios))


def test_a_blank_lead_time_beside_a_rivals_is_a_fault_and_none_at_all_is_said():
    book = tender("Lead time", settings=STOCK, bids=[[*BIDS[0], 2], BIDS[1], BIDS[2]])
    assert_only_fault(book, "Bids!D3", "blank")
    book["Bids"][2].append(1)
    assert read(book).assumed == ('the lead time of "Bolt"', "Demand variation")


def test_a_range_of_lead_times_is_its_longer_end_and_that_is_said_once():
    times = ["6-8 weeks", "Stock", "1 to 2 weeks"]
    models = read(
        tender("Lead time", settings=STOCK, bids=[[*b, t] for b, t in zip(BIDS, times, strict=True)])
    )
    assert [row.lead_time for row in models.configuration.options] == [8, 0, 2]
    assert list(by_place(models.warnings)) == ["Bids!D2"]


def test_a_later_round_may_raise_a_price_and_the_setting_goes_back():
    bids = [*BIDS, ["Nut", "Oak", 4, 2]]
    assert total(tender("Round", bids=bids)) == 390
    assert total(tender("Round", bids=bids, settings={"Round": 1})) == 290


def test_a_later_round_keeps_all_but_the_price_and_drops_the_old_breaks():
    bids = [["Nut", "Oak", 2, 1, 0.5, 10], ["Nut", "Oak", 1, 1, None, 50], ["Nut", "Oak", 3, 2], BIDS[2]]
    problem = read(tender("Round", "Freight", "MOQ", bids=bids, settings=STOCK)).configuration
    assert [(row.cost, row.freight, row.moq) for row in problem.options[:-1]] == [(3, 0.5, 10)]
    bids[2][2] = None
    assert_only_fault(tender("Round", "Freight", "MOQ", bids=bids, settings=STOCK), "Bids!C4", "blank")


def test_a_bid_is_withdrawn_and_may_be_made_again():
    bids = [*BIDS, ["Nut", "Oak", None, 2, "Excluded"]]
    assert total(tender("Round", "Use", bids=bids)) == 390
    assert total(tender("Round", "Use", bids=[*bids, ["Nut", "Oak", 1, 3]])) == 190


def test_no_bid_is_no_option_and_withdraws_an_earlier_one():
    bids = [*BIDS, ["Bolt", "Oak", "No bid"], ["Nut", "Oak", "no bid", 2]]
    assert total(tender("Round", bids=bids)) == 390
    assert [stage.name for stage in read(tender(bids=[BIDS[0], bids[3]])).unbid] == ["Bolt"]


def test_money_is_not_carried_into_a_round_in_another_currency():
    bids = [["Nut", "Oak", 2, 1, "EUR", 0.5], ["Nut", "Oak", 2, 2, "USD"], BIDS[2]]
    rates = [["Currency", "Rate"], ["USD", 1], ["EUR", 2]]
    book = tender("Round", "Currency", "Freight", bids=bids, Currencies=rates)
    assert_only_fault(book, "Bids!F3", "another Currency")


@pytest.mark.parametrize(
    ("headers", "first", "second", "words"),
    [
        (("Incoterm", "Freight"), ["FOB", 0.3], ["DDP"], "still counts the Freight"),
        (("Incoterm", "Freight"), ["FOB", 0.3], ["DDP", 0], None),
        (("Incoterm", "Freight"), ["FOB", 0.3], [], None),
        (("Option",), ["Q-1"], ["Q-7"], "still stands"),
        (("Option",), ["Q-1"], ["Q-1"], None),
    ],
)
def test_a_round_that_may_mean_something_else_is_doubted(headers, first, second, words):
    bids = [["Nut", "Oak", 2, 1, *first], ["Nut", "Oak", 2.5, 2, *second]]
    caveats = read(tender("Round", *headers, items=ITEMS[:2], bids=bids)).caveats
    assert [words in caveat for caveat in caveats] == [True] * bool(words)


def test_a_price_break_does_not_lapse_in_silence():
    bids = [["Nut", "Oak", 2, 1, 10], ["Nut", "Oak", 1.8, 1, 50], ["Nut", "Oak", 1.9, 2, 10]]
    (caveat,) = read(tender("Round", "MOQ", items=ITEMS[:2], bids=bids, settings=STOCK)).caveats
    assert "have lapsed" in caveat


def test_one_vendors_round_cannot_replace_anothers_bid():
    bids = [["Nut", "Oak", 2, 1, "Std"], ["Nut", "Elm", 3, 2, "Std"]]
    assert_only_fault(tender("Round", "Option", items=ITEMS[:2], bids=bids), "Bids!B3", 'bid of "Oak"')


@pytest.mark.parametrize(("incumbent", "doubted"), [("Oak Inc.", True), ("Oak", False), ("Birch", False)])
def test_an_incumbent_that_is_much_like_a_bidder_is_doubted(incumbent, doubted):
    items = [["Item", "Annual volume", "Incumbent"], ["Nut", 100, incumbent]]
    assert len(read(tender(items=items, bids=BIDS[:2])).caveats) == doubted


def test_a_rule_on_an_origin_says_which_bids_have_none():
    rules = [["Measure", "Who", "At most"], ["Spend", "China", 0]]
    (caveat,) = read(
        tender("Origin", bids=[[*BIDS[0], "Peru"], [*BIDS[1], "China"], BIDS[2]], Rules=rules)
    ).caveats
    assert caveat.startswith('Bids of "Elm" have no Origin')


def test_a_fault_is_at_its_own_row_whatever_rounds_come_before():
    bids = [["Nut", "Oak", 2, 1], ["Nut", "Oak", 2, 2], ["Bolt", "Elm", 9, 1, "GBP"]]
    assert_only_fault(tender("Round", "Currency", bids=bids, settings={"Currency": "USD"}), "Bids!E4", "GBP")
    bids = [["Nut", "Oak", -2, 1], ["Nut", "Oak", 2, 2], BIDS[2]]
    assert_only_fault(tender("Round", bids=bids), "Bids!C2", "-2")


@pytest.mark.parametrize("bids", [BIDS[:2], [*BIDS, ["Bolt", "Elm", None, 2, "Excluded"]]])
def test_an_item_with_no_bid_is_named_and_counts_in_no_saving(bids):
    models = read(tender("Round", "Use", bids=bids))
    assert [stage.name for stage in models.unbid] == ["Bolt"]
    assert models.caveats == ('"Bolt" has no bid, so it is in no total or saving.',)
    assert baseline(models.configuration, solve(models.configuration).costs).saving == 100


def test_a_bid_needs_an_item_with_a_volume():
    assert_only_fault(tender(bids=[*BIDS[:2], ["Boltt", "Elm", 9]]), "Bids!A4", 'Did you mean "Bolt"')
    assert_only_fault(tender(items=[*ITEMS[:2], ["Bolt", None, 10]]), "Items!B3", "no Annual volume")


def test_volumes_and_baselines_are_in_the_items_own_unit():
    items = [["Item", "Unit", "Annual volume", "Baseline price"], ["Nut", "kg", 100, 3]]
    problem = read(
        tender("Unit", items=items, bids=[["Nut", "Elm", 2500, "t"], ["Nut", "Oak", 2.6]])
    ).configuration
    costs = solve(problem).costs
    assert (costs.total_cost, baseline(problem, costs).saving) == (approx(250), approx(50))


def test_a_stage_stays_in_its_first_unit_when_that_quote_is_superseded():
    bids = [["Nut", "Elm", 3, 1, "kg"], ["Nut", "Oak", 2500, 1, "t"], ["Nut", "Elm", 2.8, 2]]
    assert total(tender("Round", "Unit", items=ITEMS[:2], bids=bids)) == approx(250)


def test_a_part_replaces_every_round_of_its_stage():
    items = [["Item", "Annual volume", "Incumbent", "Switching cost"], ["Nut", 100, "Elm", 70]]
    chain = read(tender("Round", items=items, bids=[BIDS[0], ["Nut", "Elm", 4, 2]])).configuration
    assert solve(Variants(chain, "Nut").with_part(0, 9, 100)).total_cost == 900


def test_ddp_takes_no_duty_from_its_origin_and_exw_with_no_freight_is_warned_of():
    bids = [[*BIDS[0], "DDP Leeds", "Far"], [*BIDS[1], "Ex works", "Far"], [*BIDS[2], "ddp", "Far"]]
    book = tender("Incoterm", "Origin", bids=bids, Origins=[["Origin", "Duty"], ["Far", "60%"]])
    assert total(book) == 390
    assert ["EXW with no Freight" in caveat for caveat in read(book).caveats] == [True]


@pytest.mark.parametrize("typed", ["-10%", -0.1, -10])
def test_a_yearly_price_change_may_be_typed_as_any_percentage(typed):
    book = tender("Yearly price change", bids=[[*BIDS[0], typed], BIDS[2]], settings={"Contract years": 2})
    assert total(book) == approx(285 + 90)


def test_a_switching_cost_is_not_paid_by_a_current_option_that_is_then_required():
    items = [["Item", "Annual volume", "Switching cost"], ["Nut", 100, 150]]
    problem = read(tender("Use", items=items, bids=[[*BIDS[0], "Current"], BIDS[1]])).configuration
    assert solve(problem).total_cost == solve(problem.requiring({"Nut": "Elm"})).total_cost == 300
    assert solve(problem.requiring({"Nut": "Oak"})).total_cost == 350


@pytest.mark.parametrize(("variation", "sd"), [(None, (12 / 11) ** 0.5), (0.5, 4)])
def test_an_annual_volume_wins_over_history(variation, sd):
    history = [
        ["Stage", "Date", "Quantity"],
        *(["Nut", f"2030-{n:02}-01", 6 + n % 2 * 2] for n in range(1, 13)),
    ]
    settings = {"Periods per year": 12, "Demand variation": variation}
    book = tender(items=[ITEMS[0], ["Nut", 96]], bids=BIDS[:2], settings=settings)
    (demand,) = read(book | {"Demand history": history}).configuration.demands
    assert (demand.mean, demand.sd) == (8, approx(sd))


def test_an_incumbent_that_withdraws_is_still_the_incumbent():
    bids = [[*BIDS[1], 1, "Current"], ["Nut", "Oak", "No bid", 2], BIDS[0], ["Nut", "Oak", 2.5, 3]]
    items = [["Item", "Annual volume", "Switching cost"], ["Nut", 100, 70]]
    assert total(tender("Round", "Use", items=items, bids=bids)) == 250
    assert total(tender("Round", "Use", items=items, bids=bids[:3])) == 370
    bids[0][4] = "Required"
    assert "was Required" in read(tender("Round", "Use", items=ITEMS[:2], bids=bids[:3])).caveats[0]


def test_the_currency_of_the_bids_is_not_taken_for_the_baselines_in_silence():
    bids = [[*row, "EUR"] for row in BIDS]
    assert ["are in EUR" in caveat for caveat in read(tender("Currency", bids=bids)).caveats] == [True]
    assert not read(tender("Currency", bids=bids, settings={"Currency": "EUR"})).caveats


def test_a_bundle_that_is_out_of_reach_is_named():
    rebates = [["Vendor", "From stages", "Rebate"], ["Elm", 2, "5%"], ["Oak", 2, "5%"]]
    assert ['"Oak" can win only 1' in caveat for caveat in read(tender(Rebates=rebates)).caveats] == [True]


def test_a_list_with_no_bids_says_how_to_get_them():
    assert_only_fault(tender(bids=[]), "Bids", "Request bids")


def test_a_baseline_of_0_is_doubted():
    (caveat,) = read(tender(items=[*ITEMS[:2], ["Bolt", 10, 0]])).caveats
    assert 'Baseline price of "Bolt" is 0' in caveat


@pytest.mark.parametrize(("incoterm", "tips_at"), [("DAP", [0.4]), ("DDP", [])])
def test_duty_tips_no_award_that_is_ddp(incoterm, tips_at):
    bids = [BIDS[0], [*BIDS[1], incoterm, "Far"]]
    book = tender(
        "Incoterm", "Origin", items=ITEMS[:2], bids=bids, Origins=[["Origin", "Duty"], ["Far", "10%"]]
    )
    points = stress_test(read(book).configuration).tipping_points
    assert [point.tips_at for point in points if point.moves] == approx(tips_at, abs=0.0015)


def test_an_annual_volume_inside_a_chain_is_only_held_against_the_demand():
    sheets = {"Links": [["From", "To"], ["Nut", "Bolt"]]}
    assert total(tender(**sheets)) == 110
    assert ['10 a year of "Nut"' in caveat for caveat in read(tender(**sheets)).caveats] == [True]


@pytest.mark.parametrize(("version", "cost"), [(2, 540), (3, 500)])
def test_a_line_with_no_demand_orders_nothing(version, cost):
    book = {
        "Settings": [["Setting", "Value"], ["Format version", version], *map(list, STOCK.items())],
        "Options": [
            ["Stage", "Vendor", "Lead time", "Cost", "MOQ", "Fixed cost"],
            ["Live", "Elm", 0, 10],
            ["Dead", "Oak", 2, 20, 5000, 40],
        ],
        "Demand": [["Stage", "Mean", "SD"], ["Live", 1, 0], ["Dead", 0, 0]],
    }
    models = read(book)
    costs = solve(models.configuration).costs
    assert (costs.total_cost, len(costs.vendors), len(models.caveats)) == (cost, 4 - version, 1)


def test_an_older_format_names_a_sheet_of_items_and_does_not_count_it():
    book = tender(settings=STOCK | {"Format version": 2}, Demand=[["Stage", "Mean", "SD"], ["Nut", 1, 0]])
    book["Options"] = [["Stage", "Vendor", "Lead time", "Cost"], ["Nut", "Elm", 0, 3]]
    del book["Bids"]
    assert total(book) == 150
    assert '"Format version" to 3' in by_place(read(book).warnings)["Items"]


def random_event(seed):
    """A workbook, and the same event worked into a problem that has nothing of format 3."""
    rng = random.Random(seed)
    years, rate, variation = rng.randint(1, 4), rng.choice([0, 0.1]), rng.choice([0, 0.5])
    last, linked, most = rng.choice([None, 1, 2]), rng.random() < 0.4, rng.choice([None, 2])
    weights = [(1 + rate) ** -year for year in range(years)]
    items, bids, options, demands, stages = [], [], [], [], []
    for item in "ABC":
        volume, incumbent = rng.randint(50, 900), rng.choice(["V", "W", "X", "Gone"])
        switching, sources = rng.choice([0, 150, 900]), rng.choice([1, 1, 2])
        items.append([item, None if linked else volume, rng.uniform(8, 12), incumbent, switching, sources])
        demands.append(Demand(item, volume / 50, variation * volume / 50))
        stages.append(Stage(item, max_sources=sources))
        for vendor in "VWX":
            terms = None
            for number in range(1, rng.randint(2, 4)):
                fresh = [rng.randint(0, 5), rng.choice([0, 500]), rng.choice([0, -0.04, 0.03])]
                fresh += [rng.choice(["DDP", "DAP"]), rng.choice([0, 200])]
                typed = [cell if number == 1 or rng.random() < 0.4 else None for cell in fresh]
                price, withdrawn = rng.uniform(7, 12), number > 1 and vendor == "X" and rng.random() < 0.3
                bids.append([item, vendor, price, number, "Excluded" if withdrawn else None, "Far", *typed])
                if number <= (last or 9):
                    terms = [
                        new if new is not None else old
                        for new, old in zip(typed, terms or typed, strict=True)
                    ]
                    standing = None if withdrawn else price
                if withdrawn:
                    break
            if standing:
                time, once, change, incoterm, moq = terms
                level = sum(w * (1 + change) ** year for year, w in enumerate(weights)) / sum(weights)
                fixed = (once + switching * (vendor != incumbent)) / sum(weights)
                duty = 0 if incoterm == "DDP" else 0.1
                options.append(
                    Option(item, vendor, time, standing * level, vendor, fixed_cost=fixed, duty=duty, moq=moq)
                )
    rng.shuffle(bids)
    settings = {"Contract years": years, "Cost of capital": rate, "Demand variation": variation}
    settings |= STOCK | {"Round": last, "Share step": "50%", "Max vendors": most}
    heads = ["Round", "Use", "Origin", "Lead time", "One-off cost", "Yearly price change", "Incoterm", "MOQ"]
    item_heads = ["Item", "Annual volume", "Baseline price", "Incumbent", "Switching cost", "Max sources"]
    sheets, links = {"Origins": [["Origin", "Duty"], ["Far", "10%"]]}, []
    if linked:
        bids.append(["Top", "V", 1, None, None, None, 1])
        options.append(Option("Top", "V", 1, 1, "V"))
        links, demands = [Link(item, "Top", 2) for item in "ABC"], [Demand("Top", 6, 3)]
        sheets["Links"] = [["From", "To", "Quantity"], *([item, "Top", 2] for item in "ABC")]
        sheets["Demand"] = [["Stage", "Mean", "SD"], ["Top", 6, 3]]
    plain = Problem(
        **{"options": options, "demands": demands, "stages": stages, "links": links},
        **{"holding_rate": 0.2, "periods_per_year": 50, "share_step": 0.5, "max_vendors": most},
        origins=[Origin("Far", 0.1)],
    )
    return tender(*heads, settings=settings, bids=bids, items=[item_heads, *items], **sheets), plain


@pytest.mark.parametrize("seed", range(30))
def test_a_random_event_equals_the_enumeration_of_its_level_year(seed):
    book, plain = random_event(seed)
    problem = read(book).configuration
    result = solve(problem)
    assert result.status == "optimal"
    assert result.total_cost == approx(enumerate_best(plain).total_cost, rel=1e-8)
    prices = {(row.stage, row.name): row.cost for row in plain.options}
    saving = 0
    for item, volume, price, *_ in book["Items"][1:]:
        paid = sum(share.share * prices[item, share.option] for share in result.plan.shares_at(item))
        saving += (volume or 600) * (price - paid)
    assert baseline(problem, result.costs).saving == approx(saving)


@pytest.mark.parametrize("name", [f"contract-{n}.xlsx" for n in range(1, 5)])
def test_the_contract_cases_give_their_figures(name):
    with case("events/expected.csv").open() as file:
        expected = next(row for row in csv.DictReader(file) if row["workbook"] == name)
    problem = read_file(case(f"events/{name}")).configuration
    costs = solve(problem).costs
    assert costs.total_cost == approx(float(expected["total_cost"]), abs=0.01)
    assert baseline(problem, costs).saving == approx(float(expected["baseline_saving"]), abs=0.01)
