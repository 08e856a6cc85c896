"""The sheets that present a configured supply chain."""

from xl_addin.reports.chain.award import award_sheet
from xl_addin.reports.chain.build_up import build_up_sheet
from xl_addin.reports.chain.compare import compare_sheet
from xl_addin.reports.chain.findings import Findings
from xl_addin.reports.chain.map import map_sheet
from xl_addin.reports.chain.plan import plan_sheet
from xl_addin.reports.chain.seasons import seasons_sheet
from xl_addin.reports.chain.summary import summary_sheet
from xl_addin.reports.description import Sheet


def chain_sheets(findings: Findings) -> list[Sheet]:
    """A model whose options are only a time and a cost has no sheets for buying."""
    buying = [award_sheet, build_up_sheet] if findings.uses.buying else []
    # A price list has no chain to draw.
    maps = [map_sheet] if findings.problem.links or not buying else []
    describers = (summary_sheet, *buying, plan_sheet, seasons_sheet, *maps, compare_sheet)
    sheets = (describe(findings) for describe in describers)
    return [sheet for sheet in sheets if sheet]
