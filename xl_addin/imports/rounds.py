"""What ties a bid to its vendor's earlier one. The workbook keeps every round, and its reader picks."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from xl_addin.imports.ledger import AT, NO_BID, Ledger
from xl_addin.imports.taking.cells import SHOWN_CURRENCY
from xl_addin.inputs.cell.names import name_key
from xl_addin.inputs.cell.unit_words import currency_codes
from xl_addin.inputs.sheet.reading import Record

# A dash or "n/a" might as well mean that nothing has changed.
_WITHDRAWS = re.compile(r"[a-z]{3}|[bq]", re.IGNORECASE)


def round_of(row: Record) -> float:
    return number if isinstance(number := row.get("round"), int | float) and number >= 1 else 1


def bidder(row: Record) -> str:
    return str(row.get("vendor") or row.get("name", ""))


def option_of(row: Record) -> str:
    return str(row.get("name") or row.get("vendor", ""))


def in_order(rows: Sequence[Record]) -> list[Record]:
    """An item's rows, with each option's rounds together."""
    names = list(dict.fromkeys(name_key(option_of(row)) for row in rows))
    return sorted(rows, key=lambda row: (names.index(name_key(option_of(row))), round_of(row)))


class Rounds:
    """The bids of each vendor for each item."""

    def __init__(self, rows: Iterable[Record]) -> None:
        self._rows: dict[tuple[str, str], list[Record]] = defaultdict(list)
        for row in rows:
            self._rows[row["stage"], name_key(bidder(row))].append(row)

    def like(self, row: Record) -> list[Record]:
        return self._rows.get((row["stage"], name_key(bidder(row))), [])

    def before(self, row: Record) -> list[Record]:
        """Those of earlier rounds, the latest first."""
        earlier = (each for each in self.like(row) if round_of(each) < round_of(row))
        return sorted(earlier, key=round_of, reverse=True)


def linked(
    quotes: Sequence[Record], declined: Sequence[Record], held: Sequence[Record], ledger: Ledger
) -> list[Record]:
    """The quotes, and a row for each bid that is withdrawn. `held` are the rows that a model has already."""
    rounds = Rounds([*held, *quotes])
    for row in sorted(quotes, key=round_of):
        if earlier := _same_option(row, rounds.before(row), ledger):
            _carry_the_basis(row, earlier, ledger)
    withdrawals = []
    for row in declined:
        is_priced = any(round_of(each) == round_of(row) for each in rounds.like(row))
        earlier = [] if is_priced else rounds.before(row)
        earlier = [each for each in earlier if row.get("name") in (None, each.get("name"))]
        if earlier and _WITHDRAWS.search(row.get("cost", "")):
            same = {field: row[field] for field in ("stage", "vendor", "round", AT) if field in row}
            names = dict.fromkeys(map(option_of, earlier))
            withdrawals += [same | {"name": name, "use": "Excluded"} for name in names]
        elif earlier and "cost" in row:
            message = f'"{bidder(row)}" gives no new price for "{row["stage"]}", so its earlier bid stands.'
            ledger.log.warn(row[AT], message, "If it has withdrawn, mark that bid Excluded.")
        else:
            ledger.leave_out(row, NO_BID, row["stage"])
    return [*quotes, *withdrawals]


def _same_option(row: Record, earlier: Sequence[Record], ledger: Ledger) -> list[Record]:
    """A bid with no name of its own carries on its vendor's only option."""
    if "name" not in row and len({name_key(option_of(each)) for each in earlier}) == 1:
        row["name"] = option_of(earlier[0])
    same = [each for each in earlier if name_key(option_of(each)) == name_key(option_of(row))]
    if len(same) < len(earlier) and not (same and "name" in row):
        other = next(each for each in earlier if each not in same)
        message = f'The earlier option "{option_of(other)}" for "{row["stage"]}" stands beside the new bid.'
        ledger.log.warn(row[AT], message, "If the new bid replaces it, mark it Excluded.")
    return same


def _carry_the_basis(row: Record, earlier: Sequence[Record], ledger: Ledger) -> None:
    """A blank takes the earlier round's value. So does a $ after CAD."""

    def last(*fields: str) -> Any:
        return next((each[field] for each in earlier for field in fields if field in each), None)

    stated = currency_codes(row.get("currency") or row.get(SHOWN_CURRENCY) or "")
    if len(stated) > 1 and stated & currency_codes(str(last("currency", SHOWN_CURRENCY) or "")):
        row["currency"] = last("currency", SHOWN_CURRENCY)
    per, old, new = last("price_per"), last("cost"), row.get("cost")
    if "price_per" in row or per in (None, 1):
        return
    basis = "as many units as the earlier one"
    are_figures = all(isinstance(each, int | float) and each > 0 for each in (per, old, new))
    if are_figures and abs(math.log(new * per / old)) < abs(math.log(new / old)):
        row["price_per"], basis = 1.0, "one unit, unlike the earlier one"
    message = f'The new price of "{row["stage"]}" was taken to be for {basis}.'
    ledger.log.warn(row[AT], message, "If it is not, correct its Price per.")
