"""Measures: the figures of a plan that a rule can bound. Lots with no vendor are in none of those here."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from operator import itemgetter
from typing import Any, Literal, NamedTuple

import numpy as np

from solver.configuration.model.ways import Lot, Way
from solver.configuration.terms.picks import Picked, Picks
from solver.configuration.terms.scope import ALL, LOTS, SHARE, SPEND, Amount, Scope
from solver.core.arrays import Floats
from solver.core.ranges import LIMIT_SLACK

Unit = Literal["money", "share", "count", "time", "number"]


class Figures(NamedTuple):
    """All that measures and charges see of a plan. `totals` has each that some one of them `reads`."""

    totals: Mapping[Total, float]
    investment: float
    longest_path: Callable[[], float]
    unit_cost: Callable[[str], float]


class Bound(NamedTuple):
    value: float
    at_least: bool = False

    @property
    def loosest(self) -> float:
        """The furthest figure that still counts as keeping it."""
        return (
            self.value / (1 + LIMIT_SLACK)
            if self.at_least == (self.value > 0)
            else self.value * (1 + LIMIT_SLACK)
        )

    def passed_by(self, figure: float) -> bool:
        return figure < self.loosest if self.at_least else figure > self.loosest


class Coupling:
    """A measure or a charge: it couples the stages beyond their links.

    Each default is the safe one, so that to leave one out costs speed and never the proof.
    """

    reads: Sequence[Total] = ()
    # It is a function of what it `reads` alone, so ways that add the same to each of those are alike to it.
    by_totals = False
    # It depends only on which vendors get any business.
    by_vendors = False
    # It depends on the value of the goods at later stages, and so moves smoothly with any price.
    by_value = True
    # It leads to the same choice at any scale of demand.
    scale_free = False


class Measure(Coupling, ABC):
    unit: Unit = "money"
    scope = ALL

    @abstractmethod
    def value(self, figures: Figures) -> float: ...

    @abstractmethod
    def keep(self, picks: Picks, bound: Bound) -> None:
        """Add the rows that keep it within the bound, as loosely as `price` takes that."""

    def aim(self, picks: Picks, bound: Bound) -> None:
        """Set an objective that draws near to the bound, in a programme that does not keep it."""

    def keep_if_used(self, picks: Picks, bound: Bound) -> None:
        """As `keep`, for the plans in which its scope has some lot."""
        raise NotImplementedError

    def stands_in(self, way: Way, rival: Way) -> bool:
        """Whether `way`, put in the place of `rival` in any plan, is sure not to raise it."""
        return False

    def passes(self, figures: Figures, bound: Bound) -> bool:
        return self.applies(figures) and bound.passed_by(self.value(figures))

    def applies(self, figures: Figures) -> bool:
        """Where it does not, it keeps any bound."""
        return True


class _Linear(Measure):
    """One row keeps it."""

    by_totals, by_value = True, False

    @abstractmethod
    def row(self, picks: Picks, bound: Bound) -> tuple[Floats, float]:
        """A load for each way, and the most that those of the ways picked may add up to."""

    def keep(self, picks: Picks, bound: Bound) -> None:
        picks.keep(*self.row(picks, bound))

    def keep_if_used(self, picks: Picks, bound: Bound) -> None:
        picks.keep_if(self.scope, *self.row(picks, bound))

    def aim(self, picks: Picks, bound: Bound) -> None:
        load, _ = self.row(picks, bound)
        picks.programme.cost[picks.picks] = load * 1e6 / (abs(load).max() or 1.0)


class Total(_Linear):
    """The sum of an amount over the lots of a scope."""

    def __init__(self, amount: Amount, scope: Scope = ALL) -> None:
        self.amount, self.scope, self.reads = amount, scope, [self]
        self.unit = "money" if amount is SPEND else "number"

    def of_stage(self, amount: Any) -> Any:
        """What a stage counts for if its lots add up to this, or to each in an array."""
        return amount

    def load(self, picks: Picks) -> Floats:
        return np.asarray(self.of_stage(picks.load(self.amount, self.scope)))

    def value(self, figures: Figures) -> float:
        return figures.totals[self]

    def row(self, picks: Picks, bound: Bound) -> tuple[Floats, float]:
        sign = -1 if bound.at_least else 1
        return sign * self.load(picks), sign * bound.loosest


class Stages(Total):
    """The stages at which a scope has some lot or, if `wholly`, all of the volume."""

    scale_free = True

    def __init__(self, scope: Scope, wholly: bool = False) -> None:
        super().__init__(SHARE, scope)
        self.unit, self.wholly = "count", wholly

    def of_stage(self, amount: Any) -> Any:
        return 1.0 * (amount > (1 - 1e-6) * self.wholly)


class Ratio(_Linear):
    """One total over another. A ratio of nothing keeps any bound."""

    def __init__(self, part: Total, whole: Total, unit: Unit = "share") -> None:
        self.unit = unit
        self.part, self.whole, self.scope, self.reads = part, whole, part.scope, [part, whole]
        self.scale_free = part.amount.per_unit == whole.amount.per_unit

    def value(self, figures: Figures) -> float:
        return figures.totals[self.part] / (figures.totals[self.whole] or 1.0)

    def applies(self, figures: Figures) -> bool:
        return figures.totals[self.whole] > 0

    def row(self, picks: Picks, bound: Bound) -> tuple[Floats, float]:
        load = self.part.load(picks) - bound.loosest * self.whole.load(picks)
        return -load if bound.at_least else load, 0.0


class Count(Measure):
    """The distinct names, such as vendors, that the lots of a scope have under one label."""

    unit, by_value, scale_free = "count", False, True

    def __init__(self, label: str, names: Iterable[str | None], scope: Scope = ALL) -> None:
        """`names` are all that a quote may have."""
        self.label, self.scope, self.by_vendors = label, scope, (label, scope) == ("vendor", ALL)
        possible = [name for name in dict.fromkeys(names) if name and getattr(scope, label) in (None, name)]
        self.reads = [Total(LOTS, scope._replace(**{label: name})) for name in possible]

    def value(self, figures: Figures) -> float:
        return sum([figures.totals[lots] > 0 for lots in self.reads])

    def stands_in(self, way: Way, rival: Way) -> bool:
        return way.vendors <= rival.vendors if self.by_vendors else self._names(way) <= self._names(rival)

    def keep(self, picks: Picks, bound: Bound) -> None:
        column = self._column(picks, bound)
        (picks.programme.lower if bound.at_least else picks.programme.upper)[column] = bound.value

    def keep_if_used(self, picks: Picks, bound: Bound) -> None:
        row = picks.programme.rows(1, lower=0.0)
        picks.programme.add(row, self._column(picks, bound))
        picks.programme.add(row, picks.any_of(self.scope), -bound.value)

    def _names(self, way: Way) -> set[str]:
        quotes = [lot.quote for lot in way.lots if lot.quote.labels.vendor and self.scope.selects(lot.quote)]
        return {getattr(quote.labels, self.label) for quote in quotes}

    def _column(self, picks: Picks, bound: Bound) -> int:
        programme, used = picks.programme, picks.used(self.label, self.scope, bound.at_least)
        count, row = programme.columns(1), programme.rows(1, 0.0 if bound.at_least else -np.inf, 0.0)
        programme.add(row, used.columns)
        programme.add(row, count, -1.0)
        return int(count[0])


class IfUsed(Measure):
    """Another measure, whose bounds apply only where its scope has some lot."""

    by_value = False

    def __init__(self, inner: Measure) -> None:
        self.inner, self.lots = inner, Total(LOTS, inner.scope)
        self.unit, self.scope, self.reads = inner.unit, inner.scope, [*inner.reads, self.lots]
        self.by_totals, self.scale_free = inner.by_totals, inner.scale_free

    def value(self, figures: Figures) -> float:
        return self.inner.value(figures)

    def applies(self, figures: Figures) -> bool:
        return figures.totals[self.lots] > 0 and self.inner.applies(figures)

    def stands_in(self, way: Way, rival: Way) -> bool:
        return self.inner.stands_in(way, rival) and self.inner.stands_in(rival, way)

    def keep(self, picks: Picks, bound: Bound) -> None:
        self.inner.keep_if_used(picks, bound)


class Cumulative(Measure):
    """It builds up along the links, and rises with one `field` of each way. It takes only an upper bound."""

    field: str
    scale_free = True

    @abstractmethod
    def column(self, picks: Picks, most: float) -> tuple[int, float, float]:
        """Its column, what that is where the measure is `most`, and the largest coefficient behind it."""

    @abstractmethod
    def traced(self, picked: Picked) -> tuple[float, Callable[[], set[int]]]:
        """Its value in a solution, and how to find the stages that make it up."""

    def stands_in(self, way: Way, rival: Way) -> bool:
        return bool(getattr(way, self.field) <= getattr(rival, self.field))

    def keep(self, picks: Picks, bound: Bound) -> None:
        tighten = picks.bound(*self.column(picks, bound.value * (1 + LIMIT_SLACK)))

        def cut_off(picked: Picked) -> None:
            """One of the stages to blame must take a way with less."""
            picks, (value, blamed) = picked.picks, self.traced(picked)
            if bound.passed_by(value):
                tighten()
                stages, listed = blamed(), zip(picks.stage.tolist(), picks.ways, strict=True)
                less = [i in stages and not self.stands_in(picked.ways[i], way) for i, way in listed]
                picks.programme.add(picks.programme.rows(1, lower=1.0), picks.picks[less])

        picks.guards.append(cut_off)

    def aim(self, picks: Picks, bound: Bound) -> None:
        column, *_ = self.column(picks, bound.value)
        picks.programme.cost[column] = 1e3


class Totals:
    """Finds the totals that a lot counts towards, by one look-up for each set of labels in use."""

    def __init__(self, couplings: Iterable[Coupling]) -> None:
        self.all = list(dict.fromkeys(total for coupling in couplings for total in coupling.reads))
        index: dict[tuple[int, ...], dict[Hashable, list[Total]]] = defaultdict(dict)
        for total in self.all:
            given = tuple(n for n, name in enumerate(total.scope) if name is not None)
            index[given].setdefault(_getter(given)(total.scope), []).append(total)
        self._index = [(_getter(given), totals) for given, totals in index.items()]

    def of(self, lots: Iterable[Lot]) -> dict[Total, float]:
        """What the lots add to each total that they count towards."""
        amounts: dict[Total, dict[str | None, float]] = defaultdict(dict)
        for lot in lots if self.all else ():
            labels = lot.quote.labels
            for names, totals in self._index if labels.vendor else ():
                for total in totals.get(names(labels), ()):
                    stages = amounts[total]
                    stages[labels.stage] = stages.get(labels.stage, 0.0) + total.amount(lot)
        return {total: math.fsum(map(total.of_stage, some.values())) for total, some in amounts.items()}


def _getter(positions: tuple[int, ...]) -> Callable[[tuple[str | None, ...]], Hashable]:
    return itemgetter(*positions) if positions else lambda labels: ()
