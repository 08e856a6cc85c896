"""Finding a table's header row on a sheet, and which of its cells heads which column."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import islice, pairwise

from xl_addin.inputs.cell import size_limits
from xl_addin.inputs.cell.contents import Cell, SheetCells, is_blank
from xl_addin.inputs.cell.names import Names, name_key, name_of
from xl_addin.inputs.layout.evidence import Claim, Evidence, Known
from xl_addin.inputs.layout.header_words import caution_for, key, match, without_brackets
from xl_addin.inputs.schema.declarations import FORMAT, SETTING, VALUE, Column, Table

SEARCHED_ROWS = 200
_SEARCHED_CELLS = 50_000


@dataclass
class Header:
    """Where each column that was found stands, and what else its header says.

    `others` are the further headed columns of the table. `rivals` pairs a column with an earlier one of the
    same meaning. `guesses` are optional columns that were known by a vague name, or that stand apart. With no
    `heads`, the row is the one above a list of settings that has no header. Other tables start at `aside`.
    """

    row: int
    columns: dict[Column, int] = field(default_factory=dict)
    notes: dict[Column, str] = field(default_factory=dict)
    others: list[int] = field(default_factory=list)
    rivals: list[tuple[int, Column]] = field(default_factory=list)
    guesses: list[Column] = field(default_factory=list)
    second_table: int | None = None
    aside: list[int] = field(default_factory=list)
    heads: bool = True
    version: int = FORMAT

    def missing(self, table: Table) -> list[Column]:
        return [column for column in table.headers if column.required and column not in self.columns]


def find_header(
    sheet: SheetCells, table: Table, across: Names | None = None, known: Known | None = None
) -> Header | None:
    """The first row that heads the whole table, else the row that comes closest.

    `across` holds the names that head the columns of a grid, and `known` helps to settle vague headers.
    """
    best, best_score, budget = None, (0, 0), _SEARCHED_CELLS
    for row, cells in islice(sheet.filled_rows(), SEARCHED_ROWS):
        filled = {n: cell for n, cell in enumerate(cells, sheet.left) if not is_blank(cell)}
        header = _read_row(sheet, row, filled, table, known)
        named = [n for n in header.others if across and grid_name(filled[n], across)]
        if named and not header.columns and named[0] > sheet.left:
            # The corner of a grid is often blank, or reads "Part \ Period".
            header.columns[table.columns[0]] = named[0] - 1
            header.others = [n for n in header.others if n >= named[0]]
        names = {grid_name(filled[n], across) for n in named if across}
        score = (len(header.columns) + len(names), len(filled))
        if score[0] > 1 + len(across or ()) // 2 and not header.missing(table):
            return header
        if header.columns and score > best_score:
            best, best_score = header, score
        if (budget := budget - len(filled)) < 0:
            break
    return _bare_settings(sheet, table) if table.is_settings else best


def claim_own(sheet: SheetCells, header: Header, own: Sequence[Column]) -> None:
    """Find the user's own columns among the `others`, with or without a unit in brackets."""
    for column in own:
        heads = {n: name_of(sheet.at(header.row, n)) for n in header.others}
        exact = [n for n, head in heads.items() if name_key(head) == name_key(column.header)]
        bare = key(without_brackets(column.header))
        for n in exact or [n for n, head in heads.items() if key(without_brackets(head)) == bare]:
            header.others.remove(n)
            if header.columns.setdefault(column, n) != n:
                header.rivals.append((n, column))


def grid_name(cell: Cell, across: Names) -> str | None:
    name = name_of(cell)[: size_limits.NAME_LENGTH]
    return across.find(name) or across.find(without_brackets(name))


def _read_row(
    sheet: SheetCells, row: int, filled: dict[int, Cell], table: Table, known: Known | None
) -> Header:
    claims = [
        claim
        for n, cell in filled.items()
        if isinstance(cell, str)
        for claim in Evidence(sheet, row, n, known).claims(table)
        if claim.match.column.tiers or table.version == 1 or not caution_for(cell, table)
    ]
    header = Header(row, version=table.version)
    main = _find_extent(header, list(filled), claims, table)
    ranks: dict[Column, tuple[bool, ...]] = {}
    # Tiers show only once the columns of names are known.
    for rank, n, (column, rest, weak) in sorted(claims, key=lambda c: (c.match.column.tiers, c.rank, c.n)):
        if n not in header.others or (column.tiers and rank[-1] and not _has_tiers(sheet, header, table, n)):
            continue
        if ranks.setdefault(column, rank) != rank:
            continue
        header.others.remove(n)
        if column in header.columns:
            header.rivals.append((n, column))
        else:
            header.columns[column], header.notes[column] = n, rest
            plain = table.version > 2 and column.field in ("group", "description")
            if not column.required and ((weak and not plain) or n not in main):
                header.guesses.append(column)
    return header


def _find_extent(header: Header, filled: list[int], claims: list[Claim], table: Table) -> list[int]:
    """Put the table's headers into `others`, and give its main run of them.

    Past an empty column, headers that begin again with the first column belong to another table.
    """
    runs: list[list[int]] = []
    for n in filled:
        if not runs or runs[-1][-1] < n - 1:
            runs.append([])
        runs[-1].append(n)
    plain = {claim.n: claim.match.column for claim in claims if not claim.rank[-1]}
    meanings = [{plain[n] for n in run if n in plain} for run in runs]
    required = {column for column in table.headers if column.required}
    main = max(range(len(runs)), key=lambda k: len(required & meanings[k]))
    for k, run in enumerate(runs):
        if k == main or len(run) == 1 or table.headers[0] not in meanings[k] & meanings[main]:
            header.others += run
        elif required <= meanings[k] and len(meanings[k]) > 1:
            header.second_table = run[0]
        else:
            header.aside.append(run[0])
    return runs[main]


def _has_tiers(sheet: SheetCells, header: Header, table: Table, n: int) -> bool:
    stage = header.columns.get(table.columns[0])
    labels = [at for column, at in header.columns.items() if column.field in ("name", "vendor")]
    return stage is not None and Evidence(sheet, header.row, n).tells_apart(stage, labels)


def _bare_settings(sheet: SheetCells, table: Table) -> Header | None:
    """A list of settings needs no header: each value stands to the right of its name."""
    for row, cells in islice(sheet.filled_rows(), SEARCHED_ROWS):
        filled = [n for n, cell in enumerate(cells[:100], sheet.left) if not is_blank(cell)]
        for label, value in pairwise(filled):
            if match(sheet.at(row, label), table.columns):
                return Header(
                    sheet.top - 1, {SETTING: label, VALUE: value}, heads=False, version=table.version
                )
    return None
