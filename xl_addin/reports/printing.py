"""Where a sheet's printed pages should break, so that no table, chart or box is cut in two."""

from collections.abc import Collection

from xl_addin.reports.description import Sheet

ROW_HEIGHT = 15.0
_COLUMN_WIDTH = 9.0
_MARGINS = 0.7
_POINTS_PER_DIGIT = 5.25
# The width and height inside the margins, in points, of whichever of A4 and Letter holds fewer rows.
_PORTRAIT = 540, 700
_LANDSCAPE = 770, 505
# The characters across a landscape page of Letter, the narrower paper, when 11 points shrink to 8.
LEGIBLE_WIDTH = 720 / _POINTS_PER_DIGIT * 11 / 8


def unseen_columns(sheet: Sheet) -> set[int]:
    return {*sheet.hidden_columns, *(column for run in sheet.folded_columns for column in run)}


def printed_width(sheet: Sheet, right: int) -> float:
    """In characters, as far as this column. Each column has nearly one more for its margins."""
    unseen = unseen_columns(sheet)
    return sum(sheet.widths.get(c, _COLUMN_WIDTH) + _MARGINS for c in range(1, right + 1) if c not in unseen)


def page_breaks(sheet: Sheet, starts: Collection[int]) -> list[int]:
    """The rows among `starts` to begin a page on. A section longer than a page breaks where it will."""
    area = sheet.print_area or sheet.extent
    width = _POINTS_PER_DIGIT * printed_width(sheet, area.right)
    paper_width, paper_height = _LANDSCAPE if sheet.landscape else _PORTRAIT
    room = paper_height * max(1.0, width / paper_width)
    breaks: list[int] = []
    start, used, since_start = None, 0.0, 0.0
    for row in range(1, area.bottom + 1):
        if row in starts:
            start, since_start = row, 0.0
        height = sheet.heights.get(row) or sheet.wrapped_heights.get(row, ROW_HEIGHT)
        used, since_start = used + height, since_start + height
        if used > room:
            # A break is not worth leaving more than half a page empty.
            if start and since_start < room / 2:
                breaks.append(start)
                used = since_start
            else:
                used = height
            start = None
    return breaks
