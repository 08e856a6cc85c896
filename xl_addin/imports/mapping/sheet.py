"""The Mapping sheet: how each source was read, in rows that the user can correct and give back."""

from collections.abc import Iterator, Sequence
from itertools import groupby, islice
from typing import NamedTuple

from xl_addin.areas import Area, column_letters
from xl_addin.errors import Fault
from xl_addin.imports.mapping import columns as c
from xl_addin.imports.mapping.entries import HEADERS, IGNORE, KEEP, LEAVE_OUT, SHEET, SHOWN, TABLE
from xl_addin.imports.mapping.source_map import SourceMap, Use
from xl_addin.imports.mapping.tables import QUOTES, Holds, columns_of, name_for
from xl_addin.inputs.cell.fault_log import shown
from xl_addin.inputs.schema.declarations import Column, Kind
from xl_addin.reports import page, theme
from xl_addin.reports.description import Entry, Formula, Sheet, Style, Value
from xl_addin.reports.page import LEFT, Page
from xl_addin.reports.phrases import count

_SAMPLES, _SEARCHED_ROWS, _LONGEST_SAMPLE = 3, 300, 24
_SPARE_ROWS = 40
_TIMES = ("days", "weeks", "months", "periods")
_RATES = ("per day", "per week", "per month", "per year")
_HOW = (
    "To correct a reading, change a pale cell and press Import with this workbook in front, or give it with "
    "--mapping. It serves next month's files too: a Source may be a pattern, such as sales*.csv.",
    "Add a row with no Header for a value that holds on every row, such as a Vendor or a Currency. Add one "
    "with Keep or Leave out, and a Value, to choose the rows that count.",
)


class _Row(NamedTuple):
    source: str
    header: str
    read_as: str
    value: str
    samples: str
    question: str


def questions_of(sources: Sequence[SourceMap]) -> list[Fault]:
    return [
        source.place(about if isinstance(about, int) else None).fault(question)
        for source in sources
        for about, question in source.questions.items()
    ]


def mapping_sheet(sources: Sequence[SourceMap]) -> Sheet:
    """Sources with a question come first."""
    sources = sorted(sources, key=lambda source: not source.questions)
    sheet = Page(SHEET, "How was each source read?", "What you set here wins over every guess.", 110, 44)
    if questions := questions_of(sources):
        sheet.text(f"{questions[0].sheet}: {questions[0].message}", style=theme.LEAD)
        more = f", and {count(len(questions) - 1, 'more question')} beside it" * (len(questions) > 1)
        sheet.text(f"The import needs that answer{more}. A guess that is filled in stands if you leave it.")
    sheet.text(*_HOW)
    sheet.skip()
    rows = [row for source in sources for row in rows_of(source)]
    headers = [*HEADERS, SHOWN, *["Question"] * bool(questions)]
    cells: list[list[Value]] = [[text or None for text in row[: len(headers)]] for row in rows]
    area = sheet.table([page.Column(header) for header in headers], cells, name="Chainwright_Mapping")
    body = Area(area.top + 1, LEFT, area.bottom + _SPARE_ROWS, LEFT + 3)
    sheet.style(body, Style(number_format="@"))
    sheet.style(body._replace(left=LEFT + 2, bottom=area.bottom), theme.INPUT)
    sheet.style(Area(body.top, LEFT + 4, area.bottom, LEFT + 4), Style(color=theme.GREY))
    sheet.widen(LEFT + 2, 24)
    sheet.widen(LEFT + 3, 18)
    for number, row in enumerate(rows, body.top):
        if row.read_as == TABLE:
            sheet.style(
                Area(number, LEFT, number, LEFT + 2), Style(bold=True, color=theme.NAVY, fill=theme.PALE_BLUE)
            )
        if row.question:
            sheet.style(Area.cell(number, area.right), theme.FLAGGED)
    _add_drop_downs(sheet, sources, rows, body, area.right + 2)
    sheet.sheet.header_row = area.top
    finished = sheet.finish()
    # The hidden lists run on below a short table.
    finished.print_area = finished.print_area and finished.print_area._replace(bottom=area.bottom)
    finished.page_breaks = [row for row in finished.page_breaks if row <= area.bottom]
    return finished


