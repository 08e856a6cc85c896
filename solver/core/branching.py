"""Branch and bound for a programme that picks one binary from each of many groups, under a few shared rows.

Once those rows are priced the groups separate, so the linear optimum divides only a few, and what it misses
is mostly due to the largest. Branching on those first, and on the binaries that span many groups, closes a
tender in far fewer steps than a general solver's cuts. Reduced costs fix most other binaries on the way, and
the search goes on in the small programme that is left.
"""

import heapq
import math
from collections import deque
from collections.abc import Callable
from itertools import count
from typing import NamedTuple, Protocol

import numpy as np

from solver.core.arrays import Floats, Ints, Mask, cheapest, least
from solver.core.control import Control
from solver.core.programme import Programme
from solver.core.remainder import OPEN, Fixed, Point, Remainder
from solver.core.rival import Rival

_WHOLE = 1e-9
_GAIN = 1e-6
# Until it has been tried, to move a group is taken to cost this share of its size.
_FIRST_GUESS = 0.003
# The search stays with a child while that is within this share of the gap from the best bound.
_PLUNGE = 0.3
# It looks for plans near a linear optimum for this share of its work, with so many more binaries and steps.
_LOOKING, _NEAR, _NEAR_STEPS = 0.25, (30, 100, 300, 1000), 100
_SMALL = 20_000
# Past this many bytes of waiting nodes, it goes depth first.
_MOST_BYTES = 100_000_000
_MOST_LOADED = 12
_STEPS_ALONE, _STEPS_WITH_NO_SOLUTION, _MOST_FOR_RIVAL = 2000, 200, 40_000


class Goal(Protocol):
    """What a search serves. Costs are those of the programme."""

    @property
    def cutoff(self) -> float:
        """Only solutions below this are of use."""

    def refuses(self, values: Floats) -> bool:
        """Whether a whole solution will not do. Rows that cut it off have then been added."""

    def bounded(self, bound: float) -> None:
        """Called after every step, and so a time to take the best solution."""


class _Node(NamedTuple):
    """`made` is the column that was fixed to make it, its value, and how far that moved it."""

    bound: float
    order: int
    part: Remainder
    fixed: Fixed
    made: tuple[int, int, float] | None = None


