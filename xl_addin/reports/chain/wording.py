"""The result in sentences, the same on a sheet, in a terminal and in a dialog."""

from solver.configuration import Option, Problem, Result, StageCosts
from solver.configuration.analyses.normal_bound import doubtful_demands
from solver.configuration.features.one_offs import ONE_OFF, SWITCHING
from solver.configuration.model.event import contract_weights
from solver.configuration.model.node import Node
from solver.core.ranges import percent
from xl_addin.reports.chain.findings import Findings
from xl_addin.reports.phrases import (
    HALF_CENT,
    count,
    listed,
    money,
    money_and_share,
    money_unit,
    quoted_names,
    share,
)

# The table beside it has every part of the cost.
_MOST_REASONS = 3


def quote(option: str, vendor: str | None) -> str:
    return f"{option} ({vendor})" if vendor and vendor not in option else option


def price_break(node: Node, row: Option) -> str:
    """What follows an option's name to tell its price breaks apart. It is empty where there is no need."""
    if not row.moq or len(node.quotes[row.name]) == 1:
        return ""
    return f", from {row.moq:,.12g} {row.unit or ''}".rstrip()


def sources(stage: StageCosts, vendors: bool = True) -> list[str]:
    """Who supplies a stage, each with its share where there are several."""
    names = [quote(source.option, source.vendor if vendors else None) for source in stage.sources]
    if len(names) == 1:
        return names
    return [f"{name} {percent(source.share)}" for source, name in zip(stage.sources, names, strict=True)]


def award(stage: StageCosts) -> str:
    return " + ".join(sources(stage))


def answer(findings: Findings) -> str:
    """The cost and the saving."""
    if found := findings.savings:
        change = money_and_share(abs(found.saving), found.spend)
        verdict = f"saves {change} a year on" if found.saving > 0 else f"pays {change} a year more than"
        verdict = verdict if abs(found.saving) >= HALF_CENT else "saves nothing on"
        total = findings.result.total_cost
        beyond = abs(total - found.spend + found.saving) >= HALF_CENT
        all_in = f"In all it costs {money(total)}" if beyond else f"It costs {money(total)}"
        return f"The {findings.plan_name.lower()} {verdict} today's spend of {money(found.spend)}. {all_in}."
    cost = f"The {findings.plan_name.lower()} costs {money(findings.result.total_cost)} a year"
    baseline, saving = findings.baseline, findings.saving
    if baseline is None or saving is None:
        return f"{cost}."
    if abs(saving) < HALF_CENT:
        placing = _saving_on_stock_everywhere(findings)
        more = f", and {placing} less than with stock at every stage" if placing else ""
        return f"{cost}: the same as {findings.baseline_name}{more}."
    difference = money_and_share(abs(saving), baseline.total_cost)
    if saving > 0:
        # A baseline that was cut short may be dearer than it need be, which flatters the saving.
        saves = "saves" if baseline.status == "optimal" else "saves up to"
        return f"{cost} and {saves} {difference} against {findings.baseline_name}."
    reason = ", which would break your rules" if baseline.costs.breaches else ""
    reason = reason or ", which your weights count against" * bool(findings.problem.terms.weights)
    return f"{cost}, {difference} more than {findings.baseline_name}{reason}."


def _saving_on_stock_everywhere(findings: Findings) -> str | None:
    """Where no option changes, placing the stock well is the whole gain."""
    other = findings.result.comparisons.get("stock_everywhere")
    saving = other.total_cost - findings.result.total_cost if other else 0.0
    return money(saving) if saving >= HALF_CENT else None


def gap(result: Result) -> float:
    """A search cut short may have no bound of its own, but no plan costs less than nothing."""
    return min(max(result.gap, 0.0), result.total_cost)


def proof(result: Result, tender: bool = False, close_enough: bool = False) -> str:
    """Whether a better plan could exist. With weights, it is their sum with the cost that is least."""
    weighted, noun = bool(result.costs.weights), "award" if tender else "plan"
    if result.status == "optimal":
        other = "award" if tender else "choice of options and stock"
        better = "has a lower weighted cost" if weighted else "costs less in all" if tender else "costs less"
        return f"Proven optimal: no other {other} that meets your rules {better}."
    room = f"{money(gap(result))} a year ({share(gap(result), result.total_cost)} of the total)"
    gain = "lower the weighted cost by" if weighted else "save"
    if close_enough:
        return f"No other {noun} could {gain} more than {room}. As Stop within asks, no proof was sought."
    why = {"stopped": "was stopped", "time_limit": "reached its time limit"}.get(
        result.status, "could go no further"
    )
    return f"Not proven optimal: the search {why}. A better {noun} could {gain} at most {room}."


def claim(findings: Findings) -> str:
    """The proof, and how to give a search more time than it has by default."""
    text = proof(findings.result, findings.is_tender, findings.close_enough)
    if findings.result.status != "time_limit" or findings.default_time_limit is None:
        return text
    return (
        f"{text} With no Time limit in Settings, a search stops after {findings.default_time_limit:g} "
        "seconds: set one to search for longer."
    )


def actions(findings: Findings) -> str:
    """How much there is to do."""
    if findings.is_tender or findings.savings:
        return _moves(findings)
    changes, stocks = len(findings.replaced), len(findings.stock_points)
    stages = count(len(findings.result.costs.stages), "stage")
    changed = f"picks a different option from {findings.baseline_name} at {changes:,} of {stages}"
    options = changed if changes else f"keeps every option of {findings.baseline_name}"
    if not findings.has_choice:
        options = "has only one option at each stage"
    stock = f"holds safety stock at {count(stocks, 'stage')}" if stocks else "holds no safety stock"
    splits = sum(len(stage.sources) > 1 for stage in findings.result.costs.stages)
    split = f", splits the volume at {count(splits, 'stage')}" if splits else ""
    return f"It {options}{split}, and {stock}."


