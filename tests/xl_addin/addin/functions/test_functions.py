"""The worksheet functions, through xlwings' own `call_udf`. Expected figures are the thesis's."""

import math
import random
from collections import OrderedDict
from dataclasses import replace
from pathlib import Path
from statistics import NormalDist

import pytest
from pytest import approx

from solver.errors import NoPlanError
from tests.xl_addin.addin.functions.server import MISSING, call
from xl_addin.addin import logbook
from xl_addin.addin.functions import chain_answers, server
from xl_addin.addin.functions.reference import reference
from xl_addin.addin.signatures import FUNCTIONS
from xl_addin.examples import digital_capture, handheld
from xl_addin.inputs.models import MODELS

DATA = {name: list(map(list, rows)) for name, rows in (digital_capture.DATA | handheld.DATA).items()}
CHAIN = [DATA[name] for name in ("Options", "Links", "Demand", "Settings")]
PARTS = [
    *(DATA[name] for name in ("Parts", "Periods", "Part costs", "Part settings")),
    "Returns",
    DATA["Returns"],
]
STAGES = list(dict.fromkeys(row[0] for row in DATA["Options"][1:]))
AS_TODAY = [["Stage", "Option"], *([stage, "Option 1"] for stage in STAGES)]
PERIODS = [row[0] for row in DATA["Periods"][1:]]
DIV_0, SPILL = -2146826281, -2146826243

# One stage, small enough to work by hand: 10 a period with an SD of 2, at 5 each, 4 periods away.
ONE = [
    [["Stage", "Option", "Lead time", "Cost"], ["00123", "=A1", 4, 5]],
    MISSING,
    [["Stage", "Mean", "SD", "Safety factor"], [123, 10, 2, 1.5]],
    [["Holding rate", 0.2], ["Periods per year", 50]],
]


def dollars(figure):
    return approx(figure, abs=1)


def column(table, header):
    return {row[0]: row[table[0].index(header)] for row in table[1:]}


def changed(tables, table, row, position, value):
    copy = [[list(cells) for cells in each] if isinstance(each, list) else each for each in tables]
    copy[table][row][position] = value
    return copy


@pytest.fixture(autouse=True)
def nothing_remembered(monkeypatch, tmp_path):
    monkeypatch.setattr(logbook, "folder", lambda: tmp_path)
    call("CW_TOTAL_COST", *ONE)
    monkeypatch.setattr(server, "_remembered", OrderedDict())
    yield
    chain_answers._solved.cache_clear()


@pytest.mark.parametrize(
    ("rate", "total"), [(0.15, 18_418_489), (0.3, 18_871_266), ("45 %", 19_284_699), (60.0, 19_695_113)]
)
def test_an_override_gives_the_thesis_table_of_holding_rates(rate, total):
    assert call("CW_TOTAL_COST", *CHAIN, " holding RATE", rate) == dollars(total)


def test_each_component():
    expected = {
        "Cost of goods": 18_022_915,
        "Pipeline cost": 700_097,
        "safety stock cost": 148_254,
        "Investment": 2_827_837,
        "Longest path": 118,
        "Fixed cost": 0,
        "Best found": 18_871_266,
        "Lower bound": 18_871_266,
    }
    assert {name: call("CW_TOTAL_COST", *CHAIN, "Component", name) for name in expected} == dollars(expected)


def test_the_plan():
    plan = call("CW_OPTIMIZE", *CHAIN)
    assert {stage: option for stage, option in column(plan, "Option").items() if option != "Option 1"} == {
        "Base assembly": "Option 2",
        "8-week parts": "Option 3",
        "4-week parts": "Option 2",
        "US demand": "Option 2",
        "Export demand": "Option 2",
    }
    assert column(plan, "Service time")["Central distribution"] == 0
    assert set(column(plan, "Status").values()) == {"Proven"}
    assert call("CW_TOTAL_COST", *CHAIN, "Choices", plan) == dollars(18_871_266)


def test_chosen_options_with_the_best_service_times_or_with_those_given():
    assert call("CW_TOTAL_COST", *CHAIN, "Choices", AS_TODAY) == dollars(19_006_263)
    stock_everywhere = [["Stage", "Option", "Service time"], *([*row, 0] for row in AS_TODAY[1:])]
    assert call("CW_TOTAL_COST", *CHAIN, "Choices", stock_everywhere) == dollars(19_065_555)