class Branching:
    """`group` is as for a `Remainder`, and `size` is the cost of each column's group.

    `cost` and `values` are those of the best solution so far.
    """

    def __init__(self, programme: Programme, group: Ints, size: Floats, control: Control, goal: Goal) -> None:
        self.programme, self.group, self.control, self.goal = programme, group, control, goal
        self.spanning: Mask = programme.integer & (group < 0)
        entries = np.bincount(programme.matrix().column, minlength=len(group))
        self.size = np.where(group < 0, entries * size[group >= 0].mean(), size) + 1e-9
        self.cost, self.values = math.inf, np.zeros(len(group))
        self._gains, self._tries = np.zeros((2, 2, len(group)))
        self._order = count(0, -1)
        self._loaded: deque[Remainder] = deque()
        self.work = self.steps = self._looked = self._began = 0
        self._root: Remainder | None = None
        self._rival: Rival | None = None

    @property
    def cutoff(self) -> float:
        return min(self.cost - _GAIN, self.goal.cutoff)

    def all_open(self) -> Fixed:
        return np.full(len(self.group), OPEN, dtype=np.int8)

    def relax(self, fixed: Fixed, cutoff: float = math.inf) -> tuple[Remainder, Point | None]:
        part = Remainder(self.programme, self.group, fixed)
        return part, self._solve(part, part.all_open(), cutoff)

    def dive(self, part: Remainder, point: Point | None) -> None:
        """Look for a good solution: round the spanning binaries one by one, and search near what is left."""
        fixed, spanning = part.all_open(), self.spanning[part.columns]
        while point and len(broken := _broken(point, spanning & (fixed == OPEN))):
            column = broken[abs(point.values[broken] - 0.5).argmax()]
            likelier = round(point.values[column])
            for fixed[column] in (likelier, 1 - likelier):
                if point := self._solve(part, fixed, self.cutoff):
                    break
        if point:
            self._look_near(part, fixed, point)
            self.goal.bounded(-math.inf)

    def guess(self, fixed: Fixed) -> None:
        """Look for any solution, among more and more of the picks that cost least for their size."""
        part = Remainder(self.programme, self.group, fixed)
        picks = part.columns[self.group[part.columns] >= 0]
        cost, group = self.programme.cost[picks], self.group[picks]
        extra = (cost - least(cost, group, len(self.group))[group]) / self.size[picks]
        dearer = np.setdiff1d(np.arange(len(picks)), cheapest(cost, group, len(self.group)))
        others, some = picks[dearer[extra[dearer].argsort(kind="stable")]], _NEAR[-1]
        while part.possible and self.cutoff == math.inf:
            fewer = fixed.copy()
            fewer[others[some:]] = 0
            self.dive(*self.relax(fewer))
            if some >= len(others):
                return
            some *= 4

    def quick_bound(self) -> float:
        """What the rows without any group's binaries show. It is infinite if they rule out every solution."""
        whole, (row, column, value) = self.programme, self.programme.matrix()
        kept = (np.bincount(row, self.group[column] >= 0, len(whole.row_lower)) == 0)[row]
        (rows, row), (columns, column) = (np.unique(x[kept], return_inverse=True) for x in (row, column))
        frame = Programme()
        frame.columns(len(columns), whole.lower[columns], whole.upper[columns])
        frame.rows(len(rows), whole.row_lower[rows], whole.row_upper[rows])
        frame.add(row, column, value[kept])
        supplied = np.bincount(self.group[self.group >= 0], whole.upper[self.group >= 0]).all()
        only_these = not np.delete(whole.cost, columns).any()
        frame.cost = whole.cost[columns] * only_these
        if not supplied or not len(rows):
            return -math.inf if supplied else math.inf
        found = frame.solve_linear(self.control)
        return math.inf if not found else found.bound if only_these else -math.inf

    def run(self, part: Remainder, enough: Callable[[], bool]) -> None:
        """Search all of `part`, unless it is `enough` first."""
        self._root, self._began = part, self.steps
        try:
            self._search(part, enough, main=True)
        finally:
            if self._rival:
                self._rival.end()

    def _rivals_bound(self) -> float:
        """Take what HiGHS has found. It is started once this search has shown that it is not a quick one."""
        root, patience = self._root, _STEPS_ALONE if self.cutoff < math.inf else _STEPS_WITH_NO_SOLUTION
        if not self._rival:
            if root and root.size < _MOST_FOR_RIVAL and self.steps > self._began + patience:
                self._root, cutoff = None, self.cutoff
                if point := self._solve(root, root.all_open(), cutoff):
                    part = self._afresh(point, root, _settled(root, root.all_open(), point, cutoff)).part
                    start = self.values if self.cost < math.inf else None
                    if part.possible and part.programme.integer.any():
                        self._rival = Rival(part, cutoff, start, self.control)
            return -math.inf
        bound = self._rival.bound
        while self._rival.found:
            values = self._rival.found.popleft()
            if (cost := float(self.programme.cost @ values)) < self.cutoff and not self.goal.refuses(values):
                self.cost, self.values = cost, values
        return bound

    def _search(self, part: Remainder, enough: Callable[[], bool], main: bool) -> None:
        heap, stack, held = [_Node(-math.inf, 0, part, part.all_open())], list[_Node](), 0
        while heap or stack:
            lowest = min([node.bound for node in (*heap[:1], *stack)])
            if main:
                lowest = max(lowest, self._rivals_bound())
                self.goal.bounded(min(lowest, self.cutoff))
            if lowest >= self.cutoff:
                break
            if enough():
                return
            node = stack.pop() if stack else heapq.heappop(heap)
            held -= node.part.size
            children = self._expand(node, main) if node.bound < self.cutoff else []
            held += sum([child.part.size * (1 if child.made else 50) for child in children])
            stack += children
            if held < _MOST_BYTES:
                onward = children and children[-1].bound - lowest <= _PLUNGE * (self.cutoff - lowest)
                while len(stack) > bool(onward):
                    heapq.heappush(heap, stack.pop(0))
        if main:
            self.goal.bounded(self.cutoff)

    def _expand(self, node: _Node, main: bool) -> list[_Node]:
        """The nodes that take its place, the likeliest last."""
        part, fixed, cutoff = node.part, node.fixed, self.cutoff
        point = self._solve(part, fixed, cutoff)
        if node.made and (point or cutoff < math.inf):
            column, value, moved = node.made
            self._gains[value, column] += ((point.bound if point else cutoff) - node.bound) / max(moved, 1e-3)
            self._tries[value, column] += 1
        if not point:
            return []
        undecided = part.programme.integer & (fixed == OPEN)
        if not len(broken := _broken(point, undecided)):
            values = part.whole_values(point.values)
            if self.goal.refuses(values):
                return [self._afresh(point, part, fixed)]
            self.cost, self.values = point.bound, values
            return []
        looking = main and self._looked <= _LOOKING * self.work and undecided.sum() > 2 * _NEAR[0]
        if looking and not self.spanning[part.columns[broken]].any():
            before = self.work
            self._look_near(part, fixed, point)
            self._looked += self.work - before
        fixed = _settled(part, fixed, point, self.cutoff)
        if len(fixed) > 150 and 2 * (undecided & (fixed == OPEN)).sum() < part.programme.integer.sum():
            return [self._afresh(point, part, fixed)]
        columns, share = part.columns[broken], point.values[broken]
        gains = (self._gains[:, columns] + _FIRST_GUESS * self.size[columns]) / (self._tries[:, columns] + 1)
        column = broken[(np.maximum(gains, 1e-9).prod(axis=0) * share * (1 - share)).argmax()]
        children = []
        for value in (0, 1) if point.values[column] > 0.5 else (1, 0):
            fixed = fixed.copy()
            fixed[column] = value
            made = int(part.columns[column]), value, abs(value - point.values[column])
            children.append(_Node(point.bound, next(self._order), part, fixed, made))
        return children

    def _afresh(self, point: Point, part: Remainder, fixed: Fixed) -> _Node:
        smaller = Remainder(self.programme, self.group, part.whole_fixed(fixed))
        self.work += len(self.group)
        return _Node(point.bound, next(self._order), smaller, smaller.all_open())

    def _look_near(self, part: Remainder, fixed: Fixed, point: Point) -> None:
        """With the spanning binaries as they are, search the picks of this point and of the best solution,
        and those others that cost least for their size.
        """
        whole, values = part.whole_fixed(fixed), part.whole_values(point.values)
        reduced = part.whole_values(point.reduced)
        if (whole[self.spanning] == OPEN).any():
            whole[self.spanning] = values[self.spanning].round()
            # The degenerate rows of an open binary hide what the other picks would cost.
            if part.size < _SMALL or self.cutoff == math.inf:
                part, found = self.relax(whole, self.cutoff)
                if not found:
                    return
                values, reduced = part.whole_values(found.values), part.whole_values(found.reduced)
        others = ((whole == OPEN) & (self.group >= 0) & (values < _WHOLE)).nonzero()[0]
        ranks = np.where(self.values > 0.5, -1.0, reduced / self.size)
        # A large group that is divided may have to go elsewhere at any cost.
        ranks[np.isin(self.group, self.group[abs(values - 0.5) < 0.5 - _WHOLE])] = 0.0
        others = others[ranks[others].argsort(kind="stable")]
        for near in _NEAR:
            some, before = whole.copy(), self.cutoff
            some[others[near:]] = 0
            ends = self.steps + _NEAR_STEPS
            self._search(Remainder(self.programme, self.group, some), lambda: self.steps > ends, False)  # noqa: B023
            if near >= len(others) or (near > _NEAR[0] and before <= self.cutoff < math.inf):
                return

    def _solve(self, part: Remainder, fixed: Fixed, cutoff: float) -> Point | None:
        self.work, self.steps = self.work + part.size, self.steps + 1
        if not part.linear:
            self._loaded.append(part)
        if len(self._loaded) > _MOST_LOADED:
            min(self._loaded, key=lambda each: each.size if each is not part else math.inf).linear = None
            self._loaded = deque(each for each in self._loaded if each.linear or each is part)
        return part.solve(self.control, fixed, cutoff)


def _settled(part: Remainder, fixed: Fixed, point: Point, cutoff: float) -> Fixed:
    """With each binary fixed that cannot move without passing the cutoff."""
    stuck = part.programme.integer & (fixed == OPEN) & (abs(point.reduced) > cutoff - point.bound)
    return np.where(stuck, point.reduced < 0, fixed).astype(np.int8)


def _broken(point: Point, among: Mask) -> Ints:
    """Those of these binaries that are not whole."""
    return (among & (abs(point.values - 0.5) < 0.5 - _WHOLE)).nonzero()[0]