def rows_of(source: SourceMap) -> Iterator[_Row]:
    name, asked = source.sheet.name, source.questions
    is_unknown = source.holds is Holds.IGNORE and None not in source.given
    yield _Row(
        name,
        "",
        TABLE,
        "" if is_unknown else source.holds.value,
        "" if asked else source.checksum,
        asked.get(None, ""),
    )
    for column in dict.fromkeys([*source.constants, *asked]):
        if isinstance(column, Column):
            value, note, origin = source.constants.get(column, ("", "", ""))
            yield _Row(name, "", _read_as(Use(column, note)), value, origin, asked.get(column, ""))
    for n, label in source.heads.labels.items():
        if (source.is_by_date and n in source.heads.dated) or (
            source.holds is Holds.IGNORE and not is_unknown
        ):
            continue
        use, filters = source.uses.get(n), [each for each in source.filters if each.n == n]
        # Nothing is settled about a column that the user has not been shown a reading of.
        is_open = n not in source.given and (
            is_unknown or n in asked or (None in asked and "Which column" in asked[None])
        )
        if use or not filters:
            read_as = _read_as(use) if use else "" if is_open else IGNORE
            yield _Row(name, label, read_as, use.of if use else "", _samples(source, n), asked.get(n, ""))
        for each in filters:
            yield _Row(
                name,
                label,
                KEEP if each.keep else LEAVE_OUT,
                each.value,
                "" if use else _samples(source, n),
                "",
            )


def _read_as(use: Use) -> str:
    note = use.note.strip().replace("(", "").replace(")", "").replace("[", "").replace("]", "")
    return f"{name_for(use.column)} ({note})" if note else name_for(use.column)


def _samples(source: SourceMap, n: int) -> str:
    rows = range(source.heads.row + 1, source.heads.row + _SEARCHED_ROWS)
    texts = dict.fromkeys(filter(None, (shown(source.sheet.at(row, n)) for row in rows)))
    short = (text if len(text) <= _LONGEST_SAMPLE else text[: _LONGEST_SAMPLE - 1] + "…" for text in texts)
    return "  |  ".join(islice(short, _SAMPLES))


def _meanings(kinds: Sequence[Holds], rows: Sequence[_Row]) -> list[str]:
    words = []
    for column in (column for holds in kinds for column in columns_of(holds)):
        units = _TIMES if column.kind is Kind.TIME else _RATES if column in (c.MEAN, c.SD) else ()
        words += [name_for(column), *(_read_as(Use(column, unit)) for unit in units)]
    return list(
        dict.fromkeys([IGNORE, *words, *(row.read_as for row in rows if row.read_as), KEEP, LEAVE_OUT, TABLE])
    )


def _add_drop_downs(
    sheet: Page, sources: Sequence[SourceMap], rows: Sequence[_Row], body: Area, left: int
) -> None:
    """The lists are too long to be typed into a drop-down, so they stand in hidden columns.

    Each source is offered the meanings of its own kind of table first, and then those of the usual others.
    """
    usual = [Holds.BILL, *QUOTES, Holds.DEMAND, Holds.ORDERS, Holds.RECEIPTS, *Holds]
    lists: dict[object, Formula] = {}

    def choices(of: object, words: Sequence[str]) -> Formula:
        if of not in lists:
            letters = column_letters(column := left + len(lists))
            sheet.put(1, column, [[word] for word in words])
            lists[of] = Formula(f"=${letters}$1:${letters}${len(words)}")
        return lists[of]

    kinds, top = {source.sheet.name: source.holds for source in sources}, body.top
    for (name, is_table), run in groupby(rows, lambda row: (row.source, row.read_as == TABLE)):
        bottom = top + len(list(run)) - 1
        if is_table:
            entry = Entry(
                Area(top, LEFT + 3, bottom, LEFT + 3), choices(TABLE, [holds.value for holds in Holds])
            )
        else:
            entry = Entry(
                Area(top, LEFT + 2, bottom, LEFT + 2),
                choices(kinds[name], _meanings([kinds[name], *usual], rows)),
            )
        sheet.sheet.entries.append(entry)
        top = bottom + 1
    sheet.sheet.entries.append(
        Entry(
            Area(top, LEFT + 2, body.bottom, LEFT + 2),
            choices(Holds.PRICES, _meanings([Holds.PRICES, *usual], rows)),
        )
    )
    sheet.sheet.hidden_columns = range(left, left + len(lists))
