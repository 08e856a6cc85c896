"""Every fault in one pass, each at its cell, and none that only follows from another."""

import pytest

from solver.configuration import solve
from solver.errors import Flaw, InfeasibleError, ProblemError
from tests.xl_addin.inputs.books import (
    assert_only_fault,
    assert_unchanged,
    both_books,
    by_place,
    changed,
    faults,
    read,
)
from xl_addin.errors import InputError
from xl_addin.inputs.cell import size_limits


def test_faults_of_cells_and_of_both_models_come_together():
    book = changed(
        "Options!C2",
        None,
        "Options!D4",
        -1,
        "Options!B7",
        "Option 1",
        "Links!B3",
        "Wafer pakage and test",
        "Parts!B2",
        "big",
    )
    book["Links"].append(["US demand", "Central distribution", 1])
    del book["Demand"][2], book["Settings"][2]
    found = faults(book)
    cycle = next(place for place, text in found.items() if "cycle" in text)
    expected = {
        "Settings": '"Periods per year" is missing',
        "Options!C2": "Lead time is blank",
        "Options!D4": "is -1",
        "Options!B7": "listed twice",
        "Options!A32": '"Export demand" supplies no other stage',
        "Links!B3": 'Did you mean "Wafer package and test"?',
        cycle: "US demand → Central distribution",
        "Parts!B2": "not a number",
    }
    assert found.keys() == expected.keys()
    assert all(words in found[place] for place, words in expected.items()), found


def test_a_fault_carries_sheet_cell_value_and_fix():
    with pytest.raises(InputError) as caught:
        read(changed("Options!D2", "five"))
    [fault] = caught.value.faults
    assert (fault.sheet, fault.cell, fault.value, fault.fix) == ("Options", "D2", "five", "Enter one number.")


@pytest.mark.parametrize(
    "sheet", ["Settings", "Options", "Links", "Demand", "Part settings", "Parts", "Periods", "Part costs"]
)
def test_a_missing_or_empty_sheet_is_one_fault(sheet):
    book = both_books()
    assert_only_fault(book | {sheet: []}, sheet, "found on this sheet")
    del book[sheet]
    assert_only_fault(book, sheet, f'The sheet "{sheet}" is missing')


@pytest.mark.parametrize(
    ("sheet", "n"),
    [
        ("Options", 0),
        ("Options", 1),
        ("Options", 3),
        ("Links", 0),
        ("Links", 1),
        ("Demand", 1),
        ("Parts", 0),
        ("Periods", 0),
        ("Returns", 1),
    ],
)
def test_a_missing_column_is_one_fault(sheet, n):
    book = both_books()
    header = book[sheet][0][n]
    for row in book[sheet]:
        del row[n]
    assert_only_fault(book, sheet, f'The column "{header}" is missing')


@pytest.mark.parametrize(
    ("cell", "value", "words"),
    [
        ("Links!A2", "Raw silicat", 'Did you mean "Raw silicate"?'),
        ("Demand!A2", "US demnd", 'Did you mean "US demand"?'),
        ("Demand!C2", None, "has no SD"),
        ("Options!B2", None, "Option is blank"),
        ("Options!B2", "x" * 501, "too long"),
        ("Options!C2", 200_000, "100,000"),
        ("Settings!B2", None, "Holding rate is blank"),
        ("Settings!B3", 0, "above zero"),
        ("Part settings!B3", "Soft", "Hard, Target or Shortfall"),
        ("Periods!E2", "perhaps", "Yes or No"),
        ("Part costs!A3", "Board 1", "two rows"),
        ("Part costs!A3", "Bord 2", 'Did you mean "Board 2"?'),
        ("Part costs!E5", -1, "is -1"),
        ("Returns!A2", 1.5, "whole number"),
    ],
)
def test_one_slip_is_one_fault(cell, value, words):
    assert_only_fault(changed(cell, value), cell, words)


def test_a_value_that_needs_a_column_says_so():
    book = both_books()
    book["Demand"] = [row[:2] for row in book["Demand"]]
    assert 'no column "SD"' in faults(book)["Demand!A2"]


def test_bounds_that_no_plan_can_meet():
    book = both_books() | {"Stages": [["Stage", "Min service time", "Max service time"], ["Wafer fab", 5, 2]]}
    assert_only_fault(book, "Stages!C2", "Raise this to 5")


def test_a_flaw_found_while_solving_gets_its_cell():
    models = read(changed("Settings!A4", "Max longest path", "Settings!B4", 10))
    with pytest.raises(InfeasibleError) as caught:
        solve(models.configuration)
    assert list(by_place(models.locate(caught.value).faults)) == ["Settings!B4"]
    flaws = [Flaw("a", "", "costs", 9, "cost"), Flaw("b", "", field="better_is"), Flaw("c", "")]
    assert list(by_place(models.locate(ProblemError(flaws)).faults)) == [
        "Part costs!C3",
        "Part settings!B4",
        "",
    ]


@pytest.mark.parametrize(
    ("setting", "value"),
    [("Time limit", 0), ("Time limit", "2 min"), ("Simulation periods", 150.5), ("Format version", 0)],
)
def test_settings_that_the_solver_never_sees_are_checked_too(setting, value):
    assert_only_fault(changed("Settings!A4", setting, "Settings!B4", value), "Settings!B4", "Enter")


@pytest.mark.parametrize("sheet", ["Settings", "Part settings"])
def test_a_later_format_is_refused_alone(sheet):
    assert_unchanged(changed(f"{sheet}!A5", "Format version", f"{sheet}!B5", 1))
    book = changed(f"{sheet}!A5", "Format version", f"{sheet}!B5", 4, "Options!D2", "new in format 4")
    assert_only_fault(book, f"{sheet}!B5", "Install a later Chainwright")


def test_a_flood_of_faults_is_cut_short():
    book = both_books()
    book["Options"] += [["Wafer fab", f"Quote {n}", None, 1] for n in range(1000)]
    found = faults(book)
    assert len(found) == 201
    assert "800 more faults" in found["Options"]


@pytest.mark.parametrize(
    ("limit", "most", "words"),
    [("ROWS", 32, "32 filled rows"), ("CELLS", 131, "131 filled cells"), ("STAGES", 16, "16 stages")],
)
def test_limits_hold_for_any_host(monkeypatch, limit, most, words):
    monkeypatch.setattr(size_limits, limit, most + 1)
    assert_unchanged(both_books())
    monkeypatch.setattr(size_limits, limit, most)
    assert_only_fault(both_books(), "Options", words)
