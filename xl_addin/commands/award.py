"""Award: a load file for an ERP, and a notice for each vendor."""

from collections.abc import Sequence
from dataclasses import replace

from solver.configuration import Plan, Result, Share, price
from solver.core.ranges import exceeds
from solver.errors import InfeasibleError
from xl_addin.commands.chain import chain_of, findings_of, solve_aloud
from xl_addin.commands.outcome import Outcome, Run
from xl_addin.errors import UserError
from xl_addin.inputs.models import Models
from xl_addin.reports import freshness
from xl_addin.reports.chain import wording
from xl_addin.reports.chain.award.lines import STOCK, Line, order_lines
from xl_addin.reports.chain.award.load_file import by_season, load_file
from xl_addin.reports.chain.award.notices import named_in_descriptions, notices
from xl_addin.reports.chain.bid_grid import SHEET, reading
from xl_addin.reports.chain.bid_grid.bids import items
from xl_addin.reports.chain.findings import Findings
from xl_addin.reports.description import File
from xl_addin.reports.phrases import capped, count, money, quoted_names


def award(models: Models, run: Run) -> Outcome:
    """The files follow what the user has seen on the Bid grid, if that is up to date, and its overrides."""
    best = findings_of(models, solve_aloud(chain_of(models), run, run.seconds_or_default(models)))
    grids = [(sheet, rows) for sheet in run.read_result(SHEET) if (rows := list(reading.rows_of(sheet)))]
    for sheet, rows in grids:
        if freshness.matches({SHEET: sheet.at(*freshness.FINGERPRINT_CELL[:2])}, models).get(SHEET):
            best = _as_shown(best, rows, run, run.seconds_or_default(models))
    rows = [row for _, rows in grids for row in rows]
    overrides = reading.overrides(rows, items(best)) if any(row.is_overridden for row in rows) else {}
    findings = replace(best, result=_overridden(best, overrides)) if overrides else best
    if not (lines := order_lines(findings)):
        raise UserError("There is nothing to award: no item has any demand.")
    times_assumed = any("lead time" in name for name in models.assumed)
    files: dict[str, File] = {"Load file": load_file(findings, lines, times_assumed)}
    if seasons := by_season(findings):
        files["Load file by season"] = seasons
    letters = notices(findings, lines)
    files |= {f"Notice {vendor}": [sheet] for vendor, sheet in letters.items()}
    total = findings.result.total_cost
    told = f"{count(len(letters), 'notice')}, {len(findings.result.costs.vendors):,} of them to a winner"
    summary = [
        f"The award costs {money(total)} a year. The load file has {count(len(lines), 'line')}"
        + (
            f", and there {'is' if len(letters) == 1 else 'are'} {told}."
            if letters
            else ". No vendor is named."
        ),
        *_standing(best, findings, list(overrides), _others(best, rows)),
        *_cautions(findings, lines),
    ]
    return Outcome(summary, {"award": {"total_cost": total}}, files=files)


def _others(best: Findings, rows: Sequence[reading.Row]) -> list[reading.Row]:
    """The rows that show another award."""
    awards = {stage.stage: wording.award(stage) for stage in best.result.costs.stages}
    return [row for row in rows if row.award != awards.get(row.item)]


def _as_shown(best: Findings, rows: Sequence[reading.Row], run: Run, time_limit: float) -> Findings:
    """A tie, or a search that ended early, can give another award each time."""
    problem, nodes = best.problem, {node.name: node for node in best.nodes}
    shares = {row.item: reading.awarded(row, nodes[row.item]) for row in rows if row.item in nodes}
    if not _others(best, rows) or not all(shares.values()):
        return best
    try:
        plan = solve_aloud(problem.holding(shares), run, time_limit).plan
    except InfeasibleError:
        return best
    costs = price(problem, plan)
    as_good = not exceeds(costs.weighted_cost, best.result.costs.weighted_cost)
    status = "stopped" if best.proven and not as_good else best.result.status
    return replace(best, result=replace(best.result, status=status, plan=plan, costs=costs))


def _overridden(best: Findings, overrides: dict[str, tuple[Share, ...]]) -> Result:
    """As the Bid grid prices it: an item that is overridden takes all the notice that it is given."""
    problem, plan = best.problem, best.result.plan
    options = {stage: shares[0].option for stage, shares in overrides.items()}
    times = {node.name: int(node.max_service_time) for node in best.nodes if node.name in overrides}
    plan = Plan({**plan.options, **options}, {**plan.service_times, **times}, {**plan.shares, **overrides})
    return replace(best.result, status="unproven", plan=plan, costs=price(problem, plan))


def _standing(
    best: Findings, findings: Findings, overridden: list[str], others: list[reading.Row]
) -> list[str]:
    """How the award in the files stands to the best one, and to the one that the user has seen."""
    lines = [] if best.proven and overridden else [wording.claim(best)]
    if overridden:
        extra = findings.result.total_cost - best.result.total_cost
        lines.append(
            f"It follows your {count(len(overridden), 'override')} on the {SHEET}, of "
            f"{quoted_names(overridden, 4)}, and costs {money(abs(extra))} a year "
            f"{'less' if extra < 0 else 'more'} than the "
            f"{best.plan_name.lower()} that the other sheets show."
        )
    lines += [f"Warning: it breaks a rule. {text}" for text in capped(findings.result.costs.breaches, 3)]
    if names := [row.item for row in others if not row.is_overridden]:
        lines.append(
            f"Warning: the {SHEET} shows another award for {quoted_names(names, 4)}, which the files do not "
            "follow. Optimize again, and check it before you send them."
        )
    return lines


def _cautions(findings: Findings, lines: list[Line]) -> list[str]:
    cautions = []
    if findings.problem.network.calendar:
        cautions.append(
            "Its safety stocks and reorder points are the year's averages, too low for a peak. Load each "
            'season\'s from "Load file by season".'
        )
    if warned := [*{x.node.name: None for x in lines if x.policy == STOCK and x.stage.service_time}]:
        cautions.append(
            f"The stock of {quoted_names(warned, 4)} counts on demand that is known ahead. Have the ERP plan "
            "on that demand: the reorder point alone would run short more often."
        )
    if named := named_in_descriptions(findings):
        cautions.append(
            f"The description of {quoted_names(named, 4)} names a vendor, so rivals' notices omit it."
        )
    return cautions
