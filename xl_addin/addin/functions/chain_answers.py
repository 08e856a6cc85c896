"""What each worksheet function of the supply chain model answers."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import lru_cache, partial
from operator import attrgetter, methodcaller
from typing import Any

from solver.configuration import Costs, Plan, Problem, Result, price, solve
from solver.configuration.analyses.changes import award_of
from solver.configuration.analyses.negotiation import break_even
from solver.configuration.features import LINES_BY_AGE
from solver.configuration.features.stock import CYCLE
from solver.configuration.terms.lines import CostLine
from solver.core.ranges import figure
from xl_addin.addin.functions.call import MORE_TIME, Answer, Call, Unanswered, check_proven
from xl_addin.addin.functions.proposals import read_choices, read_plans
from xl_addin.errors import UserError
from xl_addin.inputs.schema.declarations import Column, Kind
from xl_addin.reports.chain.wording import gap

_Figure = Callable[[Any], Any]


def _amounts(lines: Iterable[CostLine]) -> dict[str, _Figure]:
    return {line.name: methodcaller("amount", line) for line in lines}


# Formulas point into the tables by position, so later lines come last, and only where a model has them.
_FIRST = [line for line in LINES_BY_AGE if line.since == 1]
_LATER = [line for line in LINES_BY_AGE if line.since > 1]
_COMPONENTS: dict[str, _Figure] = {
    "Total": attrgetter("total_cost"),
    **_amounts(_FIRST),
    "Investment": attrgetter("investment"),
    "Longest path": attrgetter("longest_path"),
}
_WEIGHTED: dict[str, _Figure] = {"Weighted cost": attrgetter("weighted_cost")}
_FACTS = "Stage, Option, Vendor, Lead time, Service time, Safety stock, Base stock, Pipeline stock, Unit cost"
_PLAN_COLUMNS: dict[str, _Figure] = {
    **{title: attrgetter(title.lower().replace(" ", "_")) for title in _FACTS.split(", ")},
    **_amounts(line for line in _FIRST if line.by_stage),
}
_QUANTITY = Column("Quantity", "quantity", Kind.NUMBER, "", required=True, within=(0, 1e15))
_COMPARISONS = {
    "current": "Current",
    "cheapest": "Cheapest",
    "fastest": "Fastest",
    "stock_everywhere": "Stock everywhere",
}


def _optimize(call: Call) -> Answer:
    result, problem = _plan(call), _problem(call)
    later = [line for line in _in_use(problem) if line.by_stage]
    more = _amounts(later)
    if CYCLE in later:
        more["Order quantity"] = lambda row: row.sources[0].order_quantity
    if any(node.sharing.max_sources > 1 for node in problem.network.nodes):
        more["Sources"] = award_of
    return _stage_table(result, _PLAN_COLUMNS, more)


def _in_use(problem: Problem) -> list[CostLine]:
    return [line for line in _LATER if line in problem.terms.lines]


def _total_cost(call: Call) -> Answer:
    components = _COMPONENTS | _amounts(_LATER) | _WEIGHTED
    component = call.one_of(
        "Component", [*components, "Best found", "Lower bound", "Status", "Warnings"], default="Total"
    )
    if component == "Warnings":
        return call.warnings
    result = _plan(call)
    if component in components:
        return float(components[component](_proven(result)))
    if component == "Status":
        return _status(result)
    return result.weighted_cost - gap(result) if component == "Lower bound" else result.total_cost


def _compare(call: Call) -> Answer:
    problem = _problem(call)
    own = list(read_plans(call.table("Choices"), call.models, problem)) if "Choices" in call.given else []
    seconds = call.time_limit / (len(own) + 1)
    best = _solved(problem, seconds, True)
    plans = [("Best", best)]
    plans += [
        (title, best.comparisons[key]) for key, title in _COMPARISONS.items() if key in best.comparisons
    ]
    plans += [(title, _completed(problem, plan, seconds)) for title, plan in own]
    results = [result for _, result in plans]

    def figures(name: str, of: _Figure) -> list[float | str]:
        return [name, *(float(of(result.costs)) for result in results)]

    return [
        ["Plan", *(title for title, _ in plans)],
        *(figures(*item) for item in _COMPONENTS.items()),
        ["Above best", *(result.total_cost - best.total_cost for result in results)],
        ["Status", *map(_status, results)],
        *(figures(*item) for item in _amounts(_in_use(problem)).items()),
        *(figures(*item) for item in _WEIGHTED.items() if problem.terms.weights),
    ]


def _by_stage(column: str, call: Call) -> Answer:
    result = _plan(call)
    if "Stage" not in call.given:
        return _stage_table(result, {name: _PLAN_COLUMNS[name] for name in ("Stage", column)}, {})
    stages = {row.stage: row for row in result.costs.stages}
    stage = call.one_of("Stage", stages)
    _proven(result)
    return float(_PLAN_COLUMNS[column](stages[stage]))


def _break_even(call: Call) -> Answer:
    found = break_even(_problem(call), *_asked_option(call), time_limit=call.time_limit)
    if found.status != "proven":
        guess = (
            "" if found.break_even_price is None else f" So far it looks like {found.break_even_price:,.2f}."
        )
        raise Unanswered(f"Not proven in time.{guess} {MORE_TIME}")
    if found.verdict == "unknown":
        raise Unanswered("No price was found at which it wins within your rules on spend.")
    if found.break_even_price is None:
        wins = found.verdict == "never_loses"
        raise Unanswered("It has no rival, so it wins at any price." if wins else "It loses even when free.")
    return found.break_even_price


def _landed_cost(call: Call) -> Answer:
    network, (stage, option) = _problem(call).network, _asked_option(call)
    breaks = sorted(network.nodes[network.index[stage]].quotes[option], key=lambda quote: quote.row.moq)
    quote = breaks[0]
    if (quantity := call.value(_QUANTITY)) is not None:
        if quantity < quote.row.moq:
            raise Unanswered(f"The least that it sells is {figure(quote.row.moq)}.")
        quote = [each for each in breaks if each.row.moq <= quantity][-1]
    parts = {"Price": quote.price, "Duty": quote.duty, "Freight": quote.freight}
    parts |= {"Defects": quote.landed_cost * quote.row.defect_rate, "Landed cost": quote.landed_cost}
    return float(parts[call.one_of("Component", parts, default="Landed cost")])


def _asked_option(call: Call) -> tuple[str, str]:
    options = _problem(call).options
    stage = call.one_of("stage", dict.fromkeys(option.stage for option in options))
    return stage, call.one_of("option", dict.fromkeys(o.name for o in options if o.stage == stage))


def _problem(call: Call) -> Problem:
    assert call.models.configuration is not None
    return call.models.configuration


def _plan(call: Call) -> Result:
    problem = _problem(call)
    if "Choices" not in call.given:
        return _solved(problem, call.time_limit, False)
    return _completed(problem, read_choices(call.table("Choices"), call.models, problem), call.time_limit)


# Many cells ask about one plan. They share a solve, and so agree with each other even if it was cut short.
@lru_cache(maxsize=64)
def _solved(problem: Problem, seconds: float, compare: bool) -> Result:
    return solve(problem, time_limit=seconds, compare=compare)


def _completed(problem: Problem, choices: Plan, seconds: float) -> Result:
    """The best plan that has the user's choices. With service times given, they are the whole plan."""
    problem = problem.requiring(
        {stage: name for stage, name in choices.options.items() if stage not in choices.shares}
    )
    if not choices.service_times:
        result = _solved(problem.holding(choices.shares) if choices.shares else problem, seconds, False)
        # Given shares are held whatever the stage's own rules, so those are checked here.
        return replace(result, costs=_within_rules(problem, result.plan)) if choices.shares else result
    if missing := sorted({option.stage for option in problem.options} - set(choices.service_times)):
        raise UserError(
            f'The choices have no service time for "{missing[0]}". Give every stage one, or none.'
        )
    costs = _within_rules(problem, choices)
    return Result("optimal", choices, costs, costs.weighted_cost, 0.0)


