"""The Simulation sheet: the service that customers get, and the model's stock beside that of a run."""

from collections.abc import Iterator
from dataclasses import dataclass

from solver.configuration import Problem, Result
from solver.configuration.analyses.normal_bound import doubtful_demands
from solver.configuration.analyses.simulation import SimulatedStage, Simulation
from solver.configuration.analyses.simulation.fill_rates import LevelSearch
from xl_addin.areas import column_letters
from xl_addin.reports import theme
from xl_addin.reports.decisions.delivered import (
    MARGIN,
    add_every_customer,
    add_seasons,
    add_service,
    season_summary,
    service_summary,
)
from xl_addin.reports.decisions.fill_rates import add_targets, target_summary
from xl_addin.reports.decisions.wording import add_opening, cut_short
from xl_addin.reports.description import Chart, Highlight, Series, Sheet, Style
from xl_addin.reports.page import LEFT, Cells, Column, Page
from xl_addin.reports.phrases import capped, count, listed, money

# A verdict takes three standard errors, or a large chain would have many false alarms.
_ALARM = 3
_CHARTED = 8


@dataclass(frozen=True)
class Trial:
    """A plan, simulated with the model's normal demand and again with demand that is never negative.

    Beside seasons, `flat` is `gamma` again with the same safety stock all year.
    """

    problem: Problem
    result: Result
    normal: Simulation
    gamma: Simulation
    search: LevelSearch | None = None
    flat: Simulation | None = None

    @property
    def status(self) -> str:
        statuses = [each.status for each in (self.gamma, self.flat, self.normal) if each]
        return next((status for status in statuses if status != "complete"), "complete")

    @property
    def pairs(self) -> list[tuple[SimulatedStage, SimulatedStage]]:
        """Each stage in both simulations, those with the most money in safety stock first."""
        value = {row.stage: row.unit_cost * row.safety_stock for row in self.result.costs.stages}
        pairs = zip(self.normal.stages, self.gamma.stages, strict=True)
        return sorted(pairs, key=lambda pair: (-value[pair[0].stage], not _holds_stock(pair[0])))


def simulation_summary(trial: Trial) -> list[str]:
    """The service that customers get, whether the model holds, and how long the trial was."""
    *service, length = _opening(trial)
    return [*service, *_model_findings(trial), length]


def _opening(trial: Trial) -> list[str]:
    gamma = trial.gamma
    length = f"{count(gamma.runs, 'run')} of {gamma.periods:,} periods, seed {gamma.seed}."
    if trial.status != "complete":
        length = f"{cut_short(trial.status)}, so the margins are wide and rough: {length}"
    if trial.result.status != "optimal":
        length += " The plan is the best found in the time, and is not proven optimal."
    service = service_summary(trial.problem, gamma)
    targets = target_summary(trial.search, trial.result) if trial.search else []
    seasons = season_summary(trial.problem, gamma, trial.flat) if trial.flat else []
    return [*service, *seasons, *targets, *_doubts(trial), length]


def _model_findings(trial: Trial) -> list[str]:
    normal = trial.normal
    stocked = [pair for pair in trial.pairs if _holds_stock(pair[0])]
    if not stocked:
        return ["The plan holds no safety stock, and no stage ran short."]
    agreeing = sum(_verdict(stage) in ("Agrees", "Stock agrees") for stage, _ in stocked)
    return [
        f"With every shortage expedited, the simulation agrees with the model at {agreeing:,} of "
        f"{count(len(stocked), 'stage')} with stock.",
        f"Safety stock is worth {money(normal.predicted_stock_value)} in the model and "
        f"{money(normal.net_stock_value)} ± {money(MARGIN * normal.net_stock_value_error)} in "
        "the simulation.",
        _lumpy_finding(stocked),
    ]


