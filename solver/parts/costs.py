"""What any upgrade path of one product costs."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from solver.core.frames import Frame, to_frame
from solver.core.ranges import suggestion
from solver.errors import Flaw, ProblemError
from solver.parts.breakdown import LATER_COSTS, Breakdown, summed
from solver.parts.conformance import MISS
from solver.parts.grid import Grid, State

# A part, and the periods from its introduction to the next.
Run = tuple[int, range]


@dataclass(frozen=True)
class Generation(Breakdown):
    """A part, from its introduction to its last period with demand."""

    part: str
    first_period: str
    last_period: str


@dataclass(frozen=True)
class PeriodCosts(Breakdown):
    """One period of a path. `unit_cost` is that of a new unit, after `discount`.

    `requirement` is the mean if it is uncertain, and `miss_chance` that of the part's falling short.
    Before the first demand there may be no `part` yet.
    """

    period: str
    part: str | None
    performance: float | None
    requirement: float | None
    miss_chance: float
    new_units: float
    recycled_units: float
    discount: float
    unit_cost: float


@dataclass(frozen=True)
class Costs(Breakdown):
    """A priced path. `redesigns` counts the times that a part is replaced, the current part included.

    `breaches` says, a sentence each, where it misses a hard requirement or changes part when it may not.
    """

    path: tuple[Generation, ...]
    periods: tuple[PeriodCosts, ...]
    redesigns: int
    breaches: tuple[str, ...]

    @property
    def introductions(self) -> dict[str, str]:
        """The path in the form that `price` takes."""
        return {generation.first_period: generation.part for generation in self.path}

    def to_frame(self) -> Frame:
        """A row for each period, with the fields of `PeriodCosts` as columns."""
        return to_frame(PeriodCosts, self.periods, LATER_COSTS).set_index("period")


def price_path(grid: Grid, path: Mapping[str, str], chain_cost: Callable[[State], float]) -> Costs:
    runs = runs_of(grid, path)
    periods = [
        period_of(grid, None, period) for period in range(runs[0][1].start if runs else len(grid.periods))
    ]
    for state in states_of(runs):
        adopts = not periods or periods[-1].part != grid.parts[state[0]]
        periods.append(_priced(grid, state, adopts, chain_cost(state)))
    return costs_of(grid, runs, periods)


def runs_of(grid: Grid, path: Mapping[str, str]) -> list[Run]:
    """Raises `ProblemError` for a path that has no price."""
    flaws = [unknown("period", name, grid.periods) for name in path if name not in grid.period_index]
    flaws += [unknown("part", name, grid.part_index) for name in path.values() if name not in grid.part_index]
    given = {grid.period_index[period]: part for period, part in path.items() if period in grid.period_index}
    first = min(given, default=len(grid.periods))
    if first > grid.first_demand:
        message = f'The path has no part for "{grid.periods[grid.first_demand]}".'
        flaws.append(Flaw(message, "Name a part for the first period with demand."))
    if flaws:
        raise ProblemError(flaws)
    parts = {period: grid.part_index[given[period]] for period in sorted(given)}
    if first and grid.current is not None:
        # The current part is in hand until the path names another.
        parts = {0: grid.current} | {
            n: part for n, part in parts.items() if (n, part) != (first, grid.current)
        }
    ends = [*parts, len(grid.periods)][1:]
    runs = [(part, range(start, end)) for (start, part), end in zip(parts.items(), ends, strict=True)]
    for part, run in runs:
        if grid.closed[part, run.start]:
            message = f'"{grid.parts[part]}" cannot be designed in after its last buy.'
            flaws.append(Flaw(message, f'Name it in "{grid.periods[grid.bought[part, -1]]}" or earlier.'))
        elif gaps := [period for period in run if not grid.can_hold(part, run.start, period + 1)]:
            message = f'"{grid.parts[part]}" is not available in "{grid.periods[gaps[0]]}".'
            flaws.append(Flaw(message, "Use another part then, or give this one a cost in that period."))
    if flaws:
        raise ProblemError(flaws)
    return runs


def states_of(runs: Sequence[Run]) -> list[State]:
    return [(part, run.start, period) for part, run in runs for period in run]


def unknown(kind: str, name: str, known: Iterable[str]) -> Flaw:
    return Flaw(
        f'The {kind} "{name}" of the path is unknown.', f"{suggestion(name, known)} add it to the {kind}s."
    )


def costs_of(grid: Grid, runs: Sequence[Run], periods: Sequence[PeriodCosts]) -> Costs:
    """A path, from its priced periods."""
    generations = []
    for part, run in runs:
        last = max((period for period in run if not grid.idle[period]), default=run.start)
        totals = summed(periods[period] for period in run)
        generations.append(
            Generation(grid.parts[part], grid.periods[run.start], grid.periods[last], **totals)
        )
    changes = [run.start for _, run in runs]
    if runs and grid.current in (None, runs[0][0]):
        del changes[0]
    breaches = [
        f'The part changes in "{grid.periods[n]}", when it cannot.' for n in changes if grid.locked[n]
    ]
    breaches += [_miss(row) for row in periods if grid.hard and row.miss_chance]
    return Costs(tuple(generations), tuple(periods), len(changes), tuple(breaches), **summed(periods))


def period_of(grid: Grid, part: int | None, period: int) -> PeriodCosts:
    """How a part meets the period's requirement, with nothing yet made or designed."""
    wanted = grid.wanted[period]
    performance = grid.performance[[part or 0], period]
    return PeriodCosts(
        period=grid.periods[period],
        part=None if part is None else grid.parts[part],
        performance=None if part is None else grid.sign * float(performance[0]),
        requirement=None if wanted is None else grid.sign * wanted.mean,
        miss_chance=float(MISS.expected(performance, wanted)[0]),
        new_units=0.0,
        recycled_units=0.0,
        discount=0.0,
        unit_cost=0.0,
        development_cost=0.0,
        production_cost=0.0,
        conformance_cost=float(grid.expected_conformance[part or 0, period]),
    )


def _priced(grid: Grid, state: State, adopts: bool, chain_cost: float) -> PeriodCosts:
    part, since, period = state
    only = slice(part, part + 1)
    return replace(
        period_of(grid, part, period),
        new_units=float(grid.new[since, period]),
        recycled_units=float(grid.recycled[since, period]),
        discount=float(grid.discount(period, only)[0, since]),
        unit_cost=float(grid.unit_cost(period, only)[0, since]),
        development_cost=float(grid.development[part, period]) if period == since else 0.0,
        production_cost=float(grid.production(period, only)[0, since]),
        adoption_cost=float(grid.adoption[part, period]) if adopts else 0.0,
        upkeep_cost=float(grid.upkeep[period]),
        chain_cost=chain_cost,
    )


def _miss(row: PeriodCosts) -> str:
    if row.miss_chance > 1 - 1e-9:
        return f'"{row.part}" misses the hard requirement in "{row.period}".'
    chance = f"{row.miss_chance:.1%}" if row.miss_chance >= 0.001 else "under 0.1%"
    return f'"{row.part}" may miss the hard requirement in "{row.period}": the chance is {chance}.'
