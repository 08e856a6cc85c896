"""The time-indexed method, exact for any acyclic chain and any limits.

It alternates a relaxation with striking out every move whose regret is more than the gap. Most chains close
there. What is left goes to the exact programme, the most promising moves first.
"""

import heapq
import math
from collections.abc import Callable, Sequence
from functools import partial
from itertools import count
from typing import NamedTuple

import numpy as np

from solver.configuration.methods.blocks import Blocks
from solver.configuration.methods.candidates import Candidates
from solver.configuration.methods.exact import Exact
from solver.configuration.methods.incumbent import Incumbent
from solver.configuration.methods.lattice import Lattice
from solver.configuration.methods.relaxation import Relaxed, relax
from solver.configuration.methods.task import Task
from solver.core.arrays import Floats
from solver.core.ranges import LIMIT_SLACK

# A lattice of this many moves takes about 1 GB to solve.
MOST_MOVES = 4_000_000
# Above this many, the linear programme takes long enough for a quick plan to be worth having first.
_SLOW = 250_000
# With only so many seconds left, a fifth as many moves make it worth having.
_HURRIED = 10.0
# Below this many, the exact programme is as quick as any further reduction.
_SMALL = 1500
_WORTH_ANOTHER_ROUND = 0.7
_GROWTH = 4
_MOST_HALVINGS = 150


class Guide(NamedTuple):
    """A charge on investment that prices its limit well, and what each stage adds in the best plan at it."""

    charge: float
    added: Sequence[float]


def applies(task: Task) -> bool:
    return True


def solve(task: Task) -> None:
    solve_network(task.candidates, task.best)


