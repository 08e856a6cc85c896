"""Award, from a workbook to the load file and the notices."""

import csv
import json
import random
import zipfile
from collections import deque

import openpyxl
import pytest

from xl_addin import cli

ITEMS = [
    ("Item", "Description", "Annual volume", "Baseline price", "Incumbent", "Switching cost", "Max share"),
    ("00123", "=Bolt, like Birchwood's", 5200, 13.579, "Oldfellow", 2468, None),
    ("Nut", "Hex nut", 10_400, 2.468, "Oldfellow", None, 0.7),
    ("Wire", "Copper wire", 520, 8.642, "Alderney", None, None),
]
BIDS = [
    (
        "Item",
        "Vendor",
        "Lead time",
        "Price",
        "Currency",
        "Price per",
        "Discount",
        "MOQ",
        "Yearly price change",
        "Round",
    ),
    ("00123", "Alderney", 12, 1234.5, "EUR", 100, 0.02, 400, -0.03, 1),
    ("00123", "Birchwood GmbH", 2, 17.531, "USD", 1, None, None, None, 1),
    ("Nut", "Alderney", 4, 2.117, "USD", 1, None, None, None, 1),
    ("Nut", "Birchwood GmbH", 1, 2.339, "USD", 1, None, None, None, 1),
    ("Wire", "Alderney", 3, 8.191, "USD", 1, None, None, None, 1),
    ("Wire", "Birchwood GmbH", 6, 7.919, "USD", 1, None, None, None, 1),
    ("Wire", "Birchwood GmbH", 6, 7.353, "USD", 1, None, None, None, 2),
    ("Wire", "Cedar/Co", 6, 9.797, "USD", 1, None, None, None, 1),
]
SETTINGS = {
    "Format version": 3,
    "Holding rate": 0.2,
    "Periods per year": 52,
    "Currency": "USD",
    "Demand variation": 0.3,
    "Contract years": 2,
}


def book(folder, settings=SETTINGS, **sheets):
    made = openpyxl.Workbook()
    tables = {"Items": ITEMS, "Bids": BIDS, "Currencies": [("Currency", "Rate"), ("EUR", 1.1)]} | sheets
    for name, rows in {"Settings": [("Setting", "Value"), *settings.items()], **tables}.items():
        sheet = made.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for cell in (cell for row in sheet for cell in row if cell.data_type == "f"):
            cell.data_type = "s"
    made.save(folder / "book.xlsx")
    return folder / "book.xlsx"


