import random
import re
from dataclasses import replace

import pytest

from solver.configuration import Demand, Link, Option, Problem, Stage, solve
from solver.configuration.methods import cyclic
from solver.errors import Flaw, InfeasibleError
from tests.solver.configuration.chains import digital_capture, random_problem, with_random_limits
from tests.solver.configuration.enumeration import all_plans, enumerate_best, within_limits

LIMITS = [
    "max_vendors",
    "max_unit_cost",
    "max_longest_path",
    "max_investment",
    "cost_per_period_of_longest_path",
]
PLACES = {
    None: ["max_vendors", "max_longest_path", "max_investment"],
    "demands": ["max_unit_cost"],
    "vendors": ["min_spend", "max_spend", "max_share_of_spend"],
    "origins": ["max_share_of_spend"],
}


def limited(seed, limits=None):
    rng = random.Random(seed)
    problem = random_problem(rng, 4, tree=seed % 2, options=3, longest=2)
    return with_random_limits(rng, problem, limits or rng.sample(LIMITS, rng.randint(2, 5)))


def changed(problem, flaw, value):
    if flaw.index is None:
        return replace(problem, **{flaw.field: value})
    rows = list(getattr(problem, flaw.collection))
    rows[flaw.index] = replace(rows[flaw.index], **{flaw.field: value})
    return replace(problem, **{flaw.collection: rows})


def check_advice(problem, flaws):
    """Each nearest value works. Those enough on their own are all named, and a step tighter is not enough."""
    plans, values = list(all_plans(problem)), []

    def fits(problem):
        return any(within_limits(problem, plan) for plan in plans)

    for flaw in flaws:
        number, percent = re.search(r"works is ([\d,.e-]*\d)(%?)", flaw.fix).groups()
        values.append(float(number.replace(",", "")) / (100 if percent else 1))
    named = {(flaw.collection, flaw.index, flaw.field) for flaw in flaws if "along with" not in flaw.fix}
    assert named == {place for place, lifted in each_lifted(problem) if fits(lifted)}
    if not named:
        for flaw, value in zip(flaws, values, strict=True):
            problem = changed(problem, flaw, value)
        assert fits(problem)
        return
    for flaw, value in zip(flaws, values, strict=True):
        assert fits(changed(problem, flaw, value))
        step = {"max_vendors": 1, "max_share_of_spend": 1e-4}.get(flaw.field, max(0.01, 1e-6 * value))
        step = min(step, 0.01 * value) if 0 < value < 1 else step
        tighter = value + step if flaw.field == "min_spend" else value - step
        assert not fits(changed(problem, flaw, tighter))


def each_lifted(problem):
    """The place of each limit that is set, and the problem without it."""
    for table, fields in PLACES.items():
        for index, row in enumerate(getattr(problem, table)) if table else [(None, problem)]:
            for field in fields:
                if getattr(row, field) != (blank := 0 if field == "min_spend" else None):
                    yield (table, index, field), changed(problem, Flaw("", "", table, index, field), blank)


def check(problem):
    if best := enumerate_best(problem):
        result = solve(problem)
        assert (result.status, result.costs.breaches) == ("optimal", ())
        assert result.total_cost == pytest.approx(best.total_cost, rel=1e-7)
    else:
        with pytest.raises(InfeasibleError) as error:
            solve(problem)
        check_advice(problem, error.value.flaws)


@pytest.mark.parametrize("limit", LIMITS)
@pytest.mark.parametrize("seed", range(24))
def test_each_limit_equals_enumeration(limit, seed):
    check(limited(seed, [limit]))


@pytest.mark.parametrize("seed", range(100, 250))
def test_mixes_equal_enumeration(seed, monkeypatch):
    if seed % 3:
        # Small chains then take the steps that large ones do: pricing the limits, and widening by regret.
        monkeypatch.setattr(cyclic, "_SMALL", 2)
    check(limited(seed))


@pytest.mark.parametrize("seed", range(300, 340))
def test_comparisons_and_the_cost_of_each_limit_equal_enumeration(seed):
    problem = limited(seed, ["max_vendors", "max_longest_path"])
    if not (best := enumerate_best(problem)):
        problem = replace(problem, max_vendors=4, max_longest_path=20)
        best = enumerate_best(problem)
    result = solve(problem, compare=True)
    assert {c.limit: (c.cost, c.proven) for c in result.limit_costs if c.limit != "required"} == {
        limit: (
            pytest.approx(
                best.total_cost - enumerate_best(replace(problem, **{limit: None})).total_cost, abs=1e-3
            ),
            True,
        )
        for limit in ("max_vendors", "max_longest_path")
    }
    for name in result.comparisons.keys() - {"stock_everywhere"}:
        other = result.comparisons[name]
        options = {stage: option for stage, option in other.plan.options.items() if " for " not in stage}
        least = min(plan.total_cost for plan in all_plans(problem.requiring(options)))
        assert other.total_cost == pytest.approx(least, rel=1e-7)


