"""The Bid review sheet: prices to check, who bid on what, and what each round gained."""

from collections import Counter, defaultdict
from itertools import pairwise

from solver.configuration.model.node import Node
from solver.configuration.model.quotes import Quote
from xl_addin.inputs.chain.suspects import Rounds, Suspect, likely_cause, rounds_of, same_break, suspects
from xl_addin.reports import theme
from xl_addin.reports.chain import wording
from xl_addin.reports.chain.findings import Findings
from xl_addin.reports.description import Sheet
from xl_addin.reports.page import LEFT, Cells, Column, Page, filled, fine_format
from xl_addin.reports.phrases import count, listed, money, sentence

# For each round and vendor: how many bids moved each way, and the yearly values of those in both rounds.
_Moves = dict[tuple[int, str], dict[str, float]]
_WAYS = ("Lowered", "Raised", "New", "Withdrawn")
_BEFORE, _AFTER, _WON = "before", "after", "won"


def bid_review_sheet(findings: Findings) -> Sheet | None:
    """None if every vendor bid once on everything, and no price stands out."""
    bidders = {node: _bidders(node) for node in findings.nodes if any(o.vendor for o in node.options)}
    vendors = sorted({option.vendor for option in findings.problem.options if option.vendor})
    doubted, rounds = suspects(findings.problem), rounds_of(findings.problem)
    moves = _moves(findings, rounds)
    if not (doubted or moves or findings.unbid or any(len(b) < len(vendors) for b in bidders.values())):
        return None
    page = Page(
        "Bid review", "Bid review", f"What to check before you award. {wording.units(findings)}", 140, 32
    )
    page.dense = True
    sole = [node for node, names in bidders.items() if len(names) == 1]
    page.text(_opening(findings, len(doubted), len(sole)), style=theme.LEAD)
    if doubted:
        _add_suspects(page, findings, doubted)
    _add_coverage(page, findings, bidders, vendors)
    if moves:
        _add_rounds(page, findings, moves, rounds)
    if sole or findings.unbid:
        _add_uncontested(page, findings, sole)
    for column in range(LEFT, page.sheet.extent.right + 1):
        page.widen(column, 12)
    return page.finish()


def _bidders(node: Node) -> set[str]:
    return {quote.row.vendor for quote, *_ in node.open_quotes.values() if quote.row.vendor}


def _opening(findings: Findings, doubted: int, sole: int) -> str:
    word, unbid = findings.stage_word, len(findings.unbid)
    clauses = [
        f"{count(doubted, 'price')} {'looks' if doubted == 1 else 'look'} wrong"
        if doubted
        else "no price stands out"
    ]
    for number, bids in ((unbid, "no bid"), (sole, "only one bid")):
        clauses += [f"{count(number, word)} {'has' if number == 1 else 'have'} {bids}"] * bool(number)
    return sentence(listed(clauses if clauses[1:] else [*clauses, f"every {word} has two bids or more"]))


def _names(findings: Findings, stages: list[str]) -> Cells:
    described = findings.descriptions | {row.name: row.description for row in findings.unbid}
    return {
        Column(findings.stage_word.title()): stages,
        Column("Description"): [described.get(stage) for stage in stages],
    }


def _add_suspects(page: Page, findings: Findings, doubted: list[Suspect]) -> None:
    won = {(s.stage, each.option, each.moq) for s in findings.result.costs.stages for each in s.sources}

    def wins(each: Suspect) -> bool:
        return bool(each.quote and (each.stage, each.quote.row.name, each.quote.row.moq) in won)

    doubted = sorted(doubted, key=lambda each: not wins(each))
    unit = fine_format(each.price for each in doubted)
    columns: Cells = {
        Column("Vendor"): [each.who for each in doubted],
        Column("Price a unit", unit): [each.price for each in doubted],
        Column("Expected", unit): [each.usual for each in doubted],
        Column("Wins"): [("Yes" if wins(each) else "No") if each.quote else None for each in doubted],
        Column("Going by"): [each.against for each in doubted],
        Column("Likely cause"): [likely_cause(findings.problem, each) for each in doubted],
    }
    page.heading("Prices to check")
    page.grid(filled(_names(findings, [each.stage for each in doubted]) | columns))
    page.text(
        "Each is counted as it stands. Ask the vendor, then correct the price or mark it Excluded.",
        style=theme.NOTE,
    )


def _add_coverage(page: Page, findings: Findings, bidders: dict[Node, set[str]], vendors: list[str]) -> None:
    bids = Counter(name for names in bidders.values() for name in names)
    sole = Counter(name for names in bidders.values() if len(names) == 1 for name in names)
    wins = Counter(name for s in findings.result.costs.stages for name in {x.vendor for x in s.sources})
    lowest: Counter[str | None] = Counter()
    for node in bidders:
        quotes = [quote for breaks in node.open_quotes.values() for quote in breaks]
        least = min(quote.price for quote in quotes)
        lowest.update({quote.row.vendor for quote in quotes if quote.price == least})
    vendors, asked = sorted(vendors, key=lambda name: -bids[name]), len(bidders) + len(findings.unbid)
    page.heading(f"Who bid on the {count(asked, findings.stage_word)}")
    page.grid(
        {
            Column("Vendor"): vendors,
            Column("Bid on", theme.WHOLE): [bids[name] for name in vendors],
            Column("Coverage", theme.SHARE): [bids[name] / asked for name in vendors],
            Column("Only bidder on", theme.WHOLE): [sole[name] for name in vendors],
            Column("Lowest price on", theme.WHOLE): [lowest[name] for name in vendors],
            Column("Wins", theme.WHOLE): [wins[name] for name in vendors],
        }
    )


