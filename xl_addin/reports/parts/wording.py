"""The result in sentences, the same on a sheet, in a terminal and in a dialog."""

import math
from collections.abc import Sequence
from itertools import pairwise

from solver.parts import Costs, Move, Result, Sensitivity, Span
from xl_addin.reports.parts.findings import Findings
from xl_addin.reports.phrases import (
    HALF_CENT,
    capped,
    count,
    listed,
    money,
    money_and_share,
    money_unit,
    sentence,
    share,
)

BASELINE = "redesigning at every chance"
NO_DEMAND = "No period has any demand, so nothing needs designing in."
_ENDINGS = {
    "stopped": "was stopped",
    "time_limit": "reached its time limit",
    "unproven": "could go no further",
}
_MOST_STEPS = 2
_LONGEST_ROUTE = 8


def number(value: float) -> str:
    return f"{value + 0.0:,.12g}"


def chance(probability: float) -> str:
    if 1e-9 < probability < 0.001:
        return "under 0.1%"
    return "over 99.9%" if 0.999 < probability < 1 - 1e-9 else f"{probability:.1%}".replace(".0%", "%")


def units(findings: Findings, averaged: bool = True) -> str:
    rate = findings.problem.discount_rate
    kind = " ".join(["expected"] * (averaged and findings.uncertain) + ["present"] * bool(rate))
    values = f", and costs are {kind} values" if kind else ""
    return f"{money_unit(findings.currency)}{values}{f' at {100 * rate:g}% a period' if rate else ''}."


def subtitle(findings: Findings) -> str:
    problem = findings.problem
    kind = f"{'Uncertain' if findings.uncertain else 'Known'} {problem.requirement_type} requirement"
    size = f"{count(len(problem.parts), 'part')}, {count(len(problem.period_names), 'period')}"
    if problem.is_family:
        size = f"{len(problem.products):,} products, {size}"
    return f"{size}. {kind}; {problem.better_is} is better. {units(findings)}"


def values(findings: Findings, period: str, span: Span) -> str:
    """What finishes "if the requirement is"."""
    ends = [span.low, span.high]
    if period in findings.normal and findings.problem.requirement_type != "hard":
        # Costs are equal at a crossing, so rounding it to a small share of the SD loses next to nothing.
        places = 2 - math.floor(math.log10(findings.normal[period][1]))
        ends = [round(end, places) for end in ends]
    low, high = map(number, ends)
    if span.closed == "both":
        return low if span.low == span.high else f"{low} to {high}"
    from_low, to_high = (f"{low} or more", f"under {high}")
    if span.closed == "high":
        from_low, to_high = (f"over {low}", f"{high} or less")
    if math.isinf(span.low):
        return "anything" if math.isinf(span.high) else to_high
    if math.isinf(span.high):
        return from_low
    return f"over {low} and up to {high}" if span.closed == "high" else f"from {low} to under {high}"


def first_action(findings: Findings, part: str) -> str:
    return f"keep {part}" if part == findings.problem.current_part else f"design in {part}"


def when(findings: Findings, period: str) -> str:
    return "now" if period == findings.problem.period_names[0] else f"in {period}"


def change(held: str, part: str) -> str:
    return f"design {part} in afresh" if part == held else f"move to {part}"


def is_sure(moves: list[Move]) -> bool:
    """Whether a period's move is the same whatever the requirement. The other choice may be to wait."""
    return len(moves) == 1 and moves[0].chance > 0.999


def advice(findings: Findings) -> str:
    """What to do now."""
    if costs := findings.result.costs:
        return _path_advice(findings, costs)
    moves = findings.first_moves
    if is_sure(moves):
        return sentence(f"{first_action(findings, moves[0].part)} {when(findings, moves[0].period)}")
    move = max(moves, key=lambda move: move.chance)
    return sentence(
        f"{first_action(findings, move.part)} if the requirement for {move.period} is "
        f"{values(findings, move.period, move.span)} (the chance is {chance(move.chance)})"
    )


def _path_advice(findings: Findings, costs: Costs) -> str:
    if not costs.path:
        return NO_DEMAND
    first, *later = costs.path
    action = first_action(findings, first.part)
    start = f"{action} {when(findings, first.first_period)}"
    if not later:
        return sentence(
            f"{action} throughout" if action.startswith("keep") else f"{start}, and keep it throughout"
        )
    steps = [f"{change(old.part, new.part)} in {new.first_period}" for old, new in pairwise(costs.path)]
    if len(steps) > _MOST_STEPS:
        steps = [steps[0], f"redesign {count(len(steps) - 1, 'more time')}"]
    return sentence(f"{start}, then {listed(steps)}")


def outcome(findings: Findings) -> str:
    """The cost and the saving."""
    family = findings.result.family
    subject = f"This {noun(findings)}" if family or findings.result.costs else "The best policy"
    verb = "is expected to cost" if findings.uncertain else "costs"
    cost = f"{subject} {verb} {money(findings.result.total_cost)}"
    baseline, saving = findings.baseline, findings.saving
    if baseline is None or saving is None:
        return f"{cost}."
    if abs(saving) < HALF_CENT and not family:
        return f"{cost}, the same as {BASELINE}."
    name = "planning each product alone" if family else BASELINE
    return f"{cost}, which is {against(findings.result, baseline, name)}."


