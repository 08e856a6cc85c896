"""Nothing that is filled in is dropped in silence, and no advice leads to a wrong answer."""

import pytest

from tests.xl_addin.inputs.books import assert_only_fault, by_place, faults, parts_book, read, with_column
from tests.xl_addin.inputs.chain.desk import assert_only_warning, desk, quotes, warnings
from xl_addin.inputs.schema.configuration_tables import TABLES

FULL = {
    "Options": quotes({"Vendor": ["Elm"], "Origin": ["Peru"]}),
    "Stages": [["Stage", "Group"], ["Top", "Wood"]],
    "Demand_bounds": [["Stage", "Periods", "Bound"], ["Desk", 1, 12]],
    "Currencies": [["Currency", "Rate"], ["USD", 1]],
    "Vendors": [["Vendor", "Max spend"], ["Elm", 1e6]],
    "Origins": [["Origin", "Duty"], ["Peru", "5%"]],
    "Rebates": [["Vendor", "From spend", "Rebate"], ["Elm", 10, "1%"]],
    "Scenarios": [["Scenario", "Change", "Value"], ["Boom", "Demand", "10%"]],
}


def listed(models):
    return [(str(each), each.descriptive) for each in models.not_counted]


@pytest.mark.parametrize("sheet", [*desk(**FULL), *parts_book()])
def test_in_every_table_an_unknown_column_is_named_once(sheet):
    book = {name: [list(row) for row in rows] for name, rows in (desk(**FULL) | parts_book()).items()}
    models = read(with_column(sheet, "Carbon levy", 3, book=book))
    assert listed(models) == [(f"Carbon levy ({sheet})", False)]
    [warning] = models.warnings
    assert (warning.sheet, warning.cell[-1]) == (sheet, "1") and "Carbon levy" in warning.message
    assert models.not_counted[0].model == ("parts" if sheet in parts_book() else "configuration")


@pytest.mark.parametrize(
    "header", ["Notes", "Part description", "Drawing no.", "Checked by", "E-mail", "Comment 2"]
)
def test_a_description_is_listed_without_a_warning(header):
    models = read(desk(Options=quotes({header: ["see file"]})))
    assert (listed(models), models.warnings) == ([(f"{header} (Options)", True)], ())


def test_a_charge_or_a_unit_is_never_taken_for_a_description():
    assert_only_warning(desk(Options=quotes({"Fee per line": [4]})), "Options!E1", "not counted")
    dozens = desk({"Format version": 1}, Options=quotes({"UOM": ["each", "dozen"]}))
    assert_only_warning(dozens, "Options!E1", "not counted")


def test_history_in_format_1_says_how_it_could_replace_demand():
    history = [["Stage", "Date", "Quantity"], ["Desk", "2030-01-07", 5]]
    book = desk({"Format version": None}, Demand=None, Demand_history=history)
    assert "from Demand history" in faults(book)["Demand"]


def test_an_empty_column_is_not_mentioned_and_a_column_of_zeros_is():
    assert read(desk(Options=quotes({"Levy": [" "]}))).not_counted == ()
    assert listed(read(desk(Options=quotes({"Levy": [0]})))) == [("Levy (Options)", False)]


def test_numbers_with_no_header_and_unknown_settings_are_listed():
    models = read(desk({"Inflation": "3%"}, Options=quotes({"": [4, None, 2]})))
    assert [text for text, _ in listed(models)] == ["Inflation (Settings)", "column E (Options)"]


NEW = [
    (table, column, version)
    for table in TABLES
    for column in table.columns
    for version in range(1, column.since)
    if table.since == 1 and column.field != "description"
]


