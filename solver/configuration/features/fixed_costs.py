"""What an option, or a vendor, costs a year if it gets any business."""

import math

import numpy as np

from solver.configuration.model.rows import Inputs
from solver.configuration.model.ways import Way
from solver.configuration.terms.lines import CostLine, LineCharge
from solver.configuration.terms.measures import Figures, Total
from solver.configuration.terms.picks import Picks
from solver.configuration.terms.rules import Field
from solver.configuration.terms.scope import LOTS, Amount, Scope


class VendorCosts(LineCharge):
    field, by_vendors, by_value = Field("fixed_cost", "vendors"), True, False

    def __init__(self, problem: Inputs) -> None:
        self.costs = {vendor.name: vendor.fixed_cost for vendor in problem.vendors if vendor.fixed_cost}
        self.reads = [Total(LOTS, Scope(vendor=name)) for name in self.costs]

    def amount(self, figures: Figures) -> float:
        vendors = zip(self.costs.values(), self.reads, strict=True)
        return math.fsum([cost for cost, lots in vendors if figures.totals[lots]])

    def add_to(self, picks: Picks) -> None:
        used = picks.used()
        picks.charged.append((used.columns, np.array([self.costs.get(name, 0.0) for name in used.names])))

    def most_extra(self, way: Way, rival: Way) -> float:
        return sum([self.costs.get(vendor, 0.0) for vendor in way.vendors - rival.vendors])


FIXED = CostLine(
    key="fixed_cost",
    title="Fixed cost",
    used=lambda problem: any(o.fixed_cost for o in problem.options) or bool(VendorCosts.field.given(problem)),
    of_lot=Amount("Fixed cost", lambda quote: quote.fixed_cost, per_unit=False),
    charge=VendorCosts,
    since=1,
)