def _add_uncontested(page: Page, findings: Findings, sole: list[Node]) -> None:
    stages, index = findings.result.costs.stages, findings.problem.network.index
    spend = {node: sum(source.spend for source in stages[index[node.name]].sources) for node in sole}
    sole, unbid = sorted(sole, key=lambda node: -spend[node]), findings.unbid
    today = [(row.baseline_price or 0) * (row.annual_volume or 0) or None for row in unbid]
    columns: Cells = {
        Column("Bidder"): [*["None"] * len(unbid), *(min(_bidders(node)) for node in sole)],
        Column("Spend a year", findings.money_format): [*today, *map(spend.get, sole)],
    }
    page.heading("One bid or none")
    page.grid(filled(_names(findings, [row.name for row in unbid] + [node.name for node in sole]) | columns))
    if unbid:
        page.text(
            "An item with no bid is in no total. Its spend here is at the Baseline price.", style=theme.NOTE
        )


def _moves(findings: Findings, rounds: Rounds) -> _Moves:
    """A bid is followed at the price break that it won with, or else at its smallest."""
    moves: _Moves = defaultdict(lambda: defaultdict(float))
    won = {(s.stage, each.option): each for s in findings.result.costs.stages for each in s.sources}
    opening = min(number for own in rounds.values() for number in own)
    for (stage, option), own in rounds.items():
        node, source, first = (
            findings.nodes[findings.problem.network.index[stage]],
            won.get((stage, option)),
            min(own),
        )
        size = node.quote(option, source.moq) if source else min(own[max(own)], key=lambda quote: quote.moq)
        if not (vendor := size.row.vendor):
            continue
        if first > opening:
            moves[first, vendor]["New"] += 1
        for before, after in pairwise(same_break(size, breaks) for breaks in own.values()):
            units = source.yearly_units if source else 0.0
            _add_move(moves[after.row.round, vendor], before, after, node.sharing.volume, units)
    return moves


def _add_move(moves: dict[str, float], before: Quote, after: Quote, volume: float, won: float) -> None:
    was_out, is_out = (quote.row.use == "excluded" for quote in (before, after))
    if was_out or is_out:
        moves["Withdrawn" if is_out else "New"] += was_out != is_out
        return
    if abs(after.price - before.price) > 1e-12 * before.price:
        moves["Lowered" if after.price < before.price else "Raised"] += 1
    moves[_BEFORE] += volume * before.price
    moves[_AFTER] += volume * after.price
    moves[_WON] += won * (before.price - after.price)


def _lowest_prices(rounds: Rounds, last: int) -> dict[str, float]:
    """Of the bids that stood after the round `last`."""
    prices: dict[str, list[float]] = defaultdict(list)
    for (stage, _), own in rounds.items():
        breaks = own.get(max((number for number in own if number <= last), default=0), [])
        if breaks and all(quote.row.use != "excluded" for quote in breaks):
            prices[stage] += [quote.price for quote in breaks]
    return {stage: min(some) for stage, some in prices.items()}


def _add_rounds(page: Page, findings: Findings, moves: _Moves, rounds: Rounds) -> None:
    keys, amount = sorted(moves, key=lambda key: (key[0], -moves[key][_WON], key[1])), findings.money_format
    rows = [moves[key] for key in keys]
    gains = [row[_BEFORE] - row[_AFTER] for row in rows]
    columns: Cells = {
        Column("Vendor"): [vendor for _, vendor in keys],
        Column("Round", theme.WHOLE): [number for number, _ in keys],
        **{Column(way, theme.WHOLE): [row[way] or None for row in rows] for way in _WAYS},
        Column("Gain on all its bids", amount): gains,
        Column("As a share", theme.PERCENT): [
            g / (r[_BEFORE] or 1) for g, r in zip(gains, rows, strict=True)
        ],
        Column("Gain on what it wins", amount): [row[_WON] for row in rows],
    }
    page.heading("What each round gained")
    for number in dict.fromkeys(number for number, _ in keys):
        before, after = (_lowest_prices(rounds, last) for last in (number - 1, number))
        volumes = {node.name: node.sharing.volume for node in findings.nodes}
        gain = sum(volumes[stage] * (before[stage] - after[stage]) for stage in before.keys() & after.keys())
        change = f"took {money(gain)} a year off" if gain >= 0 else f"added {money(-gain)} a year to"
        page.text(f"Round {number} {change if gain else 'made no change to'} the lowest prices.")
    page.grid(filled(columns))
    page.text(
        "A vendor's gain is the fall in its own prices since its round before, at a year's volume.",
        style=theme.NOTE,
    )
