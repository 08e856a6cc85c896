"""A family as arrays. Axes come in the order product, part, period, and every cost is a present value."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import fields, replace
from itertools import groupby
from typing import NamedTuple

import numpy as np

from solver.core.arrays import Floats, Ints
from solver.errors import Flaw
from solver.parts.grid import Grid
from solver.parts.production import Terms, purchases
from solver.parts.rows import Inputs
from solver.parts.service import unserved


class Stretch(NamedTuple):
    """A run of periods in which one product is sold, as a problem of its own, and the `rows` it came from."""

    product: int
    periods: slice
    rows: list[int]
    inputs: Inputs
    grid: Grid


class Family:
    """A product `needs` a part from its first demand on, and may hold one whenever it is `sold`.

    It may use a part where that is `usable`, but where it `stays`, only as it did in the period before.
    """

    def __init__(self, problem: Inputs) -> None:
        self.products, self.periods = problem.products, problem.period_names
        self.parts = [part.name for part in problem.parts]
        self.stretches = list(_stretches(problem))
        self.terms, self.returns = Terms.of(problem.parts), problem.returns
        self.bought, self.carried = purchases(problem, self.parts)
        self.repriced = problem.pricing == "each_period"
        self._ending = bool(problem.last_periods)
        self.most_parts = min(int(problem.max_parts_in_use or len(self.parts)), len(self.parts))
        products, parts, periods = shape = len(self.products), len(self.parts), len(self.periods)
        self.demand = np.zeros((products, periods))
        self.sold, self.needs = np.zeros((2, products, periods), dtype=bool)
        self.usable, self.stays = np.zeros((2, *shape), dtype=bool)
        self.conformance, self.adoption = np.zeros((2, *shape))
        self.price, self.development = np.zeros((2, parts, periods))
        self.available = np.zeros((parts, periods), dtype=bool)
        self.present = np.zeros(periods)
        for stretch in self.stretches:
            self._add(stretch)
        self.upkeep = problem.upkeep_cost * self.present

    def prices(self, parts: Ints | slice) -> Floats:
        """Before any discount, by part, period of introduction and period of use."""
        price = self.price[parts]
        return (
            np.take_along_axis(price, self.bought[parts], axis=1)[:, None]
            if self.repriced
            else price[:, :, None]
        )

    def when_bought(self, values: Floats, parts: Ints | slice) -> Floats:
        """`values` has the same three axes. After a last buy, each takes that period's."""
        return np.take_along_axis(values, self.bought[parts, None], axis=2) if self._ending else values

    @property
    def lags(self) -> dict[int, float]:
        """The share that comes back after each number of periods, where any does in time to be used."""
        rows = (row for row in self.returns if row.share and row.periods_after_sale < len(self.periods))
        return {int(row.periods_after_sale): row.share for row in rows}

    def _add(self, stretch: Stretch) -> None:
        product, span, grid = stretch.product, stretch.periods, stretch.grid
        real = slice(len(self.parts))
        self.demand[product, span], self.sold[product, span] = grid.demand, True
        self.needs[product, span] = np.arange(len(grid.periods)) >= grid.first_demand * (grid.current is None)
        self.usable[product, :, span] = grid.usable[real]
        self.stays[product, :, span] = ~(grid.available[real] & grid.can_change)
        self.conformance[product, :, span] = grid.expected_conformance[real]
        self.adoption[product, :, span] = grid.adoption[real]
        self.price[:, span] = np.maximum(self.price[:, span], grid.price[real])
        self.available[:, span] |= grid.available[real]
        self.development[:, span], self.present[span] = grid.development[real], grid.present

    def charged(self, costs: Sequence[float]) -> Floats:
        """As `Grid.charged`."""
        charges = np.zeros(self.price.shape)
        for stretch in self.stretches:
            charges[:, stretch.periods] = stretch.grid.charged(costs)[: len(self.parts)]
        return charges

    def developed_at(self, development: Floats, development_only: bool) -> Family:
        """A copy to search with other development costs, and perhaps with no other cost at all."""
        family = copy(self)
        family.development = development
        if development_only:
            family.returns = ()
            for name in ("price", "conformance", "adoption", "upkeep"):
                setattr(family, name, np.zeros_like(getattr(self, name)))
        return family

    def unserved(self) -> Iterator[Flaw]:
        """Without any of these, only a limit on the parts in use can leave the family with no plan."""
        for stretch in self.stretches:
            for flaw in unserved(stretch.inputs, stretch.grid):
                message = f'For "{self.products[stretch.product]}": {flaw.message}'
                yield replace(flaw, message=message, index=stretch.rows[flaw.index or 0])


def _stretches(problem: Inputs) -> Iterator[Stretch]:
    row_of = {(row.product, row.name): index for index, row in enumerate(problem.periods)}
    given = Inputs(**{field.name: getattr(problem, field.name) for field in fields(Inputs)})
    given = replace(given, costs=problem.open_costs())
    for product, name in enumerate(problem.products):
        start = 0
        for sold, some in groupby(
            [row_of.get((name, p), -1) for p in problem.period_names], lambda n: n >= 0
        ):
            rows = list(some)
            if sold:
                inputs = _alone(given, rows, start)
                yield Stretch(product, slice(start, start + len(rows)), rows, inputs, Grid(inputs, start))
            start += len(rows)


def _alone(problem: Inputs, rows: list[int], start: int) -> Inputs:
    periods = [problem.periods[index] for index in rows]
    names = {period.name for period in periods}
    return replace(
        problem,
        periods=periods,
        costs=[row for row in problem.costs if row.period in names],
        performances=[row for row in problem.performances if row.period in names],
        current_part=None if start else problem.current_part,
    )
