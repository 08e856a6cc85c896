"""The first part of the Simulation sheet: the service that customers get when nobody expedites."""

from collections import Counter
from collections.abc import Sequence
from statistics import NormalDist, fmean

from solver.configuration import Problem
from solver.configuration.analyses.seasonal_stock import season_names
from solver.configuration.analyses.simulation import Delivery, Simulation
from solver.configuration.model.network import safety_factor
from xl_addin.areas import Area
from xl_addin.reports import theme
from xl_addin.reports.chain.seasons import season
from xl_addin.reports.description import Style, Value
from xl_addin.reports.page import Column, Page
from xl_addin.reports.phrases import count, listed

# Margins are two standard errors.
MARGIN = 2
_MOST_CUSTOMERS = 15
_MOST_CAUSES = 10


def _worst_first(simulation: Simulation) -> list[Delivery]:
    return sorted(simulation.delivered, key=lambda delivery: delivery.on_time_periods)


def _levels(problem: Problem) -> dict[str, float]:
    """The service level of each demand that has one: a table of bounds has none."""
    tabulated = {row.stage for row in problem.demand_bounds}
    demands = [demand for demand in problem.demands if demand.stage not in tabulated]
    return {demand.stage: NormalDist().cdf(safety_factor(problem, demand)) for demand in demands}


def service_summary(problem: Problem, gamma: Simulation) -> list[str]:
    """The customer who is served worst, all of them on average, and where lateness starts."""
    worst, *others = deliveries = _worst_first(gamma)
    if worst.on_time_periods == 1:
        return ["Even when nobody expedites, nothing reached a customer late."]
    level = _levels(problem).get(worst.stage)
    lines = [
        f"When nobody expedites, {worst.stage} has nothing late in {worst.on_time_periods:.1%} of periods"
        f"{f', against a Service level of {100 * level:g}%' if level else ''}, and gets "
        f"{worst.fill_rate:.1%} of its units on time."
    ]
    if others:
        on_time, filled = fmean(d.on_time_periods for d in deliveries), fmean(d.fill_rate for d in deliveries)
        lines.append(
            f"That is the worst of {len(deliveries):,} customers. On average they have {on_time:.1%} of "
            f"periods and {filled:.1%} of units on time."
        )
    if not (causes := _upstream(gamma)):
        return [*lines, "All of the lateness starts at the stages that serve the customers."]
    named = listed([f"{stage} ({share:.1%})" for stage, share, _ in causes[:3]])
    upstream = sum(share for _, share, _ in causes)
    return [
        *lines,
        f"{upstream:.1%} of late periods start upstream, {'above all ' if causes[3:] else ''}at {named}.",
    ]


def _upstream(simulation: Simulation) -> list[tuple[str, float, int]]:
    """Each stage that makes others' customers wait: its share of all late periods, and how many they are."""
    late = sum(1 - delivery.on_time_periods for delivery in simulation.delivered)
    shares: dict[str, float] = {}
    reached: Counter[str] = Counter()
    for delivery in simulation.delivered:
        for stage, share in delivery.causes:
            if stage != delivery.stage:
                shares[stage] = shares.get(stage, 0.0) + share * (1 - delivery.on_time_periods) / late
                reached[stage] += 1
    return sorted(((stage, share, reached[stage]) for stage, share in shares.items()), key=lambda c: -c[1])


def add_service(page: Page, problem: Problem, normal: Simulation, gamma: Simulation) -> None:
    deliveries = _worst_first(gamma)
    long = len(deliveries) > _MOST_CUSTOMERS
    page.heading(f"The {_MOST_CUSTOMERS} customers served worst" if long else "Service to customers")
    _add_customers(page, problem, normal, gamma, deliveries[:_MOST_CUSTOMERS])
    page.text(
        "A period is on time if it ends with nothing late. The fill rate is the share of units shipped "
        "within the promised service time. Demand is never negative, except where it is called normal.",
        style=theme.NOTE,
    )
    _add_causes(page, gamma)


