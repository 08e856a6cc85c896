"""A result set against the plan it would replace: what changed, and what that saves."""

from dataclasses import dataclass, field
from functools import cached_property

from solver.configuration import Baseline, Costs, Problem, Result, Stage, StageCosts, baseline
from solver.configuration.analyses.changes import moves
from solver.configuration.comparisons import chosen_options
from solver.configuration.evaluation.pricing import price_ways
from solver.configuration.evaluation.swaps import PricedPlan
from solver.configuration.methods.incumbent import close_enough
from solver.configuration.model.node import Node
from solver.configuration.terms.lines import CostLine
from solver.configuration.terms.measures import Figures
from xl_addin.reports.chain.features import Features
from xl_addin.reports.omissions import Omissions
from xl_addin.reports.page import amount_format

PLAN_NAMES = {
    "current": "Current plan",
    "cheapest": "Cheapest quotes",
    "fastest": "Fastest quotes",
    "stock_everywhere": "Stock at every stage",
}
# Beside a baseline, "current" would be taken for today's prices.
_AWARD_NAMES = {"current": "Incumbents' bids", "cheapest": "Lowest prices", "fastest": "Fastest bids"}


def holds_stock(stage: StageCosts) -> bool:
    """An uncertain lead time leaves a trace of stock even far ahead of need; that is not a stock point."""
    return stage.safety_stock > 0 if stage.net_replenishment_time > 0 else stage.safety_stock >= 0.05


def lead_time_sd(stage: StageCosts) -> float:
    """That of the slowest source, whose lead time is the stage's."""
    return max(stage.sources, key=lambda source: source.lead_time).lead_time_sd


