"""Seasons on the Compare sheet. The formulas follow `solver.configuration.model.seasons`.

The year is cut into equal steps that fit every demand's seasons. As a window slides through a step, its
variance runs straight to the moment at which its other end meets a step, and straight on from there.
"""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise
from weakref import WeakKeyDictionary

import numpy as np

from solver.configuration.model.node import Node
from solver.configuration.model.seasons import Profile, quadrature
from solver.core.arrays import Floats
from xl_addin.reports.chain.compare.grid import Listing, number
from xl_addin.reports.chain.compare.plan_cells import PlanCells, Term

# The running variances that a sheet's lists already hold, since stages and plans share them.
_LISTED: WeakKeyDictionary[Listing, dict[Profile, list[str]]] = WeakKeyDictionary()


def cells_needed(nodes: Iterable[Node]) -> int:
    """At most about so many, for each plan."""
    profiles = [node.curve.profile for node in nodes if node.curve.profile]
    return sum(
        2 * _steps(each) * (len(each.totals) + len(quadrature()[0]) * (len(each.totals) > 1) + 1)
        for each in profiles
    )


def _steps(profile: Profile) -> int:
    return math.lcm(*profile.calendar.counts)


def root(cells: PlanCells, profile: Profile, time: str, periods: float) -> str:
    """What takes the place of the square root of `time`, whose stored value is `periods`."""
    steps, year, listed = _steps(profile), profile.calendar.year, _LISTED.setdefault(cells.facts.lists, {})
    starts = np.arange(2 * steps + 2) / steps
    running = profile.variances(starts, starts * year)
    if profile not in listed:
        listed[profile] = [cells.facts.lists.append(row) for row in running.tolist()]
    length_now = periods * (steps / year)
    whole_now, part_now = divmod(length_now, 1)
    length = cells.listed([(f"({time})*{number(steps / year)}", length_now)])
    years = cells.listed([(f"INT(INT({length})/{steps})", whole_now // steps)])
    whole = cells.listed([(f"INT({length})-{steps}*{years}", whole_now % steps)])
    part = cells.listed([(f"{length}-INT({length})", part_now)])

    def windows(row: int, from_a_step: bool) -> list[Term]:
        """A pattern's variance in each window that starts at a step, or else in each that ends at one."""
        totals, sums, count = listed[profile][row], running[row], steps + from_a_step
        ends = starts[:count] + (periods / year if from_a_step else (whole_now + 1) / steps)
        terms = []
        for n, value in enumerate(profile.variances(ends, periods)[row].tolist()):
            near, far = (f"INDEX({totals},{whole}+{n + k})" for k in (1, 2))
            text = f"{far}-{number(sums[n + 1])}+{part}*{number(sums[n + 1] - sums[n])}"
            if from_a_step:
                text = f"(1-{part})*{near}+{part}*{far}-{number(sums[n])}"
            terms.append((f"MAX({text}+{years}*{number(sums[steps])},0)", value))
        return terms

    rows = range(len(running))
    first, second = ([windows(row, from_a_step) for row in rows] for from_a_step in (True, False))
    if len(rows) == 1:
        before, after = _in_closed_form(cells, first[0], second[0])
    else:
        before, after = _by_quadrature(cells, profile, first, second)
    return cells.listed([(f"((1-{part})*{before}+{part}*{after})/{steps}", profile.root_at(periods))])


def _in_closed_form(cells: PlanCells, first: Sequence[Term], second: Sequence[Term]) -> list[str]:
    """Summed over the steps: the mean square root from a first window to a second, and on to the next."""
    roots = [[(f"SQRT({text})", math.sqrt(value)) for text, value in some] for some in (first, second)]
    each = [cells.listed([term]) for term in roots[0]]
    middle, values = cells.listed(roots[1]), [np.array([value for _, value in some]) for some in roots]
    sums = []
    for side, ours in ((f"{each[0]}:{each[-2]}", values[0][:-1]), (f"{each[1]}:{each[-1]}", values[0][1:])):
        text = f"2/3*SUMPRODUCT({side}+{middle}-{side}*{middle}/({side}+{middle}+1E-300))"
        value = 2 / 3 * (ours + values[1] - ours * values[1] / (ours + values[1] + 1e-300)).sum()
        sums.append(cells.listed([(text, float(value))]))
    return sums


def _by_quadrature(
    cells: PlanCells, profile: Profile, first: Sequence[Sequence[Term]], second: Sequence[Sequence[Term]]
) -> list[str]:
    """The same sums, where several patterns are pooled with an exponent below 2."""
    power = profile.calendar.exponent

    def placed(rows: Sequence[Sequence[Term]]) -> list[tuple[str, Floats]]:
        return [(cells.listed(some), np.array([v for _, v in some])) for some in zip(*rows, strict=True)]

    sums, middles = [], placed(second)
    for side in zip(*pairwise(placed(first)), strict=True):
        terms = [
            (
                f"{number(weight)}*SUMPRODUCT(({a}*{number(1 - x)}+{b}*{number(x)})^{number(power / 2)})"
                f"^{number(1 / power)}",
                float(weight * profile.pooled(a_now * (1 - x) + b_now * x)),
            )
            for (a, a_now), (b, b_now) in zip(side, middles, strict=True)
            for x, weight in zip(*quadrature(), strict=True)
        ]
        sums.append(f"SUM({cells.listed(terms)})")
    return sums