def test_a_plan_with_dedicated_stock_can_be_handed_back_as_choices():
    links = [["From", "To", "Dedicated stock"], *([*row[:2], row[1] == "US demand"] for row in CHAIN[1][1:])]
    tables = [CHAIN[0], links, *CHAIN[2:]]
    plan = call("CW_OPTIMIZE", *tables)
    assert "Central distribution for US demand" in column(plan, "Option")
    total = sum(
        sum(column(plan, part).values()) for part in ("Cost of goods", "Pipeline cost", "Safety stock cost")
    )
    assert call("CW_TOTAL_COST", *tables, "Choices", plan) == approx(total)
    assert call("CW_TOTAL_COST", *tables, "Choices", [row[:2] for row in plan]) == approx(total)


def test_plans_side_by_side():
    own = [["Stage", "Plan (A)", "Plan (B)"], *([stage, "option 1", None] for stage in STAGES)]
    table = call("CW_COMPARE", *CHAIN, "Choices", own)
    assert dict(zip(table[0][1:], table[1][1:], strict=True)) == dollars(
        {
            "Best": 18_871_266,
            "Current": 19_006_263,
            "Cheapest": 19_006_263,
            "Fastest": 19_958_648,
            "Stock everywhere": 19_065_555,
            "Plan (A)": 19_006_263,
            "Plan (B)": 18_871_266,
        }
    )


def test_stock_and_pipeline_cost_by_hand_with_names_that_stay_text():
    assert call("CW_SAFETY_STOCK", *ONE, "Stage", 123.0) == approx(1.5 * 2 * math.sqrt(4))
    assert call("CW_BASE_STOCK", *ONE) == [["Stage", "Base stock", "Status"], ["00123", approx(46), "Proven"]]
    assert call("CW_PIPELINE_COST", *ONE, "Stage", "00123") == approx(0.2 * 5 * 10 * 4)
    assert column(call("CW_OPTIMIZE", *ONE), "Option") == {"00123": "=A1"}


def test_the_optional_tables_of_a_chain_count():
    stages = [["Stage", "Inbound service time"], ["00123", 5]]
    assert call("CW_SAFETY_STOCK", *ONE, "Stages", stages, "Stage", "00123") == approx(1.5 * 2 * math.sqrt(9))
    bounded = [ONE[0], "", [["Stage", "Mean"], ["00123", 10]], ONE[3]]
    bounds = [["Stage", "Periods", "Bound"], ["00123", 4, 47]]
    assert call("CW_BASE_STOCK", *bounded, "Demand bounds", bounds, "Stage", "00123") == approx(47)


def test_every_setting_may_come_from_the_call():
    tables = [ONE[0], "", [["Stage", "Mean", "SD"], ["00123", 10, 2]], ""]
    pairs = [
        "Holding rate",
        0.2,
        "Periods per year",
        50.0,
        "Service level",
        0.99,
        "Pipeline valuation",
        "Average",
    ]
    stock = 0.2 * 5 * (NormalDist().inv_cdf(0.99) * 2 * 2 + 40 / 2)
    total = call("CW_TOTAL_COST", *tables, *pairs, "Cost per period of longest path", 7.0)
    assert total == approx(50 * 10 * 5 + stock + 7 * 4)


def test_every_table_of_either_model_can_be_passed():
    for function in FUNCTIONS:
        taken = {name.replace("_", " ").lower() for name in (*function.arguments, *function.extras)}
        tables = MODELS["parts" if "parts" in taken else "configuration"]
        # The values to try are for the What-ifs button, and no part of the model.
        left = {table.sheet for table in tables if taken.isdisjoint(map(str.lower, table.names))}
        assert left <= {"What-if values", "Scenarios"}


def test_the_break_even_price_flips_the_choice():
    price = call("CW_BREAK_EVEN", *CHAIN, "wafer fab", "Option 2")
    row = [cells[:2] for cells in CHAIN[0]].index(["Wafer fab", "Option 2"])
    for step, winner in ((-0.01, "Option 2"), (0.01, "Option 1")):
        plan = call("CW_OPTIMIZE", *changed(CHAIN, 0, row, 3, price + step))
        assert column(plan, "Option")["Wafer fab"] == winner
    assert call("CW_BREAK_EVEN", *ONE, "00123", "=A1").startswith("#N/A It has no rival")


def test_the_upgrade_path_and_its_cost():
    path = call("CW_UPGRADE_PATH", *PARTS)
    assert [row[:3] for row in path[1:]] == [
        ["Board 2", PERIODS[0], PERIODS[3]],
        ["Board 5", PERIODS[4], PERIODS[7]],
    ]
    assert column(path, "Production") == dollars({"Board 2": 385_095, "Board 5": 441_282})
    assert call("CW_PATH_COST", *PARTS) == dollars(1_517_377)
    assert call("CW_PATH_COST", *PARTS, "Path", path, "Component", "Conformance") == dollars(191_000)
    assert 'Leave out "Path"' in call("CW_PATH_COST", *PARTS, "Path", path, "Component", "Best found")
    assert call("CW_PATH_COST", *PARTS, "Development cost", 100_000.0) == dollars(1_207_420)
    assert call("CW_PATH_COST", *PARTS, "Requirement type", "Hard") == dollars(1_636_402)


