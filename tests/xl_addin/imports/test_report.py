"""What an import says that it took, left out and still needs."""

from datetime import date

from tests.xl_addin.imports.exports import (
    PLAIN,
    asked,
    imported,
    prices,
    report_of,
    says,
)


def test_the_report_says_what_was_taken_and_left_out():
    result = imported(
        bill=[[*row, "Colour" if n == 0 else "Red"] for n, row in enumerate(PLAIN["bill"])],
        orders=[
            *PLAIN["orders"],
            [date(2029, 1, 9), "GIFT-CARD", 3],
            [date(2029, 1, 10), "GIFT-CARD", 1],
            [None, None, 999],
        ],
        stock=[["Part", "On hand", "Weight"], ["RIM", 500, 0.4]],
    )
    assert says(result, "bill | Bill | 9") and says(result, "bill | Colour | Ignore | Red")
    assert says(result, "bill | 1 | 2", "listed again", "WHEEL")
    assert says(result, "prices | 1 | 1", "Nothing uses", "BELL")
    assert says(result, "orders | 1 | 2", "GIFT-CARD")
    assert says(result, "orders | 1", "names no part", "row 58")
    assert says(result, "stock", "No table was recognised")
    assert 'Nothing was taken from "stock". The model is ready to optimize.' in result.summary


def test_every_missing_figure_is_left_blank_and_linked():
    parts = [[2, f"P{n}", 1] for n in range(150)]
    result = imported((), bill=[*PLAIN["bill"][:3], *parts], orders=None)
    blank = {f"Options!E{row}" for row in range(8, 158)}
    expected = {"Settings!C6", "Settings!C7", "Demand!C6", "Demand!D6", *blank}
    assert {f"{fault.sheet}!{fault.cell}" for fault in result.faults} == expected
    assert sum("=HYPERLINK" in row for row in report_of(result)) == len(expected)
    assert says(result, "P149", "#'Options'!E157", "Cost is blank")


def test_text_that_is_no_figure_is_kept_for_the_user_to_mend():
    result = imported(prices=prices([], ["RIM", "Alder", "ask Pat", "=1+1"]))
    assert [(fault.sheet, fault.value) for fault in result.faults] == [
        ("Options", "ask Pat"),
        ("Options", "=1+1"),
    ]


def test_an_unused_column_of_figures_is_warned_of():
    result = imported(prices=prices(["Surcharge", "Drawing"], ["RIM", "Alder", 21, 6.5, 3, 17]))
    assert [warning.message for warning in result.warnings] == ['Nothing under "Surcharge" is counted.']


def test_a_column_with_advice_of_its_own_is_warned_of_once():
    (warning,) = imported(prices=prices(["Setup cost"], ["RIM", "Alder", 21, 6.5, 3000])).warnings
    assert (warning.sheet, warning.value) == ("prices", "Setup cost")
    assert "Fixed cost" in warning.fix


def test_the_summary_says_whose_figure_is_missing():
    result = imported(prices=prices([], ["RIM", "Alder", 21, None]))
    assert result.summary[-1].startswith("For RIM, Options!E")


def test_twin_headers_are_asked_about():
    assert 'under "Price", or under "Price #2"' in asked(
        prices=prices(["Price"], ["RIM", "Alder", 21, 6.5, 6.1])
    )
