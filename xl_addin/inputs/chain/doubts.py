"""Inputs that the solver can take, but that are unlikely to be meant. Each gets a warning at its cell."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date

from solver.configuration import Option, Problem, Vendor
from solver.configuration.model.quotes import Quote
from solver.configuration.terms.selection import Bids
from solver.core.ranges import figure
from solver.errors import Flaw
from xl_addin.inputs.cell.names import Names

_MOST_YEARS_OF_LEAD_TIME = 10
_MOST_YEARS_OF_AN_ORDER = 2
_WIDEST_PRICE_RATIO = 8
_MOST_FREIGHT_RATIO = 3
# The shares from which 0.5 was more likely typed for 0.5%.
_LARGE_SHARES = (
    ("options", "discount", 0.75),
    ("options", "defect_rate", 0.25),
    ("links", "scrap", 0.5),
    ("rebates", "rebate", 0.25),
)


def doubts(problem: Problem, valid_until: Sequence[date | None], far_apart: bool) -> Iterator[Iterator[Flaw]]:
    """The doubts of each kind. `valid_until` has an item for each row of options.

    Prices that are `far_apart` are doubted here only in formats that have no `suspect_prices`.
    """
    yield _long_times(problem)
    yield _expired(problem, valid_until)
    yield _large_shares(problem)
    yield _heavy_freight(problem)
    yield _free_bids(problem)
    yield _marked_breaks(problem)
    yield _inner_batches(problem)
    yield _unknown_vendors(problem)
    yield _unlisted_vendors(problem)
    yield _unknown_origins(problem)
    yield _idle_rules(problem)
    # The network is costly, and a chain with none of these needs it only when it is solved.
    if any(row.moq or row.order_multiple or _basis(row) != (None, 1, None) for row in problem.options):
        rows = {id(row): index for index, row in enumerate(problem.options)}
        yield _long_orders(problem, rows)
        if far_apart:
            yield _far_apart(problem, rows)


def _open(problem: Problem) -> Iterator[tuple[int, Option]]:
    return ((index, row) for index, row in enumerate(problem.options) if row.use != "excluded")


def _quote(row: Option) -> str:
    return f'"{row.name}" for "{row.stage}"'


def _long_times(problem: Problem) -> Iterator[Flaw]:
    per_year = problem.periods_per_year
    for index, row in _open(problem):
        for field, what in (("lead_time",) * 2, ("transit_time",) * 2, ("lead_time_sd", "lead time SD")):
            if (years := getattr(row, field) / per_year) > _MOST_YEARS_OF_LEAD_TIME:
                message = f"The {what.replace('_', ' ')} of {_quote(row)} is {int(years):,} years."
                fix = f"Check its unit: times are in periods, {per_year:g} to a year."
                yield Flaw(message, fix, "options", index, field)


def _expired(problem: Problem, valid_until: Sequence[date | None]) -> Iterator[Flaw]:
    told, today = set(), date.today()
    for index, row in _open(problem):
        if (last := valid_until[index]) and last < today and (row.stage, row.name) not in told:
            told.add((row.stage, row.name))
            message = f"The quote {_quote(row)} expired on {last}, and is counted all the same."
            yield Flaw(message, "Have it renewed, or mark it Excluded.", "options", index, "valid_until")


def _large_shares(problem: Problem) -> Iterator[Flaw]:
    for collection, field, most in _LARGE_SHARES:
        for index, row in enumerate(getattr(problem, collection)):
            if (share := getattr(row, field)) >= most:
                message = f"A {field.replace('_', ' ')} of {100 * share:g}% is unusually large."
                yield Flaw(
                    message, f"If you mean {share:g}%, type its percent sign.", collection, index, field
                )


def _heavy_freight(problem: Problem) -> Iterator[Flaw]:
    for index, row in _open(problem):
        if row.cost and row.freight > _MOST_FREIGHT_RATIO * row.cost:
            message = f"The freight of {_quote(row)} is {row.freight / row.cost:,.0f} times its price."
            fix = "Freight is for as many units as the Cost. A charge for each shipment is an Order cost."
            yield Flaw(message, fix, "options", index, "freight")


def _free_bids(problem: Problem) -> Iterator[Flaw]:
    """A price list often has 0 where a vendor made no bid."""
    priced = {row.stage for _, row in _open(problem) if row.cost and row.vendor}
    for index, row in _open(problem):
        if not row.cost and row.vendor and row.stage in priced:
            fix = "If there is no bid, delete the row or mark it Excluded."
            yield Flaw(f"{_quote(row)} costs nothing, unlike its rivals.", fix, "options", index, "cost")


def _marked_breaks(problem: Problem) -> Iterator[Flaw]:
    firsts: dict[tuple[str, str], Option] = {}
    for index, row in enumerate(problem.options):
        first = firsts.setdefault((row.stage, row.name), row)
        if row.use in ("excluded", "required") and not first.use:
            message = f"This mark on one price break counts for all of {_quote(row)}."
            yield Flaw(message, "To rule out one break alone, delete its row.", "options", index, "use")


def _inner_batches(problem: Problem) -> Iterator[Flaw]:
    supplied = {link.customer for link in problem.links}
    for index, row in _open(problem):
        batch = next((f for f in ("moq", "order_multiple", "order_cost") if getattr(row, f)), None)
        if batch and row.stage in supplied:
            supplied.remove(row.stage)
            message = (
                f'Batches at "{row.stage}" make the demand on its suppliers lumpy, which is not counted.'
            )
            yield Flaw(message, "They may need more stock than the plan shows.", "options", index, batch)


def _long_orders(problem: Problem, rows: dict[int, int]) -> Iterator[Flaw]:
    """A later break may well be out of reach, so only an option's smallest order is judged."""
    for node in problem.network.nodes:
        for breaks in node.open_quotes.values():
            quote = min(breaks, key=lambda quote: quote.moq)
            least, volume = max(quote.moq, quote.order_multiple), node.sharing.volume
            if volume and (years := least * quote.good / volume) >= _MOST_YEARS_OF_AN_ORDER:
                message = f"The smallest order of {_quote(quote.row)} lasts {years:,.0f} years."
                fix = "Check the figure and its unit. The cost of holding it that long is counted."
                field = "moq" if least == quote.moq else "order_multiple"
                yield Flaw(message, fix, "options", rows[id(quote.row)], field)