def test_comparison_plans_choose_by_their_rule():
    quotes = [("Dear", 1, 9, None), ("Fast", 1, 8, None), ("Slow", 9, 2, None), ("Cheap", 5, 2, None)]
    quotes += [("Barred", 0, 1, "excluded"), ("Today", 4, 5, "current")]
    options = [Option("Shop", name, time, cost, use=use) for name, time, cost, use in quotes]
    problem = Problem(options=options, demands=[Demand("Shop", 3, 1)], holding_rate=0.2, periods_per_year=12)
    assert {
        name: other.plan.options["Shop"] for name, other in solve(problem, compare=True).comparisons.items()
    } == {
        "cheapest": "Cheap",
        "fastest": "Fast",
        "current": "Today",
        "stock_everywhere": "Today",
    }


def test_a_path_shorter_than_the_fastest_names_the_limit_and_the_nearest_value():
    with pytest.raises(InfeasibleError) as error:
        solve(digital_capture(max_longest_path=45))
    assert [(flaw.field, flaw.fix) for flaw in error.value.flaws] == [
        ("max_longest_path", "The nearest value that works is 60.")
    ]


def test_the_nearest_unit_cost_of_a_very_cheap_part_is_not_rounded_to_a_cent():
    demands = [Demand("Resistor", 3, 1, max_unit_cost=0.004)]
    options = [Option("Resistor", "Reel", 5, 0.004321)]
    with pytest.raises(InfeasibleError, match=r"within 0\.004\. The nearest value that works is 0\.00433\."):
        solve(Problem(options=options, demands=demands, holding_rate=0.2, periods_per_year=12))


@pytest.mark.parametrize("limit", ["max_longest_path", "max_unit_cost", "max_investment"])
@pytest.mark.parametrize("short_by", [0, 1e-10, 3e-9, 1e-8, 1e-7, 1e-6])
def test_a_limit_within_rounding_of_the_best_plan_is_still_kept(limit, short_by):
    quotes = [("Fast", 1, 103), ("Middle", 30, 100.5), ("Slow", 400, 100)]
    problem = Problem(
        options=[*(Option("Part", *quote) for quote in quotes), Option("Shop", "Only", 500, 1)],
        links=[Link("Part", "Shop")],
        demands=[Demand("Shop", 3, 1)],
        holding_rate=0.02,
        periods_per_year=365,
    )
    best = enumerate_best(problem)
    if limit == "max_unit_cost":
        check(
            replace(
                problem,
                demands=[Demand("Shop", 3, 1, max_unit_cost=best.unit_costs["Shop"] * (1 - short_by))],
            )
        )
    else:
        check(replace(problem, **{limit: getattr(best, limit.removeprefix("max_")) * (1 - short_by)}))


@pytest.mark.parametrize("limit", [0.015, 0.03])
def test_an_option_far_beyond_the_limit_on_investment_does_not_upset_the_programme(limit):
    quotes = [("Slow", 9, 0.001, "A"), ("Fast", 1, 0.002, "B"), ("Placeholder", 0.5, 1e13, "C")]
    check(
        Problem(
            options=[*(Option("Part", *quote) for quote in quotes), Option("Shop", "Only", 1, 0.001, "C")],
            links=[Link("Part", "Shop")],
            demands=[Demand("Shop", 3, 1)],
            holding_rate=0.2,
            periods_per_year=365,
            stages=[Stage("Shop", holding_rate=0.1)],
            max_investment=limit,
        )
    )


@pytest.mark.parametrize("seed", [526, 2224])
def test_a_plan_exactly_at_max_investment_is_found_among_others_a_hair_above_it(seed):
    rng = random.Random(seed)
    problem = random_problem(rng, 4, options=3, longest=3, plain=True, links=0.4)
    stages = sorted({option.stage for option in problem.options})
    tiny, factor = rng.sample(stages, 1), 10 ** rng.uniform(-8.5, -7)
    problem = replace(
        problem,
        options=[replace(o, cost=o.cost * factor) if o.stage in tiny else o for o in problem.options],
        stages=[Stage(stage, holding_rate=rng.choice([0, 0.1, 0.9])) for stage in stages],
    )
    most = enumerate_best(problem).investment
    reached = [plan.investment for plan in all_plans(problem) if plan.investment <= most]
    check(replace(problem, max_investment=rng.choice(reached)))


def test_a_unit_cost_far_out_of_reach_of_a_tiny_choice_is_explained():
    options = [Option("Label", "A", 2, 1e-12), Option("Label", "B", 1, 2e-12), Option("Ship", "A", 1, 1e9)]
    links, demands = [Link("Label", "Ship")], [Demand("Ship", 1, 1, max_unit_cost=1e8)]
    with pytest.raises(InfeasibleError, match="works is 1,000,000,000"):
        solve(Problem(options=options, links=links, demands=demands, holding_rate=0.2, periods_per_year=12))


def test_the_costs_of_the_limits_come_in_a_fixed_order():
    problem = digital_capture(max_investment=1e9, max_longest_path=500, max_vendors=9)
    problem = replace(problem, demands=[replace(demand, max_unit_cost=1e6) for demand in problem.demands])
    assert [cost.limit for cost in solve(problem, compare=True).limit_costs] == LIMITS[:4]
