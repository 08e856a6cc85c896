"""What the names of seasons say about the calendar. Only their order counts, so the two may disagree."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from solver.configuration import Problem
from solver.configuration.model.seasons import season_rows
from solver.errors import Flaw
from xl_addin.inputs.cell.date_text import SURE, date_readings
from xl_addin.inputs.cell.fault_log import some_quoted

MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_LATER_IN_THE_YEAR = re.compile(r"(q|quarter) ?[234]|h2|spring|summer|autumn|fall", re.IGNORECASE)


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
        if len(rows) == 1 and (rows[0].index != 1 or starts.get(None) == index + 1):
            whose = f' of "{stage}"' if stage else ""
            message = f'"{names[0]}" is the only season{whose}, so it counts as the whole year.'
            yield Flaw(message, "List every season, each with its Stage.", "seasons", index, "season")
            return
        if _is_out_of_order(names):
            parts = f"{len(names)} equal parts of a year"
            message = f"On Seasons, {some_quoted(names)} count as {parts}, in that order."
            yield Flaw(message, "List the whole year, in the calendar's order.", "seasons", index, "season")
            return
        if _LATER_IN_THE_YEAR.fullmatch(names[0]):
            message = f'On Seasons, "{names[0]}" comes first, so its dates start on 1 January.'
            yield Flaw(
                message,
                "Start with January's season, or name each by its first month.",
                "seasons",
                index,
                "season",
            )
            return
        if names[1:] and (months := months_of(names)):
            firsts.setdefault(months[0], (names[0], index))
    if len(firsts) > 1:
        (one, _), (other, index), *_ = firsts.values()
        message = (
            f'On Seasons, "{one}" and "{other}" each start a list, so they count as the same time of year.'
        )
        yield Flaw(message, "Start every list in the same month.", "seasons", index, "season")


def _is_out_of_order(names: Sequence[str]) -> bool:
    """Months must go evenly round the year, and names such as Q1 or Week 7 must fall back only once."""
    if months := months_of(names):
        return any((month - months[0]) % 12 * len(names) != 12 * n for n, month in enumerate(months))
    found = [re.fullmatch(r"(\D*)([0-9]{1,3})", name) for name in names]
    numbers = [int(each[2]) for each in found if each and found[0] and each[1] == found[0][1]]
    return len(numbers) == len(names) and sum(a > b for a, b in pairwise([*numbers, numbers[0]])) > 1
