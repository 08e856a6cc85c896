"""The sheets that present a configured supply chain."""

from xl_addin.reports.chain.award import award_sheet
from xl_addin.reports.chain.bid_grid import bid_grid_sheet
from xl_addin.reports.chain.bid_review import bid_review_sheet
from xl_addin.reports.chain.build_up import build_up_sheet
from xl_addin.reports.chain.compare import compare_sheet
from xl_addin.reports.chain.findings import Findings
from xl_addin.reports.chain.map import map_sheet
from xl_addin.reports.chain.plan import plan_sheet
from xl_addin.reports.chain.rules import rules_sheet
from xl_addin.reports.chain.seasons import seasons_sheet
from xl_addin.reports.chain.summary import summary_sheet
from xl_addin.reports.description import Sheet


def chain_sheets(findings: Findings) -> list[Sheet]:
    """On a tender, Award has what Plan would say, and the Bid grid does the work of Compare."""
    tender = findings.is_tender
    # Options that are only a time and a cost have no sheets for buying.
    buying = tender or findings.uses.buying
    rivalry = any(len({option.vendor for option in node.options} - {None}) > 1 for node in findings.nodes)
    bids = tender or (buying and rivalry and findings.format > 2)
    wanted = {
        summary_sheet: True,
        bid_grid_sheet: bids,
        award_sheet: buying,
        rules_sheet: True,
        bid_review_sheet: bids,
        build_up_sheet: buying,
        plan_sheet: not tender,
        seasons_sheet: True,
        map_sheet: findings.problem.links or not buying,
        compare_sheet: not tender,
    }
    sheets = (describe(findings) for describe, is_wanted in wanted.items() if is_wanted)
    return [sheet for sheet in sheets if sheet]
