"""Add bids: files into a model that exists."""

import openpyxl
import pytest

from tests.cases import case
from tests.xl_addin.command_line import run, solved
from tests.xl_addin.engine.books import less_of_the_same, workbook
from tests.xl_addin.hosts.written import assert_sound
from tests.xl_addin.imports.exports import FLAGS, PLAIN, expected_total, imported, mapping, save_csv
from tests.xl_addin.imports.tenders import BIDS, HEADS, ITEMS, TOTAL, tender
from xl_addin.hosts.file.reader import read_file
from xl_addin.hosts.file.writer import write_new

OWN = ["Part", "Price"]


class Event:
    """A model, to which each addition makes a new copy."""

    def __init__(self, folder):
        self.folder, self.book, self.copies = folder, folder / "book.xlsx", 0

    def start(self, sheets):
        workbook(sheets).save(self.book) if isinstance(sheets, dict) else write_new(self.book, sheets.sheets)
        return self

    def add(self, *flags, **tables):
        self.copies += 1
        self.out, before = self.folder / f"copy{self.copies}.xlsx", self.book.read_bytes()
        files = save_csv({name.replace("_", " "): rows for name, rows in tables.items()}, self.folder)
        ran = run("import", *files, "--into", self.book, "-o", self.out, *flags)
        assert self.book.read_bytes() == before
        if ran.status == 0:
            assert_sound(self.out)
            self.book = self.out
        return ran.out if ran.status == 0 else f"Stopped: {ran.err}"

    @property
    def total(self):
        return pytest.approx(solved(self.book)["configuration"]["total_cost"])

    @property
    def doubts(self):
        return " ".join(each.message for each in read_file(self.book).doubts)


@pytest.fixture
def event(tmp_path):
    with less_of_the_same():
        yield Event(tmp_path)


def test_a_vendors_file_is_its_next_round_and_what_it_leaves_out_stands(event):
    said = event.start(tender()).add(Birch=[OWN, ["007", 4], ["A-2", 12]])
    assert "Birch, round 2: 2 bids, and 1 earlier bid still standing." in said
    assert event.total == 1000 * 4 + 200 * 11 + 50 * 21
    assert "Birch, round 3: 0 bids, 1 withdrawn" in event.add(Birch=[OWN, ["Bush", "No bid"]])
    assert event.total == 1000 * 4.5 + 200 * 11 + 50 * 21


def test_the_same_file_makes_no_new_round_unless_it_says_so(event):
    first = [OWN, ["007", 4]]
    event.start(tender()).add(Birch=first)
    event.add(Birch=[OWN, ["007", 4.25]])
    assert "Nothing was added" in event.add(Birch_copy=first, bids=BIDS, items=ITEMS)
    assert event.total == TOTAL - 250
    assert "Birch, round 4" in event.add(Birch_round_4=first) and event.total == TOTAL - 500
    assert "Alder Ltd., round 2" in event.add(Alder=first)


def test_the_users_cells_sheets_and_formulas_are_kept(event):
    edited = openpyxl.load_workbook(event.start(tender()).book)
    bids, heads = edited["Bids"], {cell.value: cell.column for cell in edited["Bids"][5]}
    bids.cell(6, heads["Freight"], 0.1)
    bids["B11"], bids["D11"] = "Total", "=SUM(D6:D10)"
    edited.create_sheet("Mine")["A1"] = "=Bids!D6*2"
    edited.save(event.book)
    event.add(Alder=[OWN, ["007", 4]])
    copy = openpyxl.load_workbook(event.book)
    for sheet in edited:
        for cell in (cell for row in sheet for cell in row if cell.value is not None):
            assert copy[sheet.title][cell.coordinate].value == cell.value
    assert event.total == TOTAL - 500 + 1000 * 0.1


def test_a_table_and_its_list_of_names_grow(event):
    event.start(tender()).add(
        more=[ITEMS[0], ["A-4", "Rag", "MRO", "kg", 10]], Elm_Ltd=[[*HEADS, "CO2"], ["A-4", "Elm", 3, 1]]
    )
    copy = openpyxl.load_workbook(event.book)
    assert copy.defined_names["Chainwright_Stage_names"].attr_text.endswith("$B$6:$B$9")
    [table] = copy["Bids"].tables.values()
    assert table.ref.endswith("11") and table.tableColumns[-1].name == "CO2"
    assert event.total == TOTAL + 30


@pytest.mark.parametrize("spelling", ["ALDER", "Alder, Ltd", "Álder Limited"])
def test_a_vendor_is_known_through_its_legal_form(event, spelling):
    event.start(tender()).add(offer=[HEADS, ["007", spelling, 6]])
    assert event.total == TOTAL + 300


@pytest.mark.parametrize(
    "rows",
    [[["Vendor: Alder Works"], OWN, ["007", 6]], [["Vendor: Aldder"], OWN, ["007", 6]], [OWN, ["007", 6]]],
)
def test_a_like_name_or_none_is_asked_about(event, tmp_path, rows):
    assert event.start(tender()).add(offer=rows).startswith("Stopped")
    [answer] = save_csv({"answer": mapping(["offer.csv", "", "Vendor", "Alder"])}, tmp_path)
    event.add("--mapping", answer, offer=rows)
    assert event.total == TOTAL + 300


