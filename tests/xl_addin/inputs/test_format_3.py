"""Workbooks of format 3 must mean the same in every release. The files in format_3/ are never changed.

They were saved by LibreOffice, and use every sheet, column and setting that the format adds.
"""

from pathlib import Path

from pytest import approx

from solver import parts
from solver.configuration import (
    AwardRule,
    Demand,
    Option,
    Origin,
    Problem,
    Rebate,
    Season,
    Stage,
    Vendor,
    baseline,
    solve,
)
from tests.solver.configuration.model.test_seasons import enumerated
from tests.solver.configuration.plain_rules import Judge
from tests.solver.parts.test_last_buys import WithLastBuys
from xl_addin.hosts.file.reader import read_file

SAMPLES = Path(__file__).with_name("format_3")


def bid(item, vendor, time, price, co2, **more):
    return Option(item, vendor, time, price, vendor, attributes={"CO2": co2}, **more)


# The tender's second round, worked by hand into a level year. The two years weigh 1 and 1 / 1.1, so a sum
# that is paid once costs 11/21 of itself a year, and a fall of 4.2% takes 2% off the price.
LEVEL_YEAR = Problem(
    options=[
        bid("007", "Elm", 2, 11.5, 1),
        bid("007", "Oak", 6, 9.8, 3, fixed_cost=1100 + 220, duty=0),
        bid("008", "Elm", 2, 19, 2),
        bid("008", "Oak", 6, 17.5, 5),
        bid("G-1", "Elm", 0, 6.5, 1),
        bid("G-1", "Ash", 1, 5.5, 1),
    ],
    demands=[Demand("007", 100, 50), Demand("008", 50, 25), Demand("G-1", 20, 10)],
    stages=[Stage("007", "Motor"), Stage("008", "Motor"), Stage("G-1", "Other")],
    vendors=[
        Vendor("Elm", "Home", attributes={"Quality": 90}),
        Vendor("Oak", "Far", group="Small firms", attributes={"Quality": 70}),
        Vendor("Ash", "Home", group="Small firms", attributes={"Quality": 80}),
    ],
    origins=[Origin("Far", 0.08)],
    rebates=[Rebate("Elm", 0, 0.02, "Motor", 2)],
    holding_rate=0.2,
    periods_per_year=50,
)
RULES = [
    AwardRule("Total CO2", weight=0.05),
    AwardRule("Average Quality", what="Motor", at_least=75),
    AwardRule("Spend", "Small firms", at_least=20_000, only_if_used=True),
    AwardRule("Vendors", at_most=2),
]


def test_the_tender():
    models = read_file(SAMPLES / "tender.xlsx")
    problem = models.configuration
    assert [(warning.sheet, warning.cell) for warning in models.warnings] == [("Bids", "D3")]
    assert (problem.stop_within, problem.stages[0].description, problem.stages[2].unit) == (
        1e-4,
        "Rotor",
        "kg",
    )
    result = solve(problem)
    assert result.plan.options == {"007": "Oak", "008": "Elm", "G-1": "Elm"}
    assert (result.costs.weighted_cost, result.total_cost) == approx(Judge(LEVEL_YEAR).best(RULES))
    assert baseline(problem, result.costs).saving == approx(5000 * 2.2 + 2500 * 1 - 1000 * 0.5)


def test_the_seasons():
    problem = read_file(SAMPLES / "seasons.xlsx").configuration
    assert problem.seasons == (
        *(Season("Shop", "Low", 1), Season("Shop", "High", 3)),
        *(Season(None, "Early", 2), Season(None, "Middle", 1), Season(None, "Late", 1)),
    )
    assert solve(problem).total_cost == approx(enumerated(problem), abs=0.1)


def test_the_last_buy():
    problem = read_file(SAMPLES / "last_buy.xlsx").parts
    assert (problem.storage_rate, [part.last_buy for part in problem.parts]) == (0.05, ["2028", None])
    assert parts.solve(problem).total_cost == approx(WithLastBuys(problem).least(None))
