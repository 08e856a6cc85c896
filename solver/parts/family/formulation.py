"""A family as a mixed-integer programme whose optimum is exactly the model's.

Each choice has a 0-1 column, and so has each life in each period. Knowing a life's start makes its price and
time discount constants. What is left is the lesser of returns and demand, which takes one 0-1 column, and a
whole number of volume steps times the new units, which is linear because each product's choice is 0 or 1.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from solver.core.arrays import Floats, Ints, Mask
from solver.core.programme import Programme
from solver.parts.family.choices import Choices
from solver.parts.production import ROUNDING


def _earlier(array: Any, periods: int = 1, absent: int = -1) -> Any:
    """What `array` held so many periods before."""
    return np.concatenate([np.full_like(array[..., :periods], absent), array[..., :-periods]], axis=-1)


class Formulation:
    """Columns and rows are arrays of their numbers, shaped like `Choices`, with -1 where there is none.

    Money is counted in multiples of `money`, and units in multiples of the largest period's demand.
    """

    def __init__(self, choices: Choices, most_parts: int, money: float) -> None:
        self.programme = Programme()
        self._choices, self._family, self.money = choices, choices.family, money
        family = choices.family
        self._unit = float(family.demand.sum(axis=0).max()) or 1.0
        self._units = choices.units / self._unit
        # Where a part can be in use, by part and period.
        self._ever: Mask = np.asarray(choices.lives.any(axis=1, keepdims=True))
        buying = choices.units * choices.price * choices.undiscounted
        self.uses = self._columns(choices.open, buying + family.conformance[:, :, None], 1, integer=True)
        introducing = family.development[:, :, None] * np.eye(len(family.periods))
        self.lives = self._columns(choices.lives, introducing, 1, integer=True)
        self._add_lives()
        self._add_adoption()
        self._add_parts_in_use(most_parts)
        self._add_discounts(*self._add_returns())

    def plan(self, values: Floats) -> Ints:
        """Each product's part in a solution; in a fractional one, the part with the most weight."""
        weights = np.where(self.uses >= 0, values[self.uses], 0.0).sum(axis=2)
        return np.where(self._family.needs | (weights.max(axis=1) > 0.5), weights.argmax(axis=1), -1)

    def surcharges(self, duals: Floats) -> Floats:
        """The least that each choice adds to the linear optimum: its life needs some user in every period."""
        reduced = np.append(self.programme.reduced_costs(duals).clip(min=0.0), np.inf)
        using, living = reduced[self.uses], reduced[self.lives]
        each_period = np.where(self.lives >= 0, living + using.min(axis=0), 0.0)
        return np.asarray(using + living + _earlier(np.cumsum(each_period, axis=2), 1, 0))

    def exclude(self, plan: Ints) -> None:
        """Cut off one plan."""
        chosen = plan[:, None, None] == np.arange(len(self._family.parts))[:, None, None]
        row = self._rows(np.array(True), upper=(plan >= 0).sum() - 1)
        self._add(row, self.uses, np.where(chosen, 1, -1))

    def _add_lives(self) -> None:
        family, uses, lives = self._family, self.uses, self.lives
        self._add(self._rows(family.sold, family.needs, 1)[:, None, None], uses)
        self._add(self._rows(self._ever, upper=1), lives)
        self._at_most(uses >= 0, uses, (lives, 1))
        self._at_most(lives >= 0, lives, (uses, 1))
        self._at_most((lives >= 0) & (_earlier(lives) >= 0), lives, (_earlier(lives), 1))
        self._at_most((uses >= 0) & family.stays[:, :, None], uses, (_earlier(uses), 1))

    def _add_adoption(self) -> None:
        charged = (self._choices.open.any(axis=2) & (self._family.adoption > 0))[:, :, None]
        adopts = self._columns(charged, self._family.adoption[:, :, None])
        self._at_most(charged, self.uses, (_earlier(self.uses), 1), (adopts, 1))

    def _add_parts_in_use(self, most_parts: int) -> None:
        family = self._family
        if not family.upkeep.any() and most_parts >= min(len(family.parts), len(family.products)):
            return
        possible = self._ever
        in_use = self._columns(possible, family.upkeep, 1)
        self._add(self._rows(np.ones(len(family.periods), dtype=bool), upper=most_parts), in_use)
        # A product with no demand keeps a part's life going, but does not put it in use.
        selling = family.demand > 0
        all_selling = (selling == family.sold).all(axis=0)
        self._at_most(possible & all_selling, self.lives, (in_use, 1))
        self._at_most(possible & (selling & ~all_selling)[:, None, None], self.uses, (in_use, 1))

    def _add_returns(self) -> tuple[Ints, Ints]:
        """The recycled units, and the spare returns. Either no returns are spare or no units are new."""
        choices, lives = self._choices, self.lives
        demand = self._units.sum(axis=0)
        back = {lag: share * _earlier(demand, lag, 0) for lag, share in self._family.lags.items()}
        most = sum(back.values(), np.zeros(demand.shape))
        returning = choices.lives & (most > 0)
        saving = choices.price * choices.undiscounted - choices.terms.recycling_cost * self._family.present
        recycled = self._columns(returning, -saving * self._unit)
        most_spare = most - np.where(choices.open, self._units, np.inf).min(axis=0)
        coverable = returning & (most_spare > 0)
        covered, spare = self._columns(coverable, upper=1, integer=True), self._columns(coverable)
        # A life that has ended gets its returns too late.
        late = self._columns(returning)
        self._at_most(
            returning, late, (lives, -most), *[(_earlier(lives, n), units) for n, units in back.items()]
        )
        balance = self._rows(returning, 0, 0)
        for columns in (recycled, spare, late):
            self._add(balance, columns)
        for lag, share in self._family.lags.items():
            self._add(balance, _earlier(self.uses, lag), -share * _earlier(self._units, lag, 0))
        self._at_most(returning, recycled, (self.uses, self._units))
        self._at_most(coverable, covered, (lives, 1))
        self._at_most(coverable, spare, (covered, most_spare))
        unserved = (lives, demand), (self.uses, -self._units)
        self._at_most(coverable, None, *unserved, (recycled, 1), (covered, -demand))
        # This follows from the rest where the columns are whole, and tightens the bound where they are not.
        self._at_most(coverable, spare, *unserved, (covered, most - demand))
        return recycled, spare

    def _add_discounts(self, recycled: Ints, spare: Ints) -> None:
        choices, uses, units = self._choices, self.uses, self._units
        terms, best = choices.terms, choices.best_discount
        earning = best > 0
        counted = choices.lives & earning.any(axis=2, keepdims=True)
        made = self._columns(counted)
        # After a last buy, no more units count towards a discount.
        ordered = (self._family.bought == np.arange(units.shape[-1]))[:, None]
        self._at_most(
            counted,
            made,
            (_earlier(made), 1),
            (_earlier(uses), _earlier(units, 1, 0) * ordered),
            (_earlier(recycled), -1.0 * ordered),
        )
        steps, discount = self._columns(earning, upper=choices.steps, integer=True), self._columns(earning)
        self._at_most(earning, steps, (made, self._unit / terms.volume_step), (self.lives, ROUNDING))
        self._at_most(earning, discount, (steps, terms.volume_discount))
        self._at_most(earning, discount, (self.lives, best))
        # The discount if the product uses this life, and otherwise nothing.
        enjoyed = self._columns(earning & (units > 0))
        self._at_most(enjoyed >= 0, enjoyed, (discount, 1))
        self._at_most(enjoyed >= 0, enjoyed, (uses, best))
        saved = self._columns(earning, -choices.price * self._unit)
        self._at_most(earning, saved, (enjoyed, units))
        # Recycled units are not bought, so they get no discount.
        returning = earning & (recycled >= 0)
        self._at_most(returning, saved, (uses, best * units), (recycled, -best))
        lost = []
        for lag, share in self._family.lags.items():
            sold = _earlier(units, lag, 0)
            forgone = self._columns(returning & (sold > 0))
            absent = (_earlier(self.lives, lag), best), (_earlier(uses, lag), -best)
            self._at_most(forgone >= 0, discount, (forgone, 1), *absent)
            lost.append((forgone, -share * sold))
        self._at_most(returning, saved, (enjoyed, units), (spare, best), *lost)

    def _columns(
        self, where: Mask, cost: ArrayLike = 0.0, upper: ArrayLike = math.inf, integer: bool = False
    ) -> Ints:
        numbers = np.full(where.shape, -1)
        numbers[where] = new = self.programme.columns(
            int(where.sum()), upper=np.broadcast_to(upper, where.shape)[where]
        )
        self.programme.cost[new] = np.broadcast_to(cost, where.shape)[where] / self.money
        self.programme.integer[new] = integer
        return numbers

    def _rows(self, where: Mask, lower: ArrayLike = -math.inf, upper: ArrayLike = math.inf) -> Ints:
        numbers = np.full(where.shape, -1)
        numbers[where] = self.programme.rows(
            int(where.sum()), np.broadcast_to(lower, where.shape)[where], upper
        )
        return numbers

    def _add(self, rows: Ints, columns: Ints, values: ArrayLike = 1.0) -> None:
        """The three broadcast together, so a row sums over any axis that it lacks."""
        rows, columns, entries = np.broadcast_arrays(rows, columns, values)
        both = (rows >= 0) & (columns >= 0)
        self.programme.add(rows[both], columns[both], entries[both])

    def _at_most(self, where: Mask, left: Ints | None, *right: tuple[Ints, ArrayLike]) -> None:
        """A row for each flag: `left`, or else zero, is at most the sum of these columns × factors."""
        rows = self._rows(where, upper=0)
        if left is not None:
            self._add(rows, left)
        for columns, factor in right:
            self._add(rows, columns, -np.asarray(factor, dtype=float))
