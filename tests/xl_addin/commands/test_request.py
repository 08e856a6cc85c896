"""Request bids: what a vendor gets, and what comes of it when filled in."""

import re

import openpyxl
import pytest

from tests.xl_addin.command_line import run, solved
from tests.xl_addin.engine.books import less_of_the_same
from tests.xl_addin.hosts.written import assert_sound, parts
from tests.xl_addin.imports.exports import FLAGS, MOMENTS, imported
from tests.xl_addin.imports.tenders import HEADS, ITEMS, TOTAL, tender
from tests.xl_addin.inputs.books import save
from xl_addin.hosts.file.reader import read_file
from xl_addin.hosts.file.writer import write_new

INVITED = [["Vendor"], ["Birch"]]


@pytest.fixture(autouse=True)
def quicker():
    with less_of_the_same():
        yield


def forms(folder, result, *flags):
    write_new(folder / "book.xlsx", result.sheets)
    ran = run("rfq", folder / "book.xlsx", "-o", folder / "forms", *flags)
    assert ran.status == 0, ran.err
    return {path.stem.split()[2]: path for path in (folder / "forms").iterdir()}


def lines(sheet):
    """The cells of each row of the table, by header."""
    top = next(row for row in sheet.iter_rows() if row[1].value == "Item")
    return [
        {head.value: cell for head, cell in zip(top, row, strict=True)}
        for row in sheet.iter_rows(top[0].row + 1)
    ]


def shown(path, *heads):
    rows = lines(openpyxl.load_workbook(path).active)
    return [tuple(row[head].value for head in ("Item", *heads)) for row in rows if row["Item"].value]


def fill(path, *rows, **terms):
    """As a vendor can: in unlocked cells only."""
    book = openpyxl.load_workbook(path)
    cells = [
        (line[head], value)
        for line, row in zip(lines(book.active), rows, strict=False)
        for head, value in row.items()
    ]
    cells += [(row[2], terms[row[1].value]) for row in book.active.iter_rows() if row[1].value in terms]
    for cell, value in cells:
        assert not cell.protection.locked
        cell.value = value
    book.save(path)


def test_a_list_of_items_is_enough(tmp_path):
    sent = forms(tmp_path, tender(bids=None, vendors=INVITED))
    assert sorted(sent) == ["Alder", "Birch", "Cedar"]
    assert shown(sent["Birch"], "Description", "Unit", "Annual volume") == [
        (r[0], r[1], r[3], r[4]) for r in ITEMS[1:]
    ]
    assert_sound(sent["Birch"])
    sheet = openpyxl.load_workbook(sent["Birch"]).active
    first = lines(sheet)[0]
    assert (
        sheet.protection.sheet
        and first["Item"].protection.locked
        and first["Annual volume"].protection.locked
    )
    [rule] = [each for each in sheet.data_validations.dataValidation if first["Price"].coordinate in each]
    assert rule.formula1.startswith(f"OR(AND(ISNUMBER({first['Price'].coordinate})")


def test_with_nobody_to_ask_it_says_so(tmp_path):
    write_new(tmp_path / "book.xlsx", tender(items=[row[:5] for row in ITEMS], bids=None).sheets)
    ran = run("rfq", tmp_path / "book.xlsx", "-o", tmp_path / "forms")
    assert (ran.status, "nobody to ask" in ran.err, (tmp_path / "forms").exists()) == (2, True, False)


@pytest.mark.parametrize("into", [False, True])
def test_filled_in_they_import_with_no_question_or_doubt(tmp_path, into):
    sent, weeks = forms(tmp_path, tender(bids=None, vendors=INVITED)), "Lead time (weeks)"
    a_break = {"Item": "007", "Price": 440, "MOQ": 5000}
    fill(
        sent["Alder"],
        {"Price": 450, "Price per": 100, weeks: 2},
        {"Price": "No bid"},
        {},
        a_break,
        Currency="USD",
    )
    fill(
        sent["Birch"],
        {},
        {"Price": 9, weeks: 0, "Tooling": 70},
        {"Price": 21, weeks: 1},
        Incoterm="DDP",
        Currency="USD",
    )
    flags = ["--into", tmp_path / "book.xlsx"] * into
    ran = run(
        "import",
        tmp_path / "forms",
        "-o",
        tmp_path / "out.xlsx",
        "--set=Holding rate=0%",
        FLAGS[2],
        FLAGS[3],
        *flags,
    )
    assert ran.status == 0 and "ready to optimize" in ran.out and "doubt" not in ran.out, ran.err
    assert solved(tmp_path / "out.xlsx")["configuration"]["total_cost"] == pytest.approx(TOTAL - 100 + 70)
    models = read_file(tmp_path / "out.xlsx")
    assert [(o.lead_time, o.incoterm) for o in models.configuration.options] == [
        (2, None),
        (2, None),
        (0, "DDP"),
        (1, "DDP"),
    ]
    assert not [each for each in models.not_counted if not each.descriptive]


SECRETS = {
    "items": [ITEMS[0], *([*row[:5], "Cedar", 71.717] for row in ITEMS[1:])],
    "bids": [
        [*HEADS, "Price per", "Freight", "Tooling", "Risk"],
        ["007", "Alder", 450, 100, 3.131, 8282, 6464],
        ["A-2", "Alder", 11, 1, 0, 0, 6464],
        *([item, "Birch", 9.393, 1, 0, 0, 6464] for item in ("007", "A-2", "A-3")),
    ],
}


