"""The part selection sheets, read into a problem."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import pairwise
from typing import TYPE_CHECKING

from solver.errors import Flaw
from solver.parts import Part, PartCost, PartPerformance, Period, Problem, Requirement, Return
from xl_addin.inputs.cell.unit_words import units_in
from xl_addin.inputs.schema import parts_tables as tables
from xl_addin.inputs.schema.parts_settings import PART_SETTINGS
from xl_addin.inputs.sheet.reading import Reading, Record

if TYPE_CHECKING:
    from solver import configuration

_NUMBER = re.compile(r"[0-9]{1,9}")


def read_parts(
    reading: Reading, chain_reading: Reading | None = None, chain: configuration.Problem | None = None
) -> Problem | None:
    """The problem, or None once `reading` holds a fault. The workbook's chain, if any, is read before it."""
    # These two come first because they fix the spelling of the names that the other sheets use.
    parts = _parts(reading, chain_reading)
    periods = [Period(**row) for row in reading.rows(tables.PERIODS)]
    settings = reading.settings(PART_SETTINGS)
    _check_rates(reading)
    spelled = reading.names["period"].find
    parts = [replace(p, last_buy=spelled(p.last_buy) or p.last_buy) if p.last_buy else p for p in parts]
    costs = [PartCost(**row) for row in reading.rows(tables.PART_COSTS)]
    performances = [PartPerformance(**row) for row in reading.rows(tables.PART_PERFORMANCE)]
    returns = [Return(**row) for row in reading.rows(tables.RETURNS)]
    requirements = [Requirement(**row) for row in reading.rows(tables.REQUIREMENTS)]
    if chain_reading and "chain_stage" in settings:
        _join(settings, reading, chain_reading, chain)
    problem = reading.build(
        lambda: Problem(
            parts=parts,
            periods=periods,
            costs=costs,
            performances=performances,
            returns=returns,
            requirements=requirements,
            **settings,
        ),
        _echoes(reading),
    )
    if problem:
        for doubts in (_out_of_order, _never_available, _without_chain, _replaced_terms, _storage):
            reading.warn(doubts(problem))
    return problem


def _parts(reading: Reading, chain_reading: Reading | None) -> list[Part]:
    """Lead times are in the chain's periods. Every other figure goes by the rows of Periods."""
    timed = chain_reading if reading.version > 1 else None
    reading.measures.periods_per_year = timed.measures.periods_per_year if timed else None
    rows = reading.rows(tables.PARTS)
    reading.measures.periods_per_year = None
    return [Part(performance=row.pop("performance", None), **row) for row in rows]


def _check_rates(reading: Reading) -> None:
    """Nothing says how long a period is, so a yearly rate cannot be converted."""
    for strip in filter(None, (reading.origins.strip(None, f) for f in ("discount_rate", "storage_rate"))):
        unit = units_in(str(strip.cells[0])).time or units_in(strip.note).time
        if unit not in (None, "period") and strip.cells[0]:
            message = f"{strip.column.header} is given per {unit}, so each period was taken to be one {unit}."
            reading.log.warn(strip.place(0), message, "If it is not, enter the rate for one period.")


def _join(
    settings: Record, reading: Reading, chain_reading: Reading, chain: configuration.Problem | None
) -> None:
    """Give the settings their chain. One that is at fault has said so, and is not reported as missing too."""
    stage = settings.pop("chain_stage")
    if chain or chain_reading.is_blank:
        settings |= {"chain": chain, "chain_stage": chain_reading.names["stage"].find(stage) or stage}
    if (currency := reading.measures.currency) and (strip := reading.origins.strip(None, "chain_stage")):
        chain_reading.measures.hold_to_one_currency("The parts' money", currency, strip.place(0))


