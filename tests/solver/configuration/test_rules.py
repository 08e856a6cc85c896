"""What every kind of rule must do, whatever its measure. A kind that is added is tested here unasked."""

import pickle
import random
from dataclasses import replace
from functools import cache

import pytest

from solver.configuration import Option, solve
from solver.configuration import problem as problems
from solver.configuration.analyses.rivals import rival
from solver.configuration.evaluation.pricing import price_ways
from solver.configuration.evaluation.swaps import PricedPlan
from solver.configuration.features import KINDS
from solver.configuration.methods.shortlist import Shortlist
from solver.configuration.terms.edits import Edit
from solver.configuration.terms.measures import Count, Measure, Ratio, Total
from solver.configuration.terms.rules import Field, RuleKind
from solver.configuration.terms.scope import SPEND, Amount, Scope
from solver.core.control import Control
from solver.core.ranges import declared
from solver.errors import InfeasibleError
from tests.solver.configuration.enumeration import all_plans
from tests.solver.configuration.tenders import random_tender
from tests.solver.configuration.test_awards import as_plan

SEEDS = range(24)
TIME = Amount("Unit periods", lambda quote: quote.lead_time)


def trial_kind(key, measure, at_least=False):
    """A use of a measure that no sheet offers. It borrows the vendors' column Max spend."""
    field = Field("max_spend", "vendors")
    return RuleKind(key=key, title=key, field=field, measure=measure, at_least=at_least, subject=key)


def share(vendor):
    return Ratio(Total(SPEND, Scope(vendor=vendor.name)), Total(SPEND))


def stages(vendor):
    return Count("stage", (f"S{n}" for n in range(4)), Scope(vendor=vendor.name))


TRIAL_KINDS = [
    trial_kind("time from East", lambda vendor: Total(TIME, Scope(origin="East"))),
    trial_kind("least share", share, at_least=True),
    trial_kind("most stages", stages),
    trial_kind("least stages", stages, at_least=True),
]
MEASURED = [kind for kind in KINDS if kind.measure]


@cache
def enumerated(seed):
    """A tender and all its plans, the best first. Any newer field of an option is filled at random."""
    rng = random.Random(seed)
    problem = random_tender(rng, most_awards=32)
    newer = list(declared(Option))[list(declared(Option)).index("yearly_price_change") + 1 :]
    problem = problem.edited(Edit("options", dict.fromkeys(newer, lambda row: rng.random())))
    plans = [PricedPlan.of(problem, as_plan(tried)) for tried in all_plans(problem)]
    return problem, sorted(plans, key=lambda plan: plan.total_cost)


def under(problem, plan):
    """Rules change no cost, so the plan need not be priced again."""
    return PricedPlan(problem, plan.ways, plan.times, plan.costs)


def ruled(kind, seed):
    """The tender with one rule of the kind, set at a figure that shuts out its best plan if any does."""
    rng, (problem, plans) = random.Random(seed), enumerated(seed)
    rows = getattr(problem, kind.field.table) if kind.field.table else [None]
    if not rows:
        return None, plans
    which = [rng.randrange(len(rows))]
    problem = problem.edited(Edit(kind.field.table, {kind.field.name: 1}, which))
    (rule,) = problem.terms.rules
    best, *others = (rule.bound._replace(value=rule.measure.value(under(problem, p).figures)) for p in plans)
    tighter = [bound for bound in others if bound.passed_by(best.value)]
    return problem.edited(rule.set_to(rng.choice(tighter or [best]).value)), plans


def check_pruning(problem, plans):
    """Returns whether the rule costs anything, and the optimum."""
    allowed = [plan for plan in plans if not problem.terms.breaches(under(problem, plan).figures)]
    least = min(plan.total_cost for plan in allowed)
    shortlist = Shortlist(problem)
    shortlist.narrow(least, Control())
    left = [{frozenset(way.shares) for way in ways} for ways in shortlist.ways]
    kept = [
        p for p in allowed if all(frozenset(w.shares) in some for w, some in zip(p.ways, left, strict=True))
    ]
    assert min((plan.total_cost for plan in kept), default=None) == pytest.approx(least, rel=1e-9)
    return least > plans[0].total_cost + 1e-6, least


def check_swaps(problem, plans, seed):
    """Returns the number of swaps that break the rule."""
    plan, broken = under(problem, random.Random(seed).choice(plans)), 0
    for i, node in enumerate(plan.nodes):
        for way in node.ways:
            whole = price_ways(problem, [*plan.ways[:i], way, *plan.ways[i + 1 :]], plan.times)
            swap = plan.swap(i, way, whole.stages[i].safety_stock)
            breaches = problem.terms.breaches(PricedPlan.with_costs(problem, whole).figures)
            assert swap.total_cost == pytest.approx(whole.total_cost, rel=1e-9)
            assert problem.terms.breaches(swap.figures) == breaches
            assert set(breaches) <= set(whole.breaches)
            assert not breaches or rival(plan, i, way).breach
            broken += bool(breaches)
    return broken


