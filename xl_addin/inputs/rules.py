"""The Rules sheet and the bundles on Rebates, in the solver's words."""

import re
from collections.abc import Iterable
from dataclasses import replace

from solver.configuration.model.quotes import INCUMBENTS
from solver.configuration.terms.selection import BUILT_IN, FIELD
from xl_addin.inputs.cell.names import Names, name_of
from xl_addin.inputs.cell.unit_words import format_code
from xl_addin.inputs.column.solver_values import Strip
from xl_addin.inputs.layout.header_words import key, without_brackets
from xl_addin.inputs.schema.configuration_tables import OPTIONS, ORIGINS, REBATES, STAGES, VENDORS
from xl_addin.inputs.schema.declarations import Column, Kind, Table
from xl_addin.inputs.schema.rules_table import FIGURES, RULES
from xl_addin.inputs.sheet.reading import Reading, Record

Rows = dict[Table, list[Record]]

_VENDOR, _STAGE = "(vendor|supplier|bidder)s?", "(stage|item|part|line)s?"
_HOW_MANY, _EACH = "((number|no|count) of )?", "(each|every|per|any) "
_WORDS: dict[str, dict[str, str | None]] = {
    "measure": {
        "(total |annual )?spend": "Spend",
        "(spend )?share( of( the)? spend)?": "Share of spend",
        _HOW_MANY + _VENDOR: "Vendors",
        _HOW_MANY + _STAGE: "Stages",
    },
    "who": {
        _EACH + _VENDOR: "Each vendor",
        _EACH + "(origin|country)": "Each origin",
        f"(the )?incumbents?( {_VENDOR})?": INCUMBENTS,
        f"all( {_VENDOR})?|everyone": None,
    },
    "what": {
        _EACH + "(group|category)": "Each group",
        _EACH + _STAGE: "Each stage",
        f"all( {_STAGE})?|everything": None,
    },
}
_OF_A_COLUMN = re.compile(r"(?:(total|sum)|average|avg\.?|mean) (?:of )?(.+)", re.IGNORECASE)


def _word(field: str, text: str) -> str | None:
    """One of the words of the rules, or else the text itself."""
    return next((word for form, word in _WORDS[field].items() if re.fullmatch(form, text, re.I)), text)


def read_rules(reading: Reading) -> tuple[list[Record], list[Column]]:
    """The rows, but for their figures and names, and the user's columns that they measure."""
    sheet = reading.sheet(RULES)
    texts = [name_of(cell) for _, row in sheet.filled_rows() for cell in row] if sheet else []
    # A row that names a measure is data, even after a gap, and "Total CO2" is no row of totals.
    known = (
        text for text in texts if _word("measure", text.lower()) != text.lower() or _OF_A_COLUMN.match(text)
    )
    reading.names["measure"] = Names(known)
    rows = reading.rows(RULES, unread=FIGURES)
    columns = {key(name): name for name in BUILT_IN}
    for row in rows:
        row["measure"] = _word("measure", row["measure"])
        if found := _OF_A_COLUMN.fullmatch(row["measure"] or ""):
            name = columns.setdefault(key(without_brackets(found[2])), found[2])
            row["measure"] = f"{'Total' if found[1] else 'Average'} {name}"
    return rows, [Column(x, FIELD + x, Kind.NUMBER, "") for x in columns.values() if x not in BUILT_IN]


def settle_rules(reading: Reading, settings: Record, rows: Rows, unbid: list[Record]) -> None:
    """Once the other tables are as they will count."""
    for row in (*rows[OPTIONS], *rows[VENDORS]) if rows[RULES] else ():
        if own := {
            field.removeprefix(FIELD): row.pop(field) for field in list(row) if field.startswith(FIELD)
        }:
            row["attributes"] = own
    for column in FIGURES:
        _read_figures(reading, column, rows[RULES])
    for index, row in enumerate(rows[RULES]):
        place = reading.place(RULES, index, "measure")
        if not any(column.field in row for column in FIGURES) and not reading.log.is_at_fault(place):
            reading.log.fault(place, "This rule sets nothing.", "Enter At least, At most or a Weight.")
    if "strategy" in settings:
        settings["strategy"] = reading.names["strategy"].find(settings["strategy"]) or settings["strategy"]
    if rows[RULES]:
        _spell_names(reading, rows)
    _leave_out_unbid(reading, rows, unbid)
    for row in (row for row in rows[REBATES] if row.get("from_stages")):
        row.setdefault("from_spend", 0.0)
    reading.require(REBATES, rows[REBATES], "from_spend")