def solve_network(candidates: Candidates, best: Incumbent, guide: Guide | None = None) -> None:
    """Settles `best`, unless the candidates are too many to hold and blocks cannot thin them enough."""
    width = math.inf
    while sum(candidates.counts()) > MOST_MOVES:
        blocks = Blocks.within(candidates, MOST_MOVES // 2)
        if blocks.width >= width:
            return
        width, fewer = blocks.width, _thin(blocks, best)
        if fewer is None:
            best.raise_bound(best.cutoff)
            return
        candidates = fewer
    close(Lattice.of(candidates, best.control), best, guide)


def _thin(blocks: Blocks, best: Incumbent) -> Candidates | None:
    """Relax in blocks of time, look for a plan in the best of them, and drop those that cannot beat it."""
    lattice = Lattice.of(blocks, best.control)
    relaxed = lattice and relax_at(lattice, best, *about_best(lattice, best))
    if not lattice or not relaxed:
        return None
    best.raise_bound(relaxed.bound)
    for allowance in np.quantile(relaxed.regret, [0.2, 0.05, 0.01, 0.002]):
        near = lattice.keep(relaxed.regret <= allowance)
        if near and sum((nearby := blocks.refined(near.junction, near.time)).counts()) <= MOST_MOVES // 4:
            if fine := Lattice.of(nearby, best.control):
                relax_at(fine, best, *about_best(fine, best))
            break
    kept = lattice.keep(relaxed.regret <= best.cutoff - relaxed.bound)
    return blocks.refined(kept.junction, kept.time) if kept else None


def close(lattice: Lattice | None, best: Incumbent, guide: Guide | None = None) -> None:
    if (limit := best.problem.max_investment) is not None:
        lattice = _affordable(lattice, limit)
    slow = _SLOW if best.control.remaining > _HURRIED else _SLOW / 5
    if lattice and len(lattice.stock) > slow and not best.slack and not guide:
        quick = relax_at(lattice, best, *about_best(lattice, best), exact=False)
        best.raise_bound(quick.bound if quick else -math.inf)
    # The first prices leave the limits out, so they can only go so far.
    pricings: list[Callable[[Lattice, Incumbent], tuple[float, Floats] | None]]
    pricings = [partial(about_best, guide=guide), *([_with_limits] if best.problem.terms.couplings else [])]
    while lattice and not best.settled:
        prices = pricings[0](lattice, best)
        relaxed = prices and relax_at(lattice, best, *prices)
        if not relaxed:
            break
        best.raise_bound(relaxed.bound)
        if best.settled:
            return
        moves = relaxed.regret <= best.cutoff - relaxed.bound
        if moves.mean() > _WORTH_ANOTHER_ROUND:
            pricings.pop(0)
            if not pricings or len(moves) < _SMALL:
                if best.aim.investment and not best.problem.terms.couplings:
                    _halve(lattice.keep(moves), relaxed.bound, best)
                _widen(lattice, relaxed, best)
                return
        lattice = lattice.keep(moves)
    best.raise_bound(best.cutoff)


def _halve(whole: Lattice | None, bound: float, best: Incumbent) -> None:
    """Branch on the stage whose value is most in doubt. A high charge on stock makes that the whole gap."""
    order = count()
    pending = [(bound, next(order), whole)] if whole else []
    for _ in range(_MOST_HALVINGS):
        best.raise_bound(pending[0][0] if pending else best.cutoff)
        if best.settled:
            return
        bound, _, lattice = heapq.heappop(pending)
        before = best.cost
        if relaxed := relax_at(lattice, best, *about_best(lattice, best)):
            moves = relaxed.regret < (gap := best.cutoff - relaxed.bound)
            again = moves.mean() < _WORTH_ANOTHER_ROUND or best.cost < before
            for part in filter(
                None,
                [
                    lattice.keep(moves & half)
                    for half in ([True] if again else lattice.halves(relaxed.regret <= 1e-6 * gap, gap))
                ],
            ):
                heapq.heappush(pending, (max(bound, relaxed.bound), next(order), part))


def _affordable(lattice: Lattice | None, limit: float) -> Lattice | None:
    """Strike out each move that alone takes too much investment. Its size could put HiGHS out of scale."""
    while lattice:
        cheapest = lattice.stage_range(lattice.added[lattice.way])[0]
        value = lattice.reference_costs(cheapest, np.ones(lattice.stages))
        floor, more = lattice.above_least(value - lattice.unfinished)
        fits = floor + more <= limit * (1 + 2 * LIMIT_SLACK)
        if fits.all():
            break
        lattice = lattice.keep(fits)
    return lattice


def about_best(lattice: Lattice, best: Incumbent, guide: Guide | None = None) -> tuple[float, Floats]:
    """A constant and a cost for each move that are exact for any plan with the best one's ways."""
    charge, added = guide or (0.0, best.leader.added)
    cost = lattice.costs_about(added, charge)
    if best.problem.terms.credits:
        cost -= np.array(list(map(best.problem.terms.most_credit, lattice.ways)))[lattice.way]
    allowed = charge * (best.problem.max_investment or 0.0) * (1 + LIMIT_SLACK)
    return lattice.shortlist.least_charges() - allowed, cost


def _with_limits(lattice: Lattice, best: Incumbent) -> tuple[float, Floats] | None:
    return Exact(lattice, best).lagrangian()


def relax_at(
    lattice: Lattice, best: Incumbent, constant: float, cost: Floats, exact: bool = True
) -> Relaxed | None:
    """Relax at these prices, and offer the plans that turn up."""
    relaxed = relax(
        lattice,
        cost,
        best.control,
        lambda states: best.offer(*lattice.plan(states, cost)),
        exact,
        # Regrets only serve to strike out moves: not after the quick pass, nor once the plan is proven.
        enough=lambda bound: not exact or constant + bound >= best.cutoff,
    )
    return relaxed and relaxed._replace(bound=constant + relaxed.bound)


def _widen(lattice: Lattice, relaxed: Relaxed, best: Incumbent) -> None:
    """Solve over the moves of least regret, and take in more until no other move could do better."""
    regrets = np.sort(relaxed.regret)
    taken = max(_SMALL, 2 * int(regrets.searchsorted(best.tolerance, "right")))
    while not best.settled:
        useful = int(regrets.searchsorted(best.cutoff - relaxed.bound, "right"))
        last = 2 * taken >= useful
        taken = useful if last else taken
        allowance = regrets[taken] if taken < len(regrets) else math.inf
        if narrow := lattice.keep(relaxed.regret < allowance):
            Exact(narrow, best).solve(relaxed.bound + allowance)
        else:
            best.raise_bound(relaxed.bound + allowance)
        if last:
            return
        taken *= _GROWTH