def simulation_sheet(trial: Trial) -> Sheet:
    subtitle = (
        "The plan is run period by period on random demand. When nobody expedites, a stage that runs short "
        "keeps its customers waiting, first come first served."
    )
    page = Page("Simulation", "What service will customers get?", subtitle, line_length=140)
    page.number_indent = 1
    add_opening(page, _opening(trial), trial.status != "complete" or trial.result.status != "optimal")
    add_service(page, trial.problem, trial.normal, trial.gamma)
    if trial.flat:
        add_seasons(page, trial.problem, trial.gamma, trial.flat)
    if trial.search:
        add_targets(page, trial.problem, trial.gamma, trial.search)
    add_every_customer(page, trial.problem, trial.normal, trial.gamma)
    page.heading("Does the stock match the model?")
    page.text(*_model_findings(trial))
    charted = [pair for pair in trial.pairs if _holds_stock(pair[0])][:_CHARTED]
    page.skip()
    chart_area = page.space(16, LEFT, LEFT + 12) if charted else None
    page.heading("What the simulation assumes")
    page.text(*_assumptions(trial))
    page.heading("Stage by stage")
    table_top = page.row
    _add_table(page, trial)
    if chart_area:
        # The chart reads the first columns of the table's first rows.
        source = chart_area._replace(top=table_top, bottom=table_top + len(charted), right=LEFT + 3)
        chart = Chart(
            "column",
            "How often demand went past the bound",
            chart_area,
            source,
            [Series(color) for color in theme.SERIES[:3]],
            "Stage",
            "Share of periods",
            theme.PERCENT,
            value_minimum=0,
        )
        page.sheet.charts.append(chart)
    page.sheet.landscape = False
    return page.finish()


def _holds_stock(stage: SimulatedStage) -> bool:
    return stage.predicted_stock > 0 or stage.predicted_cycle_stock > 0 or stage.past_bound > 0


def _verdict(stage: SimulatedStage) -> str:
    if not _holds_stock(stage):
        return "No stock"
    rounding = 1e-6 * stage.predicted_stock
    if abs(stage.net_stock - stage.predicted_stock) > _ALARM * stage.net_stock_error + rounding:
        return "More stock" if stage.net_stock > stage.predicted_stock else "Less stock"
    allowed = _ALARM * stage.cycle_stock_error + 1e-6 * stage.predicted_cycle_stock
    if stage.predicted_cycle_stock and abs(stage.cycle_stock - stage.predicted_cycle_stock) > allowed:
        return "More stock" if stage.cycle_stock > stage.predicted_cycle_stock else "Less stock"
    if stage.predicted_past_bound is None:
        return "Stock agrees"
    # Something too rare to be seen in these runs has no sampling error, yet does not disagree.
    excess = stage.past_bound - stage.predicted_past_bound
    if abs(excess) > max(_ALARM * stage.past_bound_error, 0.0005):
        # With batches the model's figure is a ceiling.
        return (
            "Short more often"
            if excess > 0
            else "Agrees"
            if stage.predicted_cycle_stock
            else "Short less often"
        )
    return "Agrees"


def _lumpy_finding(pairs: list[tuple[SimulatedStage, SimulatedStage]]) -> str:
    worse = [
        (stage, lumpy)
        for stage, lumpy in pairs
        if lumpy.past_bound - stage.past_bound > MARGIN * (lumpy.past_bound_error + stage.past_bound_error)
    ]
    if not worse:
        return "Demand that is never negative gives no worse service, within sampling error."
    stage, lumpy = max(worse, key=lambda pair: pair[1].past_bound - pair[0].past_bound)
    return (
        f"With demand that is never negative, service suffers most at {stage.stage}: past its bound in "
        f"{lumpy.past_bound:.1%} of periods, against {stage.past_bound:.1%}."
    )


def _doubts(trial: Trial) -> list[str]:
    names = [demand.stage for demand in doubtful_demands(trial.problem)]
    if not names:
        return []
    return [
        f"The normal bound is doubtful at {listed(capped(names, 3))}: the SD of demand is well above its "
        "mean. Trust the never-negative figures more, or enter Demand bounds."
    ]


