"""The text around a price list, and the name of its file."""

import pytest

from tests.xl_addin.imports.exports import (
    SETTINGS,
    asked,
    imported,
    mapping,
    options_of,
    prices,
    says,
)

RIMS = [["Your ref", "Price", "Availability"], ["RIM", 600, "2-3 weeks"]]
IN_DOLLARS = [*SETTINGS, ("Currency", "USD"), ("Cost of capital", "8%")]


@pytest.mark.parametrize(
    ("above", "below"),
    [
        (
            [
                ["Cedar Felgen GmbH"],
                ["To: Our Carts Ltd"],
                ["Prices in € per 100 pieces, net 45 days, FCA Ulm"],
            ],
            [],
        ),
        (
            [["Supplier:", "Cedar Felgen GmbH"], ["Currency", "EUR"]],
            [[], ["All prices are per 100. Terms: Net 45. FCA."]],
        ),
    ],
)
def test_the_text_around_a_table_counts(above, below):
    offer = [*above, *RIMS, *below, ["A further 3% comes off if you take the bells too."]]
    result = imported(IN_DOLLARS, offer=offer, fx=[["Currency", "Rate"], ["EUR", 1.1]])
    rim = options_of(result, "RIM")[-1]
    assert (rim.vendor, rim.currency, rim.price_per, rim.payment_terms, rim.lead_time) == (
        "Cedar Felgen GmbH",
        "EUR",
        100,
        45,
        3,
    )
    assert says(result, "offer | Price per | 100") and says(result, "FCA with no Freight")
    assert says(result, 'not counted: "A further 3% comes off') and not rim.discount


@pytest.mark.parametrize(
    "offer",
    [
        [["Prix en euros pour 100 pièces"], *RIMS],
        [["Price unit:", 100], *RIMS, [], ["Currency", "EUR"]],
        [[*RIMS[0], None, "Currency:", "EUR"], [*RIMS[1], None, None, None, "All prices per 100"]],
        [RIMS[0], [None, "EUR/100"], RIMS[1]],
        [["Your ref", "Preis je 100 Stk (EUR)", "Availability"], RIMS[1]],
    ],
)
def test_terms_count_wherever_they_stand(offer):
    rim = options_of(imported(IN_DOLLARS, Cedar=offer, fx=[["Currency", "Rate"], ["EUR", 1.1]]), "RIM")[-1]
    assert (rim.cost, rim.currency, rim.price_per) == (600, "EUR", 100)


@pytest.mark.parametrize(
    ("offer", "words"),
    [
        ([["All prices per M"], *RIMS], "Enter the Price per"),
        ([["Priced by the box of 50"], *RIMS], "Enter the Price per"),
        ([["Amounts in Swiss francs"], *RIMS], "Enter the Currency"),
        ([*RIMS, ["Prices below are per 100"], ["00042", 20, "1 week"]], "the rows above it too"),
        ([*RIMS, ["Dogwood Inc"], ["00042", 0.2, "1 week"]], "several vendors"),
        ([["Part", "Case price"], ["RIM", 60]], "How many units"),
        ([["Part", "Price", "Code"], ["RIM", 60, "/100"]], "how many units each price"),
        ([["Part", "Qty", "Total price", "Lead time (days)"], ["RIM", 10, 60, 7]], '"Total price"'),
    ],
)
def test_terms_that_are_unclear_are_asked_about(offer, words):
    assert words in asked(Cedar=offer)


def test_last_months_mapping_is_held_against_this_months_text():
    given = mapping(["Cedar", "", "Price per", 100])
    assert says(imported(Cedar=[["Prices per 1000"], *RIMS], given=given), "another Price per than this")


def test_a_name_that_is_also_a_currency_is_none():
    result = imported(**{"Cedar": [["Project ORD-RON"], *RIMS]})
    assert [option.currency for option in options_of(result, "RIM")] == [None] * 3


def test_two_currencies_in_the_text_are_asked_about():
    assert "EUR and USD" in asked(Cedar=[["Prices in EUR"], ["Tooling prices in USD"], *RIMS])


def test_two_files_with_no_vendor_are_two_vendors():
    result = imported(prices=prices([]), **{"Cedar quote 17.csv": RIMS, "price_list_Dogwood.csv": RIMS})
    assert [option.vendor for option in options_of(result, "RIM")] == ["Cedar", "Dogwood"]


def test_one_currency_beside_quotes_with_none_needs_its_rate():
    assert "Currencies" in {fault.sheet for fault in imported(Cedar=[["Prices in EUR"], *RIMS]).faults}
