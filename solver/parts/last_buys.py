"""The last buys of a priced path or plan: units that are ordered in a part's last period, and used later."""

import math
from dataclasses import dataclass

from solver.parts.costs import Costs
from solver.parts.family.costs import FamilyCosts
from solver.parts.rows import Inputs


@dataclass(frozen=True)
class LastBuy:
    """`units` of a part are bought in `period`, on top of that period's own, to last until `last_period`.

    `unit_cost` is what is paid then. `storage_cost` is a present value, and is part of the production cost.
    """

    part: str
    period: str
    units: float
    last_period: str
    unit_cost: float
    storage_cost: float

    @property
    def outlay(self) -> float:
        return self.units * self.unit_cost


def last_buys(problem: Inputs, answer: Costs | FamilyCosts | None) -> tuple[LastBuy, ...]:
    """The earliest first."""
    paths = answer.products.values() if isinstance(answer, FamilyCosts) else [answer] if answer else []
    names, found = problem.period_names, []
    present = [(1.0 + problem.discount_rate) ** -n for n in range(len(names))]
    for part, last in sorted(problem.last_periods.items(), key=lambda item: item[1]):
        rows = (row for path in paths for row in path.periods if row.part == part and row.new_units > 0)
        if later := [(n, row) for row in rows if (n := names.index(row.period)) > last]:
            units, unit_cost = math.fsum(row.new_units for _, row in later), later[0][1].unit_cost
            stored = math.fsum(row.new_units * sum(present[last + 1 : n + 1]) for n, row in later)
            until = names[max(n for n, _ in later)]
            found.append(
                LastBuy(part, names[last], units, until, unit_cost, problem.storage_rate * unit_cost * stored)
            )
    return tuple(found)