def awarded(path, capsys, name="Load file"):
    """The load file's rows, and what was said."""
    assert cli.main(["award", str(path), "-o", str(path.parent / "award")]) == 0
    with (path.parent / "award" / f"{name}.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file)), capsys.readouterr().out


def texts(path):
    return [
        cell.value for row in openpyxl.load_workbook(path).active for cell in row if cell.value is not None
    ]


def test_the_load_file_has_first_year_prices_as_quoted_and_an_erps_reorder_point(tmp_path, capsys):
    (bolt, *nuts, wire), said = awarded(book(tmp_path), capsys)
    assert [bolt[h] for h in ("Item", "Vendor", "Share", "Price", "Currency", "Price per", "Policy")] == [
        *("00123", "Alderney", "1", "1209.81", "EUR", "100", "Stock")
    ]
    assert bolt["Description"] == "'=Bolt, like Birchwood's"
    safety = 1.6448536 * 30 * 12**0.5
    figures = [
        float(bolt[h]) for h in ("Lead time (weeks)", "Order quantity", "Safety stock", "Reorder point")
    ]
    assert figures == pytest.approx([12, 400, safety, 1200 + safety], abs=1e-3)
    assert [(row["Vendor"], row["Share"]) for row in nuts] == [("Alderney", "0.7"), ("Birchwood GmbH", "0.3")]
    assert (wire["Price"], wire["Order quantity"]) == ("7.353", "")
    assert "Proven optimal" in said


def test_a_notice_has_what_a_vendor_won_and_lost_and_nothing_of_anyone_else(tmp_path, capsys):
    _, said = awarded(book(tmp_path), capsys)
    files = {"Alderney": "Alderney", "Birchwood": "Birchwood GmbH", "Cedar": "Cedar Co"}
    for vendor, name in files.items():
        with zipfile.ZipFile(tmp_path / "award" / f"Notice {name}.xlsx") as archive:
            raw = " ".join(
                [*archive.namelist(), *(archive.read(part).decode() for part in archive.namelist())]
            )
        secrets = [*(set(files) - {vendor}), "Oldfellow", "aseline", "2468", 'hidden="1"', "<f>", "book.xlsx"]
        secrets += [str(row[3]) for row in ITEMS[1:]] + [str(r[3]) for r in BIDS[1:] if vendor not in r[1]]
        assert [secret for secret in secrets if secret in raw] == []
        assert vendor in raw
    shown = texts(tmp_path / "award" / "Notice Alderney.xlsx")
    lost = shown.index("Not awarded to you")
    assert {"00123", 1209.81, "EUR", "Nut", 0.7, 7280} <= set(shown[:lost])
    assert shown[lost + 1 :] == ["Item", "Description", "Wire", "Copper wire"]
    assert "=Bolt, like Birchwood's" in texts(tmp_path / "award" / "Notice Birchwood GmbH.xlsx")
    assert any("not successful" in str(text) for text in texts(tmp_path / "award" / "Notice Cedar Co.xlsx"))
    assert '"00123" names a vendor' in said


def test_a_notice_names_the_vendors_own_rebate_that_the_award_reaches(tmp_path, capsys):
    tiers = [("Alderney", 1000, 0.013), ("Alderney", 10**7, 0.047), ("Cedar/Co", 1000, 0.011)]
    awarded(book(tmp_path, Rebates=[("Vendor", "From spend", "Rebate"), *tiers]), capsys)
    rates = {
        name: {0.013, 0.047, 0.011} & set(texts(tmp_path / "award" / f"Notice {name}.xlsx"))
        for name in ("Alderney", "Birchwood GmbH", "Cedar Co")
    }
    assert rates == {"Alderney": {0.013}, "Birchwood GmbH": set(), "Cedar Co": set()}


def with_entries(tmp_path, capsys, entries):
    """A solved copy, with these values on its Bid grid by item and header."""
    path = tmp_path / "solved.xlsx"
    assert cli.main(["solve", str(book(tmp_path)), "-o", str(path)]) == 0
    solved = openpyxl.load_workbook(path)
    header, *rows = solved["Bid grid"][solved["Bid grid"].tables["Chainwright_Bid_grid"].ref]
    for (item, title), value in entries.items():
        row = next(row for row in rows if row[0].value == item)
        row[[cell.value for cell in header].index(title)].value = value
    solved.save(path)
    capsys.readouterr()
    return path


def test_the_files_follow_overrides_and_say_so_and_any_rule_broken(tmp_path, capsys):
    entries = {
        ("Wire", "Override"): "Cedar/Co",
        ("Nut", "Source 2"): "Birchwood GmbH",
        ("Nut", "Share of source 2"): 0.1,
    }
    rows, said = awarded(with_entries(tmp_path, capsys, entries), capsys)
    assert [(row["Vendor"], row["Share"]) for row in rows[1:]] == [
        *(("Alderney", "0.9"), ("Birchwood GmbH", "0.1"), ("Cedar/Co", "1"))
    ]
    assert 'It follows your 2 overrides on the Bid grid, of "Nut" and "Wire"' in said
    assert '"Alderney" has 90% of "Nut", above the max share of 70%' in said
    assert "Proven optimal" not in said
    assert 9.797 in texts(tmp_path / "award" / "Notice Cedar Co.xlsx")


def test_an_override_that_is_no_bid_stops_at_its_cell(tmp_path, capsys):
    path = with_entries(tmp_path, capsys, {("Nut", "Override"): "Cedar/Co"})
    assert cli.main(["award", str(path), "-o", str(tmp_path / "award")]) == 2
    assert 'The override of "Nut"' in (said := capsys.readouterr().err)
    assert "Bid grid" in said
    assert not (tmp_path / "award").exists()


def test_a_grid_that_the_user_has_changed_is_followed_or_refused_and_never_ignored(tmp_path, capsys):
    path = with_entries(tmp_path, capsys, {("Wire", "Override"): "Cedar/Co"})
    solved = openpyxl.load_workbook(path)
    grid = solved["Bid grid"]
    headers = {cell.value: cell for cell in grid[grid.tables.pop("Chainwright_Bid_grid").ref][0]}
    for header in ("Award", "Override", "Source 2", "Share of source 2", "Line"):
        headers[header].value = "Mine"
        solved.save(path)
        assert cli.main(["award", str(path), "-o", str(tmp_path / "award")]) == 2
        assert f'The column "{header}" is gone' in capsys.readouterr().err
        headers[header].value = header
    grid.insert_cols(2)
    solved.save(path)
    assert awarded(path, capsys)[0][-1]["Vendor"] == "Cedar/Co"


def test_the_files_follow_the_award_of_an_earlier_search_and_say_that_it_is_not_proven(tmp_path, capsys):
    shown = {("Wire", "Award"): "Alderney", ("Nut", "Award"): "Birchwood GmbH 60% + Alderney 40%"}
    rows, said = awarded(with_entries(tmp_path, capsys, shown), capsys)
    assert [(row["Vendor"], row["Share"]) for row in rows[1:]] == [
        *(("Alderney", "0.4"), ("Birchwood GmbH", "0.6"), ("Alderney", "1"))
    ]
    assert "Not proven optimal" in said
    assert "another award" not in said


def test_a_grid_that_is_out_of_date_is_not_followed_and_is_pointed_out(tmp_path, capsys):
    solved = openpyxl.load_workbook(path := with_entries(tmp_path, capsys, {}))
    solved["Bids"]["D6"] = 6
    solved.save(path)
    rows, said = awarded(path, capsys)
    assert rows[-1]["Vendor"] == "Alderney"
    assert 'shows another award for "Wire", which the files do not follow' in said


def test_lead_times_that_were_never_given_are_not_loaded_as_zero(tmp_path, capsys):
    rows, _ = awarded(book(tmp_path, Bids=[(*row[:2], *row[3:]) for row in BIDS]), capsys)
    assert {row[h] for row in rows for h in ("Lead time (weeks)", "Reorder point", "Policy")} == {""}


def test_a_part_that_can_wait_is_ordered_to_demand_and_one_that_cannot_quite_is_pointed_out(tmp_path, capsys):
    demand = [("Stage", "Mean", "SD", "Max service time"), ("00123", 100, 30, 12), ("Wire", 10, 3, 2)]
    (bolt, *_, wire), said = awarded(book(tmp_path, Demand=demand), capsys)
    assert [bolt[h] for h in ("Policy", "Safety stock", "Reorder point")] == ["Order to demand", "0", "1200"]
    assert (wire["Policy"], wire["Demand known ahead (weeks)"]) == ("Stock", "2")
    assert 'The stock of "Wire" counts on demand that is known ahead' in said


def test_seasons_get_a_file_of_their_own(tmp_path, capsys):
    seasons = [("Season", "Index"), ("First half", 0.5), ("Second half", 1.5)]
    rows, said = awarded(book(tmp_path, Seasons=seasons), capsys, "Load file by season")
    low, high = (float(row["Reorder point"]) for row in rows if row["Item"] == "Wire")
    assert 6 * 5 < low < high
    assert high == pytest.approx(6 * 15 + 1.6448536 * 4.5 * 6**0.5, rel=0.01)
    assert "the year's averages" in said


def cycles_without_a_shortage(mean, sd, lead_time, reorder_point, quantity, steps=40):
    """A plain ERP: it orders when stock in hand and on order falls to the reorder point."""
    rng, on_hand, due, met = random.Random(1), reorder_point + quantity, deque(), []
    for step in range(8000 * steps):
        on_hand -= rng.gauss(mean / steps, sd / steps**0.5)
        while due and due[0] <= step:
            met.append(on_hand >= 0)
            on_hand += quantity
            due.popleft()
        while on_hand + quantity * len(due) <= reorder_point:
            due.append(step + round(lead_time * steps))
    return sum(met) / len(met)


def test_an_erp_that_runs_on_the_load_file_gives_the_service_level(tmp_path, capsys):
    [bolt, *_], _ = awarded(book(tmp_path), capsys)
    time, point, size = (float(bolt[h]) for h in ("Lead time (weeks)", "Reorder point", "Order quantity"))
    assert cycles_without_a_shortage(100, 30, time, point, size) == pytest.approx(0.95, abs=0.02)
    assert cycles_without_a_shortage(100, 30, time, point - float(bolt["Safety stock"]), size) < 0.55


def test_a_suspect_price_that_wins_is_one_warning_in_the_json_and_before_the_files_go_out(tmp_path, capsys):
    path = book(tmp_path, Bids=[*BIDS, ("Wire", "Delta", 3, 0.79, "USD", 1, None, None, None, 1)])
    assert cli.main(["solve", str(path), "--json"]) == 0
    warnings = json.loads(capsys.readouterr().out)["configuration"]["warnings"]
    assert [(w["sheet"], w["cell"]) for w in warnings if "1 price that" in w["message"]] == [("Bids", "D10")]
    assert 'slipped decimal: Delta for "Wire", 0.79' in awarded(path, capsys)[1]
