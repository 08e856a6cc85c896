"""The binaries that pick a way for each stage, and the rows that measures and charges build on them.

HiGHS is shown each bound with a margin, since it can wrongly shut out a plan that meets one exactly. So each
bound also leaves a *guard*, which cuts off a solution that only the margin let through. A guard must not
hold on to its `Picks`, or a large programme would outlive its use.
"""

import math
from collections.abc import Callable, Hashable, Sequence
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

import numpy as np

from solver.configuration.model.flows import values
from solver.configuration.model.network import Network
from solver.configuration.model.ways import Way
from solver.configuration.terms.scope import ALL, LOTS, Amount, Labelled, Scope
from solver.core.arrays import Floats, Ints, Mask, cheapest, least, total
from solver.core.programme import MARGIN, Programme

_Built = TypeVar("_Built")


class Used(NamedTuple):
    """A binary column for each of `names`, which the rows `links` make 1 if it has any lot.

    `name` and `way` pair each of them with each way that has it.
    """

    names: Sequence[str]
    columns: Ints
    links: Ints
    name: Ints
    way: Ints


class Picked:
    """A solution, with the way that each stage has most of and its position in the programme's."""

    def __init__(self, picks: "Picks", solution: Floats) -> None:
        self.picks, self.nodes, self.solution = picks, picks.nodes, solution
        self.positions = cheapest(-solution[picks.picks], picks.stage, len(self.nodes))
        self.ways = [picks.ways[k] for k in self.positions]

    @cached_property
    def inputs(self) -> list[float]:
        return values(self.nodes, [way.added for way in self.ways])