def _add_table(page: Page, trial: Trial) -> None:
    stages = [stage for stage, _ in trial.pairs]
    described = {stage.name: stage.description for stage in trial.problem.stages}
    cells: Cells = {
        Column("Stage"): [f"{s.stage}  {described.get(s.stage) or ''}".rstrip() for s in stages],
        Column("Past bound: model", theme.PERCENT): [stage.predicted_past_bound for stage in stages],
        Column("Past bound: simulated", theme.PERCENT): [stage.past_bound for stage in stages],
        Column("Past bound: demand never negative", theme.PERCENT): [g.past_bound for _, g in trial.pairs],
        Column("Margin on past bound (±)", theme.PERCENT): [MARGIN * s.past_bound_error for s in stages],
        Column("Safety stock: model", theme.TENTHS): [stage.predicted_stock for stage in stages],
        Column("Safety stock: simulated", theme.TENTHS): [round(s.net_stock, 6) + 0.0 for s in stages],
        Column("Margin on stock (±)", theme.TENTHS): [MARGIN * stage.net_stock_error for stage in stages],
        Column("Stock on hand", theme.TENTHS): [stage.on_hand for stage in stages],
        Column("Units expedited", theme.PERCENT): [stage.expedited for stage in stages],
        Column("Pipeline: model", theme.TENTHS): [stage.predicted_pipeline_stock for stage in stages],
        Column("Pipeline: simulated", theme.TENTHS): [stage.pipeline_stock for stage in stages],
    }
    if any(stage.predicted_cycle_stock for stage in stages):
        cells[Column("Cycle stock: model", theme.TENTHS)] = [stage.predicted_cycle_stock for stage in stages]
        cells[Column("Cycle stock: simulated", theme.TENTHS)] = [
            round(s.cycle_stock, 6) + 0.0 for s in stages
        ]
    cells[Column("Against the model")] = list(map(_verdict, stages))
    area = page.grid(cells, name="Chainwright_Simulation")
    body = area._replace(top=area.top + 1)
    verdict = f"${column_letters(area.right)}{body.top}"
    differs = "*".join(f'({verdict}<>"{fine}")' for fine in ("Agrees", "Stock agrees", "No stock"))
    page.sheet.highlights += [
        Highlight(body, f'={verdict}="No stock"', Style(color=theme.GREY)),
        Highlight(body, f"={differs}", Style(fill=theme.PALE_AMBER)),
    ]
    page.sheet.header_row = area.top


def _assumptions(trial: Trial) -> list[str]:
    problem = trial.problem
    notes = [
        "When nobody expedites, a stage starts an order only once all its inputs are there, and customers "
        "wait: no sale is lost.",
        "Stage by stage, every shortage is expedited at no cost, so it never spreads. A stage is past its "
        "bound in a period that it ends owing units. Stocks are averages, in units.",
        "Safety stock is stock on hand less units owed and any cycle stock. Stock on hand is higher, and is "
        f"worth {money(trial.normal.on_hand_value)} in all.",
        f"The model's demand is normal. {trial.normal.negative_demand:.1%} of its draws were negative, and "
        "count as returns. Demand that is never negative is gamma, with the same mean and SD.",
        "Margins are two standard errors, or about 95% confidence. A stage agrees when it is within three; "
        "about one in 70 misses that by chance.",
    ]
    if problem.pooling_exponent == 1:
        notes.append("All demands rise and fall together, as a Pooling exponent of 1 assumes.")
    elif problem.pooling_exponent != 2:
        notes.append(
            "Demands are independent here, which is a Pooling exponent of 2. With yours, stages that serve "
            "several demands will differ from the model."
        )
    if problem.demand_bounds:
        notes.append(
            "A table of Demand bounds has no distribution, so the model predicts no share past it. Demand is "
            "drawn with the SD entered or, if there is none, with the SD that the table's first row implies."
        )
    return [*notes, *_supply_assumptions(trial)]


def _supply_assumptions(trial: Trial) -> Iterator[str]:
    rows, nodes = trial.result.costs.stages, trial.problem.network.nodes
    chosen = {(row.stage, source.option) for row in rows for source in row.sources}
    options = [option for option in trial.problem.options if (option.stage, option.name) in chosen]
    if any(option.lead_time_sd for option in options):
        yield (
            "An uncertain lead time drifts, so deliveries keep their order, and is never below zero. The "
            "model's stock for it is an approximation, so such a stage may run short more often."
        )
    if any(row.cycle_stock for row in rows):
        yield (
            "A stage with an order quantity orders a batch whenever its stock and open orders fall to the "
            "reorder point. The model sizes safety stock as if each batch were about to run out, so its "
            "share past the bound is the most to expect."
        )
    if inner := [
        row.stage for row, node in zip(rows, nodes, strict=True) if row.cycle_stock and node.suppliers
    ]:
        yield (
            f"The batches of {listed(capped(inner, 3))} reach their suppliers in lumps. The model does not "
            "count that, so those suppliers may run short more often."
        )
    if any(len(row.sources) > 1 for row in rows):
        yield "Each source of a split award gets its share of every order, and does not stand in for another."
    if any(o.defect_rate for o in options) or any(
        k.scrap or k.process_yield < 1 for k in trial.problem.links
    ):
        yield "Defect rate, Scrap and Yield take the same share of every order: there are no bad lots."
    if any(option.capacity is not None for option in options):
        yield "Capacity limits the yearly award. It is not applied to the orders of a single period."
