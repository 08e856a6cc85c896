"""The What-if sheet: for each input, the best plan's costs and options at other values, side by side."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from solver.configuration import Costs, Problem
from solver.configuration.analyses.changes import award_of
from solver.configuration.analyses.what_ifs import Scenario, WhatIf
from xl_addin.areas import Area, column_letters
from xl_addin.reports import theme
from xl_addin.reports.chain.findings import Findings
from xl_addin.reports.chain.wording import units
from xl_addin.reports.decisions.wording import (
    NOT_REACHED,
    add_opening,
    add_weights_note,
    in_doubt,
    standing,
    unfinished,
)
from xl_addin.reports.description import Highlight, Sheet, Style, Value
from xl_addin.reports.page import Column, Page, signed, time_format
from xl_addin.reports.phrases import (
    count,
    duration,
    listed,
    money,
)

# A table shows the changes at this many stages, those with most at stake. A list at the end has them all.
_MOST_STAGES = 12
# Room for a header such as "0 days, as entered".
_VALUE_WIDTH = 20
WITHOUT_PLAN = {"infeasible": "No plan fits", "not_reached": NOT_REACHED}


class _Input(NamedTuple):
    title: str
    note: str
    is_time: bool = False

    def label(self, value: float, unit: str) -> str:
        return duration(value, unit) if self.is_time else f"{100 * value:,g}%"


_INPUTS = {
    "holding_rate": _Input(
        "Holding rate", "What it costs to hold stock for a year, as a share of its value."
    ),
    "service_level": _Input("Service level", "Every demand gets this level, in place of its own."),
    "max_service_time": _Input(
        "Promised service time", "How long every customer may be kept waiting.", is_time=True
    ),
    "demand": _Input("Demand", "Mean and SD together, as a share of those entered."),
    "demand_sd": _Input("Demand SD", "The forecast error alone, as a share of that entered."),
}


def what_if_summary(findings: Findings, study: WhatIf) -> list[str]:
    """How firm the choices are, a line for each input, and how far the figures can be trusted."""
    sweeps = _sweeps(study)
    points = [point for sweep in sweeps.values() for point in sweep]
    solved = [point for point in points if point.result]
    tried = count(len(solved), "what-if") + (" with a plan" if len(solved) < len(points) else "")
    proven = is_proven(study, solved)
    if not solved:
        answer = "No what-if gave a plan."
    elif not findings.has_choice:
        answer = "Every stage has one option, so a what-if can only move the stock and the costs."
    elif flipped := _flipped(solved):
        stages = count(len(study.best.costs.stages), findings.stage_word)
        best = "best option" if proven else "best option found"
        answer = f"Across {tried}, the {best} changes at {len(flipped):,} of {stages}."
    else:
        answer = f"The same options stay {'best' if proven else 'the best found'} across {tried}."
    lines = [_finding(_INPUTS[name], sweep, findings.periods) for name, sweep in sweeps.items()]
    return [answer, *lines, proof(study, points, "Each what-if's plan is proven optimal for its inputs.")]


def proof(study: WhatIf, points: Sequence[Scenario], all_proven: str) -> str:
    if is_proven(study, points):
        return all_proven
    first = "" if study.best.status == "optimal" else " The plan as entered is not proven."
    return unfinished(study.status, "what-if", [standing(point.status) for point in points]) + first


def is_proven(study: WhatIf, points: Sequence[Scenario]) -> bool:
    return not in_doubt(study.best, [standing(point.status) for point in points])


def what_if_sheet(findings: Findings, study: WhatIf) -> Sheet:
    problem, unit = findings.problem, findings.periods
    subtitle = f"One input changes at a time, and the chain is optimized again. {units(findings)}"
    page = Page("What-if", "What if the inputs were different?", subtitle, line_length=120)
    sweeps = _sweeps(study)
    points = [point for sweep in sweeps.values() for point in sweep]
    add_opening(page, what_if_summary(findings, study), warn=not is_proven(study, points))
    add_weights_note(page, findings)
    for name, sweep in sweeps.items():
        page.heading(_INPUTS[name].title)
        page.text(" ".join([_INPUTS[name].note, *_caveats(problem, name)]), style=theme.NOTE)
        _add_sweep(page, findings, sweep, [_INPUTS[name].label(point.value, unit) for point in sweep])
    page.skip()
    page.text(
        '"Saved by planning again" is against keeping the options and service times of the plan as entered. '
        'To try values of your own, list them on a sheet "What-if values", from Add sheet.',
        style=theme.NOTE,
    )
    if any(len(_flipped(sweep)) > _MOST_STAGES for sweep in sweeps.values()):
        _add_every_change(page, study, findings)
    page.sheet.landscape = False
    return page.finish()


def _sweeps(study: WhatIf) -> dict[str, tuple[Scenario, ...]]:
    return {name: sweep for name, sweep in study.sweeps.items() if name in _INPUTS and sweep}


def _flipped(points: Sequence[Scenario]) -> set[str]:
    return {stage for point in points for stage, _ in point.changes}


def _finding(varied: _Input, sweep: Sequence[Scenario], unit: str) -> str:
    costs = [
        (money(point.result.total_cost), varied.label(point.value, unit)) for point in sweep if point.result
    ]
    clauses = []
    if costs:
        (first, start), (last, end) = costs[0], costs[-1]
        if len({cost for cost, _ in costs}) > 1:
            clauses.append(f"from {first} at {start} to {last} at {end}")
        else:
            clauses.append(f"{first} at {listed([value for _, value in costs])}")
        flips = len(_flipped(sweep))
        clauses.append(f"the option changes at {count(flips, 'stage')}" if flips else "no option changes")
    for status, name in WITHOUT_PLAN.items():
        if values := [varied.label(point.value, unit) for point in sweep if point.status == status]:
            clauses.append(f"{name.lower()} at {listed(values)}")
    return f"{varied.title}: {'; '.join(clauses)}."


def _caveats(problem: Problem, name: str) -> list[str]:
    if name == "holding_rate" and any(stage.holding_rate is not None for stage in problem.stages):
        return [f"A stage's own rate {'moves in proportion' if problem.holding_rate else 'stays as it is'}."]
    if name == "service_level" and problem.demand_bounds:
        return ["Demand bounds stay as they are."]
    if name == "demand" and problem.is_scale_free():
        return ["With no fixed costs, all costs move in step and no choice changes."]
    return []


def _add_sweep(page: Page, findings: Findings, sweep: Sequence[Scenario], labels: list[str]) -> None:
    best, amount = findings.result, findings.money_format
    if not any(point.result is best for point in sweep):
        sweep, labels = [Scenario(math.nan, best.status, best, (), best.total_cost), *sweep], ["", *labels]
    results = [point.result for point in sweep]
    entered = next(number for number, result in enumerate(results) if result is best)
    labels[entered] = f"{labels[entered]}, as entered" if labels[entered] else "As entered"

    def line(title: str, figure: Callable[[Costs], Value]) -> list[Value]:
        return [title, *(figure(result.costs) if result else None for result in results)]

    parts = [findings.cost_parts(result.costs) if result else {} for result in results]
    rows: list[list[Value]] = [[each.title, *(part.get(each) for part in parts)] for each in parts[entered]]
    total = len(rows)
    rows.append(["Total cost a year", *map(_total, sweep)])
    rows.append(line("Difference", lambda costs: round(costs.total_cost - best.total_cost, 2)))
    rows.append(["Saved by planning again", *map(_saving, sweep)])
    rows.append(line("Investment in stock", lambda costs: costs.investment))
    rows.append(line(f"Longest path ({findings.periods})", lambda costs: costs.longest_path))
    figures = len(rows)
    if any(result and result.status != "optimal" for result in results):
        rows.append(["Proof", *(WITHOUT_PLAN.get(p.status) or standing(p.status) for p in sweep)])
    flipped = _flipped(sweep)
    stages = sorted((row for row in best.costs.stages if row.stage in flipped), key=lambda r: -r.total_cost)
    first_option = len(rows)
    for row in stages[:_MOST_STAGES]:
        options = (dict(p.changes).get(row.stage, award_of(row)) if p.result else None for p in sweep)
        rows.append(
            [f"{'Bid for' if findings.is_tender else 'Option at'} {findings.described(row.stage)}", *options]
        )
    area = page.table([Column("Best plan"), *(Column(h, amount) for h in labels)], rows)

    for column in range(area.left + 1, area.right + 1):
        page.widen(column, _VALUE_WIDTH)

    def band(first: int, last: int) -> Area:
        return area._replace(top=area.top + 1 + first, bottom=area.top + 1 + last)

    page.style(band(total, total), theme.TOTAL)
    page.style(band(total + 1, total + 1)._replace(left=area.left + 1), Style(number_format=signed(amount)))
    times = time_format(result.costs.longest_path for result in results if result)
    page.style(band(figures - 1, figures - 1)._replace(left=area.left + 1), Style(number_format=times))
    if stages:
        cells = band(first_option, len(rows) - 1)._replace(left=area.left + 1)
        cell, base = (f"{column_letters(cells.left + offset)}{cells.top}" for offset in (0, entered))
        differs = f'=({cell}<>${base})*({cell}<>"")'
        page.sheet.highlights.append(Highlight(cells, differs, theme.CHANGED))
    if len(stages) > _MOST_STAGES:
        more = count(len(stages) - _MOST_STAGES, "more stage")
        page.text(f'The option changes at {more}: see "Every change" below.', style=theme.NOTE)


def _total(point: Scenario) -> Value:
    return point.result.total_cost if point.result else WITHOUT_PLAN[point.status]


def _saving(point: Scenario) -> Value:
    if point.result is None:
        return None
    if point.unchanged_cost is None:
        return "Must change"
    saving = round(point.unchanged_cost - point.result.total_cost, 2)
    # Weights can make a dearer plan the better one.
    return saving if point.result.costs.weights else max(0.0, saving)


def _add_every_change(page: Page, study: WhatIf, findings: Findings) -> None:
    unit, word = findings.periods, findings.option_word
    entered = {row.stage: award_of(row) for row in study.best.costs.stages}
    rows = [
        [
            findings.described(stage),
            _INPUTS[name].title,
            _INPUTS[name].label(point.value, unit),
            entered[stage],
            option,
        ]
        for name, sweep in _sweeps(study).items()
        for point in sweep
        for stage, option in point.changes
    ]
    page.heading("Every change")
    headers = (findings.stage_word.title(), "Input", "Value", f"{word.title()} as entered", f"Best {word}")
    page.table([Column(header) for header in headers], rows, name="Chainwright_What_if_changes")
