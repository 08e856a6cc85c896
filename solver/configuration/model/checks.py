"""Everything that can be wrong with a configuration problem, found in one pass."""

import math
from collections import defaultdict
from collections.abc import Iterator

from solver.configuration.model.graph import supply_order
from solver.configuration.model.promise_checks import broken_promises, fastest_options
from solver.configuration.model.quote_checks import mark_flaws, quote_flaws
from solver.configuration.model.rows import LONGEST_PATH, TABLES, Inputs
from solver.configuration.model.season_checks import season_flaws
from solver.configuration.model.split_checks import needs_checking
from solver.core.ranges import MOST_SUGGESTIONS, out_of_range, suggestion
from solver.errors import Flaw, InfeasibleError, ProblemError

_SLACK = 1e-9
# Quantities multiply along the links. Below this, no cost can overflow.
_MOST_UNITS = 1e100

# The fields that identify a row; those that name a stage; and what to call a repeated row.
_KEYS = {
    "options": (("stage", "name"), (), 'The option "{1}" of "{0}"'),
    "links": (("supplier", "customer"), ("supplier", "customer"), 'The link from "{0}" to "{1}"'),
    "demands": (("stage",), ("stage",), 'Demand at "{0}"'),
    "stages": (("name",), ("name",), 'The stage "{0}"'),
    "demand_bounds": (("stage", "periods"), ("stage",), 'The bound of "{0}" for {1} periods'),
    "currencies": (("name",), (), 'The currency "{0}"'),
    "vendors": (("name",), (), 'The vendor "{0}"'),
    "origins": (("name",), (), 'The origin "{0}"'),
    "rebates": (("vendor", "from_spend"), (), 'The rebate of "{0}" from {1}'),
}
# What else tells two rows apart: an option's price breaks and rounds, and a vendor's bundles.
_TELLING = {"options": ("moq", "round"), "rebates": ("group", "from_stages")}


def check(problem: Inputs, sound: bool) -> None:
    """Raise `ProblemError` with every flaw, or `InfeasibleError` if only the service time bounds clash.

    Unless its numbers are `sound`, that is without `number_flaws`, only its names and links are checked.
    """
    known = dict.fromkeys(option.stage for option in problem.options)
    suppliers: dict[str, list[str]] = {stage: [] for stage in known}
    for link in problem.links:
        if link.supplier in known and link.customer in known:
            suppliers[link.customer].append(link.supplier)
    order, loops = supply_order(suppliers)
    flaws = [
        *_names(problem, known),
        *mark_flaws(problem),
        *_demands(problem),
        *_loops(problem, loops),
    ]
    clashes: list[Flaw] = []
    if sound:
        flaws += [*_demand_bounds(problem), *quote_flaws(problem), *season_flaws(problem)]
        if not loops:
            flaws += [*_lengths(problem, order, suppliers), *_quantities(problem, order, suppliers)]
            if not needs_checking(problem):
                ordered = {stage: suppliers[stage] for stage in order}
                clashes += broken_promises(problem, ordered, fastest_options(problem))
    if flaws:
        raise ProblemError(flaws + clashes)
    if clashes:
        raise InfeasibleError(clashes)


def number_flaws(problem: Inputs) -> Iterator[Flaw]:
    def owner(table: str, row: object, field: str) -> str:
        name = next(iter(vars(row).values()))
        return f' of "{name}"' if name else ""

    yield from out_of_range(problem, TABLES, owner)
    if problem.pipeline_valuation not in ("purchases_at_full_cost", "average"):
        yield Flaw(
            f"The pipeline valuation {problem.pipeline_valuation!r} is unknown.",
            'Use "purchases_at_full_cost" or "average".',
            field="pipeline_valuation",
        )


def _names(problem: Inputs, known: dict[str, None]) -> Iterator[Flaw]:
    if not known:
        yield Flaw("There are no options.", "Give each stage at least one option.", "options")
    fixes: dict[str, str] = {}
    for collection, (key_fields, stage_fields, what) in _KEYS.items():
        seen = set()
        for index, item in enumerate(getattr(problem, collection)):
            key = tuple(getattr(item, field) for field in key_fields)
            identity = (key, *(getattr(item, field) for field in _TELLING.get(collection, ())))
            if identity in seen:
                fix = "Remove or rename one of the two."
                yield Flaw(f"{what.format(*key)} is listed twice.", fix, collection, index, key_fields[-1])
            seen.add(identity)
            for field, name in zip(key_fields, key, strict=True):
                if field not in ("periods", "from_spend") and (not isinstance(name, str) or not name):
                    yield Flaw(
                        f"The {field} {name!r} is not a name.", "Enter text.", collection, index, field
                    )
                elif field in stage_fields and name not in known:
                    if name not in fixes:
                        hint = suggestion(name, known if len(fixes) < MOST_SUGGESTIONS else ())
                        fixes[name] = f"{hint} give this stage an option."
                    yield Flaw(f'The stage "{name}" is unknown.', fixes[name], collection, index, field)
    for name, _ in problem.fixed_shares:
        if name not in known:
            yield Flaw(f'The stage "{name}" is unknown.', "Correct the name.")
    groups = {stage.group for stage in problem.stages if stage.group}
    for index, rebate in enumerate(problem.rebates):
        if rebate.group is not None and rebate.group not in groups:
            fix = f"{suggestion(rebate.group, groups)} give some stages this Group."
            yield Flaw(f'No stage is in the group "{rebate.group}".', fix, "rebates", index, "group")
    supplied = {link.customer for link in problem.links}
    for index, stage in enumerate(problem.stages):
        if stage.inbound_service_time and stage.name in supplied:
            yield Flaw(
                f'"{stage.name}" has suppliers, and their service times set its inbound service time.',
                "Leave this blank, or give a supplier a min service time.",
                "stages",
                index,
                "inbound_service_time",
            )


