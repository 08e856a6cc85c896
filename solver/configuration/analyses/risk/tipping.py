"""The duty or the exchange rate at which the award first changes.

A plan's cost is linear in either, so where two plans' costs cross is the next figure to try, and a few solves
close in on the point. The search takes it that an award which is best at two figures is best between them.
That is certain of a whole plan under no rules; with breaks, rebates or limits a short lapse could be missed.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal, NamedTuple

from solver.configuration.analyses.budget import NOT_REACHED, Answer
from solver.configuration.analyses.changes import Move, moves
from solver.configuration.analyses.risk.changes import Change, Names, changed
from solver.configuration.analyses.risk.responses import Responder, preferring
from solver.configuration.evaluation.pricing import price
from solver.configuration.evaluation.result import Result
from solver.configuration.problem import Problem
from solver.configuration.terms.edits import Edit

# Points of duty, or a share of the rate.
_STEP = 0.001
# The search looks this many steps out, in turn: at most 100 points of duty, and twice or half the rate.
_REACHES = (10, 100, 300, 1000)
_HALF = 500


@dataclass(frozen=True)
class TippingPoint:
    """One origin's duty or one currency's rate, moved up (`direction` 1) or down (-1) from `today`.

    The award holds as far as `holds_to`, and is no longer the best at `tips_at`, which is None if that was
    not found. Both are shifts: points of duty, or a share of the rate. Where an origin's options have
    different duties, each is shifted and `today` is None. `moves` is empty if no plan fits at `tips_at`.
    """

    kind: Literal["origin", "currency"]
    name: str
    direction: int
    today: float | None
    status: Literal["proven", "unproven", "not_reached"] = "not_reached"
    holds_to: float = 0.0
    tips_at: float | None = None
    moves: tuple[Move, ...] = ()

    def value_at(self, shift: float) -> float | None:
        """The duty or the rate itself."""
        if self.today is None:
            return None
        return max(0.0, self.today + shift) if self.kind == "origin" else self.today * (1 + shift)


def tipping_points(names: Names, today: Result, responder: Responder) -> tuple[TippingPoint, ...]:
    points = list(_questions(names))
    found = responder.budget.each([partial(_find, point, names, today, responder) for point in points])
    return tuple(answer or point for answer, point in zip(found, points, strict=True))


def _questions(names: Names) -> Iterator[TippingPoint]:
    """The points to look for, none yet reached."""
    for name in names.quoting("origin"):
        duties = set(names.duties(name).values())
        for direction in (1, -1)[: bool(duties) + any(duties)]:
            yield TippingPoint("origin", name, direction, max(duties) if len(duties) == 1 else None)
    rates = {currency.name: currency.rate for currency in names.problem.currencies}
    for name in names.quoting("currency"):
        for direction in (1, -1):
            yield TippingPoint("currency", name, direction, rates[name])


class _Probe(NamedTuple):
    steps: int
    problem: Problem
    best: Answer


def _find(point: TippingPoint, names: Names, today: Result, responder: Responder) -> TippingPoint:
    """Look further and further out until the award changes, and then close in."""
    near, far = _Probe(0, names.problem, Answer(today.status, today)), None
    furthest, guesses = _furthest(point, names), 0
    while near.steps < (far.steps - 1 if far else furthest):
        if far:
            guesses += 1
            steps = _between(near, far, halve=not guesses % 4)
        else:
            steps = min(furthest, next((reach for reach in _REACHES if reach > near.steps), furthest))
        problem = _shifted(point, names, steps)
        plans = [probe.best.result.plan for probe in (near, far) if probe and probe.best.result]
        best = responder.solve(problem, plans)
        if best.result and moves(today.costs, best.result.costs):
            best = preferring(responder.keep(problem, plans[0]), best)
        if best is NOT_REACHED or not (responder.budget.control.remaining or best.settled):
            return point
        if best.result and not moves(today.costs, best.result.costs):
            near = _Probe(steps, problem, best)
        else:
            far = _Probe(steps, problem, best)
    proven = today.status == "optimal" and all(probe.best.settled for probe in (near, far) if probe)
    return replace(
        point,
        status="proven" if proven else "unproven",
        holds_to=_shift(point, near.steps),
        tips_at=_shift(point, far.steps) if far else None,
        moves=moves(today.costs, far.best.result.costs) if far and far.best.result else (),
    )


def _shift(point: TippingPoint, steps: int) -> float:
    return round(point.direction * steps * _STEP, 9)


def _furthest(point: TippingPoint, names: Names) -> int:
    if point.direction > 0:
        return _REACHES[-1]
    if point.kind == "currency":
        return _HALF
    return math.ceil(round(max(names.duties(point.name).values()) / _STEP, 6))


def _shifted(point: TippingPoint, names: Names, steps: int) -> Problem:
    shift = _shift(point, steps)
    if point.kind == "currency":
        return changed(names, [Change("", "exchange_rate", point.name, shift, kind="currency")])
    duties = names.duties(point.name).items()
    return names.problem.edited(
        *(Edit("options", {"duty": max(0.0, duty + shift)}, [n]) for n, duty in duties)
    )


def _between(near: _Probe, far: _Probe, halve: bool) -> int:
    """Where the two plans' costs cross. Where a rule or a rebate decides and not a cost, half way."""
    ours, theirs, part = near.best.result, far.best.result, 0.5
    if ours and theirs and not halve:
        early, late = price(near.problem, theirs.plan), price(far.problem, ours.plan)
        lead, lag = early.weighted_cost - ours.weighted_cost, late.weighted_cost - theirs.weighted_cost
        if not (early.breaches or late.breaches) and lead + lag > 0:
            part = lead / (lead + lag)
    steps = near.steps + math.ceil(part * (far.steps - near.steps))
    return min(max(steps, near.steps + 1), far.steps - 1)
