"""What a sourcing event's inputs come to: the round in force, the incumbents, and volumes as demand."""

from collections.abc import Sequence, Set
from dataclasses import replace
from typing import Any

from solver.configuration.model.rows import Demand, Inputs, Option, Stage
from solver.errors import Flaw


def contract_weights(problem: Inputs) -> list[float]:
    """What money in each year of the contract is worth in its first."""
    return [(1 + (problem.cost_of_capital or 0.0)) ** -year for year in range(int(problem.contract_years))]


def level_price(weights: Sequence[float], yearly_change: float) -> float:
    """The price of a level year, for a first-year price of 1."""
    return sum([weight * (1 + yearly_change) ** year for year, weight in enumerate(weights)]) / sum(weights)


def in_force(rows: Sequence[tuple[str, str, int]], last_round: int | None) -> list[bool]:
    """Whether each row, a stage with an option and a round, is its option's latest up to `last_round`."""
    highest: dict[tuple[str, str], int] = {}
    for stage, name, number in rows:
        if last_round is None or number <= last_round:
            highest[stage, name] = max(number, highest.get((stage, name), 1))
    return [number == highest.get((stage, name)) for stage, name, number in rows]


class Event:
    """`fields` are those of a problem as they count. Taking them a second time changes nothing.

    A field in `unsound` holds a bad number somewhere, so nothing is worked out from it.
    """

    def __init__(self, given: Inputs, unsound: Set[str | None]) -> None:
        rows = [*given.options, *given.other_rounds]
        rounds = [(row.stage, row.name, row.round) for row in rows]
        counts = [True] * len(rows) if "round" in unsound else in_force(rounds, given.round)
        self._rows = [n for n, count in enumerate(counts) if count]
        self._demands = len(given.demands)
        served = {row.stage for row in given.demands} | {link.supplier for link in given.links}
        quoted = {rows[n].stage for n in self._rows}
        self._items = [
            n
            for n, stage in enumerate(given.stages)
            if stage.annual_volume is not None and stage.name in quoted and stage.name not in served
        ]
        items = [given.stages[n] for n in self._items]
        means, variation = dict.fromkeys([stage.name for stage in items], 0.0), 0.0
        if unsound.isdisjoint(("annual_volume", "periods_per_year", "demand_variation")):
            means = {stage.name: (stage.annual_volume or 0) / given.periods_per_year for stage in items}
            variation = given.demand_variation or 0.0
        options = _with_incumbents(given, [rows[n] for n in self._rows])
        self.fields: dict[str, Any] = {
            "options": options,
            "stages": given.stages if all(counts) else _in_first_units(given.stages, rows, options),
            "other_rounds": tuple([row for row, count in zip(rows, counts, strict=True) if not count]),
            "demands": (*given.demands, *(Demand(name, m, variation * m) for name, m in means.items())),
        }

    def as_given(self, flaw: Flaw) -> Flaw:
        """A flaw of the `fields`, at the row that was given."""
        if flaw.index is not None and flaw.collection == "options":
            return replace(flaw, index=self._rows[flaw.index])
        if flaw.index is not None and flaw.collection == "demands" and flaw.index >= self._demands:
            item = self._items[flaw.index - self._demands]
            return replace(flaw, collection="stages", index=item, field="annual_volume")
        return flaw


def _in_first_units(
    stages: Sequence[Stage], rows: Sequence[Option], kept: Sequence[Option]
) -> tuple[Stage, ...]:
    """A stage stays in the unit of its first quote, though that may be of another round."""
    first, now = ({row.stage: row.unit for row in reversed(some) if row.unit} for some in (rows, kept))
    moved = {row.stage: first[row.stage] for row in kept if first.get(row.stage) != now.get(row.stage)}
    listed = [replace(row, unit=row.unit or moved[row.name]) if row.name in moved else row for row in stages]
    unlisted = moved.keys() - {row.name for row in stages}
    return (*listed, *(Stage(name, unit=moved[name]) for name in sorted(unlisted)))


def _with_incumbents(problem: Inputs, rows: Sequence[Option]) -> tuple[Option, ...]:
    """A stage's incumbents are the one that it names, or else those of its current options.

    A named incumbent's only option is current, unless the stage has a current one already.
    """
    named = {stage.name: stage.incumbent for stage in problem.stages if stage.incumbent}
    # A vendor that has withdrawn its bid still supplies the stage today.
    today = [
        row for row in (*problem.options, *problem.other_rounds) if row.use == "current" or row.current_share
    ]
    current = {(row.stage, row.vendor or row.name) for row in today}
    if not (named or current):
        return tuple(rows)
    marked = {stage for stage, _ in current}
    options: dict[str, set[str]] = {}
    for row in rows:
        if named.get(row.stage) == (row.vendor or row.name) and row.use != "excluded":
            options.setdefault(row.stage, set()).add(row.name)
    marks = {(row.stage, row.name) for row in rows if row.use}

    def settled(row: Option) -> Option:
        who = row.vendor or row.name
        if row.stage not in named:
            return (
                replace(row, of_incumbent=True)
                if not row.of_incumbent and (row.stage, who) in current
                else row
            )
        if (
            row.stage not in marked
            and options.get(row.stage) == {row.name}
            and (row.stage, row.name) not in marks
        ):
            return replace(row, use="current", of_incumbent=True)
        is_theirs = named[row.stage] == who
        return row if row.of_incumbent == is_theirs else replace(row, of_incumbent=is_theirs)

    return tuple(map(settled, rows))