@pytest.mark.parametrize("kind", MEASURED + TRIAL_KINDS, ids=lambda kind: kind.key)
def test_pruning_keeps_the_enumerated_optimum_and_a_swap_reports_each_breach(kind, monkeypatch):
    monkeypatch.setattr(problems, "KINDS", [kind])
    binding = broken = 0
    for seed in SEEDS:
        problem, plans = ruled(kind, seed)
        if problem:
            binds, least = check_pruning(problem, plans)
            binding, broken = binding + binds, broken + check_swaps(problem, plans, seed)
            result = solve(problem)
            assert result.status == "optimal"
            assert result.total_cost == pytest.approx(least, rel=1e-6)
    assert binding >= 3 and broken >= 3


def lying(kind, **claims):
    def measure(row):
        honest = kind.measure(row)
        vars(honest).update(claims)
        return honest

    return replace(kind, measure=measure)


@pytest.mark.parametrize(
    "kind", [k for k in MEASURED if k.key != "max_investment"], ids=lambda kind: kind.key
)
def test_a_measure_that_lets_any_way_stand_in_is_found_out(kind, monkeypatch):
    """The stock decides the investment, so that measure has no say in this."""
    kind = lying(kind, by_totals=False, stands_in=lambda way, rival: True)
    monkeypatch.setattr(problems, "KINDS", [kind])
    with pytest.raises(AssertionError):
        for seed in SEEDS:
            if (found := ruled(kind, seed))[0]:
                check_pruning(*found)


def test_a_measure_that_says_nothing_of_standing_in_keeps_every_way(monkeypatch):
    class Silent(Measure):
        value, keep, aim = (lambda self, figures: 0.0), None, None

    monkeypatch.setattr(problems, "KINDS", [trial_kind("silent", lambda vendor: Silent())])
    free = next(problem for seed in SEEDS if _dropped(problem := enumerated(seed)[0]) and problem.vendors)
    assert not _dropped(free.edited(Edit("vendors", {"max_spend": 1})))


def test_a_problem_that_has_been_solved_can_be_sent_to_another_process():
    problem, _ = ruled(MEASURED[0], 0)
    costs = solve(problem).costs
    assert pickle.loads(pickle.dumps(costs)) == costs == solve(pickle.loads(pickle.dumps(problem))).costs


def test_edits_are_made_in_turn_and_share_the_ways_only_if_no_cost_moves():
    problem, _ = enumerated(0)
    double = Edit("options", {"cost": lambda row: 2 * row.cost}, [0])
    dearer = problem.edited(double, double)
    assert dearer.options == (
        replace(problem.options[0], cost=4 * problem.options[0].cost),
        *problem.options[1:],
    )
    assert problem.edited(double, Edit(None, {"options": problem.options})) == problem
    assert dearer.network is not problem.network
    assert problem.edited(Edit(None, {"max_vendors": 1})).network is problem.network


def _dropped(problem):
    shortlist = Shortlist(problem)
    shortlist.narrow(float("inf"), Control())
    return sum(len(node.ways) for node in problem.network.nodes) - sum(map(len, shortlist.ways))


@pytest.mark.parametrize("kind", TRIAL_KINDS, ids=lambda kind: kind.key)
def test_the_nearest_value_of_any_measure_is_the_enumerated_one(kind, monkeypatch):
    monkeypatch.setattr(problems, "KINDS", [kind])
    explained = 0
    for seed in SEEDS[:8]:
        problem, plans = ruled(kind, seed)
        for rule in problem.terms.rules if problem else ():
            figures = [under(problem, plan).figures for plan in plans]
            nearest = (max if kind.at_least else min)(map(rule.measure.value, figures))
            beyond = problem.edited(rule.set_to(1.5 * nearest + 0.1 if kind.at_least else 0.5 * nearest))
            if all(beyond.terms.breaches(under(beyond, plan).figures) for plan in plans):
                with pytest.raises(InfeasibleError) as error:
                    solve(beyond)
                (flaw,) = error.value.flaws
                said = flaw.fix.removeprefix("The nearest value that works is ").rstrip(".").replace(",", "")
                value = float(said.rstrip("%")) / (100 if "%" in said else 1)
                assert value == pytest.approx(nearest, rel=1e-2)
                explained += 1
    assert explained >= 2
