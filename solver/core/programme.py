"""A linear or mixed-integer programme, built a block at a time and solved by HiGHS."""

import logging
import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from solver.core.arrays import Floats, Ints, Mask, cheapest, total
from solver.core.control import Control, InterruptedSolve

# HiGHS can wrongly shut out a plan that is within its tolerance of a limit, and users set limits at exactly
# a plan's value. So it first sees each limit with this share of the largest coefficient to spare.
MARGIN = 1e-5
_DUAL_TOLERANCE = 1e-7
_SEARCH: dict[str, object] = {
    "mip_rel_gap": 0.0,
    "mip_feasibility_tolerance": 1e-7,
    "mip_detect_symmetry": False,
    "mip_heuristic_run_feasibility_jump": False,
}


class SolverFailure(Exception):
    """HiGHS refused a programme, or ended with no answer. It proves nothing, and the plans found stand."""


@contextmanager
def surviving_failure() -> Iterator[None]:
    """For a step that the search can go on without."""
    try:
        yield
    except SolverFailure as failure:
        logging.getLogger("chainwright.solver").warning("A step of the search failed. %s", failure)


class Solution(NamedTuple):
    """`duals` are those of a linear programme; nothing is lower than `bound`."""

    values: Floats
    duals: Floats
    bound: float


class _Matrix(NamedTuple):
    """Entries in order of column."""

    row: Ints
    column: Ints
    value: Floats

    def reduced(self, cost: Floats, duals: Floats) -> Floats:
        return cost - total(self.value * duals[self.row], self.column, len(cost))

    def packed(self, columns: Mask) -> tuple[Any, Any, Floats]:
        """The given columns in compressed form, as HiGHS takes them."""
        keep = columns[self.column]
        first = self.column[keep].searchsorted(columns.nonzero()[0])
        return first.astype(np.int32), self.row[keep].astype(np.int32), self.value[keep]


class Programme:
    """Minimises. Columns and rows are known by the numbers that `columns` and `rows` return."""

    def __init__(self) -> None:
        self.cost, self.lower, self.upper, self.row_lower, self.row_upper = np.zeros((5, 0))
        self.integer = np.zeros(0, dtype=bool)
        self._entries: list[list[Any]] = []
        self._sorted: tuple[int, _Matrix] | None = None

    def columns(self, count: int, lower: ArrayLike = 0.0, upper: ArrayLike = math.inf) -> Ints:
        self.cost = np.append(self.cost, np.zeros(count))
        self.lower = np.append(self.lower, np.broadcast_to(lower, count))
        self.upper = np.append(self.upper, np.broadcast_to(upper, count))
        self.integer = np.append(self.integer, np.zeros(count, dtype=bool))
        return np.arange(len(self.cost) - count, len(self.cost))

    def binaries(self, count: int) -> Ints:
        columns = self.columns(count, upper=1.0)
        self.integer[columns] = True
        return columns

    def rows(self, count: int, lower: ArrayLike = -math.inf, upper: ArrayLike = math.inf) -> Ints:
        self.row_lower = np.append(self.row_lower, np.broadcast_to(lower, count))
        self.row_upper = np.append(self.row_upper, np.broadcast_to(upper, count))
        return np.arange(len(self.row_lower) - count, len(self.row_lower))

    def add(self, rows: ArrayLike, columns: ArrayLike, values: ArrayLike = 1.0) -> None:
        """Add to the matrix. The three broadcast together, and entries in the same place add up."""
        arrays = np.broadcast_arrays(np.asarray(rows, np.int64), np.asarray(columns, np.int64), values)
        self._entries.append([array.ravel() for array in arrays])

    def at_most(self, columns: Ints, others: Ints) -> Ints:
        """A row for each of `columns`, which keeps it to no more than its like among `others`."""
        rows = self.rows(len(columns), upper=0.0)
        self.add(rows, columns)
        self.add(rows, others, -1.0)
        return rows

    def at_least(self, columns: Ints, others: Ints) -> Ints:
        rows = self.at_most(columns, others)
        self.row_lower[rows], self.row_upper[rows] = 0.0, math.inf
        return rows

    def reduced_costs(self, duals: Floats) -> Floats:
        return self.matrix().reduced(self.cost, duals)

    def solve_linear(
        self, control: Control, unlikely: ArrayLike = (), first: Callable[[Floats], object] | None = None
    ) -> Solution | None:
        """Solve without integrality; None if infeasible.

        The `unlikely` columns stay out, at zero, until the duals show that they would help. `first` is given
        the solution without them.
        """
        matrix, height = self.matrix(), len(self.row_lower)
        present = np.ones(len(self.cost), dtype=bool)
        present[np.asarray(unlikely, np.int64)] = False
        order = present.nonzero()[0]
        # Presolve takes longer on these programmes than it saves.
        highs = self._load(matrix, present, np.zeros_like(present), presolve="off")
        while True:
            wanted = ~present
            if solution := _run(highs, control):
                values = np.zeros(len(self.cost))
                values[order] = solution.values
                reduced = matrix.reduced(self.cost, solution.duals)
                wanted &= reduced < -_DUAL_TOLERANCE
                if not wanted.any():
                    return solution._replace(values=values)
                if first:
                    first(values)
                    first = None
                if wanted.sum() > 2 * height:
                    entries = wanted[matrix.column].nonzero()[0]
                    best = cheapest(reduced[matrix.column[entries]], matrix.row[entries], height)
                    wanted = np.zeros_like(wanted)
                    wanted[matrix.column[entries[best[best >= 0]]]] = True
            elif not wanted.any():
                return None
            starts, rows, coefficients = matrix.packed(wanted)
            bounds = self.lower[wanted], self.upper[wanted]
            entering = len(starts), self.cost[wanted], *bounds, len(rows), starts, rows, coefficients
            _check(highs.addCols(*entering))
            present |= wanted
            order = np.concatenate([order, wanted.nonzero()[0]])

    def solve_integer(
        self,
        control: Control,
        improved: Callable[[Floats], object] | None = None,
        bounded: Callable[[float], object] | None = None,
        enough: Callable[[], bool] | None = None,
        start: Floats | None = None,
        **options: Any,
    ) -> Solution | None:
        """Branch and bound; None if infeasible. `improved` and `bounded` follow the search as it goes.

        Once it has a solution and `enough` says so, it ends with that one, which may not be optimal.
        """
        highs = self._load(self.matrix(), np.ones_like(self.integer), self.integer, **_SEARCH | options)
        if start is not None:
            highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)
        if improved:
            highs.cbMipImprovingSolution.subscribe(
                lambda event: improved(np.array(event.data_out.mip_solution))
            )
        if bounded:
            highs.cbMipInterrupt.subscribe(lambda event: bounded(event.data_out.mip_dual_bound))
        if enough:
            highs.cbMipInterrupt.subscribe(
                lambda event: event.interrupt(math.isfinite(event.data_out.mip_primal_bound) and enough())
            )
        solution = _run(highs, control)
        if solution and self.integer.any():
            return solution._replace(bound=highs.getInfo().mip_dual_bound)
        return solution

    def matrix(self) -> _Matrix:
        if not self._sorted or self._sorted[0] != len(self._entries):
            self._sorted = len(self._entries), self._sort()
        return self._sorted[1]

    def _sort(self) -> _Matrix:
        rows, columns, values = (np.concatenate(part) for part in zip(*self._entries, strict=True))
        height = max(len(self.row_lower), 1)
        places = columns * height + rows
        order = places.argsort(kind="stable")
        first = (np.diff(places[order], prepend=-1) > 0).nonzero()[0]
        values = np.add.reduceat(values[order].astype(float), first)
        used = order[first[values != 0]]
        return _Matrix(rows[used], columns[used], values[values != 0])

    def _load(self, matrix: _Matrix, present: Mask, integer: Mask, **options: object) -> Any:
        import highspy

        if not np.isfinite(self.cost).all():
            raise SolverFailure("A cost is not a number.")
        highs = highspy.Highs()
        for name, value in {"output_flag": False, "threads": 1, **options}.items():
            highs.setOptionValue(name, value)
        starts, rows, values = matrix.packed(present)
        by_column, minimise, offset = 1, 1, 0.0
        status = highs.passModel(
            *(len(starts), len(self.row_lower), len(rows), by_column, minimise, offset),
            *(self.cost[present], self.lower[present], self.upper[present], self.row_lower, self.row_upper),
            *(starts, rows, values, integer[present].astype(np.int32)),
        )
        _check(status)
        return highs


