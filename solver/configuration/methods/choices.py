"""The part of a programme that chooses the ways, within the rules that depend on those alone.

With a binary x(w) for each way w, and y(v) for each vendor v where it matters who gets any business:

    minimise    the caller's cost of x  +  Σ fixed cost(v) y(v)  +  cost per period × P  −  Σ rebates
    subject to  Σ x(w) over the ways of a stage = 1
                Σ x(w) over the ways of a stage that use v ≤ y(v)
    a total     Σ amount(w) x(w) ≤ bound, or ≥
    a ratio     Σ (part(w) − bound × whole(w)) x(w) ≤ 0, or ≥
    a count     Σ y(v) ≤ bound
    the path    finish(i) ≥ finish(h) + Σ lead time(w) x(w) for each supplier h;  finish(i) ≤ P ≤ bound
    unit cost   C(i) = Σ added(w) x(w) + Σ quantity(h, i) C(h) ≤ bound
    a rebate    step in rate × Σ z(i), where z(i) ≤ the vendor's spend at stage i, z(i) ≤ its most × r,
                and Σ z(i) ≥ from spend × r, for a binary r that says whether the tier is reached

Each measure and charge adds its own rows. `exact` adds the service times and the stock.
"""

import math
from collections.abc import Callable, Hashable, Sequence
from typing import NamedTuple

import numpy as np

from solver.configuration.methods.awards.search import AwardSearch
from solver.configuration.methods.shortlist import Shortlist
from solver.configuration.model.ways import Way
from solver.configuration.problem import Problem
from solver.configuration.terms.picks import Picked, Picks
from solver.configuration.terms.scope import Amount, Scope
from solver.core.arrays import Floats, Ints, least
from solver.core.control import Control
from solver.core.programme import MARGIN, Programme

_LARGEST_COST = 1e13
# The total cost as HiGHS is shown it, so that its tolerances are far below ours; and the most times that.
_TOTAL, _DEAREST = 1e7, 1e3


class _AnyPicks(NamedTuple):
    refuses: Callable[[Floats], bool]
    cutoff: float = math.inf

    def bounded(self, bound: float) -> None:
        """Nobody waits for it."""


