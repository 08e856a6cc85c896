"""A good set of vendors, by tabu search, when each way has a cost of its own.

Rounding a linear programme does badly here: it covers a stage with half of each of two vendors.
"""

import numpy as np

from solver.configuration.methods.awards.vendor_cover import most_vendors
from solver.configuration.terms.picks import Picks
from solver.configuration.terms.terms import Terms
from solver.core.arrays import Floats, Ints, Mask, least, total
from solver.core.control import Control

# A vendor that has just come or gone stays so for about this many moves, or fewer among few vendors.
_TENURE = 4
_MOST_MOVES = 150
# It ends after this many moves with no better set.
_PATIENCE = 30
_PENALTY_GROWTH = 1.5


class VendorSwaps:
    """A *team* is a stage with the vendors of one of its ways. Vendor number `nobody` pads small ones."""

    def __init__(self, choices: Picks, terms: Terms, cost: Floats, fixed: Floats) -> None:
        number = {name: n for n, name in enumerate(choices.used().names)}
        self.nobody, used = len(number), choices.used()
        place = np.arange(len(used.way)) - used.way.searchsorted(used.way)
        padded = np.full((len(cost), place.max() + 1), self.nobody)
        padded[used.way, place] = used.name
        usable = choices.programme.upper[choices.picks] > 0
        teams = np.column_stack([choices.stage, padded])[usable]
        distinct, team = np.unique(teams, axis=0, return_inverse=True)
        self.stage, self.members, self.stages = distinct[:, 0], distinct[:, 1:].T, len(choices.nodes)
        self.cost = least(cost[usable], team.ravel(), len(distinct))
        self.cost -= least(self.cost, self.stage, self.stages)[self.stage]
        self.fixed = np.append(fixed, 0.0)
        self.dearest = -least(-self.cost, self.stage, self.stages)
        # What a stage with no team costs on top. It grows for as long as the stage has none.
        self.penalty = np.full(
            self.stages, (self.dearest.sum() + abs(fixed).sum()) / (10 * self.nobody) or 1.0
        )
        self.most = int(min(self.nobody, most_vendors(terms)))
        self.committed = [number[name] for name in terms.committed if name in number]

    def search(self, liking: Floats, control: Control) -> Mask | None:
        """From the vendors that a linear programme likes best. None if no set tried supplies every stage."""
        liking = liking.copy()
        liking[self.committed] = 2.0
        chosen, free_from = np.zeros((2, self.nobody + 1), dtype=np.int64)
        chosen[np.argsort(-liking)[: min(self.most, (liking > 0.25).sum())]] = chosen[self.nobody] = 1
        free_from[self.committed] = _MOST_MOVES
        best, lowest, improved, tenure = None, np.inf, 0, min(_TENURE, 1 + self.nobody // 8)
        for move in range(_MOST_MOVES):
            control.check()
            costs = self._stage_costs(chosen[self.members].all(axis=0))
            if (cost := costs.sum() + self.fixed @ chosen) < lowest and (costs <= self.dearest).all():
                best, lowest, improved = chosen[:-1] > 0, cost, move
            if best is not None and move > improved + _PATIENCE:
                break
            self.penalty[costs > self.dearest] *= _PENALTY_GROWTH
            leaving, joining = self._best_swap(chosen, free_from <= move)
            chosen[leaving], chosen[[joining, self.nobody]] = 0, 1
            free_from[[leaving, joining]], free_from[self.nobody] = move + tenure + move % 3, 0
        return best

    def _stage_costs(self, open_teams: Mask) -> Floats:
        costs = least(self.cost[open_teams], self.stage[open_teams], self.stages)
        return np.asarray(np.minimum(costs, self.dearest + self.penalty))

    def _best_swap(self, chosen: Ints, movable: Mask) -> tuple[int, int]:
        """Who leaves and who joins. Either may be nobody."""
        count, absent = self.nobody + 1, chosen[self.members] == 0
        missing = absent.sum(axis=0)
        # The teams that one more vendor would complete, by stage and that vendor.
        near = (missing == 1).nonzero()[0]
        lacking = (self.members * absent).sum(axis=0)[near]
        pairs, pair = np.unique(self.stage[near] * count + lacking, return_inverse=True)
        stage, vendor = np.divmod(pairs, count)
        after = np.full((count, count), np.inf)
        for leaving in ((chosen > 0) & movable).nonzero()[0]:
            stays = (self.members != leaving).all(axis=0) | (leaving == self.nobody)
            costs = self._stage_costs(stays & (missing == 0))
            offers = least(np.where(stays[near], self.cost[near], np.inf), pair, len(pairs))
            gains = total(np.maximum(costs[stage] - offers, 0.0), vendor, count)
            after[leaving] = costs.sum() - self.fixed[leaving] + self.fixed - gains
        after[:, :-1][:, ((chosen > 0) | ~movable)[:-1]] = after[-1, -1] = np.inf
        if chosen[:-1].sum() >= self.most:
            after[-1] = np.inf
        return divmod(int(after.argmin()), count) if np.isfinite(after.min()) else (self.nobody, self.nobody)
