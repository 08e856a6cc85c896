"""What Negotiate finds out about one option."""

from dataclasses import dataclass
from typing import Literal

Verdict = Literal["price", "never_wins", "never_loses", "unknown"]
Proof = Literal["proven", "unproven", "not_reached"]


@dataclass(frozen=True)
class BreakEven:
    """Where an option stands against its rival: the best plan that the marks allow without it.

    The option is in the best plan below `break_even_price` and out of it above. That is None unless
    `verdict` is "price": an option "never_wins" if it loses even when free, and "never_loses" if it has no
    rival. With `at_limit`, the price is where a limit or a vendor's rule shuts the option out.

    Prices are as quoted: in `currency`, for `price_per` of `unit`, before any discount. They are those of the
    option's best price break, the one from `moq`, and its other breaks move in proportion. `yearly_units` and
    `yearly_spend`, in home money, are for the `share` of the stage that the option has or would have.
    Where it `may_share` the stage, to be in the plan is to have any share. A rebate or a rule on spend can
    make an option win and lose by turns. The price is then the first crossing on the way from today's: down
    for an option that loses today, and up for one that wins. Under a contract it is the first year's.

    `switch_cost` is what a year would cost more at today's prices, with the option forced if it is not
    `chosen` and dropped if it is; None if no plan is known to fit. `rival` is the option that it would
    replace or give way to, and `other_changes` are the (stage, option) pairs that would change with it.

    "unproven" figures come from solves that were cut short. Those "not_reached" come from no solve of their
    own, but from plans at hand. The true price is then from `price_at_least` to `price_at_most`, which is
    None where no end is known. Costs include any weights.
    """

    stage: str
    option: str
    vendor: str | None
    use: str | None
    chosen: bool
    price: float
    yearly_units: float
    verdict: Verdict
    break_even_price: float | None
    at_limit: bool
    switch_cost: float | None
    rival: str | None
    other_changes: tuple[tuple[str, str], ...]
    status: Proof
    currency: str | None = None
    price_per: float = 1.0
    unit: str | None = None
    moq: float = 0.0
    share: float = 1.0
    yearly_spend: float = 0.0
    may_share: bool = False
    price_at_least: float | None = None
    price_at_most: float | None = None

    @property
    def price_change(self) -> float | None:
        """The move from today's price to the break-even price, as a share of today's, where both exist."""
        if self.break_even_price is None or not self.price:
            return None
        return self.break_even_price / self.price - 1
