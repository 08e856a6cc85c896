"""One stage's quotes side by side, with a chart. Formulas fetch them for whichever stage the reader picks."""

from collections.abc import Sequence
from itertools import zip_longest
from typing import Any

from xl_addin.areas import Area
from xl_addin.reports import theme
from xl_addin.reports.chain.build_up.steps import AWARDED, BARRED, COLORS, Bid, Step, Words
from xl_addin.reports.description import Chart, Entry, Formula, Series, Style, Value
from xl_addin.reports.page import LEFT, Cells, Page
from xl_addin.reports.phrases import HALF_CENT
from xl_addin.reports.printing import ROW_HEIGHT
from xl_addin.reports.text import text_width, wrap

_MOST_BIDS = 8
# Right of the table, and of any prose that runs on from the first column.
_HIDDEN_LEFT = 40
_PICK_ROWS = 2
# The chart ends here at the latest, so that it fits a laptop's screen.
_CHART_RIGHT = LEFT + 9

_Row = tuple[Any, ...]


def place(cells: Cells, header: str) -> int:
    """A column of both tables. The quote comes before Why, its steps after, and Line last."""
    return LEFT + [column.header for column in cells].index(header)


def _size(stages: Sequence[Sequence[Bid]]) -> int:
    return min(_MOST_BIDS, max(map(len, stages)))


def _chart_rows(stages: Sequence[Sequence[Bid]]) -> int:
    return 12 + _size(stages)


def reserve(page: Page, stages: Sequence[Sequence[Bid]]) -> int:
    """Leave room above the table that the formulas will read, and return its first row."""
    page.skip()
    top = page.row
    page.skip(_PICK_ROWS + 1 + _size(stages) + 1 + _chart_rows(stages))
    return top


def _most_telling(stages: Sequence[Sequence[Bid]]) -> int:
    """The purchase at which the lowest price would cost the most, or else at which most is at stake."""

    def stake(n: int) -> tuple[bool, bool, float]:
        award, *others = stages[n]
        lowest = min(others, key=lambda bid: bid.price)
        return award.bought, lowest.price < award.price and lowest.extra > HALF_CENT, abs(lowest.extra)

    return max(range(len(stages)), key=stake)


def add(
    page: Page,
    top: int,
    table: Area,
    cells: Cells,
    stages: Sequence[Sequence[Bid]],
    steps: list[Step],
    words: Words,
) -> Area:
    """Fill the room from `top`, from the rows of `table`. Returns the area of the small table."""
    first, size, end = _most_telling(stages), _size(stages), page.row
    start, every = sum(map(len, stages[:first])), list(zip(*cells.values(), strict=True))
    rows: list[_Row] = every[start : start + min(size, len(stages[first]))]
    body, pick = table._replace(top=table.top + 1), _add_pick(page, top, stages, first, words)
    page.row = top + _PICK_ROWS
    found = _add_row_numbers(page, page.row + 1, body, pick, range(start + 1, start + len(rows) + 1), size)
    # An empty description would show as 0.
    why, ends = place(cells, "Why"), ["" if column.number_format else '&""' for column in cells]
    fetched = [
        [
            Formula(f'=IF({number}=0,"",INDEX({_column(body, k)},{number}){ends[k]})', "" if v is None else v)
            for k, v in enumerate(row)
        ]
        for number, row in zip_longest(found, rows, fillvalue=("",) * len(cells))
    ]
    shown = page.table(list(cells), fetched)
    _fit_any_stage(page, shown, every, why)
    area = Area(
        shown.bottom + 2, LEFT, shown.bottom + 1 + _chart_rows(stages), min(table.right, _CHART_RIGHT)
    )
    unit = list(cells)[place(cells, "Total") - LEFT].number_format or theme.CENTS
    _add_chart(page, area, _add_bars(page, shown, rows, steps, found, why), steps, unit, words.bid)
    page.row = end
    return shown


def _add_chart(page: Page, area: Area, source: Area, steps: list[Step], unit: str, bid: str) -> None:
    series = [Series(COLORS[group]) for group in dict.fromkeys(step.group for step in steps)]
    title = f"What each {bid} costs beyond the best on each count: the shortest bar is the cheapest"
    page.sheet.charts.append(
        Chart("stacked_bar", title, area, source, series, bid.title(), "Cost a unit", unit, 0)
    )
    page.sheet.hidden_columns = range(_HIDDEN_LEFT, source.right + 1)


def _column(area: Area, offset: int) -> str:
    return area._replace(left=area.left + offset, right=area.left + offset).absolute


