"""Puts described sheets into the open workbook, around whatever the user has there.

All that must be known is asked first. Then new sheets are added, one list of steps makes way, the values go
in, and a second list does the rest, so that no failure in the formats can cost a figure.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

import xlwings as xw

from xl_addin.areas import Area, quoted
from xl_addin.errors import UserError
from xl_addin.hosts import placement
from xl_addin.hosts.excel_rules import conformed
from xl_addin.hosts.live import drawing, marks, native, recovery, tables
from xl_addin.hosts.live.batch import Batches
from xl_addin.hosts.live.marks import NO_FIGURE, Marked, Names
from xl_addin.hosts.live.ranges import outside
from xl_addin.hosts.live.references import Reference, users_references
from xl_addin.hosts.live.session import optional
from xl_addin.hosts.live.steps import Step, edits, looks, questions
from xl_addin.hosts.live.workbook import Workbook
from xl_addin.reports.description import Sheet, Table
from xl_addin.reports.freshness import FINGERPRINT_CELL
from xl_addin.reports.page import LEFT, NOTICE_ROW

PROTECTED_STRUCTURE = (
    "This workbook's structure is protected, so no sheet can be added or removed. "
    "Choose Review > Protect Workbook to lift the protection, then try again."
)


def protected_sheet(name: str) -> UserError:
    return UserError(
        f'The sheet "{name}" is protected, so it cannot be changed. '
        "Go to it and choose Review > Unprotect Sheet, then try again."
    )


def refuse_if_protected(marked: Marked) -> None:
    if marked.is_protected():
        raise protected_sheet(marked.name)


@dataclass
class _Job:
    """One sheet to draw: where it goes, and what is there now."""

    description: Sheet
    name: str
    old: Marked | None = None
    old_tables: dict[str, Table | None] = field(default_factory=dict)
    tables: dict[str, Table] = field(default_factory=dict)


class Writer:
    """`notes` collects what the user should be told."""

    def __init__(self, book: xw.Book, batches: Batches | None = None) -> None:
        self.book = book
        self.workbook = Workbook(book, batches)
        self.notes: list[str] = []

    @property
    def marked(self) -> dict[str, Marked]:
        return marks.marked_sheets(self.workbook)

    def sheet_names(self) -> list[str]:
        self.workbook.expect([marks.SHEETS, marks.TABLES, marks.OUR_NAMES])
        return [name for [name] in self.workbook.ask(marks.SHEETS)]

    def names(self, sheets: Sequence[Sheet] = ()) -> Names:
        """Ours, and any others that a name or table of `sheets` could clash with."""
        wanted = [
            name for sheet in sheets for name in (*sheet.names, *(table.name for table in sheet.tables))
        ]
        others = [name for name in wanted if not name.startswith(marks.PREFIX)]
        return Names(self.workbook.ask(questions.names("", [marks.PREFIX, *others], False)))

    def taken_names(self, sheets: Sequence[Sheet]) -> set[str]:
        """The workbook's tables, and those defined names that matter to `sheets`, in lower case."""
        return self._table_names() | {name for scope, name in self.names(sheets).all if not scope}

    def _table_names(self) -> set[str]:
        return {name.casefold() for _, name, _ in self.workbook.ask(marks.TABLES)}

    def draw_plain(self, sheets: Sequence[Sheet]) -> None:
        """Add sheets that are the user's from now on."""
        sheets, existing = self._conformed(sheets), self.sheet_names()
        jobs = [_Job(sheet, placement.place(sheet.name, existing, lambda _: False)) for sheet in sheets]
        self._draw(jobs, marked=False)

    def draw_results(self, sheets: Sequence[Sheet]) -> list[str]:
        """Draw marked sheets, in place of earlier ones where that is safe. Returns the names they got."""
        sheets, existing, marked = self._conformed(sheets), self.sheet_names(), self.marked
        earlier = [
            (sheet, each)
            for sheet in sheets
            for each in marked.values()
            if placement.described_name(each.name) == sheet.name
        ]
        self.workbook.expect(question for sheet, each in earlier for question in each.questions(sheet.extent))
        jobs = {sheet.name: _place(sheet, existing, marked) for sheet in sheets}
        self._draw(list(jobs.values()), marked=True)
        for job in jobs.values():
            if job.old is None and job.name != job.description.name:
                kept = f'so that what you have on "{job.description.name}" is kept'
                self.notes.append(f'The results are on "{job.name}", {kept}.')
        for sheet, each in earlier:
            if each.name != jobs[sheet.name].name:
                _point_to_successor(each.sheet, jobs[sheet.name].name)
        return [job.name for job in jobs.values()]

    def redraw(self, marked: Marked, description: Sheet) -> None:
        [description] = self._conformed([description])
        self._draw([_Job(description, marked.name, marked)], marked=True)

    def _conformed(self, sheets: Sequence[Sheet]) -> list[Sheet]:
        sheets, notes = conformed(sheets)
        self.notes += notes
        return sheets

    def _draw(self, jobs: Sequence[_Job], marked: bool) -> None:
        for job in jobs:
            if job.old:
                refuse_if_protected(job.old)
                job.old_tables = tables.lasting_tables(job.old, job.description)
        new = [job.name for job in jobs if not job.old]
        if new and native.has_protected_structure(self.book):
            raise UserError(PROTECTED_STRUCTURE)
        names, dependants = self.names([job.description for job in jobs]), self._dependants(jobs)
        making_way = list(_making_way(jobs, names if marked else None))
        the_rest = list(self._the_rest(jobs, names, dependants))
        with self.workbook.quiet():
            self._add_sheets(new)
            try:
                self.workbook.do(making_way)
                for job in jobs:
                    drawing.write_values(self.workbook.sheet(job.name), job.description)
                refused = self.workbook.do(the_rest)
            except Exception:
                recovery.take_back(self.workbook, new, [job.name for job in jobs if job.old], names)
                self._tell_of_broken([each.place for each in dependants if each.entry])
                raise
        self.notes += dict.fromkeys(step.note for step in refused if step.note)
        self._tell_of_broken([each.place for each in dependants if each.entry in refused])
        with optional("calculating"):
            if self.book.app.calculation == "manual":
                self.workbook.do(edits.calculate(job.name) for job in jobs)

    def _add_sheets(self, names: Sequence[str]) -> None:
        """Before anything is erased, so that a refusal leaves the earlier results whole."""
        try:
            # With several sheets grouped, Excel would add as many, and format them all.
            self.workbook.do([edits.ungroup_sheets(""), *(edits.add_sheet(name).needed() for name in names)])
        except Exception:
            recovery.remove_if_empty(self.workbook, names)
            raise

    def _dependants(self, jobs: Sequence[_Job]) -> list[Reference]:
        """The user's formulas that name a table that must be made again."""
        going = [name for job in jobs for name, new in job.old_tables.items() if new is None]
        if not going:
            return []
        references = users_references(self.workbook, [job.old for job in jobs if job.old])
        return [reference for reference in references if reference.mentions(None, going)]

    def _tell_of_broken(self, places: Sequence[str]) -> None:
        if places:
            others = f" and {len(places) - 1} more" if len(places) > 1 else ""
            self.notes.append(
                f"Check the formula in {places[0]}{others}: it used a table of results whose columns have "
                "moved or gone, and now points at the cells where they were."
            )

    def _the_rest(
        self, jobs: Sequence[_Job], names: Names, dependants: Iterable[Reference]
    ) -> Iterator[Step]:
        # Some steps need their sheet in view. One that the user has hidden is hidden again.
        hidden = [job.name for job in jobs if job.old and not job.old.is_visible()]
        yield from (looks.set_visible(name, True) for name in hidden)
        # A copy of a result sheet has names of its own like ours, which Excel prefers while it is active.
        yield looks.activate(jobs[0].name)
        yield from self._add_tables(jobs)
        yield from self._define_names(jobs, names)
        yield from (reference.entry for reference in dependants if reference.entry)
        for job in jobs:
            yield from _finish(job, self.workbook.region)
        yield looks.activate(jobs[0].name)
        yield from (looks.set_visible(name, False) for name in hidden if name != jobs[0].name)

    def _add_tables(self, jobs: Sequence[_Job]) -> Iterator[Step]:
        going = {name.casefold() for job in jobs for name, new in job.old_tables.items() if new is None}
        taken = self.taken_names([job.description for job in jobs]) - going
        for job in jobs:
            job.tables = {name: table for name, table in job.old_tables.items() if table}
            for table in job.description.tables:
                if table not in job.old_tables.values():
                    earlier = [name for name in job.old_tables if tables.described_table(name) == table.name]
                    name = tables.free_name(earlier[0] if earlier else table.name, taken)
                    taken.add(name.casefold())
                    job.tables[name] = table
                    yield edits.add_table(job.name, name, table.area)

    def _define_names(self, jobs: Sequence[_Job], names: Names) -> Iterator[Step]:
        ours = names.figures()
        figures = {
            job.name: placement.figure_names(job.description, self._table_names(), ours) for job in jobs
        }
        wanted = {name.casefold() for named in figures.values() for name in named}
        redrawn = {job.description.name for job in jobs}
        for name, sheet in ours.items():
            if name not in wanted and placement.described_name(sheet) in redrawn:
                # A figure that this result lacks must not go on pointing at a cell that now holds another.
                yield names.define(name, NO_FIGURE)
        for job in jobs:
            for name, area in figures[job.name].items():
                if name.casefold() not in ours and names.refers_to(name) is not None:
                    self.notes.append(f"The name {name} is one of yours, so it does not point at the result.")
                else:
                    refusal = f"Excel would not point the name {name} at {job.name}!{area.a1}."
                    yield names.define(name, f"={quoted(job.name)}!{area.absolute}").or_tell(refusal)


