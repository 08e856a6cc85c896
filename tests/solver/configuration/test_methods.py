"""Both methods against enumeration, each other and the plain programme."""

import math
import random
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from solver.configuration import Demand, Link, Option, Problem, solve
from solver.configuration.methods import cyclic, exact, relaxation
from solver.configuration.methods.aim import Aim
from solver.configuration.methods.candidates import Candidates
from solver.configuration.methods.hull import envelope
from solver.configuration.methods.incumbent import Incumbent
from solver.configuration.methods.lattice import Lattice
from solver.configuration.methods.search import search
from solver.configuration.methods.shortlist import Shortlist
from solver.configuration.methods.timing import Timing
from solver.configuration.methods.tree import Recursion
from solver.core import programme
from solver.core.control import Control
from tests.benchmarks.plain import solve_plain
from tests.solver.configuration.chains import enumerate_best, in_finer_periods, random_problem, serial_line


def solve_tree(candidates, best):
    Recursion(candidates).solve(best)


def by(method, problem):
    """One method on its own: no first plan to fall back on, and no option dropped beforehand."""
    best, shortlist = Incumbent(problem, Control()), Shortlist(problem)
    method(Candidates(shortlist, Timing(shortlist), best.control), best)
    return best.result()


def assert_optimal(result, cost):
    assert (result.status, result.costs.breaches) == ("optimal", ())
    assert result.total_cost == pytest.approx(cost, rel=1e-7)
    assert result.lower_bound <= cost * (1 + 1e-8)


def counting(monkeypatch, calls, owner, name, counts=lambda *arguments: True):
    original = getattr(owner, name)

    def counted(*arguments, **keywords):
        calls[name] += bool(counts(*arguments))
        return original(*arguments, **keywords)

    monkeypatch.setattr(owner, name, counted)


@pytest.mark.parametrize("seed", range(120))
def test_trees_equal_enumeration(seed):
    rng = random.Random(seed)
    problem = random_problem(rng, rng.randint(1, 5), tree=True, options=3, longest=2)
    cost = enumerate_best(problem).total_cost
    for result in (by(solve_tree, problem), by(cyclic.solve_network, problem), solve(problem)):
        assert_optimal(result, cost)


@pytest.mark.parametrize("seed", range(120))
def test_networks_equal_enumeration(seed):
    rng = random.Random(seed)
    problem = random_problem(rng, rng.randint(3, 5), longest=2)
    cost = enumerate_best(problem).total_cost
    for result in (by(cyclic.solve_network, problem), solve(problem)):
        assert_optimal(result, cost)


@pytest.mark.parametrize("seed", range(25))
def test_the_methods_agree_on_larger_trees(seed):
    problem = random_problem(random.Random(seed), 25, tree=True, options=3, longest=9)
    cost = by(solve_tree, problem).total_cost
    assert_optimal(by(cyclic.solve_network, problem), cost)
    assert_optimal(solve(problem), cost)


def test_every_reduction_keeps_the_optimum_of_the_plain_programme(monkeypatch):
    calls = Counter()
    monkeypatch.setattr(cyclic, "_SLOW", 300)
    monkeypatch.setattr(cyclic, "_SMALL", 10)
    counting(monkeypatch, calls, relaxation._Relaxation, "_price")
    counting(monkeypatch, calls, relaxation._Relaxation, "_fold", lambda _, steps: steps)
    counting(
        monkeypatch, calls, programme.Programme, "solve_linear", lambda _, __, unlikely, *___: len(unlikely)
    )
    counting(monkeypatch, calls, cyclic.Lattice, "keep", lambda _, moves: not moves.all())
    counting(monkeypatch, calls, exact.Exact, "solve", lambda _, ceiling: ceiling < math.inf)
    for seed in range(60):
        problem = random_problem(random.Random(seed), 11, options=3, longest=7, plain=seed % 2, links=0.25)
        result = solve(problem)
        assert_optimal(result, solve_plain(problem).cost)
        shortlist = Shortlist(problem)
        allowed = sum(map(len, shortlist.ways))
        shortlist.narrow(result.total_cost, Control())
        timing = Timing(shortlist)
        times = Candidates(shortlist, timing, Control()).times
        calls["options dropped"] += sum(map(len, shortlist.ways)) < allowed
        calls["times shared"] += len(times) < 2 * timing.stages
        calls["times skipped"] += any(len(some) <= some[-1] - some[0] for some in times)
    assert len(calls) == 8
    assert min(calls.values()) >= 3, calls


def test_blocks_of_time_keep_the_optimum_and_a_true_bound(monkeypatch):
    problems = [random_problem(random.Random(seed), 6, longest=16, plain=seed % 2) for seed in range(24)]
    costs = [solve(problem).total_cost for problem in problems]
    calls = Counter()
    monkeypatch.setattr(cyclic, "MOST_MOVES", 600)
    counting(monkeypatch, calls, cyclic, "_thin")
    for problem, cost in zip(problems, costs, strict=True):
        calls["_thin"] = 0
        result = by(cyclic.solve_network, problem)
        assert result.lower_bound <= cost * (1 + 1e-9)
        if result.status == "optimal":
            assert_optimal(result, cost)
            calls["proven after thinning"] += calls["_thin"] > 0
    assert calls["proven after thinning"] >= 5