def _by_season(simulation: Simulation) -> list[float]:
    """The customers' average share of periods on time."""
    shares = [delivery.on_time_by_season for delivery in simulation.delivered if delivery.on_time_by_season]
    return [fmean(each) for each in zip(*shares, strict=True)]


def season_summary(problem: Problem, gamma: Simulation, flat: Simulation) -> list[str]:
    seasons = zip(_by_season(flat), _by_season(gamma), season_names(problem), strict=False)
    without, following, name = min(seasons, default=(1.0, 1.0, ""))
    if without == 1:
        return []
    return [
        f"Stock that follows the seasons keeps {following:.1%} of periods on time in {season(name)}, where "
        f"one safety stock all year would keep {without:.1%}."
    ]


def add_seasons(page: Page, problem: Problem, gamma: Simulation, flat: Simulation) -> None:
    if not _by_season(gamma):
        return
    page.heading("On-time periods by season")
    page.grid(
        {
            Column("Season"): season_names(problem),
            Column("Stock follows the seasons", theme.PERCENT): _by_season(gamma),
            Column("One safety stock all year", theme.PERCENT): _by_season(flat),
        }
    )
    page.text(
        "Each is the average over the customers. In both, orders follow the forecast period by period. The "
        "reorder points on Seasonal stock change less often, and are never below the first.",
        style=theme.NOTE,
    )


def add_every_customer(page: Page, problem: Problem, normal: Simulation, gamma: Simulation) -> None:
    """Where they are too many to lead the sheet."""
    if len(gamma.delivered) > _MOST_CUSTOMERS:
        page.heading(f"All {count(len(gamma.delivered), 'customer')}")
        _add_customers(page, problem, normal, gamma, _worst_first(gamma))


def _add_customers(
    page: Page, problem: Problem, normal: Simulation, gamma: Simulation, deliveries: Sequence[Delivery]
) -> None:
    levels, names = _levels(problem), [delivery.stage for delivery in deliveries]
    expedited = {stage.stage: stage for stage in gamma.stages}
    with_normal = {delivery.stage: delivery for delivery in normal.delivered}
    shares: dict[str, Sequence[Value]] = {
        "On-time periods": [delivery.on_time_periods for delivery in deliveries],
        "Margin on periods (±)": [MARGIN * delivery.on_time_periods_error for delivery in deliveries],
        "Fill rate": [delivery.fill_rate for delivery in deliveries],
        "Margin on fill rate (±)": [MARGIN * delivery.fill_rate_error for delivery in deliveries],
        "Service level entered": [levels.get(name) for name in names],
        "On time if suppliers expedite": [1 - expedited[name].past_bound for name in names],
        "Fill rate if suppliers expedite": [1 - expedited[name].expedited for name in names],
        "On time with normal demand": [with_normal[name].on_time_periods for name in names],
        "Fill rate with normal demand": [with_normal[name].fill_rate for name in names],
    }
    area = page.grid({Column("Customer"): names, **{Column(h, theme.PERCENT): shares[h] for h in shares}})
    for column in (area.left + 1, area.left + 3):
        page.style(Area(area.top + 1, column, area.bottom, column), Style(bold=True, fill=theme.PALE_BLUE))


def _add_causes(page: Page, gamma: Simulation) -> None:
    if not (causes := _upstream(gamma)):
        return
    short = {stage.stage: stage.past_bound for stage in gamma.stages}
    columns = [
        Column("Stage"),
        Column("Share of late periods", theme.PERCENT),
        Column("Customers kept waiting", theme.WHOLE),
        Column("Periods that it runs short", theme.PERCENT),
    ]
    page.heading("Upstream stages that cause most lateness")
    page.table(columns, [[*cause, short[cause[0]]] for cause in causes[:_MOST_CAUSES]])
    page.text(
        "A late period is put down to the stage nearest the customer that would have been short even with "
        "punctual suppliers. More stock there, or a shorter lead time, helps most.",
        style=theme.NOTE,
    )