def test_a_path_of_the_users_by_redesign_or_by_period():
    boards = [f"Board {number}" for number in (1, 3, 4, 6)]
    by_redesign = [["Part", "First period"], *map(list, zip(boards, PERIODS[::2], strict=True))]
    by_period = [["Period", "Part"], *([period, boards[n // 2]] for n, period in enumerate(PERIODS))]
    assert call("CW_PATH_COST", *PARTS, "Path", by_redesign) == dollars(1_820_107)
    assert call("CW_PATH_COST", *PARTS, "Path", by_period) == dollars(1_820_107)


def test_an_uncertain_hard_requirement_gives_rules_and_an_expected_cost():
    periods = [
        ["Period", "Demand", "Requirement", "Requirement SD"],
        *([*r[:3], 3] for r in DATA["Periods"][1:]),
    ]
    uncertain = [PARTS[0], periods, *PARTS[2:], "Requirement type", "Hard"]
    assert call("CW_PATH_COST", *uncertain) == dollars(1_781_193)
    rules = call("CW_UPGRADE_PATH", *uncertain)
    assert any("Keep it if the requirement is" in row[3] for row in rules)


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        (changed(ONE, 0, 1, 3, None), "Data!D2: Cost is blank"),
        (changed(ONE, 0, 1, 3, DIV_0), "Data!D2: Cost shows the error #DIV/0!"),
        (changed(ONE, 0, 1, 3, SPILL), "Data!D2: Cost shows the error #SPILL!"),
        (changed(ONE, 2, 1, 3, DIV_0), "Data!D2: Safety factor shows the error"),
        (changed(ONE, 0, 1, 2, -1), "Data!C2"),
        ([ONE[0][1:], *ONE[1:]], "header"),
        ([ONE[2], "", ONE[0], ONE[3]], "missing"),
        (["", "", "", ""], "is missing"),
        ([ONE[0], DIV_0, *ONE[2:]], "header"),
        ([*ONE, "Holding rate", DIV_0], "#DIV/0!"),
        ([*ONE, "Holding rate", [[None]]], "Holding rate is blank"),
        ([*ONE, "Holding rate", [[0.1], [0.2]]], "takes one value"),
        ([*ONE, "Holding rate", 0.1, "holding rate", 0.2], "given twice"),
        ([*ONE, "Holdng rate", 0.1], 'Did you mean "Holding rate"?'),
        ([*ONE, "Demand bound", ONE[0]], 'Did you mean "Demand bounds"?'),
        ([*ONE, "Holding rate"], "has no value"),
        ([*ONE, ONE[0], 1.0], "does not start with a name"),
        ([*ONE, "Component", "Pipline cost"], 'Did you mean "Pipeline cost"?'),
        ([*ONE, "Component", MISSING], "blank"),
        ([*ONE, "Time limit", 3600.0], "from 1 to 60"),
        ([*ONE, "Max longest path", 3.0], "4"),
        ([*ONE, "Choices", [["00123", "=A1"]]], "Include the header row"),
        ([*ONE, "Choices", [["Stage", "Option"], ["00123", "B"]]], 'Data!B2: "00123" has no option "B"'),
        ([*ONE, "Choices", [["Stage", "Option"], ["00123", DIV_0]]], "Data!B2: Option shows the error"),
        ([*ONE, "Choices", [["Stage", "Option"], ["Fab", "=A1"]]], 'Data!A2: The stage "Fab" is unknown'),
        ([*ONE, "Choices", [["Stage", "Option"], [123, "=A1"], [123, "=A1"]]], "Data!A3"),
        ([*ONE, "Choices", [["Stage", "Service time"], [123, 4]]], "break a rule"),
        ([*CHAIN, "Choices", [["Stage", "Service time"], ["Wafer fab", 4]]], "Give every stage one"),
    ],
)
def test_bad_input_is_refused_with_its_reason(arguments, reason):
    answer = call("CW_TOTAL_COST", *arguments)
    assert answer.startswith("#VALUE! ")
    assert reason in answer


@pytest.mark.parametrize(
    ("rows", "reason"),
    [
        ([["Board 9", PERIODS[0]]], "unknown"),
        ([["Board 1", PERIODS[2]]], "no part for"),
        ([["Board 1", PERIODS[0]], ["Board 2", PERIODS[0]]], "Data!B3"),
        ([["Board 1", PERIODS[0]], ["Board 2", PERIODS[1]]], "breaks a rule"),
    ],
)
def test_a_path_that_cannot_be_followed_is_refused(rows, reason):
    answer = call("CW_PATH_COST", *PARTS, "Path", [["Part", "First period"], *rows])
    assert answer.startswith("#VALUE! ")
    assert reason in answer


def test_junk_in_any_argument_is_answered_without_a_failure():
    rng = random.Random(4)
    junk = [
        None,
        "",
        MISSING,
        DIV_0,
        SPILL,
        True,
        -1.0,
        1e308,
        "=1+1",
        "Stage",
        "Choices",
        "Path",
        "Component",
    ]
    junk += [
        [[None]],
        [["Stage"]],
        [["Part", "Period"]],
        [["Stage", "A"], [DIV_0, True]],
        ONE[0],
        DATA["Returns"],
    ]
    for _ in range(200):
        function = rng.choice(FUNCTIONS)
        arguments = [*(PARTS[:4] if "parts" in function.arguments else ONE), "00123", "=A1"]
        arguments = [
            *arguments[: len(function.arguments)],
            rng.choice(list(function.extras)),
            rng.choice(junk),
        ]
        if rng.random() < 0.5:
            arguments[rng.randrange(len(arguments))] = rng.choice(junk)
        assert "Chainwright failed" not in str(call(function.name, *arguments)), (function.name, arguments)


def test_warnings_can_be_asked_for():
    assert call("CW_TOTAL_COST", *ONE, "Component", "Warnings") == "None"
    assert "read as 30%" in call("CW_TOTAL_COST", *ONE, "Holding rate", 30.0, "Component", "Warnings")


@pytest.fixture
def solves(monkeypatch):
    """The time limit of each solve. Each is reported as cut short, 100 above its bound."""
    limits, solve = [], chain_answers.solve

    def cut_short(problem, time_limit, compare):
        limits.append(time_limit)
        result = solve(problem, compare=compare)
        return replace(result, status="time_limit", lower_bound=result.total_cost - 100)

    chain_answers._solved.cache_clear()
    monkeypatch.setattr(chain_answers, "solve", cut_short)
    return limits


def test_an_unproven_answer_says_so(solves):
    assert call("CW_TOTAL_COST", *ONE).startswith("#N/A Not proven in time: the best plan so far costs 2,546")
    assert call("CW_SAFETY_STOCK", *ONE, "Stage", "00123").startswith("#N/A Not proven")
    assert column(call("CW_OPTIMIZE", *ONE), "Status") == {"00123": "Not proven"}
    assert column(call("CW_COMPARE", *ONE), "Best")["Status"] == "Not proven"
    asked = [
        call("CW_TOTAL_COST", *ONE, "Component", name) for name in ("Best found", "Lower bound", "Status")
    ]
    assert asked == [approx(2546), approx(2446), "Not proven"]


def test_the_time_limit_is_short_unless_the_call_asks_for_more(solves):
    call("CW_OPTIMIZE", *ONE[:3], [*ONE[3], ["Time limit", 600]])
    call("CW_OPTIMIZE", *ONE[:3], [*ONE[3], ["Time limit", 2]])
    call("CW_OPTIMIZE", *ONE, "Time limit (s)", 30.0)
    assert solves == [5, 2, 30]


def test_no_plan_in_time_is_not_available(monkeypatch):
    def too_slow(*arguments):
        raise NoPlanError

    too_slow.cache_clear = lambda: None
    monkeypatch.setattr(chain_answers, "_solved", too_slow)
    assert call("CW_OPTIMIZE", *ONE).startswith("#N/A No answer was found in time")


def test_one_solve_serves_every_cell_until_an_input_changes(solves):
    assert call("CW_OPTIMIZE", *ONE) == call("CW_OPTIMIZE", *ONE)
    call("CW_BASE_STOCK", *ONE)
    assert len(solves) == 1
    call("CW_OPTIMIZE", *changed(ONE, 0, 1, 3, 1))
    assert len(solves) == 2
    assert call("CW_OPTIMIZE", *changed(ONE, 0, 1, 3, True)).startswith("#VALUE!")


def test_a_bug_goes_to_the_log_and_is_not_remembered(monkeypatch):
    with monkeypatch.context() as broken:
        broken.setattr(server, "answer", lambda *arguments: 1 / 0)
        assert call("CW_TOTAL_COST", *ONE).startswith("#VALUE! Chainwright failed")
    assert "ZeroDivisionError" in logbook.log_path().read_text()
    assert call("CW_TOTAL_COST", *ONE) == approx(2546)


def test_the_reference_is_current():
    assert (Path(__file__).parents[4] / "docs/functions.md").read_text(encoding="utf-8") == reference()
