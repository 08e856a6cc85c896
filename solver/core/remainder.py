"""What is left of a programme once some binaries are fixed, as a smaller linear programme."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.core.arrays import Floats, Ints, least, total
from solver.core.control import Control
from solver.core.programme import Linear, Programme

# For each column 0, 1 or OPEN.
Fixed = NDArray[np.int8]
OPEN = -1
_TOLERANCE = 1e-6
_PASSES = 3


class Point(NamedTuple):
    """The optimum of a remainder. `bound` is its cost in the whole programme."""

    bound: float
    values: Floats
    reduced: Floats
    duals: Floats


class Remainder:
    """`group` numbers the sets of binaries of which exactly one is 1, and is −1 for any other column.

    `columns` are those of the whole that are still open. Nothing fits if it is not `possible`.
    """

    def __init__(self, whole: Programme, group: Ints, fixed: Fixed) -> None:
        lower, upper = _within(whole, fixed)
        row, column, value = whole.matrix()
        row_lower, row_upper, height = whole.row_lower, whole.row_upper, len(whole.row_lower)
        self.possible = True
        for last in reversed(range(_PASSES)):
            _settle_groups(lower, upper, group)
            gone = (lower >= upper)[column]
            shift = total(value[gone] * lower[column[gone]], row[gone], height)
            row_lower, row_upper = row_lower - shift, row_upper - shift
            row, column, value = row[~gone], column[~gone], value[~gone]
            count = np.bincount(row, minlength=height)
            broken = (count == 0) & ((row_lower > _TOLERANCE) | (row_upper < -_TOLERANCE))
            self.possible &= not broken.any()
            # A row with one entry is a bound on its column.
            lone = (count[row] == 1) & (abs(value) > 0.1) & bool(last)
            ends = np.array([row_lower[row[lone]], row_upper[row[lone]]]) / value[lone]
            np.maximum.at(lower, column[lone], ends.min(axis=0))
            np.minimum.at(upper, column[lone], ends.max(axis=0))
            row_lower[row[lone]], row_upper[row[lone]] = -np.inf, np.inf
            # So is one that only has room for nothing.
            full = (row_upper == 0) & (np.bincount(row, (value < 0) | (lower[column] < 0), height) == 0)
            upper[column[full[row] & bool(last)]] = 0.0
            lower[whole.integer] = np.ceil(lower[whole.integer] - _TOLERANCE)
            upper[whole.integer] = np.floor(upper[whole.integer] + _TOLERANCE)
        groups = group[column].astype(float)
        first, final = least(groups, row, height), -least(-groups, row, height)
        idle = (first == final) & (first >= 0) & (np.maximum(-least(-value, row, height), 0) <= row_upper)
        rows = (count > 0) & ((row_lower > -np.inf) | (~idle & (row_upper < np.inf)))
        left, kept = lower < upper, rows[row]
        self._rows = rows
        self.columns, self.values = left.nonzero()[0], np.where(left, 0.0, lower)
        self.constant = float(whole.cost @ self.values)
        self.programme = part = Programme()
        part.columns(len(self.columns), lower[left], upper[left])
        part.cost, part.integer = whole.cost[left], whole.integer[left]
        part.rows(rows.sum(), row_lower[rows], row_upper[rows])
        part.add((rows.cumsum() - 1)[row[kept]], (left.cumsum() - 1)[column[kept]], value[kept])
        self._fixed = np.where(whole.integer & ~left, lower, OPEN).astype(np.int8)
        self.possible &= not (lower > upper + _TOLERANCE).any()
        self.size = 200 + len(self.columns) + int(rows.sum())
        self.linear: Linear | None = None

    def all_open(self) -> Fixed:
        return np.full(len(self.columns), OPEN, dtype=np.int8)

    def solve(self, control: Control, fixed: Fixed, cutoff: float) -> Point | None:
        """With more of its own columns fixed. None if nothing is then below `cutoff`."""
        if not self.possible or not len(self.columns):
            nothing = np.zeros(0)
            return (
                Point(self.constant, nothing, nothing, nothing)
                if self.possible and self.constant < cutoff
                else None
            )
        self.linear = self.linear or Linear(self.programme)
        found = self.linear.solve(control, *_within(self.programme, fixed), cutoff - self.constant)
        return found and Point(
            self.constant + found.bound, found.values, self.programme.reduced_costs(found.duals), found.duals
        )

    def whole_values(self, values: Floats) -> Floats:
        whole = self.values.copy()
        whole[self.columns] = values
        return whole

    def whole_duals(self, point: Point) -> Floats:
        whole = np.zeros(len(self._rows))
        whole[self._rows] = point.duals
        return whole

    def whole_fixed(self, fixed: Fixed) -> Fixed:
        whole = self._fixed.copy()
        whole[self.columns] = fixed
        return whole


def _within(programme: Programme, fixed: Fixed) -> tuple[Floats, Floats]:
    return np.where(fixed == 1, 1.0, programme.lower), np.where(fixed == 0, 0.0, programme.upper)


def _settle_groups(lower: Floats, upper: Floats, group: Ints) -> None:
    """A binary that is 1 closes the rest of its group, and one that is left alone is 1."""
    grouped, groups = group >= 0, group.max() + 2
    taken = np.bincount(group[grouped & (lower > 0)], minlength=groups) > 0
    upper[taken[group] & (lower == 0)] = 0.0
    alone = np.bincount(group[grouped & (upper > 0)], minlength=groups) == 1
    lower[alone[group] & (upper > 0)] = 1.0
