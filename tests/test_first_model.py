"""Follows docs/first-model.md as its reader does: types its tables, runs its commands, reads the answers."""

import re
import shlex
import shutil
from contextlib import chdir
from dataclasses import dataclass
from pathlib import Path

import openpyxl
import pytest

from solver.configuration import Demand, Link, Option, Problem
from tests.solver.configuration.enumeration import enumerate_best
from tests.xl_addin.command_line import run

ROOT = Path(__file__).parents[1]
PAGE = (ROOT / "docs" / "first-model.md").read_text(encoding="utf-8")
SHEETS = {"Value": "Settings", "Option": "Options", "To": "Links", "Mean": "Demand"}
STEPS = ["bids", "tender", "round", "award", "import", "fans", "new", "solve", "limit", "negotiate"]
HEADER_ROW = 5
FIGURE = r"\d[\d,]*(?:\.\d+)?%?"


@dataclass
class Step:
    """A command, with the inputs typed before it, what it gave, and the page up to the next step."""

    typed: dict
    status: int
    printed: str
    sheets: dict
    text: str


def value(text):
    if not re.fullmatch(FIGURE, text):
        return text or None
    return float(text.removesuffix("%").replace(",", "")) / (100 if text.endswith("%") else 1)


def type_in(path, name, headers, rows):
    book = openpyxl.load_workbook(path)
    sheet = book[name]

    def find(label, cells):
        return next(cell for cell in cells if str(cell.value).partition(" (")[0] == label)

    for number, row in enumerate(rows, HEADER_ROW + 1):
        if name == "Settings":
            find(row[0], sheet["B"]).offset(0, 1).value = row[1]
        else:
            for header, entry in zip(headers, row, strict=True):
                sheet.cell(number, find(header, sheet[HEADER_ROW]).column).value = entry
    book.save(path)


def follow(page):
    typed = {}
    for block in re.finditer(r"^```sh\nchainwright (.*)\n|(?:^\|.*\n)+", page, re.MULTILINE):
        if block[1]:
            ran = run(*shlex.split(block[1]))
            copy = re.search(r'results are in "(.*)"', ran.out)
            book = openpyxl.load_workbook(copy[1], data_only=True) if copy else []
            sheets = {sheet.title: list(sheet.iter_rows(min_col=2, values_only=True)) for sheet in book}
            text = page[block.end() :].partition("\n##")[0]
            yield Step(dict(typed), ran.status, ran.out + ran.err, sheets, text)
            continue
        headers, _, *rows = (
            [value(c.strip()) for c in line[1:-1].split("|")] for line in block[0].splitlines()
        )
        if name := SHEETS.get(headers[1]):
            type_in("pump.xlsx", name, headers, rows)
            typed[name] = typed.get(name, []) + rows if name == "Settings" else rows


@pytest.fixture(scope="module")
def steps(tmp_path_factory):
    with chdir(tmp_path_factory.mktemp("first-model")):
        for folder in ("bids", "exports"):
            shutil.copytree(ROOT / "workbooks" / folder, Path.cwd(), dirs_exist_ok=True)
        return dict(zip(STEPS, follow(PAGE), strict=True))


def best(step, prices=None):
    """By enumeration, straight from the page's tables. `prices` replaces costs, by vendor."""
    options = [
        Option(stage, name, lead_time, (prices or {}).get(vendor, cost), vendor)
        for stage, name, lead_time, cost, vendor, _ in step.typed["Options"]
    ]
    problem = Problem(
        options=options,
        links=[Link(*row) for row in step.typed["Links"]],
        demands=[Demand(*row) for row in step.typed["Demand"]],
        **{name.lower().replace(" ", "_"): entry for name, entry in step.typed["Settings"]},
    )
    return enumerate_best(problem)


def table(rows, first_header):
    top = next(number for number, row in enumerate(rows) if row[0] == first_header)
    end = next(number for number in range(top, len(rows)) if rows[number][0] in (None, "Total"))
    return [dict(zip(rows[top], row, strict=True)) for row in rows[top + 1 : end]]


def test_every_step_succeeds(steps):
    assert [name for name, step in steps.items() if step.status] == []


def test_the_tender_saves_what_the_lowest_bid_for_each_item_does(steps):
    first = 48_000 * 0.06 + 21_000 * 0.12 + 1900 * 0.9 + 7200 * 0.13 + 2600 * 0.95 - 1200 * 0.15
    assert f"saves {first:,.0f}" in steps["tender"].printed
    assert f"costs {144_860 - first - 48_000 * 0.03:,.0f}" in steps["award"].printed


def test_the_imported_plan_takes_the_dearer_quotes_that_the_page_names(steps):
    chosen = {row["Stage"]: row["Option"] for row in table(steps["fans"].sheets["Plan"], "Stage")}
    assert (chosen["MOTOR-12"], chosen["STAND-L"]) == ("Nearfield", "Millbrook")


@pytest.mark.parametrize(("name", "regional"), [("solve", {"Motor", "Controller"}), ("limit", {"Motor"})])
def test_the_plan_is_the_best_of_all_and_not_the_cheapest_quotes(steps, name, regional):
    step = steps[name]
    expected = best(step)
    plan = table(step.sheets["Plan"], "Stage")
    assert {row["Stage"]: row["Option"] for row in plan} == expected.options
    assert sum(row["Total cost a year"] for row in plan) == pytest.approx(expected.total_cost)
    assert {stage for stage, option in expected.options.items() if option == "Regional"} == regional


def test_each_break_even_price_of_a_near_vendor_flips_the_choice(steps):
    step = steps["negotiate"]
    near = [row for row in table(step.sheets["Negotiate"], "Stage") if row["Option"] != "Overseas"]
    assert len(near) == 3
    for row in near:
        below, above = (best(step, {row["Vendor"]: row["Break-even price"] + move}) for move in (-0.01, 0.01))
        assert below.options[row["Stage"]] == row["Option"] != above.options[row["Stage"]]


@pytest.mark.parametrize("name", [name for name in STEPS if name != "new"])
def test_what_the_page_quotes_is_what_the_command_prints(steps, name):
    quotes = re.findall(r"(?:^> .*\n)+", steps[name].text, re.MULTILINE)
    assert quotes
    for quote in quotes:
        assert " ".join(quote.replace("> ", "").split()) in " ".join(steps[name].printed.split())


@pytest.mark.parametrize(
    ("name", "sheet"),
    [
        ("tender", "Summary"),
        ("fans", "Summary"),
        ("solve", "Summary"),
        ("limit", "Summary"),
        ("negotiate", "Negotiate"),
    ],
)
def test_every_figure_in_the_text_is_on_the_sheet(steps, name, sheet):
    shown = set()
    for cell in (cell for row in steps[name].sheets[sheet] for cell in row if cell is not None):
        if isinstance(cell, str):
            shown.update(figure.rstrip(",") for figure in re.findall(FIGURE, cell))
        else:
            shown.update(format(abs(cell), form) for form in (",.0f", ",.2f", ".2%"))
    figures = {figure.rstrip(",") for figure in re.findall(FIGURE, steps[name].text)}
    assert figures
    assert figures - shown == set()