def test_an_item_that_is_not_on_the_list_is_left_out_and_named(event):
    event.start(tender()).add(Birch=[[*OWN, "Annual volume"], ["A-9", 1, 500], ["007", 4, 99]])
    assert event.total == TOTAL - 500 and 'no such item: "A-9"' in event.doubts


def test_a_new_vendor_by_the_name_of_its_file_is_doubted(event):
    event.start(tender()).add(revised=[OWN, ["007", 4]])
    assert 'from a new vendor, "revised"' in event.doubts


def test_the_mapping_serves_the_next_file_but_not_its_old_letterhead(event, tmp_path):
    rates, heads = [["Currency", "Rate"], ["USD", 1], ["EUR", 2]], ["Ours", "Xa", "Xb"]
    given = mapping(["Elm.csv", "Ours", "Part"], ["Elm.csv", "Xa", "Ignore"], ["Elm.csv", "Xb", "Price"])
    [answer] = save_csv({"map": given}, tmp_path)
    event.start(tender()).add("--mapping", answer, Elm=[["Prices in EUR"], heads, ["007", 9, 2.2]], fx=rates)
    assert event.total == TOTAL - 100
    event.add(Elm=[["Prices in USD"], heads, ["007", 9, 4.3]])
    assert event.total == TOTAL - 200


def test_an_older_round_is_asked_about(event):
    event.start(tender(round2=[HEADS, ["007", "Birch", 4]]))
    assert "the model has round 2" in event.add(Birch_round_1=[OWN, ["007", 3]])


def test_a_running_list_adds_only_its_new_round(event):
    running = [[*HEADS, "Round"], *([*bid, 1] for bid in BIDS[1:]), ["7", "Birch", 4, 2]]
    assert "Birch, round 2: 1 bid" in event.start(tender()).add(all=running)
    assert len(read_file(event.book).configuration.other_rounds) == 1


def test_a_new_currency_needs_its_rate(event):
    assert "For EUR, Currencies!C6" in event.start(tender()).add(Elm=[["Part", "Price (EUR)"], ["007", 4]])


def test_bids_fill_the_rows_that_waited_and_end_a_price_that_stood_in(event):
    paid = [["Part", "Vendor", "Last price paid", "Lead time (days)"], ["RIM", "Alder", 1, 7]]
    event.start(imported(prices=[PLAIN["prices"][0], *PLAIN["prices"][5:]], paid=paid))
    event.add(offers=PLAIN["prices"][:5])
    assert event.total == expected_total()


def test_a_vendor_may_be_named_over_its_price_and_a_current_price_is_asked_about(event):
    assert "Birch, round 2" in event.start(tender()).add(x=[["Part", "Birch price"], ["007", 4]])
    assert "a vendor's bids (Prices), or" in event.add(Birch=[["Part", "Current price"], ["007", 3]])


def test_a_bill_is_refused_by_name(event):
    assert "A table of Bill cannot be added" in event.start(tender()).add(bill=PLAIN["bill"])


def older(*more):
    return {
        "Settings": [["Setting", "Value"], ["Holding rate", 0], ["Periods per year", 52]],
        "Options": [
            ["Stage", "Option", "Lead time", "Cost", "Vendor", *more],
            ["Rim", "Quote 7", 2, 5, "Alder", *[1] * len(more)],
            ["Rim", "Quote 8", 2, 6, "Birch"],
        ],
        "Demand": [["Stage", "Mean", "SD"], ["Rim", 10, 1]],
    }


def test_an_older_format_is_brought_up_to_date_if_it_means_the_same(event):
    said = event.start(older()).add(Alder=[[*OWN, "Lead time (days)"], ["Rim", 7, 21]])
    assert "Format version is now 3" in said and event.total == 520 * 6
    assert [(o.name, o.lead_time) for o in read_file(event.book).configuration.options][-1] == ("Quote 7", 3)


def test_and_is_refused_if_it_would_not(event):
    assert "would read differently" in event.start(older("Freight")).add(Alder=[OWN, ["Rim", 7]])


def test_figures_keep_their_meaning_under_the_users_headers(event):
    sheets = older()
    sheets["Settings"].append(["Format version", 3])
    sheets["Options"] = [
        ["Stage", "Option", "Lead time (days)", "Cost", "Duty (%)"],
        ["Rim", "Alder", 14, 5, 8],
    ]
    event.start(sheets).add(
        Elm=[[*OWN, "Lead time (weeks)", "Duty"], ["Rim", 4, 3, "0.5%"]],
        Fir=[[*OWN, "Lead time"], ["Rim", 9, 2]],
    )
    assert [(o.name, o.lead_time, o.duty) for o in read_file(event.book).configuration.options] == [
        ("Alder", 2, 0.08),
        ("Elm", 3, 0.005),
        ("Fir", 2, None),
    ]
    assert 'has a Duty, and those of "Fir" have none' in event.doubts


def test_the_small_case_in_two_steps(event):
    assert not run(
        "import", case("bids/small/round-1"), "-o", event.book, *FLAGS, "--set=Currency=USD"
    ).status
    out = event.folder / "out.xlsx"
    assert not run("import", case("bids/small/round-2"), "--into", event.book, "-o", out).status
    assert solved(out)["configuration"]["total_cost"] == pytest.approx(620_840.93, abs=0.01)