@pytest.mark.parametrize(("table", "column", "version"), NEW, ids=lambda item: getattr(item, "field", None))
def test_an_older_format_counts_nothing_that_is_new(table, column, version):
    def book():
        return desk(
            {"Format version": version if version > 1 else None}, Stages=[["Stage", "Group"], ["Top", "Wood"]]
        )

    cell = "box" if column.kind.name == "NAME" or column.field == "price_per" else 0.6
    if table.is_settings:
        filled = book()
        filled["Settings"].append([column.header, cell])
    else:
        filled = with_column(table.sheet, column.header, cell, book=book())
    models = read(filled)
    assert models.configuration == read(book()).configuration
    assert listed(models) == [(f"{column.header} ({table.sheet})", False)]
    assert [f'set "Format version" to {column.since}' in warning.fix for warning in models.warnings] == [True]


def test_format_1_counts_no_new_sheet_and_no_new_word_for_an_old_column():
    own = {
        "Vendors": [["Name", "Phone"], ["Elm", "555"]],
        "Rebates": FULL["Rebates"],
        "Origins": FULL["Origins"][:1],
    }
    models = read(desk({"Format version": 1}, Links=[["From", "To", "QPA"], ["Top", "Desk", 4]], **own))
    assert models.configuration == read(desk()).configuration
    assert set(by_place(models.warnings)) == {"Vendors", "Rebates", "Links!C1"}
    assert all('"Format version" to 2' in warning.fix for warning in models.warnings)


def test_a_price_for_many_units_still_stops_in_format_1():
    book = desk({"Format version": 1}, Options=quotes({"Price per": [100]}))
    assert_only_fault(book, "Options!D2", '"Format version" to 2')


def test_counting_freight_is_offered_with_its_risk():
    assert_only_warning(
        desk({"Format version": 1}, Options=quotes({"Freight": [2]})), "Options!E1", "count twice"
    )


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize(
    ("sheet", "header"),
    [
        *(("Demand", header) for header in ("Fill rate %", "OTIF", "Item fill rate")),
        *(
            ("Options", header)
            for header in ("Tooling (USD)", "NRE", "Duty amount", "Freight per container", "Max order qty")
        ),
    ],
)
def test_a_column_that_means_something_else_is_offered_no_renaming(version, sheet, header):
    book = with_column(sheet, header, 0.9, book=desk({"Format version": version}))
    [text] = warnings(book).values()
    assert "not counted" in text and "head it" not in text.lower()
    assert read(book).configuration == read(desk()).configuration


def test_a_fill_rate_is_no_setting_and_a_target_changes_no_plan():
    assert_only_warning(desk({"Fill rate": "98%"}), "Settings!A5", "not a service level")
    models = read(with_column("Demand", "Fill rate target", "98%", book=desk()))
    assert (models.fill_rate_targets, models.configuration) == ({"Desk": 0.98}, read(desk()).configuration)


@pytest.mark.parametrize("header", ["Case qty", "Units per pack", "Reel size"])
def test_a_pack_stops_unless_it_cannot_change_the_price(header):
    assert_only_fault(
        desk(Options=quotes({header: ["12 per box"], "Price per": []})), "Options!E1", "for a pack"
    )
    assert_only_warning(desk(Options=quotes({header: [1, 1]})), "Options!E1", "not counted")
    assert_only_warning(
        desk(Options=quotes({header: [12], "Price per": [1]})), "Options!E1", "Order multiple"
    )
    assert_only_warning(
        desk({"Format version": 1}, Options=quotes({header: [12]})), "Options!E1", "not counted"
    )


@pytest.mark.parametrize("header", ["Annual Usage", "EAU", "Annual quantity"])
def test_a_yearly_volume_is_never_advised_as_an_moq(header):
    assert_only_warning(desk(Options=quotes({header: [5000]})), "Options!E1", "Mean on Demand")


def test_a_misspelt_new_column_stops():
    assert_only_fault(desk(Options=quotes({"Frieght": [2]})), "Options!E1", 'head it "Freight"')


@pytest.mark.parametrize("sheet", ["Vendors", "Scenarios", "Receipts"])
def test_a_sheet_of_the_users_own_under_a_new_name_does_not_stop_the_model(sheet):
    assert_only_warning(desk(**{sheet: [["Name", "Floor", "Desk"], ["Ann", 2, 7]]}), sheet, "not read")
