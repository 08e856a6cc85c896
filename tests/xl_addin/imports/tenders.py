"""A flat tender of three items, small enough to award by eye."""

from solver.configuration import solve
from solver.configuration.evaluation.baseline import baseline
from tests.xl_addin.imports.exports import problem_of
from xl_addin.imports import import_sheets
from xl_addin.inputs.cell.contents import SheetCells

ITEMS = [
    ["Item #", "Description", "Category", "UOM", "Annual usage", "Current supplier", "Current price"],
    ["007", "Bush", "Turned", "EA", 1000, "Alder Ltd.", 5],
    ["A-2", "Spacer", "Turned", "EA", 200, "Alder Ltd.", 10],
    ["A-3", "Grease", "MRO", "kg", 50, "Cedar", 20],
]
HEADS = ["Part", "Vendor", "Price"]
BIDS = [
    HEADS,
    ["7", "Alder", 4.5],
    ["A-2", "Alder", 11],
    ["7", "Birch", 4.8],
    ["A-2", "Birch", 9],
    ["A-3", "Birch", 21],
]
# Alder's bush, and Birch's spacer and grease.
TOTAL = 1000 * 4.5 + 200 * 9 + 50 * 21
TODAY = 1000 * 5 + 200 * 10 + 50 * 20


def tender(settings=(), **changes):
    tables = {"items": ITEMS, "bids": BIDS} | changes
    return import_sheets([SheetCells(name, rows) for name, rows in tables.items() if rows], settings)


def total_and_saving(result):
    assert not result.faults
    problem = problem_of(result)
    costs = solve(problem, compare=False).costs
    return costs.total_cost, baseline(problem, costs).saving