def _place(description: Sheet, existing: Sequence[str], marked: dict[str, Marked]) -> _Job:
    def can_redraw(name: str) -> bool:
        return name in marked and marked[name].has_room(description.extent)

    name = placement.place(description.name, existing, can_redraw)
    return _Job(description, name, marked.get(name))


def _making_way(jobs: Sequence[_Job], names: Names | None) -> Iterator[Step]:
    """With `names`, the sheets are marked as ours."""
    for job in jobs:
        if job.old:
            yield from _erase(job, job.old)
        if names:
            yield from marks.mark(names, job.name, job.description)


def _erase(job: _Job, old: Marked) -> Iterator[Step]:
    """No cell is deleted or moved, so whatever points at one still does."""
    with optional("listing our charts"):
        yield from [edits.remove_chart(job.name, chart) for chart in old.chart_names()]
    yield from tables.make_way(job.name, job.old_tables)
    yield looks.unhide_rows(job.name, old.area)
    yield looks.unfold_columns(job.name, old.area)
    for area in (old.area, *outside(job.description.extent, old.area)):
        yield looks.clear_formats(job.name, area).needed()
    yield looks.remove_drop_downs(job.name, old.area)
    yield from drawing.clear_the_rest(job.name, job.description, old.area)


def _finish(job: _Job, region: native.Region) -> Iterator[Step]:
    frozen = f'Excel refused some formulas on "{job.name}", so they will not update.'
    yield from (step.or_tell(frozen) for step in drawing.formulas(job.name, job.description))
    # Excel stretches a table over what is written next to it, such as our line of totals.
    for name, table in job.tables.items():
        yield edits.resize_table(job.name, name, table.area)
    yield from drawing.decoration(job.name, job.description, job.old.area if job.old else None, region)
    yield from drawing.page_setup(job.name, job.description, job.old.page() if job.old else None)


def _point_to_successor(sheet: xw.Sheet, successor: str) -> None:
    with optional("the notice on earlier results"):
        notice = f'These results are out of date. The latest are on "{successor}".'
        sheet.range(Area.cell(NOTICE_ROW, LEFT).a1).value = notice
        # Not blanked: the number of filled cells is what shows that the user has added some.
        sheet.range(FINGERPRINT_CELL.a1).value = "superseded"
