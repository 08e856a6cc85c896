"""A result with what every sheet needs to know about it."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from solver.parts import Move, Outlook, PeriodCosts, Problem, Result, Span
from solver.parts.breakdown import Breakdown
from xl_addin.errors import Fault
from xl_addin.reports import theme
from xl_addin.reports.page import Column, amount_format, time_format

# Less than one normal requirement in 10,000 lies further from its mean.
PLAUSIBLE_SDS = 4


# Each kind of cost, with its field of `Breakdown`.
KINDS = {
    "Development": "development_cost",
    "Adoption": "adoption_cost",
    "Upkeep": "upkeep_cost",
    "Production": "production_cost",
    "Conformance": "conformance_cost",
    "Chain": "chain_cost",
    "Total": "total_cost",
}


@dataclass(frozen=True)
class Findings:
    """`warnings` are those that only show once the answer is known."""

    problem: Problem
    result: Result
    currency: str | None = None
    warnings: Sequence[Fault] = ()

    @property
    def baseline(self) -> Result | None:
        return self.result.comparisons.get("each_alone" if self.result.family else "redesign_always")

    @property
    def saving(self) -> float | None:
        """A family can cost more than its products alone, which no limit on parts binds."""
        if self.baseline is None:
            return None
        saving = self.baseline.total_cost - self.result.total_cost
        return saving if self.result.family or self.result.gap else max(0.0, saving)

    @property
    def reacting_saving(self) -> float | None:
        """What reacting to an uncertain target saves over the path fixed in advance."""
        result = self.result
        return (
            max(0.0, result.total_cost - result.policy.total_cost) if result.costs and result.policy else None
        )

    @property
    def uncertain(self) -> bool:
        if self.result.family:
            return any(row.demand and row.requirement_sd for row in self.problem.periods)
        return self.problem.grid.uncertain

    @property
    def periods(self) -> Sequence[PeriodCosts | Outlook]:
        """The periods of the path if there is one, else of the policy."""
        answer = self.result.costs or self.result.policy
        return answer.periods if answer else ()

    @cached_property
    def normal(self) -> dict[str, tuple[float, float]]:
        """The mean and SD of each period whose requirement is normal."""
        listed = {row.period for row in self.problem.requirements}
        return {
            row.name: (row.requirement, row.requirement_sd)
            for row in self.problem.periods
            if row.requirement is not None and row.requirement_sd and row.demand and row.name not in listed
        }

    @cached_property
    def moves(self) -> dict[str, list[Move]]:
        """The policy's moves by period, for plausible requirements."""
        moves: dict[str, list[Move]] = {}
        for move in self.result.policy.moves if self.result.policy else ():
            if span := self.plausible(move.period, move.span):
                moves.setdefault(move.period, []).append(replace(move, span=span))
        return moves

    @property
    def first_moves(self) -> list[Move]:
        """Those of the first period in which anything may be designed in."""
        return next(iter(self.moves.values()))

    @cached_property
    def idle(self) -> set[tuple[str | None, str]]:
        """The product, in a family, and the period of each row with no demand."""
        family = self.problem.is_family
        return {(row.product if family else None, row.name) for row in self.problem.periods if not row.demand}

    @cached_property
    def stored(self) -> set[tuple[str | None, str]]:
        """Each part with each period that follows its last buy."""
        names = self.problem.period_names
        return {
            (part, name) for part, last in self.problem.last_periods.items() for name in names[last + 1 :]
        }

    def plausible(self, period: str, span: Span) -> Span | None:
        """A span as a person needs it: an end far out in a normal tail is as good as no end."""
        if period not in self.normal:
            return span
        mean, sd = self.normal[period]
        least, most = mean - PLAUSIBLE_SDS * sd, mean + PLAUSIBLE_SDS * sd
        if span.high < least or span.low > most:
            return None
        low, high = (
            (-math.inf if span.low < least else span.low),
            (math.inf if span.high > most else span.high),
        )
        return Span(low, high, span.closed)

    @property
    def money_format(self) -> str:
        return amount_format([self.result.total_cost])

    @cached_property
    def kinds(self) -> list[str]:
        """The kinds of cost that the model uses."""
        problem = self.problem
        used = {"Adoption": problem.adoption_cost, "Upkeep": problem.upkeep_cost, "Chain": problem.chain}
        return [kind for kind in KINDS if used.get(kind, True)]

    @property
    def cost_columns(self) -> list[Column]:
        """The headings for `cost_cells`."""
        return [Column(f"{kind} cost", self.money_format) for kind in self.kinds]

    def cost_cells(self, costs: Breakdown) -> list[float]:
        return [float(getattr(costs, KINDS[kind])) for kind in self.kinds]


def performance_format(levels: Iterable[float | None]) -> str:
    """Performance may be in any unit, so its decimals follow its size."""
    known = [level for level in levels if level is not None]
    largest = max(map(abs, known), default=0.0)
    if largest < 0.01:
        return "General"
    return theme.FINE if largest < 1 else time_format(known)