def _add_pick(page: Page, row: int, stages: Sequence[Sequence[Bid]], first: int, words: Words) -> str:
    names = page.put(row, _HIDDEN_LEFT, [[award.stage] for award, *_ in stages])
    page.put(row, LEFT, [[f"Pick {'an' if words.stage == 'item' else 'a'} {words.stage}"]], theme.HEADING)
    page.widen(LEFT, 15)
    cell = page.put(row, LEFT + 1, [[stages[first][0].stage]], theme.INPUT)
    # As text, a pick such as 00123 stays what it is.
    page.style(cell, Style(number_format="@", bold=True, align="left", indent=1))
    page.widen(LEFT + 1, page.sheet.widths[LEFT])
    tip = f"Pick the {words.stage} whose {words.bid}s to see side by side."
    page.sheet.entries.append(Entry(cell, Formula(f"={names.absolute}"), words.stage.title(), tip))
    if max(map(len, stages)) > _MOST_BIDS:
        page.put(row, LEFT + 2, [[f" The first {_MOST_BIDS} are shown here, and all below."]], theme.NOTE)
    return cell.absolute


def _add_row_numbers(page: Page, top: int, body: Area, pick: str, stored: range, size: int) -> list[str]:
    """The cells that find each line of the picked stage in the table, however that has been sorted."""
    names, lines = _column(body, 0), _column(body, body.right - body.left)
    offsets = f"ROW({names})-ROW({Area.cell(body.top - 1, body.left).absolute})"
    formulas = [
        [Formula(f"=SUMPRODUCT(EXACT({names},{pick})*({lines}={n + 1})*({offsets}))", number)]
        for n, number in enumerate([*stored, *[0] * (size - len(stored))])
    ]
    area = page.put(top, _HIDDEN_LEFT + 1, formulas)
    return [Area.cell(row, area.left).absolute for row in range(area.top, area.bottom + 1)]


def _fit_any_stage(page: Page, shown: Area, every: Sequence[_Row], why: int) -> None:
    """Rows do not grow when a formula's text does, so they have room for the longest."""
    texts = {text for row in every for text in row[: why + 1 - LEFT] if text_width(text or "") > page.widest}
    if lines := max((len(wrap(text, 1.15 * page.widest)) for text in texts), default=0):
        page.sheet.heights |= dict.fromkeys(range(shown.top + 1, shown.bottom + 1), lines * ROW_HEIGHT)
        page.style(shown._replace(top=shown.top + 1, right=why), Style(wrap=True))


def _add_bars(
    page: Page, shown: Area, rows: Sequence[_Row], steps: list[Step], found: list[str], why: int
) -> Area:
    """Price would dwarf the rest, and a credit is negative. So each group counts from its least."""
    groups = {step.group: [k for k, each in enumerate(steps) if each.group == step.group] for step in steps}
    left, top = _HIDDEN_LEFT + 2, shown.top + 1
    sums: list[list[Value]] = [[] for _ in found]
    bars: list[list[Value]] = [[_label(shown, n, rows, number, why)] for n, number in enumerate(found)]
    for k, members in enumerate(groups.values()):
        amounts = [sum(row[why + 1 - LEFT + m] for m in members) for row in rows]
        column = Area(top, left + k, shown.bottom, left + k)
        for n, number in enumerate(found):
            parts = Area(top + n, why + 1 + members[0], top + n, why + 1 + members[-1]).a1
            beyond = f"{Area.cell(top + n, column.left).a1}-MIN({column.absolute})"
            here = n < len(rows)
            sums[n].append(Formula(f'=IF({number}=0,"",SUM({parts}))', amounts[n] if here else ""))
            bars[n].append(Formula(f"=IF({number}=0,0,{beyond})", amounts[n] - min(amounts) if here else 0))
    page.put(top, left, sums)
    titles = [group if members[1:] else steps[members[0]].title for group, members in groups.items()]
    return page.put(shown.top, left + len(groups), [["Quote", *titles], *bars])


def _label(shown: Area, n: int, rows: Sequence[_Row], number: str, at: int) -> Formula:
    name, why = (Area.cell(shown.top + 1 + n, column).a1 for column in (at - 1, at))
    note = f" ({'breaks a rule' if n else AWARDED.lower()})"
    text = f'IF(ISNUMBER(FIND("{BARRED}",{why})),"{note}","")' if n else f'"{note}"'
    stored = "".join(
        row[at - 1 - LEFT] + note * (not n or BARRED in row[at - LEFT]) for row in rows[n : n + 1]
    )
    return Formula(f'=IF({number}=0,"",{name}&{text})', stored)
