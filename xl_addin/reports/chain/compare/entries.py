"""What the user enters for a stage on the Compare sheet, and the codes that say whether it can be priced."""

from collections.abc import Sequence

from solver.configuration import StageCosts
from solver.configuration.model.node import Node
from solver.configuration.model.ways import Lot
from xl_addin.reports.chain.compare import facts as given
from xl_addin.reports.chain.compare.plan_cells import (
    OPTION,
    PICK,
    SERVICE_TIME,
    SPLIT,
    TABLE,
    PlanCells,
    source_headers,
)
from xl_addin.reports.description import Formula

SHARE = "Share"


def lots_of(node: Node, stage: StageCosts) -> list[Lot]:
    """A priced stage's lots, the largest first."""
    return [node.lot(node.quote(source.option, source.moq), source.share) for source in stage.sources]


def is_uncertain(lots: Sequence[Lot]) -> bool:
    return any(lot.quote.row.lead_time_sd for lot in lots)


def add_entries(cells: PlanCells, i: int, node: Node, stage: StageCosts, lots: Sequence[Lot]) -> None:
    """Each source gets the number of its quote, or a code."""
    quotes, shown = cells.facts.quotes[i], cells.shown
    shown.set(OPTION, i, cells.facts.name(node, lots[0].quote))
    shown.set(SERVICE_TIME, i, stage.service_time)
    time, position = cells.cell(SERVICE_TIME, i), _position(cells, i, OPTION)
    text = f"=IF(ISNUMBER({time}),IF({time}=ABS(INT({time})),IFERROR({position},0),-1),-1)"
    cells.put(PICK, i, Formula(text, quotes.index(lots[0].quote) + 1))
    for k in range(1, cells.facts.sources[i]):
        option, share = source_headers(k)
        if k < len(lots):
            shown.set(option, i, cells.facts.name(node, lots[k].quote))
            shown.set(share, i, lots[k].share)
        part, position = cells.cell(share, i), _position(cells, i, option)
        # A source that is left blank takes the first quote, with a share of nothing.
        text = f'IF({cells.cell(option, i)}&{part}="",1,IF(ISNUMBER({part}),IF({part}>0,{position},-2),-2))'
        pick = quotes.index(lots[k].quote) + 1 if k < len(lots) else 1
        cells.put(PICK, i, Formula(f"=IFERROR({text},-2)", pick), k)
    if SPLIT in cells:
        _add_split(cells, i, node, lots)


def _position(cells: PlanCells, i: int, header: str) -> str:
    """MATCH would ignore case, and take * and ? for wildcards."""
    names = cells.facts.of_options(given.NAME, i)
    matches = f"EXACT({names},{cells.cell(header, i)})"
    return f"SUMPRODUCT({matches}*(COLUMN({names})-COLUMN({names.partition(':')[0]})+1))"


def _add_split(cells: PlanCells, i: int, node: Node, lots: Sequence[Lot]) -> None:
    """These cells come before the count of bad entries, so they must give a number whatever is entered."""
    room, most, code = cells.facts.sources[i], max(cells.facts.sources), "1"
    if room > 1:
        shares = [lot.share for lot in lots] + [0.0] * (room - len(lots))
        for k in range(1, room):
            cells.put(
                SHARE, i, Formula(f"=IFERROR(N({cells.cell(source_headers(k)[1], i)}),0)", shares[k]), k
            )
        others = f"{cells.cell(SHARE, i, 1)}:{cells.cell(SHARE, i, room - 1)}"
        first = cells.put(SHARE, i, Formula(f"=1-SUM({others})", shares[0]))
        for k in range(room):
            number = list(node.quotes).index(lots[k].quote.row.name) + 1 if k < len(lots) else -k
            cells.put(given.WHICH, i, Formula(f"={_if_used(cells, given.WHICH, i, k, -k)}", number), k)
        which = cells.across(given.WHICH, i)
        code = f"IF({first}<1E-09,-2,IF(SUMPRODUCT(COUNTIF({which},{which}))>{room},-4,1))"
    if room < most:
        spare = f"{cells.cell(source_headers(room)[0], i)}:{cells.cell(source_headers(most - 1)[1], i)}"
        code = f"IF(COUNTBLANK({spare})<{2 * (most - room)},-3,{code})"
    cells.put(SPLIT, i, Formula(f"={code}", 1))


def _if_used(cells: PlanCells, title: str, i: int, k: int, otherwise: int) -> str:
    used = f"MIN({cells.cell(PICK, i, k)},{cells.cell(SHARE, i, k)})>0"
    return f"IF({used},{cells.picked(title, i, k)},{otherwise})"


def add_table_number(cells: PlanCells, i: int, lots: Sequence[Lot], known: Sequence[Sequence[Lot]]) -> str:
    """An uncertain split has its stock in a table, numbered from 2, if it is one of the `known`."""
    room, quotes = cells.facts.sources[i], cells.facts.quotes[i]
    for k in range(room):
        sd = lots[k].quote.row.lead_time_sd if k < len(lots) else 0
        cells.put(given.SD, i, Formula(f"={_if_used(cells, given.SD, i, k, 0)}", sd), k)
    shares, picks, text = cells.across(SHARE, i), cells.across(PICK, i), "-5"
    for n, split in reversed(list(enumerate(known, 2))):
        # A share is below 1, so one sum tells both the quote and the share.
        marks = [f"{quotes.index(lot.quote) + 1 + lot.share:.11g}" for lot in split] + ["1"] * (
            room - len(split)
        )
        text = f"IF(SUMPRODUCT(ABS({picks}+{shares}-{{{','.join(marks)}}}))<1E-07,{n},{text})"
    plain = f"OR({cells.cell(SHARE, i)}=1,SUM({cells.across(given.SD, i)})=0)"
    value = known.index(lots) + 2 if lots in known else 1
    return cells.put(TABLE, i, Formula(f"=IF({plain},1,{text})", value))


def fault(cells: PlanCells, i: int) -> str:
    """The expression that names what is wrong with a stage's entries, if anything."""
    if SPLIT not in cells:
        entry = cells.cell(PICK, i)
        return f'IF({entry}<0,"{given.FAULTS[1]}",IF({entry}=0,"{given.FAULTS[0]}",""))'
    picks = cells.across(PICK, i)
    codes = f"{cells.cell(PICK, i)}:{cells.cell(TABLE if TABLE in cells else SPLIT, i)}"
    # A bad option can make its split look bad too, so it is named first.
    return f'INDEX({cells.facts.faults},2-MIN(IF(MIN({picks})<1,MIN({picks}),MIN({codes})),1))&""'
