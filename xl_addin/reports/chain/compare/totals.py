"""A plan's row of totals at the head of the Compare sheet."""

from solver.configuration.features.investment import Investment
from solver.configuration.features.path import LongestPath
from solver.configuration.terms.measures import Count
from xl_addin.areas import Area
from xl_addin.reports import theme
from xl_addin.reports.chain.compare.lines import writer
from xl_addin.reports.chain.compare.plan_cells import CHECK, FINE, Check
from xl_addin.reports.chain.compare.vendors import VendorCells
from xl_addin.reports.chain.compare.workings import Workings
from xl_addin.reports.chain.findings import Findings
from xl_addin.reports.description import Formula
from xl_addin.reports.page import Column, signed, time_format

ALL_WELL = "Keeps every promise and limit"
_TOTAL, _DIFFERENCE, _INVESTMENT = "Total cost a year", "Against plan A", "Investment in stock"
_VENDORS, _WEIGHTED = "Vendors", "Weighted cost a year"


def total_columns(findings: Findings) -> list[Column]:
    money = findings.money_format
    lead_times = time_format(option.total_lead_time for option in findings.problem.options)
    return [
        Column(_TOTAL, money),
        Column(_DIFFERENCE, signed(money)),
        *([Column(_WEIGHTED, money)] if findings.problem.terms.weights else []),
        *(Column(line.title, money) for line in findings.problem.terms.lines),
        Column(_INVESTMENT, money),
        Column(_path_title(findings), lead_times),
        *([Column(_VENDORS, theme.WHOLE)] if findings.uses.vendors else []),
    ]


def _path_title(findings: Findings) -> str:
    return f"Longest path ({findings.periods})"


def totals(
    plan: Workings, vendors: VendorCells | None, first: Workings, at: Area, first_row: int
) -> list[Formula]:
    """The formulas under `total_columns`, which start in the cell `at`, and then the verdict."""
    findings, costs, cells = plan.findings, plan.costs, plan.cells
    titles = [column.header for column in total_columns(findings)]
    cell = {title: Area.cell(at.top, column).a1 for column, title in enumerate(titles, at.left)}
    amounts = findings.cost_parts(costs)
    first_total = Area.cell(first_row, at.left).absolute
    difference = f'IF({first.cells.bad_entries}>0,"",{cell[_TOTAL]}-{first_total})'
    terms = {
        **{x.title: ("-" * (x.sign < 0) + writer(x)(plan, vendors), amount) for x, amount in amounts.items()},
        _INVESTMENT: (plan.rules.formula(Investment()), costs.investment),
        _path_title(findings): (plan.rules.formula(LongestPath()), costs.longest_path),
        _VENDORS: (plan.rules.formula(Count("vendor", ())), len(costs.vendors)),
        _DIFFERENCE: (difference, costs.total_cost - first.costs.total_cost),
    }
    if findings.problem.terms.weights:
        terms[_WEIGHTED] = f"{cell[_TOTAL]}+{plan.rules.weights()}", costs.weighted_cost
    # Text, so that no formula of the user's takes a plan with a bad entry for a free one.
    text = f'=IF({cells.bad_entries}>0,"Bad entry",{"+".join(cell[line.title] for line in amounts)})'
    figures = [cells.guarded(*terms[title]) for title in titles[1:]]
    return [Formula(text, costs.total_cost), *figures, _verdict(plan, vendors)]


def _verdict(plan: Workings, vendors: VendorCells | None) -> Formula:
    cells = plan.cells
    checks = [cells.whole(CHECK), *([vendors.checks.absolute] if vendors else [])]
    broken = "+".join(f'COUNTIF({column},"<>{FINE}")' for column in checks)
    rules = [
        Check(f"{broken}>0", bool(plan.broken or (vendors and vendors.broken)), "Breaks a rule: see Check. ")
    ]
    flags, value = '""', ""
    for rule in rules + plan.rules.left():
        flags = f'{cells.short(flags, value)}&IF({rule.condition},"{rule.flag}","")'
        value += rule.flag * rule.broken
    flags = cells.listed([(flags.removeprefix('""&'), value)])
    verdict = f'IF({flags}="","{ALL_WELL}",{flags})'
    return Formula(
        f'=IF({cells.bad_entries}>0,"Mend the entries marked in Check",{verdict})', value or ALL_WELL
    )
