"""The whole model as one mixed-integer programme over a lattice, every limit included.

`choices` has the binaries x(w) and their rules. To those, `time_indexed` adds a weight m ≥ 0 for each move (a
way, an inbound time and an outbound time) and the tails u(i, t) = P(S(i) ≥ t) and v(i, t) = P(SI(i) ≥ t):

    minimise    Σ cost(move) m  +  Σ premium(w) s(w)  +  the charges
    subject to  Σ m over the moves of a way = x(w)
                Σ m over the moves of a stage with an outbound time t = u(i, t) − u(i, t + 1), and so for v
                u(h, t) ≤ v(i, t) for each link from h to i
                Σ s(w) over the ways of a stage = the rise in carrying rate downstream of it
                s(w) ≤ the most that rise can be × x(w)
    investment  the same two sums at a holding rate of 1, less unfinished value, ≤ bound

Stock is valued at the cheapest inputs, and a way that costs more pays its premium on the carrying rate
downstream. That product is made linear by sharing the carrying rate out among the stage's ways, each within
its own weight, which is exact once the weights are whole.
"""

from typing import Any

import numpy as np

from solver.configuration.methods.choices import Choices
from solver.configuration.methods.drafts import Draft
from solver.configuration.methods.incumbent import Incumbent
from solver.configuration.methods.lattice import Lattice
from solver.configuration.methods.shortlist import common_rate
from solver.configuration.methods.time_indexed import TimeIndexed
from solver.core.arrays import Floats, Ints, Mask, cheapest
from solver.core.programme import Programme
from solver.core.ranges import LIMIT_SLACK, exceeds

# The chain's inventory cost as HiGHS is shown it, chosen so that its tolerances are far below ours.
_SCALE = 1e5
# The lattice is already reduced and there is mostly a good plan, so these cost more time than they save.
_LEAN: dict[str, Any] = {
    "presolve": "off",
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
}