@pytest.mark.parametrize("flags", [[], ["--rank"]])
def test_a_form_holds_nothing_of_the_buyers_or_a_rivals(tmp_path, flags):
    form = forms(tmp_path, tender(**SECRETS), *flags)["Alder"]
    text = " ".join(each.decode() for each in parts(form).values())
    assert not re.findall(r"Birch|Cedar|71\.7|9\.39|3\.13|>8282<|>6464<|hidden|book\.xlsx|[Bb]aseline", text)
    assert openpyxl.load_workbook(form).sheetnames == ["Bid"] and ("Your rank" in text) == bool(flags)
    assert shown(form, "Your last price", "Price per") == [
        ("007", 450, 100),
        ("A-2", 11, 1),
        ("A-3", None, 1),
    ]
    if flags:
        assert shown(form, "Your rank") == [("007", 1), ("A-2", 2), ("A-3", None)]


def test_a_later_round_comes_back_as_that(tmp_path):
    sent = forms(tmp_path, tender(offer=[[*HEADS, "Price per"], ["007", "Elm", 460, 100]]), "--rank")
    fill(sent["Elm"], {"Price": 4, "Price per": 1})
    fill(sent["Birch"], {}, {"Price": "No bid"})
    ran = run("import", tmp_path / "forms", "--into", tmp_path / "book.xlsx", "-o", tmp_path / "out.xlsx")
    assert "Alder Ltd., round 2: 2 bids, with no price changed." in ran.out and "doubt" not in ran.out
    assert solved(tmp_path / "out.xlsx")["configuration"]["total_cost"] == pytest.approx(TOTAL - 500 + 400)


def test_a_chain_with_no_quote_asks_for_its_bought_parts(tmp_path):
    [form] = forms(tmp_path, imported(prices=None, vendors=INVITED)).values()
    a, b = (52 * MOMENTS[cart][0] for cart in ("CART-A", "CART-B"))
    wheels = 2 * a + 4 * b
    assert dict(shown(form, "Annual volume")) == {"RIM": round(wheels), "00042": round(4 * a + 2.5 * wheels)}


def test_a_works_that_only_assembles_is_asked_only_for_that(tmp_path):
    sent = forms(tmp_path, imported())
    assert sorted(shown(sent["Works"])) == [("CART-A",), ("CART-B",), ("WHEEL",)]
    assert sorted(shown(sent["Birch"], "Your last lead time (weeks)")) == [("00042", 1), ("RIM", 1)]


def typed_tender(folder):
    book = {
        "Settings": [["Setting", "Value"], ["Format version", 3]],
        "Items": [["Item", "Description", "Annual volume"], ["Nut", "M8 (today Alder, 4.10)", 100]],
        "Bids": [["Item", "Vendor", "Price", "Discount"], ["Nut", "Alder", 4.4, "10%"], ["Nut", "Birch", 5]],
    }
    ran = run("rfq", save(book, folder / "book.xlsx"), "-o", folder / "forms")
    return ran, {path.stem.split()[2]: path for path in (folder / "forms").iterdir()}


def test_a_description_that_names_a_rival_is_left_off_its_form(tmp_path):
    ran, sent = typed_tender(tmp_path)
    assert 'The description of "Nut" names a vendor' in ran.out
    assert [any(b"4.10" in xml for xml in parts(sent[name]).values()) for name in ("Alder", "Birch")] == [
        True,
        False,
    ]


@pytest.mark.parametrize(("typed", "total"), [({"Price": 4}, 360), ({"Price": 3.9, "Discount": 0}, 390)])
def test_a_vendor_sees_its_discount_and_may_end_it(tmp_path, typed, total):
    _, sent = typed_tender(tmp_path)
    assert shown(sent["Alder"], "Price", "Discount") == [("Nut", 4.4, 0.1)]
    fill(sent["Alder"], typed)
    ran = run("import", sent["Alder"], "--into", tmp_path / "book.xlsx", "-o", tmp_path / "out.xlsx")
    assert ran.status == 0, ran.err
    assert solved(tmp_path / "out.xlsx")["configuration"]["total_cost"] == pytest.approx(total)


def test_a_standard_cost_is_no_bid_and_reaches_no_vendor(tmp_path):
    (tmp_path / "bill.csv").write_text("Parent,Part,Quantity\nFan,Motor,1\nFan,Blade,3\n")
    (tmp_path / "items.csv").write_text(
        "Part,Standard cost,Vendor,Annual volume\nMotor,12.34,Acme,\nBlade,1.11,Borel,\nFan,3,,5000\n"
    )
    (tmp_path / "Cyma.csv").write_text("Part,Price\nMotor,12.9\n")
    assert run("import", *tmp_path.glob("*.csv"), "-o", (book := tmp_path / "book.xlsx")).status == 0
    assert (
        run("rfq", book, "-o", tmp_path / "out").status
        == run("award", book, "-o", tmp_path / "out").status
        == 0
    )
    sent = {path.stem: b"".join(parts(path).values()) for path in (tmp_path / "out").glob("*.xlsx")}
    assert {"Round 2 Borel", "Notice Cyma"} <= sent.keys()
    assert [name for name, xml in sent.items() if b">1.11<" in xml or b">12.34<" in xml] == []
