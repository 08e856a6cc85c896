"""What a solve reports."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from types import MappingProxyType
from typing import TYPE_CHECKING

from solver.parts.breakdown import Breakdown, summed
from solver.parts.costs import Costs, Generation
from solver.parts.family.costs import FamilyCosts
from solver.parts.last_buys import LastBuy
from solver.parts.policy import Policy
from solver.parts.stopping import Status

if TYPE_CHECKING:
    from solver import configuration


@dataclass(frozen=True)
class Sourcing:
    """The chain's best plan in `period` with `part`, priced for a year at that period's rate of demand.

    Under a policy it is for the period's likeliest state, which has this `chance`.
    """

    period: str
    part: str
    chance: float
    costs: configuration.Costs


@dataclass(frozen=True)
class Result(Breakdown):
    """Known requirements give `costs`, a priced path. Uncertain hard or shortfall ones give a `policy`.

    An uncertain target gives both: the result's own figures are then those of the path fixed in advance, and
    `policy` is for a team that can react, unless a part has a last buy. A family gives `family` alone.
    With a chain, `sourcing` has each period in which new units are made.

    `comparisons` may hold "redesign_always", and with a chain "part_alone"; for a family, "each_alone" and
    "one_common_part"; and where there are `last_buys`, "no_last_buy". Only a family or a chain can be cut
    short, and `gap` is the most that it may then lose.
    """

    costs: Costs | None
    policy: Policy | None
    solve_seconds: float
    comparisons: Mapping[str, Result] = field(default_factory=dict)
    family: FamilyCosts | None = None
    sourcing: tuple[Sourcing, ...] = ()
    status: Status = "optimal"
    gap: float = 0.0
    last_buys: tuple[LastBuy, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "comparisons", MappingProxyType(dict(self.comparisons)))

    @property
    def lower_bound(self) -> float:
        return self.total_cost - self.gap

    @property
    def path(self) -> tuple[Generation, ...] | None:
        """The parts in order of use, or None where the answer is a policy or a family's plan."""
        return self.costs.path if self.costs else None

    @property
    def redesigns(self) -> float:
        """How often a part is replaced; under a policy, on average."""
        answer = self.costs or self.family or self.policy
        return answer.redesigns if answer else 0


def result_of(
    answer: Costs | Policy | FamilyCosts, seconds: float, status: Status = "optimal", bound: float = 0.0
) -> Result:
    """`bound` counts unless the answer is optimal."""
    return Result(
        answer if isinstance(answer, Costs) else None,
        answer if isinstance(answer, Policy) else None,
        seconds,
        {},
        answer if isinstance(answer, FamilyCosts) else None,
        (),
        status,
        0.0 if status == "optimal" else max(0.0, answer.total_cost - bound),
        (),
        **summed([answer]),
    )