class Exact:
    def __init__(self, lattice: Lattice, best: Incumbent) -> None:
        self.lattice, self.best = lattice, best
        self.programme = programme = Programme()
        self.model = TimeIndexed(
            programme, lattice, np.arange(len(lattice.edges)), np.arange(len(lattice.stock))
        )
        self._timing_rows = len(programme.row_lower)
        self.live, self.way = np.unique(lattice.way, return_inverse=True)
        ways = [lattice.ways[k] for k in self.live]
        self.choices = Choices(programme, best.problem, ways, lattice.way_stage[self.live])
        rows = programme.rows(len(ways), 0.0, 0.0)
        programme.add(rows[self.way], self.model.weights)
        programme.add(rows, self.choices.picks, -1.0)

        cost, shares, share_cost = self._inventory(lattice.rates)
        scale = _SCALE / (lattice.stage_range(cost)[1].sum() or lattice.direct.max() or 1.0)
        if best.problem.max_investment is not None:
            if rate := common_rate(lattice.shortlist.nodes):
                self._limit_investment(cost / rate, shares, share_cost / rate, best.problem.max_investment)
            else:
                self._limit_investment(*self._inventory(np.ones(lattice.stages)), best.problem.max_investment)
        self.constant, cost = lattice.above_least(cost + lattice.direct[lattice.way])
        programme.cost[self.model.weights] = cost
        programme.cost[shares] = share_cost
        self.scale = self.choices.charge(scale)

    def lagrangian(self) -> tuple[float, Floats] | None:
        """A constant and a cost for each move that price the limits and the ways' premiums as the linear
        relaxation does, and never overstate a plan's cost. None if the relaxation is infeasible.
        """
        programme, weights = self.programme, self.model.weights
        solution = programme.solve_linear(self.best.control, self.model.unlikely())
        if solution is None:
            return None
        self.offer(solution.values)
        of_ways = programme.reduced_costs(solution.duals)[self.choices.picks]
        solution.duals[: self._timing_rows] = 0.0
        cost = programme.reduced_costs(solution.duals)[weights] + of_ways[self.way]
        rest = solution.bound - float(cost @ solution.values[weights])
        return self.constant + rest / self.scale, cost / self.scale

    def solve(self, ceiling: float) -> None:
        """Find the lattice's best plan. Every plan that it leaves out is known to cost at least `ceiling`."""
        best, programme = self.best, self.programme

        def bounded(bound: float) -> None:
            best.raise_bound(min(self.constant + bound / self.scale, cap))

        while not best.settled:
            cap = min(ceiling, best.cutoff)
            solution = programme.solve_integer(
                best.control,
                improved=self.offer,
                bounded=bounded,
                enough=lambda: best.settled,
                objective_bound=(best.cutoff - self.constant) * self.scale,
                mip_abs_gap=best.tolerance / 200 * self.scale,
                **({} if len(self.way) == len(self.live) else _LEAN),
            )
            if solution is None:
                best.raise_bound(cap)
                return
            draft = self.offer(solution.values)
            bounded(solution.bound)
            if best.settled:
                return
            # Service times mostly come out whole unasked, and asking slows the search.
            tails = self.model.tail[self.model.states]
            if exceeds(draft.investment, best.problem.max_investment):
                self._tighten()
                if programme.integer[tails].all():
                    self._invest_less(solution.values)
                programme.integer[tails] = True
            elif abs(solution.values[tails] - solution.values[tails].round()).max() > 1e-6:
                programme.integer[tails] = True
            elif not self.choices.cut_off(solution.values):
                return

    def offer(self, solution: Floats) -> Draft:
        lattice = self.lattice
        service_times = lattice.time[self.model.chosen(solution)[lattice.edges[: lattice.stages, 1]]]
        return self.best.offer(self.choices.picked(solution), service_times.tolist())

    def _invest_less(self, solution: Floats) -> None:
        """Rule out a solution that HiGHS's tolerance let past the limit, and all that invest no less.

        A lower limit would rule it out too, but along with any plan that meets the limit exactly.
        """
        lattice, weights = self.lattice, self.model.weights
        made = cheapest(-solution[weights], lattice.stage, lattice.stages)[lattice.stage]
        added = lattice.added[lattice.way]
        factors = np.array([added, lattice.stock, added * lattice.stock - lattice.unfinished])
        less = (factors < factors[:, made]).any(axis=0)
        self.programme.add(self.programme.rows(1, lower=1.0), weights[less])

    def _inventory(self, rates: Floats) -> tuple[Floats, Ints, Floats]:
        """Σ rate × value × stock as a cost for each move, and new columns with their costs."""
        lattice, programme, choices = self.lattice, self.programme, self.choices
        cheapest_added, dearest_added = lattice.stage_range(lattice.added[lattice.way])
        held = rates[lattice.stage] * lattice.stock
        least_held, most_held = lattice.stage_range(held)
        # How far each stage's carrying rate can rise: downstream of it, and with its own stock too.
        downstream = lattice.below(most_held - least_held)
        whole = downstream + most_held - least_held
        undecided = (dearest_added > cheapest_added) & (downstream > 0)
        tracked = (lattice.inputs(undecided.astype(float)) > 0) & (whole > 0)

        risen = np.zeros(lattice.stages, dtype=np.int64)
        risen[tracked] = programme.columns(tracked.sum())
        row = self._sum_customers(tracked, whole, whole, risen)
        programme.add(row[tracked], risen[tracked], -1.0)
        moves = tracked[lattice.stage]
        stage = lattice.stage[moves]
        programme.add(row[stage], self.model.weights[moves], (held[moves] - least_held[stage]) / whole[stage])

        ways = undecided[choices.stage]
        stage = choices.stage[ways]
        shares = programme.columns(ways.sum())
        programme.add(self._sum_customers(undecided, downstream, whole, risen)[stage], shares, -1.0)
        within = programme.rows(len(shares), upper=0.0)
        programme.add(within, shares)
        programme.add(within, choices.picks[ways], -1.0)
        premium = lattice.added[self.live[ways]] - cheapest_added[stage]
        return lattice.reference_costs(cheapest_added, rates), shares, premium * downstream[stage]

    def _sum_customers(self, stages: Mask, unit: Floats, whole: Floats, risen: Ints) -> Ints:
        """For each of `stages`, a row equal to zero with its customers' rise in carrying rate per `unit`."""
        choices = self.choices
        row = np.zeros(len(stages), dtype=np.int64)
        row[stages] = self.programme.rows(stages.sum(), 0.0, 0.0)
        links = stages[choices.supplier] & (whole[choices.customer] > 0)
        supplier, customer = choices.supplier[links], choices.customer[links]
        self.programme.add(
            row[supplier], risen[customer], choices.quantity[links] * whole[customer] / unit[supplier]
        )
        return row

    def _limit_investment(self, value: Floats, shares: Ints, share_value: Floats, limit: float) -> None:
        programme = self.programme
        floor, value = self.lattice.above_least(value - self.lattice.unfinished)
        unit = max(limit, floor) / 1e3 or 1.0
        excess, row = programme.columns(1), programme.rows(1, upper=0.0)
        programme.add(row, self.model.weights, value / unit)
        programme.add(row, shares, share_value / unit)
        programme.add(row, excess, -1.0)
        most = (limit * (1 + LIMIT_SLACK) - floor) / unit
        self._tighten = self.choices.bound(excess[0], most, value.max() / unit)