class Linear:
    """A programme without its integrality, solved again and again from where the last solve left off."""

    def __init__(self, programme: Programme) -> None:
        self._lower, self._upper = programme.lower.copy(), programme.upper.copy()
        everything = np.ones_like(programme.integer)
        self._highs = programme._load(programme.matrix(), everything, ~everything, presolve="off")
        # Costs of very different sizes can make the simplex method go round in circles.
        self._highs.setOptionValue("simplex_iteration_limit", 10_000 + 20 * len(everything))

    def solve(self, control: Control, lower: Floats, upper: Floats, cutoff: float) -> Solution | None:
        """None if nothing within these bounds is below `cutoff`."""
        moved = ((lower != self._lower) | (upper != self._upper)).nonzero()[0]
        self._highs.changeColsBounds(len(moved), moved.astype(np.int32), lower[moved], upper[moved])
        self._lower, self._upper = lower.copy(), upper.copy()
        self._highs.setOptionValue("objective_bound", cutoff)
        solution = _run(self._highs, control)
        return solution if solution and solution.bound < cutoff else None


def _check(status: Any) -> None:
    if status.name == "kError":
        raise SolverFailure("HiGHS refused the programme.")


def _run(highs: Any, control: Control) -> Solution | None:
    from highspy import HighsModelStatus as Status

    solved = (Status.kOptimal, Status.kInterrupt)
    none = (Status.kInfeasible, Status.kUnboundedOrInfeasible, Status.kObjectiveBound)
    highs.setOptionValue("time_limit", highs.getRunTime() + control.remaining)
    # HiGHS reads its time limit at every step. A callback would take the interpreter lock as often.
    with control.abortable(lambda: highs.setOptionValue("time_limit", 0.0)):
        highs.run()
        if highs.getModelStatus() not in (*none, *solved, Status.kTimeLimit):
            # A start from the last basis can fail to confirm that the programme is infeasible.
            highs.clearSolver()
            highs.setOptionValue("presolve", "on" if highs.getOptions().presolve == "off" else "off")
            highs.run()
    status = highs.getModelStatus()
    if status in none:
        return None
    if status == Status.kTimeLimit:
        raise InterruptedSolve
    if status not in solved:
        raise SolverFailure(f"HiGHS ended with the status: {highs.modelStatusToString(status)}.")
    solution = highs.getSolution()
    return Solution(np.array(solution.col_value), np.array(solution.row_dual), highs.getObjectiveValue())