def _without_chain(problem: Problem) -> Iterator[Flaw]:
    timed = [index for index, part in enumerate(problem.parts) if part.lead_time is not None]
    fix = f"To count it, name the Chain stage on {PART_SETTINGS.sheet}."
    if problem.chain is None and timed:
        yield Flaw("Lead time is not counted without a supply chain.", fix, "parts", timed[0], "lead_time")
    if problem.chain is None and problem.part_periods_per_year != 1:
        message = "Part periods per year is not counted without a supply chain."
        yield Flaw(
            message, "The Discount rate is for one period all the same.", field="part_periods_per_year"
        )


def _storage(problem: Problem) -> Iterator[Flaw]:
    if problem.last_periods and not (problem.storage_rate or problem.discount_rate):
        message = "With no Storage rate and no Discount rate, a last buy costs nothing to keep."
        index = next(n for n, part in enumerate(problem.parts) if part.name in problem.last_periods)
        yield Flaw(message, f"Enter one on {PART_SETTINGS.sheet}.", "parts", index, "last_buy")


def _echoes(reading: Reading) -> Callable[[Flaw], bool]:
    """A test for flaws that say nothing new."""
    absent: set[tuple[str | None, str | None]] = set()

    def is_echo(flaw: Flaw) -> bool:
        if flaw.field == "can_change":
            # Only a hard requirement has this flaw, and Hard stands in for a type that could not be read.
            return reading.has_faults_in(PART_SETTINGS, "requirement_type")
        column = flaw.collection, flaw.field
        if flaw.field is None or reading.origins.strip(*column):
            return False
        # An optional column that turns out to be needed is asked for once, and not on every row.
        asked = column in absent
        absent.add(column)
        return asked

    return is_echo


def _out_of_order(problem: Problem) -> Iterator[Flaw]:
    """Periods run in the order of their rows, so a sheet that was sorted would silently change the answer."""
    for before, after in pairwise(problem.period_names):
        earlier, later = (_NUMBER.findall(name) for name in (before, after))
        # Numbers tell the order only where there is one, or where a year comes first.
        telling = len(earlier) == 1 or (earlier and len(earlier[0]) == 4)
        alike = _NUMBER.split(before) == _NUMBER.split(after)
        if telling and alike and list(map(int, later)) < list(map(int, earlier)):
            message = f'"{after}" is listed after "{before}", so it is taken to come later.'
            index = [row.name for row in problem.periods].index(after)
            yield Flaw(message, "If it does not, put the periods in time order.", "periods", index, "name")
            return
    position = {name: index for index, name in enumerate(problem.period_names)}
    last: dict[str | None, str] = {}
    for index, row in enumerate(problem.periods):
        if position[row.name] < position[last.get(row.product, row.name)]:
            message = f'"{row.name}" is taken to come before "{last[row.product]}", since it appears first.'
            yield Flaw(message, "If it does not, sort the rows by period.", "periods", index, "name")
            return
        last[row.product] = row.name


def _never_available(problem: Problem) -> Iterator[Flaw]:
    priced = {row.part for row in problem.costs}
    for index, part in enumerate(problem.parts):
        if part.name not in priced:
            message = f'"{part.name}" has no cost in any period, so it cannot be chosen.'
            yield Flaw(
                message, f"To allow it, fill its row on {tables.PART_COSTS.sheet}.", "parts", index, "name"
            )


def _replaced_terms(problem: Problem) -> Iterator[Flaw]:
    """A part takes the place of the quotes at its stage, and so of all that they add to a price."""
    if not (chain := problem.chain):
        return
    lots = [n.lot(q, 1.0) for n in chain.network.nodes if n.name == problem.chain_stage for q in n.all_quotes]
    own = [line.of_lot(lot) for line in chain.terms.lines if line.of_lot for lot in lots]
    if any(own) or any(lot.order_quantity or lot.quote.landed_cost != lot.quote.price for lot in lots):
        message = (
            f'The parts take the place of the quotes of "{problem.chain_stage}", so their duty, freight, '
            "defects, terms, order quantities and fixed costs are not counted in the choice of part."
        )
        yield Flaw(message, "Enter each part's landed cost on Part costs.", field="chain_stage")