@dataclass(frozen=True)
class Findings:
    """`periods` is the word for the user's periods, such as "days".

    `conversions` are the rules by which times were converted, and `default_time_limit` is the limit that
    stood in where the user set none. `format` is the workbook's, and `unbid` has its items with no bid.
    """

    problem: Problem
    result: Result
    periods: str = "periods"
    currency: str | None = None
    omissions: Omissions = field(default_factory=Omissions)
    conversions: tuple[str, ...] = ()
    default_time_limit: float | None = None
    format: int = 2
    unbid: tuple[Stage, ...] = ()

    @property
    def is_tender(self) -> bool:
        """A flat list of items with bids. Older formats keep the sheets that they had."""
        return self.format > 2 and not self.problem.links and self.uses.vendors

    @property
    def stage_word(self) -> str:
        return "item" if self.is_tender else "stage"

    @property
    def option_word(self) -> str:
        return "bid" if self.is_tender else "option"

    @cached_property
    def descriptions(self) -> dict[str, str]:
        return {stage.name: stage.description for stage in self.problem.stages if stage.description}

    def described(self, stage: str) -> str:
        """For a table that has no room for a column of descriptions."""
        return f"{stage}  {self.descriptions[stage]}" if stage in self.descriptions else stage

    @cached_property
    def incumbents(self) -> dict[str, list[str]]:
        """Today's vendors of each stage that has any, whether or not they have bid."""
        found = {stage.name: {stage.incumbent: None} for stage in self.problem.stages if stage.incumbent}
        for row in self.problem.options:
            if row.of_incumbent:
                found.setdefault(row.stage, {})[row.vendor or row.name] = None
        return {stage: list(names) for stage, names in found.items()}

    @cached_property
    def moved(self) -> list[str]:
        """The stages that have an incumbent, and give some of their volume to anyone else."""
        return [
            stage.stage
            for stage in self.result.costs.stages
            if stage.mean_demand and stage.stage in self.incumbents
            if any((s.vendor or s.option) not in self.incumbents[stage.stage] for s in stage.sources)
        ]

    @cached_property
    def added_carriage(self) -> dict[str, float]:
        """Each stage's freight and duty in a year, beyond those of its incumbent's bid if there is one."""

        def paid(stage: StageCosts) -> float:
            return sum([source.yearly_units * (source.freight + source.duty) for source in stage.sources])

        theirs = (s for s in self.before.stages if (s.vendor or s.option) in self.incumbents.get(s.stage, ()))
        before = {stage.stage: paid(stage) for stage in theirs}
        return {s.stage: max(0.0, paid(s) - before.get(s.stage, 0.0)) for s in self.result.costs.stages}

    @cached_property
    def savings(self) -> Baseline | None:
        """Against the baseline prices, if there are any. This is the saving that leads."""
        return baseline(self.problem, self.result.costs)

    @cached_property
    def plan_names(self) -> dict[str, str]:
        return PLAN_NAMES | _AWARD_NAMES if self.is_tender or self.savings else PLAN_NAMES

    @cached_property
    def uses(self) -> Features:
        return Features(self.problem)

    @property
    def nodes(self) -> list[Node]:
        """The stages as the solver sees them, in the order of any plan's `costs.stages`."""
        return self.problem.network.nodes

    @property
    def proven(self) -> bool:
        return self.result.status == "optimal"

    @property
    def close_enough(self) -> bool:
        """Whether it is unproven only because Stop within ended the search."""
        return close_enough(self.problem, self.result)

    @property
    def plan_name(self) -> str:
        noun = "award" if self.is_tender else "plan"
        return f"Optimal {noun}" if self.proven else f"Best {noun} found"

    @cached_property
    def has_current(self) -> bool:
        return any(option.use == "current" or option.current_share for option in self.problem.options)

    @property
    def has_choice(self) -> bool:
        return any(len(node.quotes) > 1 for node in self.nodes)

    @property
    def has_breaks(self) -> bool:
        return any(len(breaks) > 1 for node in self.nodes for breaks in node.quotes.values())

    @cached_property
    def baseline_key(self) -> str:
        """The plan that changes count from: the current one, else the cheapest quotes."""
        priced = [key for key in ("current", "cheapest") if key in self.result.comparisons]
        return priced[0] if priced else "current" if self.has_current else "cheapest"

    @property
    def baseline_name(self) -> str:
        """For use in a sentence."""
        return f"the {self.plan_names[self.baseline_key].lower()}"

    @property
    def baseline(self) -> Result | None:
        return self.result.comparisons.get(self.baseline_key)

    @property
    def saving(self) -> float | None:
        return round(self.baseline.total_cost - self.result.total_cost, 6) if self.baseline else None

    @cached_property
    def comparisons(self) -> dict[str, Result]:
        """The comparison plans by title, the baseline first."""
        keys = sorted(PLAN_NAMES, key=lambda key: key != self.baseline_key)
        if self.is_tender:
            # A tender has no choice of where to hold stock, and may have no lead times.
            timed = any(option.total_lead_time for option in self.problem.options)
            keys = [key for key in keys if key != "stock_everywhere" and (timed or key != "fastest")]
        return {self.plan_names[k]: self.result.comparisons[k] for k in keys if k in self.result.comparisons}

    @property
    def plans(self) -> dict[str, Result]:
        """The result and then the comparison plans, by title."""
        return {self.plan_name: self.result, **self.comparisons}

    @cached_property
    def before(self) -> Costs:
        """What the baseline buys. That is known even when its stock was not placed."""
        if self.baseline:
            return self.baseline.costs
        ways = chosen_options(self.problem)[self.baseline_key]
        return price_ways(self.problem, ways, [(0, 0)] * len(ways))

    @cached_property
    def replaced(self) -> dict[str, StageCosts]:
        """What is given up, at each stage whose options or their shares change."""
        return {move.stage: move.before for move in moves(self.before, self.result.costs)}

    @cached_property
    def stock_points(self) -> list[StageCosts]:
        return [stage for stage in self.result.costs.stages if holds_stock(stage)]

    @cached_property
    def money_format(self) -> str:
        return amount_format([self.result.total_cost])

    @cached_property
    def figures(self) -> Figures:
        return PricedPlan.with_costs(self.problem, self.result.costs).figures

    def cost_parts(self, costs: Costs) -> dict[CostLine, float]:
        """What a plan's total is made of, without the lines that this model lacks. Credits are negative."""
        return {line: 0.0 + line.sign * costs.amount(line) for line in self.problem.terms.lines}
