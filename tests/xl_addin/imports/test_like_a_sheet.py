"""An import writes headers of its own. What a source's header or cell says must count all the same."""

from dataclasses import replace
from datetime import date

import pytest

from solver.configuration import solve
from tests.xl_addin.imports.exports import models_of, problem_of
from xl_addin.errors import InputError
from xl_addin.imports import import_sheets
from xl_addin.inputs.cell.contents import SheetCells
from xl_addin.inputs.models import read_models

SETTINGS = [
    ("Holding rate", "25%"),
    ("Periods per year", "52"),
    ("Currency", "USD"),
    ("Cost of capital", "8%"),
]


def tables(sheet, changes):
    """A rim that goes into a cart. Each change is a header, new or extended, and its first cell."""
    rows = {
        "Options": [
            {"Part": "Rim", "Vendor": "Alder", "Lead time": 3, "Cost": 6.5, "Currency": "EUR"},
            {"Part": "Cart", "Vendor": "Works", "Lead time": 1, "Cost": 12},
        ],
        "Links": [{"Component": "Rim", "Parent": "Cart", "Quantity": 2}],
        "Demand": [{"Part": "Cart", "Mean": 40, "SD": 9}],
        "Currencies": [{"Currency": "EUR", "Rate": 1.2}],
    }
    heads = {name: {field: field for field in records[0]} for name, records in rows.items()}
    for head, cell in changes.items():
        field = next((field for field in heads[sheet] if head.startswith(field)), head)
        heads[sheet][field], rows[sheet][0][field] = head, cell
    return [
        SheetCells(
            name, [list(heads[name].values()), *([row.get(f) for f in heads[name]] for row in records)]
        )
        for name, records in rows.items()
    ]


def as_sheets(sheets):
    settings = SheetCells("Settings", [["Setting", "Value"], *SETTINGS, ["Format version", 2]])
    return read_models([settings, *sheets])


def as_exports(sheets):
    return models_of(import_sheets(sheets, SETTINGS))


@pytest.fixture(params=[as_sheets, as_exports])
def read(request):
    return request.param


@pytest.mark.parametrize(
    ("sheet", "changes", "words"),
    [
        ("Options", {"Freight %": 5}, "Freight is a percentage"),
        ("Options", {"Freight (% of price)": 5}, "Freight is a percentage"),
        ("Options", {"Freight per week": 5}, "Freight is given per week"),
        ("Options", {"Freight per pallet": 5}, "as many units as the Cost"),
        ("Options", {"Freight": "5 per order"}, "as many units as the Cost"),
        ("Options", {"Cost (annual)": 5}, "Cost is given per year"),
        ("Options", {"Duty (USD)": 5}, "Duty is an amount of money"),
        ("Options", {"Discount": "$5"}, "Discount is an amount of money"),
        ("Options", {"Discount each": 5}, "may not be what Discount means"),
        ("Options", {"MOQ (EUR)": 500}, "MOQ is an amount of money"),
        ("Options", {"MOQ": "5%"}, "MOQ is a percentage"),
        ("Options", {"MOQ (boxes)": 5}, "may not be what MOQ means"),
        ("Options", {"MOQ": "5 boxes"}, "not a number"),
        ("Options", {"Price per": "5 EUR"}, "Price per is an amount of money"),
        ("Options", {"Fixed cost (one-off)": 500}, "may not be what Fixed cost means"),
        ("Options", {"Cost each": 6.5, "Price per": 100}, "says one unit"),
        ("Options", {"Lead time (total)": 3, "Transit time": 2}, "count twice"),
        ("Options", {"Transit time (days)": 14}, "Lead time has no unit of time"),
        ("Links", {"Quantity (%)": 25}, "may not be what Quantity means"),
        ("Links", {"Scrap (value)": 5}, "may not be what Scrap means"),
        ("Demand", {"Mean (annual)": 2080}, "SD has no unit of time"),
        ("Demand", {"Mean (USD)": 40}, "Mean is an amount of money"),
        ("Currencies", {"Rate per USD": 0.8}, "the other way round"),
    ],
)
def test_a_figure_with_another_meaning_is_refused(read, sheet, changes, words):
    with pytest.raises(InputError, match=words):
        read(tables(sheet, changes))


@pytest.mark.parametrize("head", ["Freight per shipment", "Duty per unit"])
def test_a_column_that_only_looks_like_ours_is_named_as_not_counted(read, head):
    models = read(tables("Options", {head: 5}))
    assert all(not option.freight and not option.duty for option in models.configuration.options)
    assert [each.name for each in models.not_counted if not each.descriptive] == [head]


@pytest.mark.parametrize(("head", "cell"), [("Freight unit", "pallet"), ("Approved", "No")])
def test_words_that_qualify_a_quote_are_named_as_not_counted(read, head, cell):
    models = read(tables("Options", {"Freight": 1, head: cell}))
    assert [each.name for each in models.not_counted if not each.descriptive] == [head]


@pytest.mark.parametrize(
    ("head", "words"),
    [
        ("Quantity (USD)", "an amount of money"),
        ("Quantity (k)", "scaled"),
        ("Quantity (value)", "may not be what Quantity means"),
        ("Quantity (cases)", "may not be what Quantity means"),
    ],
)
def test_a_history_that_is_not_in_units_is_refused(read, head, words):
    rows = [["Part", "Date", head], *(["Cart", date(2029, 1, day), 30 + day] for day in (1, 8, 15))]
    with pytest.raises(InputError, match=words):
        read([*tables("Options", {})[:2], tables("Options", {})[3], SheetCells("Demand history", rows)])


def test_a_currency_format_means_nothing_on_a_time(read):
    options, *others = tables("Options", {"Currency": None})
    models = read([replace(options, number_formats={(2, 3): '0.00 "€"'}), *others])
    assert [option.lead_time for option in models.configuration.options if option.stage == "Rim"] == [3]


def test_freight_that_is_shown_in_another_currency_is_warned_of():
    options, *others = tables("Options", {"Freight": 1.0})
    sheets = [replace(options, number_formats={(2, 6): "$0.00"}), *others]
    for warnings in (as_sheets(sheets).warnings, import_sheets(sheets, SETTINGS).warnings):
        assert any("Freight is shown in $" in warning.message for warning in warnings)


def test_words_in_place_of_every_figure_are_named_as_not_counted():
    models = as_exports(tables("Options", {"Freight": "to be agreed"}))
    assert [each.name for each in models.not_counted] == ["Freight as exported"]


def test_quantities_that_all_have_their_unit_beside_them(read):
    options, *_ = tables("Options", {"Cost": "6.50/kg", "MOQ": "500 kg"})
    problem = read([options, *tables("Links", {"Quantity": "25 g"})[1:]]).configuration
    rim = solve(problem).costs.stages[0]
    assert rim.cogs == pytest.approx(52 * 40 * 0.025 * 6.5 * 1.2)
    assert rim.sources[0].order_quantity == 500


def test_a_time_that_is_stated_in_periods_may_stand_beside_one_in_days():
    sheets = tables("Options", {"Lead time (periods)": 3, "Transit time (days)": 14})
    rim = problem_of(import_sheets(sheets, SETTINGS)).options[-1]
    assert (rim.stage, rim.lead_time, rim.transit_time) == ("Rim", 3, 2)