def _within_rules(problem: Problem, plan: Plan) -> Costs:
    costs = price(problem, plan)
    if costs.breaches:
        raise UserError(f"The choices break a rule: {costs.breaches[0]} Change them, or the rule.")
    return costs


def _proven(result: Result) -> Costs:
    check_proven(result.status, result.total_cost, gap(result))
    return result.costs


def _status(result: Result) -> str:
    return (
        "Not proven" if result.status != "optimal" else "Breaks a rule" if result.costs.breaches else "Proven"
    )


def _stage_table(result: Result, first: dict[str, _Figure], later: dict[str, _Figure]) -> Answer:
    columns = first | {"Status": lambda _: _status(result)} | later
    rows = ([column(stage) for column in columns.values()] for stage in result.costs.stages)
    return [[*columns], *([float(v) if isinstance(v, int | float) else v or "" for v in row] for row in rows)]


ANSWERS: dict[str, Callable[[Call], Answer]] = {
    "CW_OPTIMIZE": _optimize,
    "CW_TOTAL_COST": _total_cost,
    "CW_COMPARE": _compare,
    "CW_SAFETY_STOCK": partial(_by_stage, "Safety stock"),
    "CW_BASE_STOCK": partial(_by_stage, "Base stock"),
    "CW_PIPELINE_COST": partial(_by_stage, "Pipeline cost"),
    "CW_BREAK_EVEN": _break_even,
    "CW_LANDED_COST": _landed_cost,
}
