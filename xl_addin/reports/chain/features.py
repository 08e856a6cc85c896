"""Which of the optional inputs a model uses. A result shows a column or a cost only for those."""

from solver.configuration import Problem
from solver.configuration.comparisons import current_shares
from solver.configuration.features.payment_terms import TERMS
from solver.configuration.features.stock import CYCLE
from solver.configuration.model.node import Node


class Features:
    """`batches` is any input that sets an order quantity, and `converted` any that restates a price."""

    def __init__(self, problem: Problem) -> None:
        nodes, options, terms = problem.network.nodes, problem.options, problem.terms
        quotes = [quote for node in nodes for quote in node.all_quotes]
        self.vendors = any(option.vendor for option in options)
        self.lead_time_sd = any(option.lead_time_sd for option in options)
        self.option_fixed_costs = any(option.fixed_cost for option in options)
        self.defects = any(option.defect_rate for option in options)
        self.batches = CYCLE in terms.lines
        self.converted = any(quote.basis != 1 for quote in quotes)
        # Whether a landed cost can differ from its price.
        self.landed = self.defects or any(quote.freight or quote.duty for quote in quotes)
        tables = {rule.cell.table for rule in terms.rules} | {c.field.table for c in terms.charges.values()}
        # Whether a cost or a rule depends on what each vendor gets.
        self.spend_matters = self.vendors and bool(
            tables & {"vendors", "origins"} or problem.rebates or terms.own.rows
        )
        quoted = TERMS in terms.lines or any(option.name == option.vendor for option in options)
        splits = any(most_sources(node) > 1 for node in nodes)
        # Whether the options are suppliers' quotes, and not only a time and a cost each.
        self.buying = any((quoted, splits, self.converted, self.landed, self.batches, self.spend_matters))


def most_sources(node: Node) -> int:
    """How many options share the stage today, or may do so."""
    if len(node.quotes) == 1:
        return 1
    allowed = min(node.sharing.max_sources, node.sharing.steps, len(node.quotes))
    return max(allowed, len(current_shares(node)), len(node.fixed_shares))
