"""The chain as it is with one part, and which shortcuts its inputs allow."""

from dataclasses import replace

from solver.configuration import AwardRule, Option, Problem
from solver.configuration.terms.edits import Edit, scaled_demand

PART_OPTION = "The part"


def rules_only_about(chain: Problem, stage: str) -> list[AwardRule]:
    own = chain.terms.own
    return [row for _, row in own.rows if all(chain.options[n].stage == stage for n in own.bids.touched(row))]


class Variants:
    """Makes `chain` with the options of `stage` replaced by one, and its demand scaled.

    A plan's cost is `proportional` to demand unless some cost or limit is a fixed amount. It is a straight
    line in the part's price, so that the optimum is `concave`, unless the price moves an order quantity or
    meets a limit. The optimum is `rising` in price and lead time unless the price moves an order quantity.
    """

    def __init__(self, chain: Problem, stage: str) -> None:
        self.chain, self.stage = chain, stage
        network = chain.network
        node = network.nodes[network.index[stage]]
        self.unit = node.unit
        self.yearly_units = chain.periods_per_year * node.curve.mean
        self._others = [option for option in chain.options if option.stage != stage]
        # The part has no vendor, so a rule that is only about the options it replaces selects nothing.
        idle = rules_only_about(chain, stage)
        self._rules = tuple(replace(row, strategy=None) for _, row in chain.terms.own.rows if row not in idle)
        batched = {o.stage for o in self._others if o.moq or o.order_multiple or o.order_cost}
        self.rising = not any(
            network.index[name] in network.contents(network.index[stage]) for name in batched
        )
        self.concave = self.rising and not any(coupling.by_value for coupling in chain.terms.couplings)
        self.proportional = chain.is_scale_free(but_for=stage)

    def with_part(self, lead_time: float, unit_cost: float, yearly_units: float) -> Problem:
        chain, scale = self.chain, yearly_units / self.yearly_units
        options = Option(self.stage, PART_OPTION, lead_time, unit_cost, unit=self.unit), *self._others
        held = tuple((name, shares) for name, shares in chain.fixed_shares if name != self.stage)
        fields = {"options": options, "fixed_shares": held, "other_rounds": ()}
        replaced = Edit(None, fields | {"rules": self._rules, "strategy": None})
        # What a change of part costs is its Development cost.
        own = [n for n, row in enumerate(chain.stages) if row.name == self.stage]
        return chain.edited(
            replaced, Edit("stages", {"switching_cost": 0.0}, own), *scaled_demand(chain, scale, scale)
        )
