"""Award: a load file for an ERP, and a notice for each vendor."""

from dataclasses import replace

from solver.configuration import Plan, Result, Share, price
from xl_addin.commands.chain import chain_of, findings_of, solve_aloud
from xl_addin.commands.outcome import Outcome, Run
from xl_addin.errors import UserError
from xl_addin.inputs.models import Models
from xl_addin.reports.chain import wording
from xl_addin.reports.chain.award.lines import STOCK, Line, order_lines
from xl_addin.reports.chain.award.load_file import by_season, load_file
from xl_addin.reports.chain.award.notices import named_in_descriptions, notices
from xl_addin.reports.chain.bid_grid import SHEET
from xl_addin.reports.chain.bid_grid.bids import items
from xl_addin.reports.chain.bid_grid.reading import Shown, read_grid
from xl_addin.reports.chain.findings import Findings
from xl_addin.reports.description import File
from xl_addin.reports.phrases import capped, count, listed, money


def award(models: Models, run: Run) -> Outcome:
    best = findings_of(models, solve_aloud(chain_of(models), run, run.seconds_or_default(models)))
    grids = run.read_result(SHEET)
    shown = read_grid(grids, items(best)) if grids else Shown({}, [])
    findings = replace(best, result=_overridden(best, shown.overrides)) if shown.overrides else best
    if not (lines := order_lines(findings)):
        raise UserError("There is nothing to award: no item has any demand.")
    times_assumed = any("lead time" in name for name in models.assumed)
    files: dict[str, File] = {"Load file": load_file(findings, lines, times_assumed)}
    if seasons := by_season(findings):
        files["Load file by season"] = seasons
    letters = notices(findings, lines)
    files |= {f"Notice {vendor}": [sheet] for vendor, sheet in letters.items()}
    costs = findings.result.costs
    summary = [
        f"The award gives {count(len({line.node.name for line in lines}), 'item')} to "
        f"{count(len(costs.vendors), 'vendor')}, and costs {money(costs.total_cost)} a year.",
        *_standing(best, findings, shown),
        f"The load file has {count(len(lines), 'line')}, and {count(len(letters), 'vendor')} "
        f"{'gets' if len(letters) == 1 else 'get'} a notice.",
        *_cautions(findings, lines),
    ]
    return Outcome(summary, {"award": {"total_cost": costs.total_cost}}, files=files)


def _overridden(best: Findings, overrides: dict[str, tuple[Share, ...]]) -> Result:
    """As the Bid grid prices it: an item that is overridden takes all the notice that it is given."""
    problem, plan = best.problem, best.result.plan
    options = {stage: shares[0].option for stage, shares in overrides.items()}
    times = {node.name: int(node.max_service_time) for node in best.nodes if node.name in overrides}
    plan = Plan({**plan.options, **options}, {**plan.service_times, **times}, {**plan.shares, **overrides})
    return replace(best.result, status="unproven", plan=plan, costs=price(problem, plan))


def _quoted(names: list[str]) -> str:
    return listed(capped([f'"{name}"' for name in names], 4))


def _standing(best: Findings, findings: Findings, shown: Shown) -> list[str]:
    """How the award in the files stands to the best one, and to the one that the user has seen."""
    lines = [wording.claim(best)] if not (best.proven and shown.overrides) else []
    if shown.overrides:
        extra = findings.result.total_cost - best.result.total_cost
        lines.append(
            f"It follows your {count(len(shown.overrides), 'override')} on the {SHEET}, of "
            f"{_quoted(list(shown.overrides))}, and costs {money(abs(extra))} a year "
            f"{'less' if extra < 0 else 'more'} than the {best.plan_name.lower()} that the other sheets show."
        )
        lines += [f"Warning: it breaks a rule. {text}" for text in capped(findings.result.costs.breaches, 3)]
    if shown.others:
        lines.append(
            f"Warning: the {SHEET} shows another award for {_quoted(shown.others)}, which the files do not "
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
            f"The stock of {_quoted(warned)} counts on demand that is known ahead. Have the ERP plan on that "
            "demand: the reorder point alone would run short more often."
        )
    if named := named_in_descriptions(findings):
        cautions.append(
            f"The description of {_quoted(list(named))} names a vendor, so rivals' notices omit it."
        )
    return cautions