@pytest.mark.parametrize("seed", range(10))
def test_whole_days_cost_the_same_in_hours(seed):
    problem = random_problem(random.Random(seed), 12, options=3, longest=30, plain=True, links=0.25)
    assert_optimal(solve(in_finer_periods(problem)), solve(problem).total_cost)


def test_a_line_deeper_than_pythons_stack_matches_the_serial_recursion():
    problem = serial_line(random.Random(0), 1200)
    time = np.cumsum([0, *(option.lead_time for option in problem.options)])
    weight = 0.3 * 1.6448536269514722 * 5 * np.cumsum([option.cost for option in problem.options])
    # Simpson (1958): each stage of a line holds nothing, or all that is needed since the last one that did.
    least = np.zeros(len(time))
    for stage in range(1, len(time)):
        least[stage] = (least[:stage] + weight[stage - 1] * np.sqrt(time[stage] - time[:stage])).min()
    result = solve(problem)
    assert (result.status, result.costs.safety_stock_cost) == ("optimal", pytest.approx(least[-1]))


@pytest.mark.parametrize(
    "change", [{"holding_rate": 0}, {"demands": [Demand("D", 0, 0)]}, {"max_investment": 1e12}]
)
def test_a_network_with_nothing_to_trade_is_still_proven(change):
    problem = Problem(
        options=[
            Option(stage, name, time, 0) for stage in "ABCD" for name, time in (("Slow", 5), ("Fast", 2))
        ],
        links=[Link(*pair) for pair in ("AB", "AC", "BD", "CD", "AD")],
        demands=[Demand("D", 3, 1)],
        holding_rate=0.2,
        periods_per_year=12,
    )
    assert_optimal(solve(replace(problem, **change)), 0)


@pytest.mark.parametrize(("whole", "real"), [(np.int64, np.float64), (np.uint8, np.float32)])
def test_numpy_numbers_give_the_same_result(whole, real):
    def chain(whole, real):
        quotes = [("Part", "Sea", 200, 8), ("Part", "Air", 5, 8.5), ("Shop", "Only", 100, 1)]
        return Problem(
            options=[Option(stage, name, whole(time), real(cost)) for stage, name, time, cost in quotes],
            links=[Link("Part", "Shop", whole(2))],
            demands=[Demand("Shop", real(3), real(1), max_service_time=whole(70))],
            holding_rate=real(0.25),
            periods_per_year=whole(250),
        )

    assert_optimal(solve(chain(whole, real)), enumerate_best(chain(int, float)).total_cost)


def test_the_current_option_stays_when_another_is_only_as_good():
    options = [Option("Shop", "New", 3, 5), Option("Shop", "Old", 3, 5, use="current")]
    problem = Problem(options=options, demands=[Demand("Shop", 3, 1)], holding_rate=0.2, periods_per_year=12)
    assert solve(problem).plan.options == {"Shop": "Old"}


@pytest.mark.parametrize("seed", range(10))
def test_an_envelope_is_as_low_as_all_its_lines(seed):
    rng = np.random.default_rng(seed)
    group, slope = rng.integers(0, 4, 300), rng.uniform(0, 10, 300).round(1)
    intercept = (slope - 10) ** 2 + rng.integers(0, 3, 300)
    kept = envelope(group, 5, slope, intercept, 2.0, 15.0)
    heights = intercept + slope * np.linspace(2, 15, 400)[:, None]
    assert len(kept) < 150
    for number in range(4):
        assert heights[:, kept[group[kept] == number]].min(1) == pytest.approx(
            heights[:, group == number].min(1)
        )


def test_a_solve_with_slack_never_claims_more_than_it_proved():
    """Striking out moves loses plans that are within the slack, so later bounds say nothing of those."""
    short = 0
    for seed in range(40):
        problem = random_problem(random.Random(seed), 8, options=3, longest=5, plain=True, links=0.35)
        optimum = solve(problem)
        for share in (0.02, 0.1, 0.3):
            rough = Incumbent(problem, Control()).related(
                problem, slack=share * optimum.costs.safety_stock_cost
            )
            search(rough)
            assert rough.settled
            assert rough.lower_bound <= optimum.total_cost * (1 + 1e-9)
            short += rough.cost > optimum.total_cost * (1 + 1e-9)
    assert short >= 3


def test_no_bound_is_taken_to_hold_within_the_slack():
    problem = serial_line(random.Random(0), 3)
    rough = Incumbent(problem, Control()).related(problem, slack=5.0)
    rough.offer_plan(solve(problem).plan)
    rough.raise_bound(math.inf)
    assert rough.lower_bound == rough.cost - 5


def test_branching_under_a_charge_on_investment_keeps_the_optimum(monkeypatch):
    calls, aim = Counter(), Aim(1.0, 0.8)
    counting(monkeypatch, calls, Lattice, "halves")
    monkeypatch.setattr(cyclic, "_WORTH_ANOTHER_ROUND", 0.0)
    for seed in range(12):
        problem, costs = random_problem(random.Random(seed), 10, options=3, longest=6, links=0.4), []
        # With no halvings, the exact programme closes the gap.
        for halvings in (0, 150):
            monkeypatch.setattr(cyclic, "_MOST_HALVINGS", halvings)
            search(best := Incumbent(problem, Control(), aim))
            costs.append(best.cost)
            assert best.settled
        assert costs[1] == pytest.approx(costs[0], rel=1e-7)
    assert calls["halves"] >= 3
