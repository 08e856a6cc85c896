"""What can be wrong with seasons."""

from collections.abc import Iterator

from solver.configuration.model.rows import Inputs
from solver.configuration.model.seasons import patterns_of, season_rows
from solver.core.ranges import suggestion
from solver.errors import Flaw

MOST_SEASONS = 366


def season_flaws(problem: Inputs) -> Iterator[Flaw]:
    if not problem.seasons:
        return
    yield from _rows(problem)
    if not patterns_of(problem):
        return
    if problem.pooling_exponent > 2:
        message = "A Pooling exponent above 2 cannot be used beside Seasons."
        yield Flaw(message, "Enter one from 1 to 2, or clear the seasons.", field="pooling_exponent")
    if problem.demand_bounds:
        message = "Demand bounds cannot be used beside Seasons."
        yield Flaw(
            message, "Give the demand an SD instead, or clear the seasons.", "demand_bounds", 0, "bound"
        )


def _rows(problem: Inputs) -> Iterator[Flaw]:
    selling = dict.fromkeys(demand.stage for demand in problem.demands)
    by_stage, seen = season_rows(problem), set()
    for index, row in enumerate(problem.seasons):
        stage = row.stage or None
        rows, whose = by_stage[stage], f' of "{stage}"' if stage else ""
        if (stage, row.season) in seen:
            message = f'The season "{row.season}"{whose} is listed twice.'
            yield Flaw(message, "List one year, with its Stage on every row.", "seasons", index, "season")
        elif row is rows[0]:
            if stage and stage not in selling:
                fix = f"{suggestion(stage, selling)} name a stage that has demand."
                yield Flaw(f'"{stage}" has seasons but no demand.', fix, "seasons", index, "stage")
            if not any(each.index for each in rows):
                fix = "Give at least one season an index above 0."
                yield Flaw(f"Every index{whose} is 0.", fix, "seasons", index, "index")
            if len(rows) > MOST_SEASONS:
                message = f"There are {len(rows):,} seasons{whose}, and the limit is {MOST_SEASONS}."
                yield Flaw(message, "Use longer ones, such as weeks.", "seasons", index, "season")
        seen.add((stage, row.season))
