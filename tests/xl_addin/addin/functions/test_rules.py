"""Rules and weights in the worksheet functions, on figures that are worked by hand."""

from tests.xl_addin.addin.functions.server import call
from tests.xl_addin.addin.functions.test_tender_answers import no_log  # noqa: F401

BIDS = [["Item", "Vendor", "Price", "CO2"], ["Nut", "Elm", 3, 1], ["Nut", "Oak", 2, 4]]
ITEMS = [["Item", "Annual volume"], ["Nut", 100]]
RULES = [["Measure", "Who", "At most", "Weight", "Strategy"], ["Total CO2", None, None, 0.5, None]]


def total(component, *pairs, rules=RULES):
    return call(
        "CW_TOTAL_COST", BIDS, "", "", "", "Items", ITEMS, "Rules", rules, "Component", component, *pairs
    )


def test_a_weight_chooses_the_award_and_is_no_part_of_its_total():
    assert [total(each) for each in ("Total", "Weighted cost", "Lower bound")] == [300, 350, 350]


def test_a_pair_chooses_the_strategy():
    rules = [*RULES, ["Spend", "Elm", 0, None, "No Elm"]]
    assert (total("Total", rules=rules), total("Total", "Strategy", "No Elm", rules=rules)) == (300, 200)