def _demands(problem: Inputs) -> Iterator[Flaw]:
    tabulated = {row.stage for row in problem.demand_bounds}
    for index, demand in enumerate(problem.demands):
        if demand.sd is None and demand.stage not in tabulated:
            fix = "Enter it (0 if demand is certain), or give the stage demand bounds."
            yield Flaw(f'Demand at "{demand.stage}" has no SD.', fix, "demands", index, "sd")
        if demand.service_level is not None and demand.safety_factor is not None:
            message = f'"{demand.stage}" has both a service level and a safety factor.'
            yield Flaw(message, "Keep one of the two.", "demands", index, "safety_factor")
    served = {demand.stage for demand in problem.demands} | {link.supplier for link in problem.links}
    for index, option in enumerate(problem.options):
        if option.stage not in served:
            served.add(option.stage)
            message = f'"{option.stage}" supplies no other stage and has no demand.'
            yield Flaw(
                message, "Link it to the stage it supplies, or give it demand.", "options", index, "stage"
            )


def _loops(problem: Inputs, loops: list[list[str]]) -> Iterator[Flaw]:
    for loop in loops:
        closing = (loop[-1], loop[0])
        index = next(n for n, link in enumerate(problem.links) if (link.supplier, link.customer) == closing)
        message = f"The links form a cycle: {' → '.join([*loop, loop[0]])}."
        yield Flaw(message, "Remove or reverse one of these links.", "links", index, "customer")


def _demand_bounds(problem: Inputs) -> Iterator[Flaw]:
    means = {demand.stage: demand.mean for demand in problem.demands}
    known = {option.stage for option in problem.options}
    tables: dict[str, dict[float, int]] = defaultdict(dict)
    for index, row in enumerate(problem.demand_bounds):
        tables[row.stage].setdefault(row.periods, index)
    for stage, table in tables.items():
        first = next(iter(table.values()))
        if stage not in means:
            if stage in known:
                fix = "Give it demand, or remove its bounds."
                yield Flaw(
                    f'"{stage}" has demand bounds but no demand.', fix, "demand_bounds", first, "stage"
                )
            continue
        if not max(table):
            fix = "Add a bound for one period or more."
            yield Flaw(
                f'The only bound of "{stage}" is for 0 periods.', fix, "demand_bounds", first, "periods"
            )
        before, excess, slope = 0.0, 0.0, math.inf
        for periods, index in sorted(table.items()):
            bound = problem.demand_bounds[index].bound
            least = means[stage] * periods + excess
            most = least + slope * (periods - before) if periods else 0.0
            what = f'The bound of "{stage}" for {periods:g} periods is {bound:g}'
            if bound < least * (1 - _SLACK):
                message = f"{what}: its margin over mean demand may not be negative or shrink."
                yield Flaw(message, f"Enter {least:g} or more.", "demand_bounds", index, "bound")
                break
            if bound > most * (1 + _SLACK):
                message = f"{what}: its margin over mean demand may not grow faster than it did before."
                yield Flaw(message, f"Enter {most:g} or less.", "demand_bounds", index, "bound")
                break
            if periods:
                slope = (bound - least) / (periods - before)
                before, excess = periods, bound - means[stage] * periods


def _lengths(problem: Inputs, order: list[str], suppliers: dict[str, list[str]]) -> Iterator[Flaw]:
    slowest: dict[str, int] = {}
    for index, option in enumerate(problem.options):
        if option.total_lead_time >= problem.options[slowest.setdefault(option.stage, index)].total_lead_time:
            slowest[option.stage] = index
    path: dict[str, float] = {}
    for stage in order:
        lead_time = problem.options[slowest[stage]].total_lead_time
        path[stage] = lead_time + max((path[supplier] for supplier in suppliers[stage]), default=0.0)
        if path[stage] > LONGEST_PATH:
            yield Flaw(
                f'Lead times add up to {path[stage]:,.0f} periods at "{stage}".',
                f"The limit is {LONGEST_PATH:,}: use a longer period, such as days in place of hours.",
                "options",
                slowest[stage],
                "lead_time",
            )
            return


def _quantities(problem: Inputs, order: list[str], suppliers: dict[str, list[str]]) -> Iterator[Flaw]:
    links = {(link.supplier, link.customer): n for n, link in enumerate(problem.links)}
    units = dict.fromkeys(order, 1.0)
    for stage in order:
        for supplier in suppliers[stage]:
            index = links[supplier, stage]
            units[stage] += problem.links[index].quantity * units[supplier]
            if units[stage] > _MOST_UNITS:
                message = f'Quantities multiply to over {_MOST_UNITS:g} units in one unit of "{stage}".'
                yield Flaw(message, "Check those on the links that lead to it.", "links", index, "quantity")
                return
