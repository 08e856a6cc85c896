"""What the names of seasons say about the calendar. Only their order counts, so the two may disagree."""

from collections.abc import Iterator, Sequence

from solver.configuration import Problem
from solver.configuration.model.seasons import season_rows
from solver.errors import Flaw
from xl_addin.inputs.cell.date_text import SURE, date_readings
from xl_addin.inputs.chain.items import some_of

MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


def months_of(names: Sequence[str]) -> list[int]:
    """The month that each season names, from 1 to 12. There are none unless all do, each its own."""
    numbered = sorted(names) == sorted(str(month) for month in range(1, 13))
    months = []
    for name in names:
        if day := date_readings(f"{name} 2001" if name.rstrip(".").isalpha() else name).get(SURE):
            months.append(day.month)
    months = [int(name) for name in names] if numbered else months
    return months if len(set(months)) == len(names) else []


def season_caveats(problem: Problem) -> Iterator[Flaw]:
    starts = {row.stage or None: n for n, row in reversed(list(enumerate(problem.seasons)))}
    firsts: dict[int, tuple[str, int]] = {}
    for stage, rows in season_rows(problem).items():
        index, names = starts[stage], [str(row.season) for row in rows]
        months = months_of(names)
        if any((month - months[0]) % 12 * len(names) != 12 * n for n, month in enumerate(months)) or (
            len(names) == 1
        ):
            parts = f"{len(names)} equal parts of a year, in that order" if names[1:] else "the whole year"
            message = f"On Seasons, {some_of(names)} {'count' if names[1:] else 'counts'} as {parts}."
            yield Flaw(message, "List every month, in the calendar's order.", "seasons", index, "season")
            return
        if months:
            firsts.setdefault(months[0], (names[0], index))
    if len(firsts) > 1:
        (one, _), (other, index), *_ = firsts.values()
        message = (
            f'On Seasons, "{one}" and "{other}" each start a list, so they count as the same time of year.'
        )
        yield Flaw(message, "Start every list in the same month.", "seasons", index, "season")
