"""The changes that make up a scenario, and the problem that they leave."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Literal

from solver.configuration.model.quotes import home_currency, quotes_of
from solver.configuration.model.rows import Option
from solver.configuration.problem import Problem
from solver.configuration.terms.edits import Edit, scaled_demand
from solver.configuration.terms.rules import Rule
from solver.configuration.terms.scope import ALL, Labelled, Scope
from solver.configuration.terms.selection import EACH
from solver.core.ranges import declared
from solver.errors import Flaw, InfeasibleError

What = Literal["price", "freight", "exchange_rate", "demand", "duty", "lead_time", "lost"]
Kind = Literal["vendor", "origin", "currency", "stage"]
KINDS: tuple[Kind, ...] = ("vendor", "origin", "currency", "stage")


@dataclass(frozen=True)
class Change:
    """One row of a scenario. `applies_to` names a vendor, an origin, a currency or a stage; None is all.

    `value` is the change for "price", "freight", "exchange_rate" and "demand", such as 0.15 or -0.1. It is
    the new rate for "duty", and the periods added for "lead_time". "lost" has none. `probability` is that of
    the whole scenario, and need only be on one of its rows. `kind` says what `applies_to` is, where a name
    could be two things.
    """

    scenario: str
    what: What
    applies_to: str | None = None
    value: float | None = None
    probability: float | None = None
    kind: Kind | None = None


class Names(Labelled):
    """What the names of a problem stand for, and which of its options each one covers."""

    def __init__(self, problem: Problem) -> None:
        self.quotes = quotes_of(problem)
        super().__init__([quote.labels for quote in self.quotes])
        self.problem, self.home = problem, home_currency(problem)
        listed: dict[Kind, Sequence[str | None]] = {
            "vendor": [row.name for row in problem.vendors],
            "origin": [row.name for row in problem.origins],
            "currency": [self.home, *(row.name for row in problem.currencies)],
        }
        self.known = {
            kind: dict.fromkeys(filter(None, [*self.names(kind), *listed.get(kind, ())])) for kind in KINDS
        }

    def rows(self, name: str | None, kind: Kind | None = None) -> list[int]:
        """The positions of the options that a name covers."""
        scope = Scope(**{kind or next(k for k in KINDS if name in self.known[k]): name}) if name else ALL
        return list(self.selected(scope).nonzero()[0].tolist())

    def quoting(self, kind: Kind) -> list[str]:
        """The names of this kind that have an option which is not excluded."""
        nodes, index = self.problem.network.nodes, self.problem.network.index
        allowed = [q.row.name in nodes[index[q.row.stage]].open_quotes for q in self.quotes]
        return [
            n for n in dict.fromkeys(self.names(kind)[allowed]) if n and (kind, n) != ("currency", self.home)
        ]

    def duties(self, origin: str) -> dict[int, float]:
        """The rate of duty on each of an origin's options that can bear one."""
        return {n: self.quotes[n].duty_rate for n in self.rows(origin, "origin") if self.bears_duty(n)}

    def bears_duty(self, row: int) -> bool:
        """Under DDP the seller pays it, unless the option states its own."""
        return self.quotes[row].row.incoterm_code != "DDP" or self.quotes[row].row.duty is not None


# The fields that each change multiplies. All the money on a row is in its currency.
_SCALED = {
    "price": ["cost"],
    "freight": ["freight"],
    "exchange_rate": [field for field, allowed in declared(Option).items() if allowed.money],
}


def _edits(names: Names, change: Change) -> list[Edit]:
    value = change.value or 0.0
    if change.what == "demand":
        return scaled_demand(names.problem, 1 + value, 1 + value, change.applies_to)
    rows = names.rows(change.applies_to, change.kind)
    if change.what == "duty":
        return [Edit("options", {"duty": value}, list(filter(names.bears_duty, rows)))]
    if change.what == "lead_time":
        # Time saved comes off the lead time first, and then off the transit.
        later = {
            "lead_time": lambda row: max(0.0, row.lead_time + value),
            "transit_time": lambda row: max(0.0, row.transit_time + min(0.0, row.lead_time + value)),
        }
        return [Edit("options", later, rows)]
    if change.what == "exchange_rate":
        rows = [n for n in rows if names.quotes[n].labels.currency != names.home]
    return [
        Edit("options", {field: partial(_times, field, 1 + value) for field in _SCALED[change.what]}, rows)
    ]


def _times(field: str, factor: float, row: Option) -> float | None:
    value: float | None = getattr(row, field)
    return value and value * factor


def changed(names: Names, changes: Sequence[Change]) -> Problem:
    """The problem after one scenario's checked changes. Raises `InfeasibleError` if they leave no plan.

    Changes to the same option add up, but of two duties the named one wins, and then the later.
    """
    problem, options = names.problem, names.problem.options
    lost = {
        n for change in changes if change.what == "lost" for n in names.rows(change.applies_to, change.kind)
    }
    gone = {(row.stage, row.name) for n, row in enumerate(options) if n in lost or row.use == "excluded"}
    left = [row for row in options if (row.stage, row.name) not in gone]
    supplied, quoting = {row.stage for row in left}, {*(row.vendor for row in left), *EACH["who"]}
    if bare := [stage for stage in names.known["stage"] if stage not in supplied]:
        raise InfeasibleError(Flaw(f'"{stage}" has no other source.', "Add an option.") for stage in bare)
    in_turn = sorted(changes, key=lambda change: change.applies_to is not None)
    return problem.edited(
        *(edit for change in in_turn if change.what != "lost" for edit in _edits(names, change)),
        # Excluded and not removed, since a stage is counted in the unit of its first quote.
        Edit("options", {"use": "excluded"}, [n for n, r in enumerate(options) if (r.stage, r.name) in gone]),
        # A commitment to a vendor that is gone lapses with it.
        *(
            rule.lifted()
            for rule in problem.terms.rules
            if rule.commits and _named(problem, rule) not in quoting
        ),
    )


def _named(problem: Problem, rule: Rule) -> str | None:
    """The vendor that a rule's own row names."""
    table, row, _ = rule.cell
    return problem.rules[row or 0].who if table == "rules" else rule.name


def by_scenario(changes: Sequence[Change]) -> dict[str, list[Change]]:
    scenarios: dict[str, list[Change]] = {}
    for change in changes:
        scenarios.setdefault(change.scenario, []).append(change)
    return scenarios
