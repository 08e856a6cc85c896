"""A rule: a bound on a measure, and the cell that set it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from solver.configuration.model.rows import TABLES, Inputs
from solver.configuration.model.ways import Way
from solver.configuration.terms.edits import Edit
from solver.configuration.terms.measures import Bound, Figures, IfUsed, Measure, Ratio
from solver.core.ranges import figure


def shown(value: float, is_share: bool) -> str:
    """A bound for a sentence, with all the digits that it needs to work."""
    if is_share:
        return f"{100 * value:.10g}%"
    return figure(value) if abs(value) >= 1e3 else f"{value:.10g}"


class Cell(NamedTuple):
    """As a `Flaw` gives it. A setting has a `field` alone."""

    table: str | None
    row: int | None
    field: str


@dataclass(frozen=True)
class Field:
    """A setting, or a column of a table, that does nothing while it has its default."""

    name: str
    table: str | None = None

    @property
    def blank(self) -> float | None:
        return getattr(TABLES[self.table] if self.table else Inputs, self.name, 0.0)

    def given(self, problem: Inputs) -> list[tuple[Cell, Any]]:
        """Each cell that is filled, with its row. The row of a setting is the problem."""
        rows, blank = enumerate(getattr(problem, self.table)) if self.table else [(None, problem)], self.blank
        return [(Cell(self.table, n, self.name), row) for n, row in rows if getattr(row, self.name) != blank]

    def cleared(self) -> Edit:
        return Edit(self.table, {self.name: self.blank})


@dataclass(frozen=True, kw_only=True, eq=False)
class RuleKind:
    """Each filled cell of `field` is a rule, on the `measure` of its row. `key` names it in results.

    A kind with no measure only decides which ways a stage has. Those that are `priced_together` get one cost
    for all their cells. The sentences are templates for `name`, `subject`, `value` and `bound`.
    """

    key: str
    title: str
    field: Field
    measure: Callable[[Any], Measure] | None = None
    at_least: bool = False
    priced_together: bool = False
    subject: str = ""
    named: str = "with {name}"
    # It follows "No plan".
    kept: str = "keeps {subject} within {bound}"
    breach: str = "{subject} is {value}, above the limit of {bound}."

    def rules(self, problem: Inputs) -> Iterator[Rule]:
        if self.measure:
            for cell, row in self.field.given(problem):
                name = getattr(row, "name", None) or getattr(row, "stage", None)
                yield Rule(
                    self, name, self.measure(row), Bound(getattr(row, cell.field), self.at_least), cell
                )


class Rule(NamedTuple):
    """`name` is that of its row: a vendor, an origin or a stage. Its measure has its scope.

    One of the user's own rows may make many rules, each with its own `subject`.
    """

    kind: RuleKind
    name: str | None
    measure: Measure
    bound: Bound
    cell: Cell
    subject: str = ""

    @property
    def monotone(self) -> bool:
        """Whether a lower price is sure not to break it."""
        return not (self.bound.at_least or isinstance(self.measure, Ratio | IfUsed))

    @property
    def commits(self) -> str | None:
        """The vendor that must get some business because of it."""
        average = isinstance(self.measure, Ratio) and self.measure.unit == "number"
        sure = self.bound.passed_by(0.0) and not (average or isinstance(self.measure, IfUsed))
        return self.measure.scope.vendor if sure else None

    @property
    def title(self) -> str:
        return f"{self.kind.title} {self.kind.named.format(name=self.name)}" if self.name else self.kind.title

    def broken(self, figures: Figures) -> bool:
        return self.measure.passes(figures, self.bound)

    def spare(self, figures: Figures) -> float:
        """How far inside its bound the figure is, as a share of the bound."""
        above = (self.measure.value(figures) - self.bound.value) / (abs(self.bound.value) or 1.0)
        return above if self.bound.at_least else -above

    def shown(self, value: float) -> str:
        return shown(value, self.measure.unit == "share")

    def stands_in(self, way: Way, rival: Way) -> bool:
        """Whether every plan that keeps the rule with `rival` also keeps it with `way`."""
        return self.measure.stands_in(*((rival, way) if self.bound.at_least else (way, rival)))

    def set_to(self, value: float | None) -> Edit:
        table, row, field = self.cell
        return Edit(table, {field: value}, None if row is None else [row])

    def lifted(self) -> Edit:
        return self.set_to(self.kind.field.blank)

    def worded(self, template: str, **figures: str) -> str:
        subject = self.subject or self.kind.subject.format(name=self.name)
        return template.format(name=self.name, subject=subject, **figures)

    def breach(self, figures: Figures) -> str:
        value, bound = (
            f"{figure(100 * number)}%" if self.measure.unit == "share" else figure(number)
            for number in (self.measure.value(figures), self.bound.value)
        )
        sentence = self.worded(self.kind.breach, value=value, bound=bound)
        return sentence[0].upper() + sentence[1:]
