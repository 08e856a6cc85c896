"""Everything that can be wrong with a part selection problem, found in one pass."""

from collections.abc import Iterator
from typing import Any

from solver.core.ranges import (
    MOST_SUGGESTIONS,
    POSITIVE,
    out_of_range,
    suggestion,
)
from solver.errors import Flaw, ProblemError
from solver.parts.requirements import SUM_SLACK, distributions, is_uncertain
from solver.parts.rows import TABLES, Inputs

MOST_PARTS = 5_000
MOST_PERIODS = 600
# A policy takes memory in proportion to parts × periods², and to that times the number of listed values.
_MOST_STATE_VALUES = 200_000_000
_MOST_STATES = 30_000_000
# A family's programme has a choice for each product, part, period of introduction and period of use.
_MOST_FAMILY_STATES = 5_000_000

# The fields that identify a row, and what to call the row.
_KEYS = {
    "parts": (("name",), 'the part "{0}"'),
    "periods": (("product", "name"), 'the period "{1}"'),
    "costs": (("part", "period"), '"{0}" in "{1}"'),
    "performances": (("part", "period"), '"{0}" in "{1}"'),
    "returns": (("periods_after_sale",), "the return after {0} periods"),
    "requirements": (("period", "previous_value", "value"), 'the requirement {2} in "{0}"'),
}
_CHOICES = {
    "requirement_type": ("hard", "target", "shortfall"),
    "better_is": ("higher", "lower"),
    "pricing": ("at_introduction", "each_period"),
}


def check(problem: Inputs) -> None:
    """Raise `ProblemError` with every flaw."""
    bad_numbers = list(out_of_range(problem, TABLES, _owner))
    flaws = [*bad_numbers, *_settings(problem), *_names(problem), *_blanks(problem), *_products(problem)]
    flaws += _last_buys(problem)
    if not bad_numbers:
        flaws += [*_returns(problem), *(_family if problem.is_family else _uncertainty)(problem)]
    if problem.chain is not None or problem.chain_stage is not None:
        from solver.parts.chain.checks import chain_flaws

        flaws += chain_flaws(problem)
    if flaws:
        raise ProblemError(flaws)


def _called(collection: str, item: Any) -> str:
    fields, what = _KEYS[collection]
    keys = (getattr(item, field) for field in fields)
    called = what.format(*(f"{key:g}".replace("nan", "?") if isinstance(key, float) else key for key in keys))
    return called + (item.of_product if collection == "periods" else "")


def _owner(collection: str, item: Any, field: str) -> str:
    return "" if field in _KEYS[collection][0] else f" of {_called(collection, item)}"


def _settings(problem: Inputs) -> Iterator[Flaw]:
    for field, choices in _CHOICES.items():
        if (value := getattr(problem, field)) not in choices:
            fix = f"Use one of: {', '.join(choices)}."
            yield Flaw(f"The {field} {value!r} is unknown.", fix, field=field)
    for collection, count, most in (
        ("parts", len(problem.parts), MOST_PARTS),
        ("periods", len(problem.period_names), MOST_PERIODS),
    ):
        if not 0 < count <= most:
            yield Flaw(f"There are {count or 'no'} {collection}.", f"List from 1 to {most:,}.", collection)
    names = [part.name for part in problem.parts]
    if problem.current_part is not None and problem.current_part not in names:
        fix = f"{suggestion(problem.current_part, names)} add it to the parts."
        yield Flaw(f'The current part "{problem.current_part}" is unknown.', fix, field="current_part")


def _names(problem: Inputs) -> Iterator[Flaw]:
    known = {"part": {part.name for part in problem.parts}, "period": {row.name for row in problem.periods}}
    reported = set()
    for collection, (fields, _) in _KEYS.items():
        seen = set()
        for index, item in enumerate(getattr(problem, collection)):
            key = tuple([getattr(item, field) for field in fields])
            if key in seen:
                message = f"There are two entries for {_called(collection, item)}."
                yield Flaw(message, "Remove or rename one of the two.", collection, index, fields[-1])
            seen.add(key)
            for field, name in zip(fields, key, strict=True):
                where = (collection, index, field)
                if field == "name" and (not isinstance(name, str) or not name):
                    yield Flaw(f"{name!r} is not a name.", "Enter text.", *where)
                # A wrong name on a grid is there once for each cell of its row or column.
                elif field in known and name not in known[field] and (collection, name) not in reported:
                    reported.add((collection, name))
                    candidates = known[field] if len(reported) <= MOST_SUGGESTIONS else ()
                    fix = f"{suggestion(name, candidates)} add it to the {field}s."
                    yield Flaw(f'The {field} "{name}" is unknown.', fix, *where)


def _blanks(problem: Inputs) -> Iterator[Flaw]:
    """Optional values that the rest of the problem turns out to need."""
    rated = {(row.part, row.period) for row in problem.performances}
    unrated = {
        row.part: row.period for row in problem.open_costs()[::-1] if (row.part, row.period) not in rated
    }
    for index, part in enumerate(problem.parts):
        if part.performance is None and part.name in unrated:
            message = f'"{part.name}" has no performance in "{unrated[part.name]}", where it has a cost.'
            yield Flaw(message, "Enter its performance.", "parts", index, "performance")
        if part.volume_discount and not POSITIVE.holds(part.volume_step):
            message = f'"{part.name}" has a volume discount but no volume step.'
            yield Flaw(message, "Enter the units that earn each discount.", "parts", index, "volume_step")
    listed = {row.period for row in problem.requirements}
    for index, period in enumerate(problem.periods):
        if period.can_change not in (True, False):
            message = f'Whether the part can change in "{period.name}" is given as {period.can_change!r}.'
            yield Flaw(message, "Use True or False.", "periods", index, "can_change")
        if not period.demand:
            continue
        called = f'"{period.name}"{period.of_product}'
        if period.requirement is None and period.name not in listed:
            if period.can_change or period.requirement_sd:
                why = "it has an SD" if period.requirement_sd else "the part can change then"
                fix = f"Enter one, since {why}."
                yield Flaw(f"{called} has no requirement.", fix, "periods", index, "requirement")
        elif period.penalty is None and problem.requirement_type in ("target", "shortfall"):
            fix = f"A {problem.requirement_type} requirement needs one: enter the cost of a gap of 1."
            yield Flaw(f"{called} has no penalty.", fix, "periods", index, "penalty")


