"""What a bid in a later round takes from the one before it."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from itertools import pairwise

from xl_addin.inputs.schema.configuration_tables import OPTIONS
from xl_addin.inputs.sheet.reading import Reading, Record

# A bid's figures that mean something else once one of these fields has changed.
_STATED_IN = {
    "currency": ("freight", "fixed_cost", "order_cost", "one_off_cost"),
    "price_per": ("freight",),
    "unit": ("freight", "moq", "order_multiple", "capacity"),
}
_HEADERS = {column.field: column.header for column in OPTIONS.columns}


def withdraw_declined(reading: Reading, rows: list[Record]) -> set[int]:
    """Mark the rows whose price says "No bid", so that they withdraw an earlier round's, and give them."""
    prices = reading.origins.strip(OPTIONS.collection, "cost")
    declined = prices.declined if prices else set()
    for index in declined:
        rows[index]["use"] = "excluded"
        rows[index].pop("unit", None)
    return declined


def fill_rounds(reading: Reading, rows: list[Record], fields: Collection[str] | None = None) -> None:
    """Fill the blanks in `fields`, or in all but the price, from the same price break or else the first.

    A row that is marked Excluded and has no price withdraws the bid, and a later price is a new bid.
    """
    withdrawals = {n for n, row in enumerate(rows) if row.get("use") == "excluded" and "cost" not in row}
    for before, now in _successive(rows):
        stated = {rows[n].get("moq") for n in now}
        for index in now:
            row = rows[index]
            source = next((n for n in before if rows[n].get("moq") == row.get("moq")), before[0])
            earlier = rows[source]
            blanks = (earlier.keys() - row.keys()) & set(fields or earlier)
            blanks -= {"cost"} if index not in withdrawals else set()
            blanks -= {"moq"} if earlier.get("moq") in stated else set()
            blanks -= {"use"} if source in withdrawals else set()
            _check(reading, index, row, earlier, blanks)
            row |= {field: earlier[field] for field in blanks}


def _successive(rows: list[Record]) -> Iterator[tuple[list[int], list[int]]]:
    """The rows of each round of an option, with those of its round before."""
    options: dict[tuple[str, str], dict[int, list[int]]] = defaultdict(dict)
    if any(row.get("round", 1) > 1 for row in rows):
        for index, row in enumerate(rows):
            if "name" in row and row.get("round", 1) >= 1:
                options[row["stage"], row["name"]].setdefault(row.get("round", 1), []).append(index)
    for rounds in options.values():
        yield from pairwise(rounds[number] for number in sorted(rounds))


def _check(reading: Reading, index: int, row: Record, earlier: Record, blanks: set[str]) -> None:
    home = {"currency": reading.measures.currency, "price_per": 1, "unit": row.get("unit")}
    for basis, figures in _STATED_IN.items():
        if basis in row and row[basis] != earlier.get(basis, home[basis] or row[basis]):
            for field in (field for field in figures if field in blanks and earlier[field]):
                message = f"{_HEADERS[field]} is blank, and the round before had another {_HEADERS[basis]}."
                reading.log.fault(reading.place(OPTIONS, index, field), message, "Enter it again, or 0.")
    if "use" in blanks and earlier["use"] == "excluded":
        message = f'"{row["name"]}" for "{row["stage"]}" stays Excluded, as it was in the earlier round.'
        reading.log.warn(reading.place(OPTIONS, index, "use"), message, "To count this bid, clear that mark.")
