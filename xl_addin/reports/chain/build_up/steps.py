"""A quote's cost for one good unit, step by step, and the step that made it win or lose."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from solver.configuration.analyses.rivals import Rival, rivals
from solver.configuration.features import LINES
from solver.configuration.features.fixed_costs import FIXED
from solver.configuration.features.ordering import ORDERING
from solver.configuration.features.path import PATH
from solver.configuration.features.payment_terms import TERMS
from solver.configuration.features.rebates import REBATES, rebates_of
from solver.configuration.features.stock import CYCLE, GOODS, PIPELINE, SAFETY
from solver.configuration.terms.lines import CostLine
from xl_addin.reports import theme
from xl_addin.reports.chain import wording
from xl_addin.reports.chain.findings import Findings
from xl_addin.reports.phrases import HALF_CENT

PRICE = "Price"
AWARDED, BARRED = "Awarded", "Costs less, but"


class Words(NamedTuple):
    """What the sheet calls a stage and a quote."""

    stage: str
    bid: str


@dataclass(frozen=True)
class Step:
    """`group` is its part of a bar in the chart. `more` finishes "Lower price, but ..."."""

    title: str
    group: str
    more: str


_LANDED = (
    Step(PRICE, PRICE, "a higher price"),
    Step("Freight", "Freight", "more freight"),
    Step("Duty", "Duty", "more duty"),
    Step("Defects", "Defects", "more defects"),
)
# Under None is the stock downstream that the stage adds value to.
_YEARLY: dict[CostLine | None, Step] = {
    TERMS: Step("Payment terms", "Terms and rebate", "worse payment terms"),
    REBATES: Step("Rebate", "Terms and rebate", "less rebate"),
    ORDERING: Step("Ordering", "Order size", "more ordering cost"),
    CYCLE: Step("Cycle stock", "Order size", "more cycle stock"),
    PIPELINE: Step("Pipeline stock", "Pipeline and safety stock", "more pipeline stock"),
    SAFETY: Step("Safety stock", "Pipeline and safety stock", "more safety stock"),
    None: Step("Stock further on", "Pipeline and safety stock", "dearer stock further on"),
    FIXED: Step("Fixed cost", "Fixed and other", "more fixed cost"),
    PATH: Step("Longest path", "Fixed and other", "a longer path"),
}
_YEARLY |= {
    line: Step(line.title, "Fixed and other", f"{'more' if line.sign > 0 else 'less'} {line.title.lower()}")
    for line in LINES
    if line not in (GOODS, *_YEARLY)
}
_STEPS = (*_LANDED, *_YEARLY.values())
COLORS = dict(
    zip(
        dict.fromkeys(step.group for step in _STEPS),
        (theme.NAVY, theme.AMBER, theme.RED, theme.SLATE, theme.TEAL, theme.PLUM, theme.SKY, theme.SILVER),
        strict=True,
    )
)


@dataclass(frozen=True)
class Bid:
    """`costs` are for one good unit. `extra` is what the plan would cost more in a year with this bid.

    `weights` is what it would add to the user's weights.
    """

    stage: str
    name: str
    lead_time: float
    costs: dict[Step, float]
    extra: float
    breach: str | None
    bought: bool
    weights: float

    @property
    def price(self) -> float:
        return self.costs[_STEPS[0]]

    @property
    def total(self) -> float:
        return sum(self.costs.values())


def contests(findings: Findings) -> list[list[Bid]]:
    """The bids for each stage that has a choice, the award first."""
    rebates, found = rebates_of(findings.problem.terms), []
    for stage in rivals(findings.problem, findings.result.costs):
        won = stage[0].costs
        deals = (
            [(s, d) for s in won.sources for d in rebates.covering(s.vendor, won.group)] if rebates else []
        )
        rebate = sum([source.spend * deal.rate(findings.figures) for source, deal in deals])
        found.append([_bid(findings, each, each.total_cost - stage[0].total_cost, rebate) for each in stage])
    return found


def used_steps(stages: Sequence[Sequence[Bid]]) -> list[Step]:
    bids = [bid for stage in stages for bid in stage]
    return [
        s for s in _STEPS if s.title == PRICE or any(abs(bid.costs[s]) > 1e-9 * bid.price for bid in bids)
    ]


def _bid(findings: Findings, rival: Rival, extra: float, rebate: float) -> Bid:
    """The award has the `rebate` that its own spend earns, and a rival that plus the change in all."""
    stage = rival.costs
    price, freight, duty = (
        sum([source.share * getattr(source, name) for source in stage.sources])
        for name in ("price", "freight", "duty")
    )
    yearly = {
        line: line.sign * stage.amount(line) + rival.charges.get(line, 0.0) if line else rival.downstream
        for line in _YEARLY
    }
    yearly[REBATES] -= rebate
    if findings.proven and -findings.result.gap <= extra < 0:
        # What a proof leaves open is rounding.
        extra = 0.0
    volume = findings.problem.periods_per_year * stage.mean_demand
    defects = stage.cost_added - (price + duty + freight)
    amounts = price, freight, duty, defects, *(cost / volume for cost in yearly.values())
    costs = dict(zip(_STEPS, amounts, strict=True))
    name, bought = wording.award(stage), stage.vendor is not None
    if len(stage.sources) == 1:
        node = findings.nodes[findings.problem.network.index[stage.stage]]
        name += wording.price_break(node, node.quote(stage.option, stage.sources[0].moq).row)
    return Bid(
        stage.stage, name, stage.lead_time, costs, round(extra, 6), rival.breach, bought, rival.weights
    )


def verdict(bid: Bid, award: Bid) -> str:
    if bid is award:
        return AWARDED
    if bid.extra < -HALF_CENT and bid.breach:
        return f"{BARRED} {bid.breach[0].lower()}{bid.breach[1:]}"
    if bid.extra < HALF_CENT <= bid.weights and bid.extra + bid.weights > -HALF_CENT:
        return "Costs no more, but loses on your weights"
    if bid.extra < -HALF_CENT:
        # Only a plan that is not proven can be bettered by one change.
        return "Costs less: search for longer"
    if bid.extra < HALF_CENT:
        return "Costs the same"
    if bid.price > award.price:
        return "Higher price"
    return f"{'Lower' if bid.price < award.price else 'Same'} price, but {_drawbacks(bid, award)}"


def _drawbacks(bid: Bid, award: Bid) -> str:
    """The step that counts most against a bid, and the next unless the first alone tells the story."""
    worse = {step: bid.costs[step] - award.costs[step] for step in _STEPS[1:]}
    first, second, *_ = sorted(worse, key=lambda step: -worse[step])
    if worse[first] > max(award.price - bid.price, 2 * worse[second]) or worse[second] <= 0:
        return first.more
    both_more = first.more.startswith("more ")
    return f"{first.more} and {second.more.removeprefix('more ') if both_more else second.more}"