def _last_buys(problem: Inputs) -> Iterator[Flaw]:
    names, ending = (
        problem.period_names,
        [(n, p) for n, p in enumerate(problem.parts) if p.last_buy is not None],
    )
    priced = {(row.part, row.period) for row in problem.costs} if ending else set()
    rated = {(row.part, row.period) for row in problem.performances} if ending else set()
    for index, part in ending:
        called, where = f'"{part.name}" has its last buy in "{part.last_buy}"', ("parts", index, "last_buy")
        if part.last_buy not in names:
            fix = f"{suggestion(str(part.last_buy), names)} name a period. If it is later, clear it."
            yield Flaw(f"{called}, which is not a period.", fix, *where)
        elif part.name not in problem.last_periods:
            continue
        elif (part.name, part.last_buy) not in priced:
            yield Flaw(f"{called}, but no cost then.", "Enter its cost in that period.", *where)
        elif part.performance is None:
            later = names[problem.last_periods[part.name] + 1 :]
            if blank := next((name for name in later if (part.name, name) not in rated), None):
                message = f'"{part.name}" has no performance in "{blank}", where it may still be in use.'
                yield Flaw(message, "Enter its performance.", "parts", index, "performance")


def _products(problem: Inputs) -> Iterator[Flaw]:
    for index, row in enumerate(problem.periods if problem.products else ()):
        if not isinstance(row.product, str) or not row.product:
            fix = "Name a product on every row, or on none."
            yield Flaw(f'This row for "{row.name}" names no product.', fix, "periods", index, "product")


def _family(problem: Inputs) -> Iterator[Flaw]:
    """A policy for a family would have a state for every way in which its products can hold parts."""
    if problem.requirements:
        message = "Listed requirements are for one product, but this is a family."
        fix = "Remove them. Give each product its own requirement, with an SD if it is an uncertain target."
        yield Flaw(message, fix, "requirements", 0, "period")
    uncertain = [index for index, row in enumerate(problem.periods) if row.demand and row.requirement_sd]
    if uncertain and problem.requirement_type != "target":
        message = f"A family cannot have a requirement SD when the requirement is {problem.requirement_type}."
        fix = "Clear every SD, or make the requirement a target, or plan one product at a time."
        yield Flaw(message, fix, "periods", uncertain[0], "requirement_sd")
    products, parts, periods = len(problem.products), len(problem.parts), len(problem.period_names)
    if products * parts * periods**2 > _MOST_FAMILY_STATES:
        message = f"{products:,} products with {parts:,} parts over {periods:,} periods are too many."
        yield Flaw(message, "Use fewer parts, fewer products or longer periods.", "periods")


def _returns(problem: Inputs) -> Iterator[Flaw]:
    total = sum(row.share for row in problem.returns)
    if total > 1 + SUM_SLACK:
        message = f"The shares returned add up to {100 * total:g}% of sales."
        yield Flaw(
            message, "Lower them to 100% or less in all.", "returns", len(problem.returns) - 1, "share"
        )


def _uncertainty(problem: Inputs) -> Iterator[Flaw]:
    requirements, flaws = distributions(problem, sign=1.0)
    yield from flaws
    for index, (period, requirement) in enumerate(zip(problem.periods, requirements, strict=True)):
        stuck = period.demand and not period.can_change
        if problem.requirement_type == "hard" and stuck and is_uncertain(requirement):
            yield Flaw(
                f'"{period.name}" has an uncertain hard requirement, but the part cannot change to meet it.',
                "Let the part change then, or make that requirement certain, or leave it blank.",
                "periods",
                index,
                "can_change",
            )
    wanted = [each for period, each in zip(problem.periods, requirements, strict=True) if period.demand]
    if problem.last_periods and problem.requirement_type != "target" and any(map(is_uncertain, wanted)):
        index = next(n for n, part in enumerate(problem.parts) if part.name in problem.last_periods)
        yield Flaw(
            f"A Last buy cannot be planned beside an uncertain {problem.requirement_type} requirement: its "
            "quantity is fixed in advance, but the answer would be a policy.",
            "Make the requirements certain, or clear every Last buy.",
            "parts",
            index,
            "last_buy",
        )
    states = len(problem.parts) * len(problem.periods) ** 2
    values = max((len(getattr(requirement, "values", ())) for requirement in requirements), default=0)
    if any(map(is_uncertain, requirements)) and (
        states > _MOST_STATES or states * values > _MOST_STATE_VALUES
    ):
        yield Flaw(
            f"{len(problem.parts):,} parts over {len(problem.periods):,} periods are too many "
            "for these uncertain requirements.",
            "Use fewer parts, longer periods or fewer listed values.",
            "periods",
        )
