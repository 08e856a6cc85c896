"""The Negotiate sheet: the price at which each quote wins or loses."""

from solver.configuration.analyses.break_evens import BreakEven
from solver.configuration.analyses.negotiation import Negotiation
from xl_addin.areas import column_letters
from xl_addin.reports import theme
from xl_addin.reports.chain.findings import Findings
from xl_addin.reports.chain.wording import quote, units
from xl_addin.reports.decisions.quoted import (
    barred_by_marks,
    basis,
    basis_cells,
    break_even_format,
    needs_fine_prices,
)
from xl_addin.reports.decisions.wording import add_opening, changes_text, standing, unfinished
from xl_addin.reports.description import Highlight, Sheet, Style, Value
from xl_addin.reports.page import Cells, Column, Page, filled, share_format, signed, time_format
from xl_addin.reports.phrases import (
    HALF_CENT,
    count,
    money,
)

_ESTIMATE = Style(italic=True, color=theme.GREY)
_NOTES = (
    "The {stage}s with the most money at stake come first. One price moves at a time, and at each price "
    "every other {option} and all stock are chosen afresh.",
    "At its break-even price {an} only ties, so the saving starts beyond it. Each further 1% of today's "
    "price saves about 1% of the yearly spend.",
    "Cost of switching is what a year costs more at today's prices if you force {an} that is not "
    "chosen, or drop one that is. Weigh it against what the model leaves out, such as quality.",
    "Yearly spend is today's price times the units that the {option} supplies, or would supply, in a year.",
)
_QUOTED_NOTE = (
    "Prices are as quoted: in the quote's own currency and unit, before discount, duty and freight. An "
    "option with price breaks is shown at its best one, and all its breaks move in proportion."
)
_SPEND_NOTE = (
    "With rebates or rules on spend, {an} can win and lose by turns as its price moves. The price shown is "
    "the first at which that changes, on the way from today's."
)
_CONTRACT_NOTE = (
    "Prices are for the first year, and then change as each bid says. One-off and switching costs count. "
    "Yearly figures are those of a level year of the contract."
)
_WEIGHTS_NOTE = "Your weights count in who wins, and so in the break-even prices and the cost of switching."
_SHARE_NOTE = "Where a stage may be split, an option's share can shrink well before it drops out."
_MARKS_NOTE = (
    "An option marked Required or Excluded is judged as if the mark were not there. The other options of a "
    "stage with a Required one are judged against that one."
)
_ESTIMATES_NOTE = (
    '"Not reached" figures are estimates from the plans at hand, with all else as it stands. "Not proven" '
    "figures come from a solve that was cut short. The true price is sure to lie from At least to At most. A "
    "blank there means that no end is known."
)


def negotiation_summary(findings: Findings, negotiation: Negotiation) -> list[str]:
    """The losing quote with the most to gain, the closest calls, then how far the figures can be trusted."""
    options = negotiation.options
    if not options:
        each = f"Every {findings.stage_word} has one {findings.option_word}"
        return [f"{each}, so there is no choice for a price to change."]
    # Only a mark can leave an option on the wrong side of its break-even price.
    savers = [item for item in options if item.status == "proven" and (item.switch_cost or 0) < -HALF_CENT]
    is_barred = barred_by_marks(options)
    open_calls = [i for i in options if i.price_change is not None and not is_barred(i) and i not in savers]
    sides = ([item for item in open_calls if item.chosen == chosen] for chosen in (False, True))
    closest = [side[0] for side in sides if side]
    stakes = _stakes(findings)
    largest = max((i for i in open_calls if not i.chosen), key=lambda item: stakes[item.stage], default=None)
    if largest in closest and not findings.is_tender:
        largest = None
    fine = any(map(needs_fine_prices, filter(None, [largest, *closest])))
    lines = [f"{_kind(item)}: {_call(findings, item, fine)}" for item in closest if item is not largest]
    if largest:
        lines.insert(
            0, f"Most at stake, {money(stakes[largest.stage])} a year: {_call(findings, largest, fine)}"
        )
    if saver := min(savers, key=lambda item: item.switch_cost or 0, default=None):
        saving = money(-(saver.switch_cost or 0))
        lines.append(f"Lifting the Required or Excluded mark at {saver.stage} would save {saving} a year.")
    return [*(lines or ["No price was found that would change the plan."]), _proof(findings, negotiation)]


