"""Doubts about a sourcing event that its result repeats. Each kind is one warning, at its first cell."""

from collections import defaultdict
from collections.abc import Iterator

from solver.configuration import Option, Problem
from solver.configuration.model.quotes import home_currency, labels_of
from solver.errors import Flaw
from xl_addin.inputs.cell.fault_log import some_quoted
from xl_addin.inputs.cell.firms import much_like
from xl_addin.inputs.chain.items import NOT_ORDERED
from xl_addin.inputs.chain.seasons import season_caveats

_BUYER_PAYS_CARRIAGE = ("EXW", "FCA", "FAS", "FOB")
_WIDEST_VOLUME_GAP = 0.25
# A field, what is in doubt about some bids, and the fix.
_OTHER_TERMS = (
    "incoterm",
    "The bid of {} has a new Incoterm, and still counts the Freight or Duty of the round before.",
    "Enter both for the new terms, even if they are 0.",
)
_FEWER_BREAKS = (
    "moq",
    "The bid of {} has fewer price breaks than in the round before, and the others have lapsed.",
    "To keep one, repeat it in the new round.",
)
_NO_LONGER_REQUIRED = ("use", "The bid of {} was Required, and has been withdrawn.", "Check who now wins.")
_OTHER_OPTION = (
    "name",
    "The earlier bid of {} still stands, since the later round names another Option.",
    "If the later one replaces it, give both the same Option.",
)


def caveats(problem: Problem) -> Iterator[Flaw]:
    yield from _incoterms(problem)
    yield from _volumes(problem)
    yield from _incumbents(problem)
    yield from _baselines(problem)
    yield from _rounds(problem)
    yield from _origins(problem)
    yield from _bundles(problem)
    yield from _contract(problem)
    yield from season_caveats(problem)


def _incoterms(problem: Problem) -> Iterator[Flaw]:
    rows = [(n, row) for n, row in enumerate(problem.options) if row.incoterm and row.use != "excluded"]
    if bare := [(n, row) for n, row in rows if row.incoterm_code in _BUYER_PAYS_CARRIAGE and not row.freight]:
        codes = " or ".join(dict.fromkeys(row.incoterm_code or "" for _, row in bare))
        bids = len({(row.stage, row.name) for _, row in bare})
        message = (
            f"{'1 bid' if bids == 1 else f'{bids:,} bids'} of "
            f"{some_quoted(dict.fromkeys(row.vendor or row.name for _, row in bare))} "
            f"{'is' if bids == 1 else 'are'} {codes} with no Freight, so the carriage is not counted."
        )
        yield Flaw(message, "Enter the Freight.", "options", bare[0][0], "incoterm")
    if unknown := {row.incoterm or "": n for n, row in reversed(rows) if not row.incoterm_code}:
        message = f"The Incoterm {some_quoted(unknown)} is not known, so it changes no freight or duty."
        yield Flaw(
            message, "Enter its three letters, such as DAP.", "options", min(unknown.values()), "incoterm"
        )


def _volumes(problem: Problem) -> Iterator[Flaw]:
    stated = {n: row for n, row in enumerate(problem.stages) if row.annual_volume is not None}
    apart = []
    for index, row in stated.items():
        planned = problem.network.nodes[problem.network.index[row.name]].sharing.volume
        if abs(planned - (row.annual_volume or 0)) > _WIDEST_VOLUME_GAP * (row.annual_volume or 0):
            apart.append((index, row, planned))
    if apart:
        index, row, planned = apart[0]
        message = (
            f'Demand comes to {planned:,.0f} a year of "{row.name}", which counts, against its Annual '
            f"volume of {row.annual_volume:,.0f}."
        )
        message += f" Likewise {some_quoted([other.name for _, other, _ in apart[1:]])}." * (len(apart) > 1)
        yield Flaw(message, "Check its Links, its unit and the demand.", "stages", index, "annual_volume")


def _incumbents(problem: Problem) -> Iterator[Flaw]:
    known = {row.stage for row in problem.options if row.of_incumbent or row.name == NOT_ORDERED}
    stages = list(enumerate(problem.stages))
    if orphans := {
        s.name: n for n, s in stages if s.switching_cost and not s.incumbent and s.name not in known
    }:
        message = f"With no Incumbent, every option of {some_quoted(orphans)} pays its Switching cost."
        yield Flaw(message, "Enter today's vendor.", "stages", min(orphans.values()), "switching_cost")
    bidders = dict.fromkeys(row.vendor or row.name for row in (*problem.options, *problem.other_rounds))
    absent = {s.incumbent: n for n, s in reversed(stages) if s.incumbent and s.incumbent not in bidders}
    for name, index in absent.items():
        if near := much_like(name, bidders):
            message = f'The incumbent "{name}" has no bid, and is not taken to be the bidder "{near}".'
            yield Flaw(message, "If they are one vendor, spell them alike.", "stages", index, "incumbent")


