"""The longest path, which is the largest sum of lead times along the links: its limit, and its cost."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from solver.configuration.model.flows import longest_paths
from solver.configuration.model.node import Node
from solver.configuration.model.rows import Inputs
from solver.configuration.model.ways import Way
from solver.configuration.terms.lines import CostLine, LineCharge
from solver.configuration.terms.measures import Cumulative, Figures
from solver.configuration.terms.picks import Picked, Picks
from solver.configuration.terms.rules import Field, RuleKind
from solver.core.arrays import Ints


def path_matters(problem: Inputs) -> bool:
    return problem.max_longest_path is not None or problem.cost_per_period_of_longest_path > 0


def _longest(picks: Picks) -> Ints:
    """A stage starts once its suppliers finish, and finishes a lead time later."""
    programme, count = picks.programme, len(picks.nodes)
    start, finish = programme.columns(count), programme.columns(count)
    rows = programme.at_least(finish, start)
    programme.add(rows[picks.stage], picks.picks, [-way.lead_time for way in picks.ways])
    programme.at_least(start[picks.customer], finish[picks.supplier])
    longest, ends = programme.columns(1), np.setdiff1d(np.arange(count), picks.supplier)
    programme.at_least(longest.repeat(len(ends)), finish[ends])
    return longest


class LongestPath(Cumulative):
    unit, field, by_value = "time", "lead_time", False

    def value(self, figures: Figures) -> float:
        return figures.longest_path()

    def column(self, picks: Picks, most: float) -> tuple[int, float, float]:
        return picks.once(_longest, lambda: _longest(picks))[0], most, max(w.lead_time for w in picks.ways)

    def traced(self, picked: Picked) -> tuple[float, Callable[[], set[int]]]:
        paths = longest_paths(picked.nodes, [way.lead_time for way in picked.ways])
        critical = [paths.index(max(paths))]
        while suppliers := picked.nodes[critical[-1]].suppliers:
            critical.append(max(suppliers, key=paths.__getitem__))
        return max(paths), lambda: set(critical)


class PathCost(LineCharge):
    field, by_value = Field("cost_per_period_of_longest_path"), False

    def __init__(self, problem: Inputs) -> None:
        self.rate = problem.cost_per_period_of_longest_path

    def amount(self, figures: Figures) -> float:
        return self.rate * figures.longest_path()

    def add_to(self, picks: Picks) -> None:
        picks.charged.append((picks.once(_longest, lambda: _longest(picks)), self.rate))

    def most_extra(self, way: Way, rival: Way) -> float:
        return math.inf if way.lead_time > rival.lead_time else 0.0

    def floor(self, nodes: Sequence[Node], ways: Sequence[Sequence[Way]]) -> float:
        return self.rate * max(longest_paths(nodes, [min(way.lead_time for way in some) for some in ways]))


MAX_LONGEST_PATH = RuleKind(
    key="max_longest_path",
    title="Max longest path",
    field=Field("max_longest_path"),
    measure=lambda problem: LongestPath(),
    subject="the longest path",
)
PATH = CostLine(
    key="longest_path_cost",
    title="Longest path cost",
    used=lambda problem: problem.cost_per_period_of_longest_path > 0,
    charge=PathCost,
    since=1,
)