def negotiation_sheet(findings: Findings, negotiation: Negotiation) -> Sheet:
    options = negotiation.options
    against = f"Against the {findings.plan_name.lower()}, at {money(findings.result.total_cost)} a year."
    page = Page(
        "Negotiate", "Prices to negotiate", f"{against} {units(findings)}", line_length=150, widest=34
    )
    add_opening(page, negotiation_summary(findings, negotiation), warn=negotiation.status != "complete")
    if not options:
        what = "bid for an item" if findings.is_tender else "quote for a stage on the Options sheet"
        page.text(f"Add a second {what}, and run this again.")
        return page.finish()
    page.skip()
    _add_table(page, findings, negotiation)
    page.heading("How to read this")
    an = "a bid" if findings.is_tender else "an option"
    words = {"stage": findings.stage_word, "option": findings.option_word, "an": an}
    page.text(*(note.format(**words) for note in _NOTES))
    if any(basis(item) or item.moq for item in options) or _has_landed_costs(findings):
        page.text(_QUOTED_NOTE)
    if any(item.may_share for item in options):
        page.text(_SHARE_NOTE)
    if findings.problem.rebates or findings.problem.terms.committed:
        page.text(_SPEND_NOTE.format(**words))
    if findings.problem.contract_years > 1:
        page.text(_CONTRACT_NOTE)
    if findings.problem.terms.weights:
        page.text(_WEIGHTS_NOTE)
    if any(item.use in ("required", "excluded") for item in options):
        page.text(_MARKS_NOTE)
    if negotiation.status != "complete":
        page.text(_ESTIMATES_NOTE)
    return page.finish()


def _stakes(findings: Findings) -> dict[str, float]:
    return {row.stage: sum(source.spend for source in row.sources) for row in findings.result.costs.stages}


def _add_table(page: Page, findings: Findings, negotiation: Negotiation) -> None:
    stakes = _stakes(findings)
    options = sorted(negotiation.options, key=lambda item: (-stakes[item.stage], item.stage))
    price_format = break_even_format(options)
    rows = {(row.stage, row.name, row.moq): row for row in findings.problem.options}
    quoted = [rows[item.stage, item.option, item.moq] for item in options]
    times, sds = [option.total_lead_time for option in quoted], [option.lead_time_sd for option in quoted]
    fixed_costs = {quote.row: quote.fixed_cost for node in findings.nodes for quote in node.all_quotes}
    names_vendors = any(item.vendor not in (None, item.option) for item in options)
    committed = set(findings.problem.terms.committed)
    amount = findings.money_format
    cells: Cells = {
        Column(findings.stage_word.capitalize()): [item.stage for item in options],
        Column("Description"): [findings.descriptions.get(item.stage) for item in options],
        Column(findings.option_word.capitalize()): [item.option for item in options],
        Column("Vendor"): [item.vendor if names_vendors else None for item in options],
        Column("In the plan"): ["Yes" if item.chosen else "No" for item in options],
        Column("Share", share_format(item.share for item in options)): [
            item.share if item.share < 1 else None for item in options
        ],
        Column("Marked"): [item.use and item.use.capitalize() for item in options],
        Column(f"Lead time ({findings.periods})", time_format(times)): times
        if any(times)
        else [None] * len(times),
        Column(f"Lead time SD ({findings.periods})", time_format(sds)): [sd or None for sd in sds],
        Column("Fixed cost a year", amount): [fixed_costs[option] or None for option in quoted],
        **basis_cells(options),
        Column("Price today", price_format): [item.price for item in options],
        Column("Break-even price", price_format): [item.break_even_price for item in options],
        Column("Price move", signed("0.00%")): [item.price_change for item in options],
        Column("At least", price_format): [
            i.price_at_least if i.status != "proven" else None for i in options
        ],
        Column("At most", price_format): [i.price_at_most if i.status != "proven" else None for i in options],
        Column("What it means"): [_meaning(item, committed) for item in options],
        Column(f"Against {findings.option_word}"): [item.rival for item in options],
        Column("Cost of switching, a year", amount): list(map(_switch_cost, options)),
        Column("Yearly spend", amount): [item.yearly_spend for item in options],
        Column("Proof"): [None if negotiation.status == "complete" else standing(i.status) for i in options],
        Column("A switch also changes"): [changes_text(item.other_changes) for item in options],
    }
    shown = filled(cells)
    area = page.grid(shown, name="Chainwright_Negotiate")
    body = area._replace(top=area.top + 1)
    marks = {"In the plan": ('="Yes"', Style(fill=theme.PALE_TEAL)), "Proof": ('<>"Proven"', _ESTIMATE)}
    for column, header in enumerate(shown, area.left):
        if header.header in marks:
            test, style = marks[header.header]
            page.sheet.highlights.append(
                Highlight(body, f"=${column_letters(column)}{body.top}{test}", style)
            )
        if header.header in ("Break-even price", "Price move"):
            page.style(body._replace(left=column, right=column), Style(bold=True))
    page.sheet.freeze = (area.top, 0)
    page.sheet.header_row = area.top