def _basis(row: Option) -> tuple[str | None, float, str | None]:
    return row.currency, row.price_per, row.unit


def _far_apart(problem: Problem, rows: dict[int, int]) -> Iterator[Flaw]:
    """Rival prices on different terms that end up far apart, as after a wrong rate or Price per."""
    for node in problem.network.nodes:
        quotes: list[Quote] = [breaks[0] for breaks in node.open_quotes.values() if breaks[0].price]
        if len(quotes) < 2 or node.suppliers:
            continue
        low, high = (pick(quotes, key=lambda quote: quote.price) for pick in (min, max))
        if high.price > _WIDEST_PRICE_RATIO * low.price and _basis(low.row) != _basis(high.row):
            message = (
                f"{_quote(high.row)} comes to {figure(high.price)} a unit, "
                f'and "{low.row.name}" to only {figure(low.price)}.'
            )
            fix = "Check the Currency, its Rate, the Price per and the Unit of both."
            yield Flaw(message, fix, "options", rows[id(high.row)], "cost")


def _unknown_vendors(problem: Problem) -> Iterator[Flaw]:
    quoting = Names(row.vendor for row in problem.options if row.vendor)
    listed = [
        ("vendors", n, "name", row.name) for n, row in enumerate(problem.vendors) if row != Vendor(row.name)
    ]
    listed += [("rebates", n, "vendor", row.vendor) for n, row in enumerate(problem.rebates)]
    # A vendor that is listed in its own right is not what another row misspells.
    taken = {*(row.name for row in problem.vendors), *(row.vendor for row in problem.rebates)}
    told, spare = set(), Names(name for name in quoting if name not in taken)
    for collection, index, field, name in listed:
        if not quoting.find(name) and (collection, name) not in told:
            told.add((collection, name))
            message = f'No quote on Options has the vendor "{name}", so this row has no effect.'
            yield Flaw(
                message,
                _advice(name, spare, "Name it as the Vendor column does."),
                collection,
                index,
                field,
            )


def _idle_rules(problem: Problem) -> Iterator[Flaw]:
    bids = Bids(problem) if problem.rules else None
    for index, row in enumerate(problem.rules):
        if bids and not bids.touched(row):
            field = "who" if row.who else "what" if row.what else "measure"
            fix = "Check its Who and its What. An excluded bid, or one with no vendor, is in no rule."
            yield Flaw("This rule touches no bid.", fix, "rules", index, field)


def _unlisted_vendors(problem: Problem) -> Iterator[Flaw]:
    """Where origins go by vendor, one that is missing from the list escapes its duty."""
    origins = {vendor.name: vendor.origin for vendor in problem.vendors}
    quoting = {row.vendor for row in problem.options}
    spare = Names(row.name for row in problem.vendors if row.name not in quoting)
    for index, row in _open(problem) if any(origins.values()) and problem.origins else ():
        if row.vendor and row.vendor not in origins and not row.origin:
            origins[row.vendor] = None
            message = f'"{row.vendor}" is not on the Vendors sheet, so it has no origin.'
            yield Flaw(message, _advice(row.vendor, spare, "Add it there."), "options", index, "vendor")


def _unknown_origins(problem: Problem) -> Iterator[Flaw]:
    if not problem.origins:
        return
    named: dict[str, list[tuple[str, int]]] = defaultdict(list)
    for collection in ("vendors", "options"):
        for index, row in enumerate(getattr(problem, collection)):
            if row.origin:
                named[row.origin].append((collection, index))
    listed = [row.name for row in problem.origins]
    unused, unlisted = Names(n for n in listed if n not in named), Names(n for n in named if n not in listed)
    for name, [(collection, index), *_] in named.items():
        if name not in listed:
            message = f'"{name}" is not on the Origins sheet, so that sets no duty or limit for it.'
            fix = _advice(name, unused, "Add it there, with a Duty of 0% if it has none.")
            yield Flaw(message, fix, collection, index, "origin")
    for index, origin in enumerate(problem.origins):
        if (origin.duty or origin.max_share_of_spend is not None) and origin.name not in named:
            message = f'No quote or vendor has the origin "{origin.name}", so this row has no effect.'
            fix = _advice(origin.name, unlisted, "Enter it as an Origin on Vendors or Options.")
            yield Flaw(message, fix, "origins", index, "name")


def _advice(name: str, names: Names, otherwise: str) -> str:
    near = names.nearest(name, cutoff=0.75)
    return f'Did you mean "{near}"?' if near else otherwise