def _baselines(problem: Problem) -> Iterator[Flaw]:
    """They may be in another currency than the bids, and an export has 0 for what was never bought."""
    priced = [n for n, stage in enumerate(problem.stages) if stage.baseline_price]
    if priced and not (problem.currency or problem.currencies) and (home := home_currency(problem)):
        message = f"The bids are in {home}, so that was taken to be the currency of the Baseline prices."
        yield Flaw(message, "Enter your own Currency on Settings.", "stages", priced[0], "baseline_price")
    if free := {stage.name: n for n, stage in enumerate(problem.stages) if stage.baseline_price == 0}:
        message = (
            f"The Baseline price of {some_quoted(free)} is 0, so all that is spent there counts as a rise."
        )
        yield Flaw(
            message, "If there is no price today, clear it.", "stages", min(free.values()), "baseline_price"
        )


def _rounds(problem: Problem) -> Iterator[Flaw]:
    """Where a later round may mean something else than the model takes it for."""
    earlier: dict[tuple[str, str], list[Option]] = defaultdict(list)
    for row in problem.other_rounds:
        earlier[row.stage, row.name].append(row)
    latest: dict[tuple[str, str | None], int] = defaultdict(int)
    breaks: dict[tuple[str, str], int] = defaultdict(int)
    standing = [(n, row) for n, row in enumerate(problem.options) if row.use != "excluded"]
    for _, row in standing:
        breaks[row.stage, row.name] += 1
        if (row.stage, row.name) not in earlier:
            latest[row.stage, row.vendor] = max(row.round, latest[row.stage, row.vendor])
    found: dict[tuple[str, str, str], dict[str, int]] = defaultdict(dict)
    for index, row in standing:
        past = [each for each in earlier.get((row.stage, row.name), ()) if each.round < row.round]
        last = max([each.round for each in past], default=0)
        before = [each for each in past if each.round == last]
        carried = [
            b
            for b in before
            if (row.freight and row.freight == b.freight) or (row.duty and row.duty == b.duty)
        ]
        doubts = {
            _OTHER_TERMS: any(each.incoterm_code not in (None, row.incoterm_code) for each in carried),
            _FEWER_BREAKS: len(before) > breaks[row.stage, row.name],
            _OTHER_OPTION: bool(row.vendor) and row.round < latest[row.stage, row.vendor],
        }
        for doubt in (doubt for doubt, holds in doubts.items() if holds):
            found[doubt].setdefault(f"{row.vendor or row.name} for {row.stage}", index)
    for index, row in enumerate(problem.options):
        if row.use == "excluded" and any(
            each.use == "required" for each in earlier.get((row.stage, row.name), ())
        ):
            found[_NO_LONGER_REQUIRED].setdefault(f"{row.vendor or row.name} for {row.stage}", index)
    for (field, message, fix), bids in found.items():
        yield Flaw(message.format(some_quoted(bids)), fix, "options", min(bids.values()), field)


def _origins(problem: Problem) -> Iterator[Flaw]:
    labels = labels_of(problem) if problem.rules else []
    origins = {"Each origin", *(each.origin for each in labels), *(row.name for row in problem.origins)} - {
        None
    }
    if any(rule.who in origins for rule in problem.rules):
        bids = [(n, x) for n, x in enumerate(labels) if x.vendor and problem.options[n].use != "excluded"]
        if unplaced := {x.vendor or "": n for n, x in reversed(bids) if not x.origin}:
            message = f"Bids of {some_quoted(unplaced)} have no Origin, so no rule on an origin counts them."
            yield Flaw(message, "Enter it there, or on Vendors.", "options", min(unplaced.values()), "origin")


def _bundles(problem: Problem) -> Iterator[Flaw]:
    bundles = [(n, row) for n, row in enumerate(problem.rebates) if row.from_stages]
    labels = zip(problem.options, labels_of(problem), strict=True) if bundles else ()
    bids = {(x.vendor, x.group, x.stage) for row, x in labels if row.use != "excluded"}
    for index, row in bundles:
        most = sum(vendor == row.vendor and row.group in (None, group) for vendor, group, _ in bids)
        if 0 < most < row.from_stages:
            message = (
                f'"{row.vendor}" can win only {most:,} of the {row.from_stages:,} that its rebate asks for.'
            )
            yield Flaw(f"{message} It is never paid.", "Lower From stages.", "rebates", index, "from_stages")
            return


def _contract(problem: Problem) -> Iterator[Flaw]:
    changing = [n for n, row in enumerate(problem.options) if row.yearly_price_change]
    if changing and problem.contract_years == 1:
        message = "The contract is for one year, so no Yearly price change takes effect."
        yield Flaw(
            message, "Enter Contract years on Settings.", "options", changing[0], "yearly_price_change"
        )
