"""The Stress test sheet: each scenario with the plan kept and with the best plan, and what moves."""

from solver.configuration.analyses.risk.study import ScenarioResult, StressTest
from xl_addin.reports import theme
from xl_addin.reports.chain.findings import Findings
from xl_addin.reports.chain.wording import award, units
from xl_addin.reports.decisions.wording import PROVEN, add_opening, add_weights_note, in_doubt, standing
from xl_addin.reports.description import Chart, Series, Sheet
from xl_addin.reports.page import LEFT, Cells, Column, Page, amount_format, filled, signed
from xl_addin.reports.phrases import HALF_CENT, count, listed, money, quoted_names
from xl_addin.reports.risk import regret, wording

_CHARTED = 10


def scenario_summary(study: StressTest, suggested: bool) -> list[str]:
    """The dearest scenarios, those that the plan cannot survive, the safest plan, and the proof."""
    today, scenarios = study.best, _ranked(study)
    priced = [scenario for scenario in scenarios if scenario.kept.result]
    lines = [_if_kept(scenario, today.total_cost) for scenario in priced[:2]]
    if hopeless := [scenario.name for scenario in scenarios if scenario.best.status == "infeasible"]:
        lines.append(f"No plan at all fits {quoted_names(hopeless, 4)}.")
    for scenario in [s for s in scenarios if s.kept.status == "infeasible" and s.best.result][:3]:
        extra = wording.more_or_less((scenario.best.cost or 0.0) - today.total_cost, today.total_cost)
        lines.append(
            f'The plan cannot be kept under "{scenario.name}", and its best replacement costs {extra}.'
        )
    lines = [*(lines or ["No scenario was reached in the time."]), *regret.verdicts(study)]
    if suggested:
        lines.append(
            "These scenarios are suggestions. To try your own, add the sheet Scenarios and list them there."
        )
    return [
        *lines,
        wording.proof(study, "scenario", _standings(study), "Each scenario's best plan is proven optimal."),
    ]


def _moves_demand(scenario: ScenarioResult) -> bool:
    return any(change.what == "demand" for change in scenario.changes)


def _ranked(study: StressTest) -> list[ScenarioResult]:
    """The dearest first. Selling more costs more and is no harm, so changes of demand come last."""
    return sorted(study.scenarios, key=lambda s: (_moves_demand(s), -(s.kept.cost or s.best.cost or 0.0)))


def _if_kept(scenario: ScenarioResult, today: float) -> str:
    kept = scenario.kept.cost or 0.0
    text = f'Under "{scenario.name}", the plan would cost {wording.more_or_less(kept - today, today)}'
    if scenario.best.cost is not None and kept - scenario.best.cost >= HALF_CENT:
        stages = [move.stage for move in scenario.moves]
        moved = f"of {listed(stages)}" if 0 < len(stages) < 3 else f"at {count(len(stages), 'stage')}"
        return f"{text}. A new award {moved} would save {money(kept - scenario.best.cost)}."
    if scenario.moves and scenario.best.cost is not None:
        change = wording.more_or_less(scenario.best.cost - kept)
        return f"{text}. Your weights favour a new award, which costs {change}."
    return f"{text}, and would still be the best." if scenario.best.status == "optimal" else f"{text}."


def _standings(study: StressTest) -> list[str]:
    return [standing(scenario.kept.status, scenario.best.status) for scenario in _ranked(study)]


def scenario_sheet(findings: Findings, study: StressTest, suggested: bool) -> Sheet:
    subtitle = (
        f"The plan is the best one for your inputs as entered, at {money(study.best.total_cost)} a year. "
        f"{units(findings)}"
    )
    page = Page("Stress test", "What if it goes wrong?", subtitle, line_length=120, widest=34)
    page.number_indent, page.sheet.landscape = 1, False
    unproven = in_doubt(study.best, _standings(study))
    add_opening(page, scenario_summary(study, suggested), unproven)
    add_weights_note(page, findings)
    _add_costs(page, study, findings.stage_word)
    page.heading("What each scenario assumes")
    page.text(*(_story(scenario, findings.periods) for scenario in _ranked(study)))
    regret.add_plans(page, study)
    _add_moves(page, findings, study)
    return page.finish()


def _add_costs(page: Page, study: StressTest, word: str) -> None:
    scenarios, today = _ranked(study), study.best.total_cost
    kept, best = [s.kept.cost for s in scenarios], [s.best.cost for s in scenarios]
    whole, standings = amount_format([today]), _standings(study)
    cells: Cells = {
        Column("Scenario"): [scenario.name for scenario in scenarios],
        Column("Extra cost: plan kept", signed(whole)): [wording.less(cost, today) for cost in kept],
        Column("Extra cost: best plan", signed(whole)): [wording.less(cost, today) for cost in best],
        Column("Saved by a new award", whole): list(map(wording.less, kept, best)),
        Column("Yearly cost: plan kept", whole): [
            wording.cost_cell(s.kept, "Cannot keep") for s in scenarios
        ],
        Column("Yearly cost: best plan", whole): [
            wording.cost_cell(s.best, "No plan fits") for s in scenarios
        ],
        Column(f"{word.title()}s that move", theme.WHOLE): [
            len(s.moves) if s.best.result else None for s in scenarios
        ],
    }
    cells |= filled({Column("Probability", theme.PERCENT): [s.probability for s in scenarios]})
    if set(standings) != {PROVEN}:
        cells[Column("Proof")] = standings
    page.heading("Keep the plan, or award again?")
    area = page.grid(cells)
    page.text(
        "Keeping the plan holds its options and shares. Price breaks, order quantities and stock are set "
        "afresh. Switching is taken to be immediate, and free but for the costs that you have entered.",
        style=theme.NOTE,
    )
    # A change of volume would dwarf the rest.
    charted = min(sum(not _moves_demand(scenario) for scenario in scenarios), _CHARTED)
    if charted > 1 and any(cost is not None for cost in best[:charted]):
        page.skip()
        page.sheet.charts.append(
            Chart(
                "column",
                "What each scenario adds to the yearly cost",
                page.space(17, LEFT, area.right),
                area._replace(bottom=area.top + charted, right=LEFT + 2),
                [Series(theme.AMBER), Series(theme.NAVY)],
                "Scenario",
                "Extra cost a year",
            )
        )


def _story(scenario: ScenarioResult, periods: str) -> str:
    text = f"{scenario.name}: {wording.changes_text(scenario.changes, periods)}."
    if scenario.best.status == "infeasible":
        return f"{text} No plan fits. {wording.obstacle(scenario.best)}"
    if scenario.kept.status == "infeasible":
        return f"{text} The plan cannot be kept. {wording.obstacle(scenario.kept)}"
    return text


def _add_moves(page: Page, findings: Findings, study: StressTest) -> None:
    rows = [
        [scenario.name, findings.described(move.stage), award(move.before), award(move.after)]
        for scenario in _ranked(study)
        for move in scenario.moves
    ]
    if rows:
        page.heading("What moves")
        columns = [Column(header) for header in ("Scenario", findings.stage_word.title(), "From", "To")]
        page.table(columns, rows, name="Chainwright_Moves")
