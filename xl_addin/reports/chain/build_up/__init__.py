"""The Cost build-up sheet: each rival quote from its price to its total, and why it won or lost."""

from collections.abc import Sequence

from xl_addin.areas import Area
from xl_addin.reports import theme
from xl_addin.reports.chain import wording
from xl_addin.reports.chain.build_up import close_up
from xl_addin.reports.chain.build_up.steps import AWARDED, Bid, Step, Words, contests, used_steps, verdict
from xl_addin.reports.chain.findings import Findings
from xl_addin.reports.description import Highlight, Sheet, Style
from xl_addin.reports.page import Cells, Column, Page, filled, fine_format, signed, time_format
from xl_addin.reports.phrases import count


def build_up_sheet(findings: Findings) -> Sheet | None:
    """None if no stage has a choice, or if price alone decides a tender."""
    stages = contests(findings)
    steps = used_steps(stages)
    barred = any(bid.extra < 0 for stage in stages for bid in stage)
    if not stages or (findings.is_tender and not (steps[1:] or barred)):
        return None
    words = Words("item", "bid") if findings.is_tender else Words("stage", "quote")
    subtitle = f"Costs are for one good unit. {wording.units(findings)}"
    page = Page("Cost build-up", f"Why each {words.bid} won or lost", subtitle, 175, widest=30)
    page.dense = True
    page.text(_opening(stages, words), style=theme.LEAD)
    if not findings.proven:
        page.text(wording.claim(findings), style=theme.BODY if findings.close_enough else theme.WARNING)
    columns = _columns(findings, stages, steps, words)
    top = close_up.reserve(page, stages)
    page.text(*_notes(findings, steps, words), style=theme.NOTE)
    page.heading(f"Every {words.bid}")
    table = page.grid(columns, name="Chainwright_Quotes")
    page.sheet.header_row = table.top
    shown = close_up.add(page, top, table, columns, stages, steps, words)
    for area in (shown, table):
        _mark(page, area._replace(top=area.top + 1), columns)
    return page.finish()


def _opening(stages: Sequence[Sequence[Bid]], words: Words) -> str:
    beaten = sum(any(bid.price < award.price for bid in others) for award, *others in stages)
    if not beaten:
        return f"The lowest price wins at every {words.stage} that has a choice."
    return f"The lowest price loses at {beaten:,} of the {count(len(stages), words.stage)} with a choice."


def _notes(findings: Findings, steps: Sequence[Step], words: Words) -> list[str]:
    notes = {
        f"Each rival is priced for the whole {words.stage}, with every other choice and service time "
        "of the plan kept. Negotiate lets those move too.": True,
        "Each is shown at its best price break, and also at its lowest price.": findings.has_breaks,
        "Stock further on is the change in the cost of the stock that this stage goes into.": any(
            step.title == "Stock further on" for step in steps
        ),
        "A rival's fixed cost includes that of a vendor added or dropped.": any(
            v.fixed_cost for v in findings.problem.vendors
        ),
        "A rival's rebate includes any tier won or lost on other parts.": bool(findings.problem.rebates),
    }
    return [" ".join(note for note, wanted in notes.items() if wanted)]


def _columns(
    findings: Findings, stages: Sequence[Sequence[Bid]], steps: Sequence[Step], words: Words
) -> Cells:
    """In the order that `close_up` counts on."""
    bids = [bid for stage in stages for bid in stage]
    unit = fine_format(bid.price for bid in bids)
    # A step that would show as 0 or -0 stays blank, so that the others stand out.
    least = 0.5 * 10.0 ** -unit.partition(".")[2].count("0")
    amounts = {
        step: [bid.costs[step] * (abs(bid.costs[step]) >= least) + 0.0 for bid in bids] for step in steps
    }
    times = [bid.lead_time for bid in bids]
    return {
        Column(words.stage.title()): [bid.stage for bid in bids],
        **filled({Column("Description"): [findings.descriptions.get(bid.stage) for bid in bids]}),
        Column(words.bid.title()): [bid.name for bid in bids],
        Column("Why"): [verdict(bid, stage[0]) for stage in stages for bid in stage],
        **{Column(step.title, f"{unit};-{unit};"): amounts[step] for step in steps},
        Column("Total", unit): [bid.total for bid in bids],
        Column("Extra a year", signed(findings.money_format)): [bid.extra for bid in bids],
        Column(f"Lead time ({findings.periods})", time_format(times)): times,
        Column("Line", theme.WHOLE): [line for stage in stages for line in range(1, len(stage) + 1)],
    }


def _mark(page: Page, rows: Area, columns: Cells) -> None:
    total, why = (close_up.place(columns, header) for header in ("Total", "Why"))
    page.style(rows._replace(left=total, right=total), Style(bold=True))
    page.style(rows._replace(left=rows.right), Style(color=theme.GREY))
    verdict = Area.cell(rows.top, why).a1
    page.sheet.highlights.append(Highlight(rows, f'=${verdict}="{AWARDED}"', theme.STOCKED))