def against(result: Result, other: Result, name: str) -> str:
    saving = other.total_cost - result.total_cost
    if abs(saving) < HALF_CENT:
        return f"the same as {name}"
    return f"{money_and_share(abs(saving), other.total_cost)} {'less' if saving > 0 else 'more'} than {name}"


def route(steps: Sequence[tuple[str, str]]) -> str:
    """Each period of introduction with its part."""
    return " → ".join(capped([f"{part} ({period})" for period, part in steps], _LONGEST_ROUTE))


def part_alone(findings: Findings) -> list[str]:
    """What it would have cost to choose the part first, and to fit the chain to it afterwards."""
    result, alone = findings.result, findings.result.comparisons.get("part_alone")
    if alone is None:
        # The other comparison comes second, so with that one there, time did not run out.
        stuck = findings.problem.chain and findings.baseline
        return ["Choosing the part on its own gives a path for which the chain has no plan."] if stuck else []
    extra = alone.total_cost - result.total_cost
    if abs(extra) < HALF_CENT:
        return ["Choosing the part on its own, and the chain afterwards, would have cost the same."]
    gives = f"gives {route(list(alone.costs.introductions.items()))}, which " if alone.costs else ""
    amount = f"{money_and_share(abs(extra), result.total_cost)} {'more' if extra > 0 else 'less'}"
    return [f"Choosing the part on its own {gives}costs {amount} once the chain is counted."]


def proof(findings: Findings) -> str:
    result = findings.result
    if result.status != "optimal":
        why = _ENDINGS[result.status]
        return (
            f"Not proven optimal: the search {why}. A better plan could save at most {money(result.gap)} "
            f"({share(result.gap, result.total_cost)} of the total)."
        )
    chain = ", with any sourcing," if findings.problem.chain else ""
    if not (result.costs or result.family):
        return f"Proven optimal: no other way of reacting to the requirements{chain} costs less on average."
    if findings.uncertain:
        return f"Proven optimal: no other {noun(findings)} fixed in advance{chain} costs less on average."
    rival = "plan for the family" if result.family else "upgrade path"
    return f"Proven optimal: no other {rival}{chain} costs less."


def noun(findings: Findings) -> str:
    return "plan" if findings.result.family else "path"


def reacting(findings: Findings) -> list[str]:
    saving = findings.reacting_saving
    if findings.uncertain and findings.problem.last_periods and findings.result.costs:
        return ["Reacting to each requirement is not planned, since a last buy has to be fixed in advance."]
    if saving is None and findings.uncertain and findings.result.costs:
        return ["What reacting would save is not known: time ran out, or the chain cannot take every part."]
    if saving is None:
        return []
    if saving < HALF_CENT:
        return ["Waiting to learn each requirement before choosing the part would save nothing."]
    return [
        "A team that can wait to learn each requirement before choosing the part would save "
        f"{money_and_share(saving, findings.result.total_cost)} more, on average."
    ]


def misses(findings: Findings) -> list[str]:
    """A warning if a hard requirement may turn out beyond every part."""
    policy = findings.result.policy
    if policy is None or findings.problem.requirement_type != "hard":
        return []
    worst = max(policy.periods, key=lambda period: period.miss_chance)
    if worst.miss_chance < 1e-6:
        return []
    cost = findings.problem.miss_cost
    charged = f"at a miss cost of {money(cost)}" if cost else "and no miss cost is counted"
    return [
        f"The requirement may turn out beyond every part: the chance is highest in {worst.period}, at "
        f"{chance(worst.miss_chance)}. The best performer is then used, {charged}."
    ]


def cautions(findings: Findings) -> list[str]:
    """Of the price rises that go unpaid, the steepest stands for the rest."""
    others = len(findings.warnings) - 1
    more = f" The same holds for {count(others, 'other part')}." if others > 0 else ""
    return [*misses(findings), *(f"{warning}{more}" for warning in findings.warnings[:1])]


def meanings(findings: Findings) -> str:
    """What the kinds of cost are."""
    hard = findings.problem.requirement_type == "hard"
    meaning = "the cost of misses" if hard else "the penalty on the gap between part and requirement"
    chain = (
        " Chain is all that the supply chain costs but the part's price." if findings.problem.chain else ""
    )
    return f"Production covers new and recycled units. Conformance is {meaning}.{chain}"


def stability(findings: Findings, sensitivity: Sensitivity) -> list[str]:
    """How far the development cost may move before the path does."""
    said = []
    if bounds := sensitivity.development_cost_range:
        within = _within(*(None if end in (0, math.inf) else money(end) for end in bounds))
        which = "the development cost on Part settings" if sensitivity.development_factor_range else None
        said.append(
            f"This {noun(findings)} stays best {'while' if within else 'whatever'} "
            f"{which or 'the development cost'} is{within and ' ' + within}. "
            f"It is now {money(findings.problem.development_cost)}."
        )
    if factors := sensitivity.development_factor_range:
        within = _within(*(None if end in (0, math.inf) else f"{end:.1%}" for end in factors))
        condition = f"while they are {within} of today's" if within else "however far they do"
        said.append(f"If all development costs move together, this {noun(findings)} stays best {condition}.")
    return said


def _within(low: str | None, high: str | None) -> str:
    if low and high:
        return f"between {low} and {high}"
    return f"at least {low}" if low else f"at most {high}" if high else ""
