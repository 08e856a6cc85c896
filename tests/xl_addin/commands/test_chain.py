import json
import math
from dataclasses import replace

import pytest

from solver import configuration
from solver.configuration import Progress
from solver.configuration.methods import search
from tests.solver.configuration.chains import digital_capture
from tests.xl_addin.reports.chain.test_award import tender
from xl_addin.commands import execute
from xl_addin.commands.chain import optimize_chain
from xl_addin.commands.outcome import Run
from xl_addin.errors import UserError
from xl_addin.hosts.file.reader import read_file
from xl_addin.hosts.file.writer import write_new
from xl_addin.shipped import example_sheets


@pytest.fixture(scope="module")
def models(tmp_path_factory):
    path = tmp_path_factory.mktemp("chain") / "example.xlsx"
    write_new(path, example_sheets("digital-capture"))
    return replace(read_file(path), configuration=digital_capture())


def test_the_json_has_the_agreed_keys_and_the_thesis_figures(models):
    outcome = optimize_chain(models, Run())
    data = json.loads(json.dumps(outcome.data, allow_nan=False))["configuration"]
    figures = {
        "total_cost": 18_871_266,
        "lower_bound": 18_871_266,
        "cogs": 18_022_915,
        "pipeline_cost": 700_097,
        "safety_stock_cost": 148_254,
        "fixed_cost": 0,
        "longest_path_cost": 0,
        **dict.fromkeys(("cycle_stock_cost", "ordering_cost", "terms_credit", "rebates"), 0),
        **dict.fromkeys(("one_off_cost", "switching_cost"), 0),
        "investment": 2_827_837,
        "longest_path": 118,
    }
    assert data.keys() == {
        *figures,
        "status",
        "solve_seconds",
        "stages",
        "vendors",
        "comparisons",
        "limit_costs",
        "rules",
        "weighted_cost",
        "warnings",
    }
    assert {key: data[key] for key in figures} == pytest.approx(figures, abs=1)
    assert data["status"] == "optimal"
    assert data["stages"][0].keys() == {
        "stage",
        "option",
        "service_time",
        "safety_stock",
        "base_stock",
        "sources",
    }
    assert data["comparisons"]["fastest"] == {"total_cost": pytest.approx(19_958_648, abs=1)}
    assert outcome.summary[0].startswith("The optimal plan costs 18,871,266 a year and saves")
    assert [sheet.name for sheet in outcome.sheets] == ["Summary", "Plan", "Map", "Compare"]


def test_comparing_and_drawing_can_be_left_out(models):
    outcome = optimize_chain(models, Run(compare=False, draw=False))
    assert (outcome.sheets, outcome.data["configuration"]["comparisons"]) == ([], {})
    assert outcome.summary[0] == "The optimal plan costs 18,871,266 a year."


def test_what_a_limit_costs_is_in_the_json_and_the_summary(models):
    limited = replace(models, configuration=replace(models.configuration, max_longest_path=100))
    outcome = optimize_chain(limited, Run(draw=False))
    data = outcome.data["configuration"]
    cost = pytest.approx(data["total_cost"] - 18_871_266, abs=1)
    assert data["limit_costs"] == [{"limit": "max_longest_path", "cost": cost, "proven": True}]
    assert f"Max longest path costs {data['limit_costs'][0]['cost']:,.0f} a year." in outcome.summary


@pytest.mark.parametrize(("given", "used"), [(None, 30), (5, 5)])
def test_a_search_cut_short_shows_progress_and_gives_strict_json(models, monkeypatch, given, used):
    best, limits, messages = configuration.solve(models.configuration), [], []

    def cut_short(problem, *, time_limit, progress, **_):
        limits.append(time_limit)
        progress(Progress(1.2, None, -math.inf))
        progress(Progress(2.6, 19_000_000, 18_500_000))
        return replace(best, status="time_limit", lower_bound=-math.inf)

    monkeypatch.setattr(configuration, "solve", cut_short)
    outcome = optimize_chain(replace(models, time_limit=30), Run(time_limit=given, progress=messages.append))
    assert limits == [used]
    assert "1 s: looking for a first plan" in messages[1]
    assert "3 s: best so far 19,000,000, at most 500,000 to gain" in messages[2]
    assert json.loads(json.dumps(outcome.data, allow_nan=False))["configuration"]["lower_bound"] == 0
    assert outcome.summary[1].startswith("Not proven optimal")


def test_a_workbook_with_no_chain_is_refused(models):
    with pytest.raises(UserError, match="no supply chain"):
        optimize_chain(replace(models, configuration=None), Run())


def test_with_no_time_limit_the_search_stops_at_a_stated_default(models, monkeypatch):
    best, limits = configuration.solve(models.configuration), []

    def cut_short(problem, *, time_limit, **_):
        limits.append(time_limit)
        return replace(best, status="time_limit", lower_bound=best.total_cost - 4321)

    monkeypatch.setattr(configuration, "solve", cut_short)
    unset, given = (optimize_chain(replace(models, time_limit=limit), Run(draw=False)) for limit in (None, 9))
    assert limits == [120, 9]
    assert "could save at most 4,321 a year" in unset.summary[1]
    assert ("stops after 120 seconds" in unset.summary[1], "stops after" in given.summary[1]) == (True, False)


def test_the_json_has_each_source_of_a_split_and_the_new_costs(models):
    data = optimize_chain(replace(models, configuration=tender()), Run(draw=False)).data["configuration"]
    expected = {"cycle_stock_cost": 120, "ordering_cost": 30, "terms_credit": 240, "rebates": 126}
    assert {key: data[key] for key in expected} == pytest.approx(expected)
    keys = ("option", "vendor", "share", "landed_cost", "order_quantity")
    assert {
        stage["stage"]: [[s[key] for key in keys] for s in stage["sources"]] for stage in data["stages"]
    } == {
        "Bolt": [["Near", "Near", 1, 12, 100]],
        "Nut": [["Far", "Far", 0.7, 1, 0], ["Near", "Near", 0.3, 2, 0]],
    }
    assert {"limit": "min_spend", "name": "Far", "cost": 0, "proven": True} in data["limit_costs"]


def test_more_time_is_advised_only_where_it_could_help(models, monkeypatch):
    limited = replace(models, configuration=replace(models.configuration, max_investment=1.0))
    with pytest.raises(UserError, match="Allow more time"):
        execute(optimize_chain, limited, Run(time_limit=0))
    monkeypatch.setattr(search, "STEPS", ())
    with pytest.raises(UserError, match="More time will not help"):
        execute(optimize_chain, limited, Run())