def _has_landed_costs(findings: Findings) -> bool:
    return any(quote.landed_cost != quote.row.cost for node in findings.nodes for quote in node.all_quotes)


def _meaning(item: BreakEven, committed: set[str]) -> str:
    if item.verdict == "unknown":
        hopeless = not item.chosen and (item.price_at_most or item.price) < item.price / 50
        return "Loses even if all but free" if hopeless else "Not known"
    if item.verdict == "never_wins":
        return "Loses even if free" if item.switch_cost is not None else "No plan fits, even if free"
    if item.verdict == "never_loses":
        if item.switch_cost is None and (item.may_share or item.vendor in committed):
            return "No plan fits without it"
        return "Has no rival" if item.switch_cost is None else "Wins at any price"
    if item.at_limit:
        return "Breaks a limit above this" if item.chosen else "Wins below this, set by a limit"
    if item.may_share:
        return "Keeps no share above this" if item.chosen else "Wins a share below this"
    return "Loses above this price" if item.chosen else "Wins below this price"


def _switch_cost(item: BreakEven) -> Value:
    if item.switch_cost is None and item.status != "not_reached":
        return "No plan fits"
    return item.switch_cost and round(item.switch_cost, 2)


def _kind(item: BreakEven) -> str:
    if not item.chosen:
        return "Closest call"
    return "Nearest to dropping out" if item.may_share else "Least room for a rise"


def _call(findings: Findings, item: BreakEven, fine: bool) -> str:
    change, price = item.price_change or 0.0, item.break_even_price or 0.0
    digits = ",.4f" if fine else ",.2f"
    described = f" ({findings.descriptions[item.stage]})" if item.stage in findings.descriptions else ""
    who = f"at {item.stage}{described}, {quote(item.option, item.vendor)}"
    doubt = "" if item.status == "proven" else " (an estimate)"
    if f"{price:{digits}}" == f"{item.price:{digits}}":
        move = "which is today's price"
    else:
        size = f"{abs(change):.2%}" if abs(change) >= 0.0001 else "just"
        move = f"{size} {'above' if change > 0 else 'below'} today's {item.price:{digits}}"
    shown = " ".join(filter(None, [f"{price:{digits}}", basis(item)]))
    sides = (
        ("wins a share below", "keeps some share up to") if item.may_share else ("wins below", "holds up to")
    )
    return f"{who} {sides[item.chosen]} {shown}, {move}{doubt}."


def _proof(findings: Findings, negotiation: Negotiation) -> str:
    options, word = negotiation.options, findings.option_word
    if negotiation.status == "complete":
        whole = "award" if findings.is_tender else "chain"
        return f"The figures for all {count(len(options), word)} are proven, with the {whole} re-optimized."
    told = unfinished(negotiation.status, word, [standing(item.status) for item in options])
    if negotiation.status == "stopped" and findings.problem.stop_within:
        return f"{told} Stop within ends each search before its proof."
    return told
