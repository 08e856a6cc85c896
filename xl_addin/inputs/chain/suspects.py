"""Prices that look like a wrong unit or a slipped decimal, beside rivals, the baseline or a past round."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import fields
from statistics import median
from typing import Any, NamedTuple

from solver.configuration import Problem
from solver.configuration.model.node import Node
from solver.configuration.model.quotes import Quote, quotes_of
from solver.configuration.model.rows import Inputs
from solver.core.ranges import figure
from solver.errors import Flaw

# Honest prices seldom differ by the first factor. The second is enough for a price that several others are
# above, as a pound's is below a kilogram's, and for a vendor's change to its own.
_FAR, _FAIRLY_FAR = 3.0, 2.0
_MOST_NAMED = 3

# The price breaks of each stage and option, by round.
Rounds = dict[tuple[str, str], dict[int, list[Quote]]]


class Suspect(NamedTuple):
    """A `price` for one unit in home money, and the `usual` one. With no `quote` it is the baseline price."""

    stage: str
    quote: Quote | None
    price: float
    usual: float
    against: str

    @property
    def who(self) -> str:
        return self.quote.row.vendor or "" if self.quote else "Baseline price"


def rounds_of(problem: Problem) -> Rounds:
    """Each bid's rounds in order, up to the one in force."""
    earlier = [row for row in problem.other_rounds if row.round <= (problem.round or row.round)]
    stages = problem.network.index
    given: dict[str, Any] = {each.name: getattr(problem, each.name) for each in fields(Inputs)}
    rows = [*problem.options, *(row for row in earlier if row.stage in stages)] if earlier else []
    # The rows in force come first, since they fix each stage's unit.
    given["options"] = rows
    quotes = quotes_of(Inputs(**given))[len(problem.options) :]
    found: Rounds = defaultdict(dict)
    for quote in sorted(quotes, key=lambda q: q.row.round) + [
        q for n in problem.network.nodes for q in n.all_quotes
    ]:
        found[quote.row.stage, quote.row.name].setdefault(quote.row.round, []).append(quote)
    return found


def same_break(quote: Quote, breaks: Sequence[Quote]) -> Quote:
    """The one that priced an order of this size, or else the smallest."""
    reached = [each for each in breaks if each.moq <= quote.moq]
    return max(reached, key=lambda each: each.moq) if reached else min(breaks, key=lambda each: each.moq)


def suspects(problem: Problem) -> list[Suspect]:
    rounds, baselines = rounds_of(problem), {row.name: row.baseline_price for row in problem.stages}
    # Only purchases: two ways to ship or to make a thing may well be far apart.
    bought = (node for node in problem.network.nodes if not node.suppliers)
    return [each for node in bought for each in _at(node, baselines.get(node.name), rounds)]


def _at(node: Node, baseline: float | None, rounds: Rounds) -> list[Suspect]:
    """Each vendor and the baseline have one voice. Where no price has most of them, the lower is doubted."""
    quotes = [quote for breaks in node.open_quotes.values() for quote in breaks if quote.row.vendor]
    prices: dict[str | None, list[float]] = defaultdict(list)
    for quote in (quote for quote in quotes if quote.price):
        prices[quote.row.vendor].append(quote.price)
    voices = {vendor: median(own) for vendor, own in prices.items()} | ({None: baseline} if baseline else {})
    moved, apart = [], []
    for quote in quotes:
        others = {who: price for who, price in voices.items() if who != quote.row.vendor}
        if suspect := _moved(quote, rounds[node.name, quote.row.name], list(others.values())):
            moved.append(suspect)
        elif usual := _outvoted(quote.price, list(others.values())):
            against = (
                "Other bids" if None not in others else "Baseline" + " and other bids" * (len(others) > 1)
            )
            apart.append(Suspect(node.name, quote, quote.price, usual, against))
    if len({each.who for each in moved + apart}) == len(prices) > 1:
        apart = [each for each in apart if each.price < each.usual and not moved]
    bids = [price for who, price in voices.items() if who]
    if baseline and not (moved or apart) and (usual := _outvoted(baseline, bids)):
        apart.append(Suspect(node.name, None, baseline, usual, "The bids"))
    return list({(each.who, each.quote and each.quote.row.name): each for each in moved + apart}.values())


def _outvoted(price: float, others: Sequence[float]) -> float | None:
    """The usual price, if most of the others are far from this one on one side."""
    above = [other for other in others if other >= (_FAIRLY_FAR if others[1:] else _FAR) * price]
    below = [other for other in others if _FAR * other <= price]
    return next((median(side) for side in (above, below) if 2 * len(side) > len(others)), None)


def _moved(quote: Quote, rounds: dict[int, list[Quote]], others: Sequence[float]) -> Suspect | None:
    """A move towards the other prices mends a slip."""
    if len(rounds) < 2 or not quote.price:
        return None
    number = list(rounds)[-2]
    before = same_break(quote, rounds[number]).price
    if not before or _distance(quote.price, before) < math.log(_FAIRLY_FAR):
        return None
    if others and _distance(quote.price, median(others)) < _distance(before, median(others)):
        return None
    return Suspect(quote.row.stage, quote, quote.price, before, f"Its round {number}")


def _distance(one: float, other: float) -> float:
    return abs(math.log(one / other))


def likely_cause(problem: Problem, suspect: Suspect) -> str:
    if not suspect.price:
        return "No bid, entered as 0"
    distance = _distance(suspect.price, suspect.usual)
    causes = {
        10: "A slipped decimal",
        100: "A price per 100, or in cents",
        1000: "A price per 1,000, or another unit",
    } | {row.rate: f"The currency ({row.name})" for row in problem.currencies}
    misses = {cause: abs(distance - abs(math.log(factor))) for factor, cause in causes.items()}
    nearest = min(misses, key=misses.__getitem__)
    return nearest if misses[nearest] < 0.3 else "Another unit or pack size"


def _may_count(problem: Problem, suspect: Suspect) -> bool:
    """A price that is too high loses, unless it has no rival or something else decides."""
    node = problem.network.nodes[problem.network.index[suspect.stage]]
    if not suspect.quote or suspect.price < suspect.usual or node.sharing.max_sources > 1:
        return True
    rivals = [q.price for breaks in node.open_quotes.values() for q in breaks if node.allows(q.row.name)]
    return bool(problem.terms.rules) or _FAIRLY_FAR * min(rivals) > suspect.price


def suspect_prices(problem: Problem) -> Iterator[Flaw]:
    """One warning for all that could change the award or its saving."""
    found = [each for each in suspects(problem) if _may_count(problem, each)]
    if not found:
        return
    named = "; ".join(
        f'{each.who} for "{each.stage}", {figure(each.price)} against {figure(each.usual)}'
        for each in found[:_MOST_NAMED]
    )
    prices = (
        "1 price that may decide the result looks"
        if not found[1:]
        else f"{len(found):,} prices that may decide the result look"
    )
    more = f"; and {len(found) - _MOST_NAMED:,} more" * (len(found) > _MOST_NAMED)
    message = f"{prices} like a wrong unit or a slipped decimal: {named}{more}."
    fix = "Check the figure, its Currency, Unit and Price per. The sheet Bid review lists them all."
    if quote := found[0].quote:
        index = next(n for n, row in enumerate(problem.options) if row is quote.row)
        yield Flaw(message, fix, "options", index, "cost")
    else:
        index = next(n for n, row in enumerate(problem.stages) if row.name == found[0].stage)
        yield Flaw(message, fix, "stages", index, "baseline_price")
