"""What the sources say of each item: its description, its volume, and what it costs today."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from solver.configuration.model.units import factor
from xl_addin.imports.ledger import AT, Ledger
from xl_addin.imports.mapping import columns as c
from xl_addin.imports.mapping.tables import Holds
from xl_addin.imports.taking.cells import BASELINE_CURRENCY, Priced, as_text
from xl_addin.inputs.cell.names import name_key
from xl_addin.inputs.cell.unit_words import currency_code, currency_codes
from xl_addin.inputs.sheet.reading import Record

_COLUMNS = {column.field: column for column in (*c.STAGE_FACTS, c.DESCRIPTION, c.UNIT)}
# Sources word these as they please, and no figure rests on them.
_LABELS = ("description", "group")


def facts_in(row: Record, holds: Holds) -> Record:
    """Beside a bid, the currency is the bidder's. A unit matters only for the figures that are in it."""
    facts = {field: row[field] for field in ("stage", AT, *_COLUMNS) if field in row}
    if "mean" in row:
        facts.pop("max_service_time", None)
    if facts.keys().isdisjoint(("annual_volume", "baseline_price")):
        facts.pop("unit", None)
    price, per = row.get("baseline_price"), row.get("price_per", 1.0)
    if isinstance(price, float) and not (isinstance(per, float) and per > 0):
        facts["baseline_price"] = f"{price:g} per {per}"
    elif isinstance(price, float):
        currency = row.get(BASELINE_CURRENCY) or (holds is not Holds.PRICES and row.get("currency"))
        facts["baseline_price"] = Priced(price / per, currency_code(currency)) if currency else price / per
    return facts


def merged(facts: Iterable[Record], ledger: Ledger) -> dict[str, Record]:
    """A row for each item. The first source to give a fact wins."""
    given: dict[str, dict[str, list[Record]]] = defaultdict(lambda: defaultdict(list))
    for row in facts:
        for field in row.keys() & _COLUMNS.keys():
            given[row["stage"]][field].append(row)
    items = {}
    for name, fields in given.items():
        values = {field: _one(field, fields[field], ledger) for field in _COLUMNS if field in fields}
        items[name] = {"name": name} | {field: value for field, value in values.items() if value is not None}
        for field in ("annual_volume", "baseline_price"):
            _check_unit(items[name], field, fields.get(field, ()))
    return items


def _one(field: str, rows: Sequence[Record], ledger: Ledger) -> object:
    first, column = rows[0], _COLUMNS[field]
    others = [row for row in rows if name_key(str(row[field])) != name_key(str(first[field]))]
    if field == "baseline_price" and getattr(first[field], "value", first[field]) == 0:
        message = f'The price of 0 for "{first["stage"]}" today was taken as none, so it is in no saving.'
        ledger.log.warn(first[AT], message, "If it has a price, enter that on Items.")
        return None
    if not others or field in (*_LABELS, "unit"):
        return first[field]
    other, header = others[0], column.header.lower()
    if other[AT].sheet is not first[AT].sheet:
        message = f'"{first["stage"]}" has another {header} in "{first[AT].sheet.name}", which was taken.'
        ledger.log.warn(other[AT], message, "Check it on Items.")
        return first[field]
    if field == "annual_volume":
        # Two plants' volumes add up, and two years' do not. The check of the workbook stops at this cell.
        return " or ".join(str(as_text(row[field], column.kind)) for row in (first, other))
    message = f'"{first["stage"]}" is listed with more than one {header}, so that was left blank.'
    ledger.log.warn(other[AT], message, "Enter it on Items.")
    return None


def _check_unit(item: Record, field: str, rows: Sequence[Record]) -> None:
    """A figure in another unit than its item's keeps that beside it, for the user to restate."""
    unit = rows[0].get("unit") if rows and field in item else None
    if unit and factor(unit, item["unit"]) != 1:
        item[field] = f"{as_text(item[field], _COLUMNS[field].kind)} ({unit})"


def baseline_currency(items: Iterable[Record]) -> str | None:
    """The one currency that they are all in, which is then the buyer's own."""
    named = {price.currency for item in items if isinstance(price := item.get("baseline_price"), Priced)}
    return min(named) if len(named) == 1 and len(currency_codes(min(named))) == 1 else None


def in_home_money(items: Iterable[Record], home: object, rates: Sequence[Record]) -> None:
    """Exchange the baseline prices that are in another currency, where its rate is given."""
    known: Mapping[str, object] = {currency_code(row["name"]): row.get("rate") for row in rates}
    home = home or next((name for name, rate in known.items() if rate == 1), None)
    for item in items if home else ():
        if isinstance(price := item.get("baseline_price"), Priced):
            if currency_codes(price.currency) & currency_codes(str(home)):
                item["baseline_price"] = Priced(price.value, currency_code(str(home)))
            elif isinstance(rate := known.get(price.currency), float):
                item["baseline_price"] = Priced(price.value * rate, currency_code(str(home)))