class Choices(Picks):
    def __init__(self, programme: Programme, problem: Problem, ways: Sequence[Way], stage: Ints) -> None:
        super().__init__(programme, problem.network, ways, stage)
        self.problem = problem
        self.budget_row, self.budget_load, self.budget_unit = programme.rows(0), np.zeros(len(ways)), 1.0
        self._latest: tuple[Hashable, Floats] = None, np.zeros(len(ways))
        problem.terms.add_to(self)

    def load(self, amount: Amount, scope: Scope) -> Floats:
        self._latest = (amount, scope), super().load(amount, scope)
        return self._latest[1]

    def keep(self, load: Floats, most: float) -> None:
        """A share of a total has every way in its row. With a column for that total, it has few."""
        key, whole = self._latest
        factor = np.median(load[whole != 0] / whole[whole != 0]) if whole.any() else 0.0
        rest = load - factor * whole
        some = (abs(rest) > 1e-14 * abs(load)).nonzero()[0]
        if not 0 < len(some) < np.count_nonzero(load) / 2:
            return super().keep(load, most)
        column, floor, step = self.once(("total", key), lambda: self._total(whole))
        unit = max(abs(rest).max(), abs(factor) * step)
        row = self.programme.rows(1, upper=(most - factor * floor) / unit + MARGIN)
        self.programme.add(row, self.picks[some], rest[some] / unit)
        self.programme.add(row, column, factor * step / unit)
        self.guard(load, most)

    def _total(self, load: Floats) -> tuple[Ints, float, float]:
        """A column, a floor and a step: the load of the ways picked is floor + step × column."""
        floor = least(load, self.stage, len(self.nodes))
        load = load - floor[self.stage]
        step, column, row = load.max() or 1.0, self.programme.columns(1), self.programme.rows(1, 0.0, 0.0)
        self.programme.add(row, self.picks, load / step)
        self.programme.add(row, column, -1.0)
        return column, math.fsum(floor), step

    def picked(self, solution: Floats) -> list[Way]:
        return Picked(self, solution).ways

    def cut_off(self, solution: Floats) -> bool:
        """If only a margin let the solution keep a rule, rule out the ways to blame, and say so."""
        picked, rows_before = Picked(self, solution), len(self.programme.row_lower)
        for guard in self.guards:
            guard(picked)
        return len(self.programme.row_lower) > rows_before

    def charge(self, scale: float) -> float:
        """Complete an objective that is in money with the charges, and scale it.

        Returns the scale used, which is the one given unless a cost would then be too large for HiGHS.
        """
        objective = self.programme.cost
        for columns, costs in self.charged:
            objective[columns] += costs
        scale = min(scale, _LARGEST_COST / (abs(objective).max() or 1.0))
        objective *= scale
        return scale

    def stage_most(self, per_way: Floats) -> Floats:
        return -least(-per_way, self.stage, len(self.nodes))

    def pick(self, control: Control, enough: Callable[[], bool] = lambda: False) -> list[Way] | None:
        """The ways within the limits that are best by the programme's objective. None if there are none.

        Once it has some and `enough` says so, it ends with those.
        """
        scale = 1e3 / (max([abs(way.direct) for way in self.ways]) or 1.0)
        search = AwardSearch(self, self.problem.terms, control, _AnyPicks(self.cut_off), scale)
        search.close(lambda: search.cost < math.inf and enough())
        return self.picked(search.values) if search.cost < math.inf else None

    def keep_budget(self, load: Floats, most: float) -> None:
        """Keep the sum of each way's `load` to about `most`, for a limit that the ways alone only hint at."""
        self.budget_load, self.budget_unit = load, most / 1e3 or 1.0
        self.budget_row = self.programme.rows(1, upper=most / self.budget_unit)
        self.programme.add(self.budget_row, self.picks, load / self.budget_unit)

    def aim_at(self, cost: Floats) -> tuple[float, float]:
        """Set the objective to a cost for each way and the charges that span the chain.

        Returns the sum of each stage's least cost, which is left out, and the objective's scale.
        """
        floor = -self.stage_most(-cost)
        direct = least(np.array([abs(way.direct) for way in self.ways]), self.stage, len(self.nodes))
        size = max(abs(floor).sum(), direct.sum()) or abs(cost[np.isfinite(cost)]).max() or 1.0
        self.programme.cost[:] = 0.0
        # To understate a cost that is out of all proportion keeps every bound true, and HiGHS in its range.
        self.programme.cost[self.picks] = np.minimum(cost - floor[self.stage], _DEAREST * size)
        return math.fsum(floor), self.charge(_TOTAL / size)

    def keep_promises(self) -> None:
        """For a programme without service times: a stage that may not hold stock must still be in time."""
        programme, nodes = self.programme, self.nodes
        passing = np.array([not node.hold_stock for node in nodes])
        waits = programme.columns(len(nodes), [node.inbound_service_time for node in nodes])
        quotes = programme.columns(
            len(nodes), *np.array([(n.min_service_time, n.max_service_time) for n in nodes]).T
        )
        links = passing[self.customer]
        programme.at_least(waits[self.customer[links]], quotes[self.supplier[links]])
        rows = programme.at_least(quotes, waits)
        programme.row_lower[rows[~passing]] = -math.inf
        programme.add(rows[self.stage], self.picks, [-w.stockless_delay for w in self.ways])


def choice_programme(shortlist: Shortlist) -> Choices:
    """A programme of the ways alone, with no costs yet. It knows every limit but that on investment."""
    stage = np.arange(len(shortlist.nodes)).repeat(list(map(len, shortlist.ways)))
    choices = Choices(Programme(), shortlist.problem, [w for some in shortlist.ways for w in some], stage)
    if not all(node.hold_stock for node in shortlist.nodes):
        choices.keep_promises()
    return choices