def _moves(findings: Findings) -> str:
    costs, word = findings.result.costs, findings.stage_word
    clauses = [f"uses {count(len(costs.vendors), 'vendor')}"] if costs.vendors else []
    if findings.incumbents:
        held = sum(stage.stage in findings.incumbents for stage in costs.stages if stage.mean_demand)
        moved = f"moves {len(findings.moved):,} of {count(held, word)} to another vendor"
        clauses.append(moved if findings.moved else "keeps every incumbent")
    else:
        passed = (
            f"passes over the lowest price on {len(findings.replaced):,} of {count(len(costs.stages), word)}"
        )
        clauses.append(passed if findings.replaced else f"takes the lowest price on every {word}")
    if splits := sum(len(stage.sources) > 1 for stage in costs.stages):
        clauses.append(f"splits {count(splits, word)}")
    if findings.stock_points:
        clauses.append(f"holds safety stock of {count(len(findings.stock_points), word)}")
    return f"It {listed(clauses)}."


def small_print(findings: Findings) -> list[str]:
    """What a director should know of the strategy in force, and of the saving on baseline prices."""
    problem, costs, word = findings.problem, findings.result.costs, findings.stage_word
    lines = [f'It follows the strategy "{problem.strategy}".'] if problem.strategy else []
    if not (found := findings.savings):
        return lines
    sources = [source for stage in costs.stages for source in stage.sources]
    if landed := sum(source.yearly_units * (source.freight + source.duty) for source in sources):
        lines.append(
            f"The saving is on price alone: this {'award' if findings.is_tender else 'plan'} also pays "
            f"{money(landed)} of freight and duty, which the baseline leaves out."
        )
    if yearly := costs.amount(ONE_OFF) + costs.amount(SWITCHING):
        once = yearly * sum(contract_weights(problem))
        net = found.saving - sum(findings.added_carriage[each.stage] for each in found.stages)
        saving = "the saving" + ", net of added freight and duty," * (abs(net - found.saving) >= HALF_CENT)
        back = f"{saving} pays that back in {once / net:.1f} years" if net > 0 else ""
        back = back.replace("in 0.0 years", "within a month") or "no saving pays that back"
        lines.append(f"It costs {money(once)} once, for tooling and switching: {back}.")
    if rises := [-each.saving for each in found.stages if each.saving <= -HALF_CENT]:
        lines.append(f"The price rises on {count(len(rises), word)}, by {money(sum(rises))} a year in all.")
    if found.unpriced:
        has = "has" if len(found.unpriced) == 1 else "have"
        lines.append(
            f"{count(len(found.unpriced), word)} {has} no Baseline price, and no part in the saving: "
            f"{quoted_names(found.unpriced)}."
        )
    return lines


def reason(findings: Findings) -> str:
    """What the plan spends more on, and what it gets back. Empty if there is nothing to weigh."""
    if findings.baseline is None or findings.savings:
        return ""
    before = findings.cost_parts(findings.baseline.costs)
    now = findings.cost_parts(findings.result.costs)
    changes = {
        line: cost - before[line] for line, cost in now.items() if abs(cost - before[line]) > HALF_CENT
    }
    main = sorted(changes, key=lambda line: -abs(changes[line]))[:_MOST_REASONS]

    def clause(verb: str, link: str, credit: bool, dearer: bool) -> str:
        amounts = [
            f"{money(abs(change))} {link} {line.title.lower()}"
            for line, change in changes.items()
            if line in main and (line.sign < 0, change > 0) == (credit, dearer)
        ]
        return f"{verb} {listed(amounts)}" if amounts else ""

    worse = clause("adds", "to", False, True), clause("gives up", "of", True, True)
    better = clause("takes", "off", False, False), clause("earns", "more in", True, False)
    sides = [", and ".join(filter(None, side)) for side in (worse, better) if any(side)]
    chiefly = "chiefly " * (len(main) < len(changes))
    return f"Over a year, that {chiefly}{', but '.join(sides)}." if sides else ""


def total(findings: Findings) -> list[str]:
    """What the total is made of, unless it is nothing, or a tender's prices alone."""
    parts = findings.cost_parts(findings.result.costs).items()
    costs = listed([f"{money(amount)} {line.title.lower()}" for line, amount in parts if amount > 0])
    credits = listed([f"{money(-amount)} {line.title.lower()}" for line, amount in parts if amount < 0])
    has_parts = sum(bool(amount) for _, amount in parts) > findings.is_tender
    return [f"The total is {costs}{f', less {credits}' if credits else ''}."] if has_parts else []


def units(findings: Findings) -> str:
    problem = findings.problem
    timed = not findings.is_tender or any(option.total_lead_time for option in problem.options)
    level = f" Costs are levelled over {problem.contract_years} years." * (problem.contract_years > 1)
    return f"{money_unit(findings.currency)}{f', times are in {findings.periods}' * timed}.{level}"


def doubts(problem: Problem) -> list[str]:
    """Warnings that a reader needs before trusting the stock figures."""
    stages = [demand.stage for demand in doubtful_demands(problem)]
    if not stages:
        return []
    return [
        f"Warning: the SD of demand is well above its mean at {quoted_names(stages)}. Such demand is "
        "lumpy, so the stock shown may miss its service level. Test the plan with Simulate, or enter Demand "
        "bounds."
    ]