def _read_figures(reading: Reading, column: Column, rows: list[Record]) -> None:
    if not (strip := reading.origins.strip(RULES.collection, column.field)):
        return
    kinds = [_kind(reading, row["measure"], column) for row in rows]
    for kind in dict.fromkeys(kinds):
        some = [n for n, cell in enumerate(strip.cells) if kinds[n] is kind and cell is not None]
        for n in () if kind.is_percentage else some:
            # A new row of a table takes the format of the one above, and then a typed 10 becomes 0.1.
            if _in_percent(strip, n):
                message = f"{column.header} is shown as a percentage, and {rows[n]['measure']} is none."
                fix = (
                    "For a share, use the measure Share of spend. Otherwise enter a plain number, as General."
                )
                reading.log.fault(strip.place(n), message, fix)
        for n, value in zip(
            some,
            reading.figures(
                strip, replace(column, kind=kind, since=3, unit="periods" * (kind is Kind.TIME)), some
            ),
            strict=True,
        ):
            rows[n] |= {} if value is None else {column.field: value}


def _in_percent(strip: Strip, n: int) -> bool:
    return "%" in f"{strip.cells[n]}{format_code(strip.sheet.number_formats.get(strip.positions[n], ''))}"


def _kind(reading: Reading, measure: str, column: Column) -> Kind:
    first, _, name = measure.partition(" ")
    if first == "Average":
        strips = (reading.origins.strip(table.collection, FIELD + name) for table in (OPTIONS, VENDORS))
        own = next(filter(None, strips), None)
        if own and any(_in_percent(own, n) for n in range(len(own.cells))):
            return Kind.SURCHARGE
        return {"Defect rate": Kind.SURCHARGE, "Lead time": Kind.TIME, "Payment terms": Kind.TERMS}.get(
            name, Kind.NUMBER
        )
    if column.field == "weight":
        return Kind.MONEY if first in ("Total", "Vendors", "Stages") else Kind.SURCHARGE
    kinds = {"Spend": Kind.MONEY, "Share of spend": Kind.SHARE, "Vendors": Kind.WHOLE, "Stages": Kind.WHOLE}
    return kinds.get(measure, Kind.NUMBER)


def _spell_names(reading: Reading, rows: Rows) -> None:
    """As the other sheets do. A name of the user's comes before a word of the rules."""

    def named(field: str, *tables: Table) -> Names:
        return Names({row[field]: None for table in tables for row in rows[table] if field in row})

    # A name that stands alone on its row, and has no bid, was taken for a note.
    sheets = filter(None, map(reading.sheet, (VENDORS, ORIGINS)))
    filled = ([name_of(c) for c in row if name_of(c)] for sheet in sheets for _, row in sheet.filled_rows())
    alone = [row[0] for row in filled if len(row) == 1 and not reading.names["origin"].find(row[0])]
    vendors = Names([*reading.names["vendor"], *named("name", VENDORS), *named("incumbent", STAGES), *alone])
    kinds = {
        "who": [vendors, reading.names["origin"], named("name", ORIGINS), named("group", VENDORS)],
        "what": [Names([*reading.names["stage"], *named("name", STAGES)]), reading.names["group"]],
    }
    listed = {*named("vendor", OPTIONS), *named("name", VENDORS)}
    for index, row in enumerate(rows[RULES]):
        for field in row.keys() & kinds:
            found = sorted({name for names in kinds[field] if (name := names.find(row[field]))})
            if len(found) > 1:
                message = f'"{row[field]}" could be "{found[0]}" or "{found[1]}".'
                reading.log.fault(reading.place(RULES, index, field), message, "Rename one of them.")
            row[field] = found[0] if found else _word(field, row[field])
        # Such as one whose bids were all on items that are left out.
        if (who := row.get("who")) and who not in listed and vendors.find(who):
            rows[VENDORS].append({"name": who})
            listed.add(who)


def _leave_out_unbid(reading: Reading, rows: Rows, unbid: Iterable[Record]) -> None:
    gone = Names(name for row in unbid for name in (row["name"], row.get("group")) if name)
    kept = {name for row in rows[STAGES] for name in (row["name"], row.get("group"))}
    for table, field in ((RULES, "what"), (REBATES, "group")):
        names = {n: name for n, row in enumerate(rows[table]) if (name := gone.find(row.get(field) or ""))}
        names = {n: name for n, name in names.items() if name not in kept}
        for n, name in names.items():
            message = f'"{name}" has no bid, so its row on {table.sheet} is not counted.'
            reading.log.caveat(reading.place(table, n, field), message)
        reading.drop(table, rows[table], names)