class Picks:
    """`picks` has a binary for each of `ways`, whose stages are `stage`. `charged` are columns and costs."""

    def __init__(self, programme: Programme, network: Network, ways: Sequence[Way], stage: Ints) -> None:
        self.programme, self.network, self.ways, self.stage = programme, network, ways, stage
        self.nodes = nodes = network.nodes
        links = [(h, i, quantity) for i, node in enumerate(nodes) for h, quantity in node.suppliers.items()]
        self.supplier, self.customer = np.array([link[:2] for link in links], dtype=np.int64).reshape(-1, 2).T
        self.quantity = np.array([link[2] for link in links], dtype=float)
        self.picks = programme.binaries(len(ways))
        self.one_each = programme.rows(len(nodes), 1.0, 1.0)
        programme.add(self.one_each[stage], self.picks)
        self.charged: list[tuple[Ints, Floats | float]] = []
        self.guards: list[Callable[[Picked], None]] = []
        self._lots = [lot for way in ways for lot in way.lots]
        self._quotes = Labelled([lot.quote.labels for lot in self._lots])
        self._bought: Mask = self._quotes.names("vendor") != ""
        self._way = np.arange(len(ways)).repeat([len(way.lots) for way in ways])
        self._built: dict[Hashable, Any] = {}

    def once(self, key: Hashable, build: Callable[[], _Built]) -> _Built:
        """For what several rules share."""
        if key not in self._built:
            self._built[key] = build()
        built: _Built = self._built[key]
        return built

    def load(self, amount: Amount, scope: Scope) -> Floats:
        """What each way adds to a total."""
        amounts = self.once(amount, lambda: np.array(list(map(amount, self._lots)), dtype=float))
        return total(amounts * self._selected(scope), self._way, len(self.ways))

    def used(self, label: str = "vendor", scope: Scope = ALL, exactly: bool = False) -> Used:
        """With `exactly`, a name's column is also 0 unless some way picked has it."""
        used = self.once((label, scope), lambda: self._mark_used(label, scope))
        if exactly:
            self.once((label, scope, exactly), lambda: self._mark_unused(used))
        return used

    def any_of(self, scope: Scope) -> Ints:
        """A binary that is 1 if the scope has any lot. There is none if it never has."""
        label = next((label for label, name in scope._asdict().items() if name), None)
        used = self.used(label, scope._replace(**{label: None})) if label else self.used("")
        return used.columns[[name == getattr(scope, label or "", "any") for name in used.names]]

    @property
    def vendors(self) -> Used | None:
        """Who gets any business, if that matters to any rule or charge."""
        return self._built.get(("vendor", ALL))

    def keep(self, load: Floats, most: float) -> None:
        """The `load` of the ways picked may add up to `most`."""
        self._row(load, most, MARGIN)
        self.guard(load, most)

    def keep_if(self, scope: Scope, load: Floats, most: float) -> None:
        """As `keep`, but only if the scope has any lot."""
        if not len(used := self.any_of(scope)):
            return
        outside = np.where(self.load(LOTS, scope) > 0, -math.inf, load)
        unused = -least(-outside, self.stage, len(self.nodes)).sum()
        if unused <= most:
            return self.keep(load, most)
        unit, some = max(abs(load).max(), unused - most), load.nonzero()[0]
        row = self.programme.rows(1, upper=unused / unit + MARGIN)
        self.programme.add(row, self.picks[some], load[some] / unit)
        self.programme.add(row, used, (unused - most) / unit)
        self.guard(load, most, int(used[0]))

    def guard(self, load: Floats, most: float, when: int | None = None) -> None:
        """Cut off the picks whose load is above `most`; or only if the column `when` is 1."""
        self.guards.append(lambda picked: picked.picks._cut_off(picked, load, most, when))

    def bound(self, column: int, most: float, largest_coefficient: float) -> Callable[[], None]:
        """Keep a column to `most`, with a margin. The function returned takes the margin away."""
        self.programme.lower[column] = -math.inf
        self.programme.upper[column] = most + MARGIN * max(1.0, largest_coefficient)
        programme = self.programme
        return lambda: programme.upper.put(column, most)

    def _cut_off(self, picked: Picked, load: Floats, most: float, when: int | None) -> None:
        if (when is None or picked.solution[when] > 0.5) and math.fsum(load[picked.positions]) > most:
            row = self.programme.rows(1, lower=float(when is None))
            self.programme.add(row, self.picks[load < load[picked.positions][self.stage]])
            if when is None:
                self._row(load, most, margin=0.0)
            else:
                self.programme.add(row, when, -1.0)

    def _selected(self, scope: Scope) -> Mask:
        return self._quotes.selected(scope) & self._bought

    def _mark_used(self, label: str, scope: Scope) -> Used:
        named = self._quotes.names(label) if label else np.full(len(self._lots), "any")
        programme, selected = self.programme, self._selected(scope) & (named != "")
        names, name = np.unique(named[selected], return_inverse=True)
        columns, count = programme.binaries(len(names)), max(len(names), 1)
        # A split may buy two options of one vendor.
        way, name = np.divmod(np.unique(self._way[selected] * count + name), count)
        pairs, pair = np.unique(self.stage[way] * count + name, return_inverse=True)
        links = programme.rows(len(pairs), upper=0.0)
        programme.add(links[pair], self.picks[way])
        programme.add(links, columns[pairs % count], -1.0)
        return Used(names.tolist(), columns, links, name, way)

    def _mark_unused(self, used: Used) -> None:
        rows = self.programme.rows(len(used.names), upper=0.0)
        self.programme.add(rows, used.columns)
        self.programme.add(rows[used.name], self.picks[used.way], -1.0)

    def _row(self, load: Floats, most: float, margin: float) -> None:
        """What every way of a stage has in common is taken out, as it would swamp the rest."""
        floor = least(load, self.stage, len(self.nodes))
        load, room = load - floor[self.stage], most - math.fsum(floor)
        hopeless = load > max(room, 0.0) * (1 + MARGIN) + 1e-12 * abs(floor).sum()
        self.programme.upper[self.picks[hopeless]] = 0.0
        load[hopeless] = 0.0
        unit = load.max() or abs(floor).sum() or 1.0
        upper = np.clip(room / unit, -1.0, len(floor)) + margin
        some = load.nonzero()[0]
        self.programme.add(self.programme.rows(1, upper=upper), self.picks[some], load[some] / unit)
