"""The periods that no part can serve. Without any, a problem has a path or a policy."""

from collections.abc import Iterator

import numpy as np

from solver.errors import Flaw
from solver.parts.grid import Grid
from solver.parts.requirements import Listed, as_shown
from solver.parts.rows import Inputs


def unserved(problem: Inputs, grid: Grid) -> Iterator[Flaw]:
    starts = [period for period, can_change in enumerate(grid.can_change) if can_change]
    for start, end in zip(starts, [*starts[1:], len(grid.periods)], strict=True):
        flaws = [flaw for period in range(start, end) if (flaw := _alone(problem, grid, period))]
        if flaws:
            yield from flaws
        elif not (grid.offered[:, start] | grid.stored[:, start] & grid.usable[:, start]).any():
            yield _locked(problem, grid, start, end)
        elif flaw := _certain_miss(problem, grid, start, lasting=True):
            yield flaw


def _alone(problem: Inputs, grid: Grid, period: int) -> Flaw | None:
    if not grid.idle[period] and not (grid.available[:, period] | grid.stored[:, period]).any():
        late = ", and none can stay in use from its last buy" * bool(grid.closed[:, period].any())
        message = f'No part is available in "{grid.periods[period]}"{late}.'
        return Flaw(message, "Give at least one part a cost in that period.", "periods", period, "name")
    return _certain_miss(problem, grid, period, lasting=False)


def _certain_miss(problem: Inputs, grid: Grid, period: int, lasting: bool) -> Flaw | None:
    requirement, name = grid.wanted[period], grid.periods[period]
    candidates = grid.usable[:, period] if lasting else grid.available[:, period] | grid.stored[:, period]
    best = int(np.argmax(np.where(candidates, grid.performance[:, period], -np.inf)))
    performance = grid.performance[best, period]
    if not grid.hard or not isinstance(requirement, Listed) or performance >= requirement.values[0]:
        return None
    easiest = grid.sign * float(requirement.values[0])
    rows = (
        n
        for n, row in enumerate(problem.requirements)
        if (row.period, as_shown(row.value)) == (name, easiest)
    )
    index = next(rows, None)
    where = ("periods", period, "requirement") if index is None else ("requirements", index, "value")
    return Flaw(
        f'No part {"that can stay until the next change" if lasting else "available"} in "{name}" meets '
        f"{'even the easiest' if len(requirement.values) > 1 else 'its'} requirement of {easiest:g}: "
        f'the best is "{grid.parts[best]}", at {grid.sign * performance:g}.',
        "Ease the requirement, or add a part that meets it.",
        *where,
    )


def _locked(problem: Inputs, grid: Grid, start: int, end: int) -> Flaw:
    possible = grid.available[:, start] | grid.stored[:, start]
    lasting = np.logical_and.accumulate(grid.fit[possible, start:end], axis=1).any(axis=0)
    period = start + int(np.argmin(lasting))
    name = grid.periods[period]
    if start == 0 and grid.current is not None and grid.locked[0]:
        why = "meet the requirement" if grid.can_hold(grid.current, 0, period + 1) else "have a cost"
        message = f'The current part "{problem.current_part}" must stay in "{name}", but does not {why} then.'
    else:
        message = (
            f'No one part can serve every period from "{grid.periods[start]}" to "{name}", '
            "and the part cannot change in between."
        )
    fix = f'Let the part change in "{name}", or check the costs and requirements of those periods.'
    return Flaw(message, fix, "periods", period, "can_change")
