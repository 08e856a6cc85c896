"""The rules and weights that a problem's rows of `AwardRule` come to."""

from collections.abc import Iterator
from functools import cache, cached_property, partial

from solver.configuration.model.quotes import Quote
from solver.configuration.model.rows import AwardRule, Inputs
from solver.configuration.terms.measures import Bound, Count, IfUsed, Measure, Ratio, Stages, Total
from solver.configuration.terms.rules import Cell, Field, Rule, RuleKind, shown
from solver.configuration.terms.scope import SPEND, Amount, Scope
from solver.configuration.terms.selection import Bids, if_used, measure_of, rows_in_force

AT_MOST = RuleKind(key="rule", title="Rule", field=Field("at_most", "rules"))
AT_LEAST = RuleKind(
    key="rule",
    title="Rule",
    field=Field("at_least", "rules"),
    at_least=True,
    kept="brings {subject} up to {bound}",
    breach="{subject} is {value}, below the least of {bound}.",
)
_WHO = {
    "vendor": 'with "{}"',
    "origin": 'from "{}"',
    "vendor_group": 'with "{}"',
    "incumbent": "with incumbents",
}
_SUBJECTS = {"Vendors": "number of vendors", "Stages": "number of stages"}


def subject(row: AwardRule, scope: Scope) -> str:
    """Such as: the spend with "Alder" on "Motors". Where the scope has no name, the row's "each" is said."""
    kind, column = measure_of(row)
    who = [words.format(name) for label, words in _WHO.items() if (name := getattr(scope, label))]
    if row.who and not who:
        who = [f"{'from' if 'origin' in row.who else 'with'} {row.who.lower()}"]
    what = f'"{name}"' if (name := scope.stage or scope.group) else (row.what or "").lower()
    figure = _SUBJECTS.get(kind) or f"{kind.lower()} {column}".strip()
    return " ".join(
        [f"the {figure}", *who, *([f"{'in' if kind == 'Stages' else 'for'} {what}"] if what else [])]
    )


class AwardRules:
    """Those of the strategy in force. Rows that measure the same thing share its totals."""

    def __init__(self, problem: Inputs) -> None:
        self.problem, self.rows = problem, rows_in_force(problem)
        self._total = cache(Total)
        self._amounts: dict[tuple[str, str], Amount] = {}
        self._measures: dict[int, list[Measure]] = {}

    @cached_property
    def bids(self) -> Bids:
        return Bids(self.problem)

    def measures(self, n: int) -> list[Measure]:
        """One for each vendor, origin, group or stage that the row asks for."""
        if n not in self._measures:
            row = self.problem.rules[n]
            scopes = self.bids.scopes(row, even_empty=_zero_breaks(row) and not if_used(row))
            self._measures[n] = [self._measure(row, scope) for scope in scopes]
        return self._measures[n]

    def rules(self) -> Iterator[Rule]:
        for n, row in self.rows:
            for kind, value in ((AT_LEAST, row.at_least), (AT_MOST, row.at_most)):
                for measure in self.measures(n) if value is not None else ():
                    bound, said = Bound(value or 0.0, kind.at_least), subject(row, measure.scope)
                    if if_used(row) and bound.passed_by(0.0) and measure_of(row)[0] != "Average":
                        measure = IfUsed(measure)
                    yield Rule(kind, row.name, measure, bound, Cell("rules", n, kind.field.name), said)

    def said(self, row: AwardRule) -> str:
        """The row as a sentence, with no full stop."""
        kind, bounds = measure_of(row)[0], (("least", row.at_least), ("most", row.at_most))
        parts = [f"at {word} {shown(x, kind == 'Share of spend')}" for word, x in bounds if x is not None]
        if len(parts) == 2 and row.at_least == row.at_most:
            parts = [parts[0].replace("at least", "exactly")]
        used = ", if there is any" * (if_used(row) and _zero_breaks(row) and kind != "Average")
        clauses = [f"is {' and '.join(parts)}{used}"] if parts else []
        if row.weight and kind == "Spend":
            clauses.append(f"counts {shown(abs(row.weight), True)} {'more' if row.weight > 0 else 'less'}")
        elif row.weight:
            clauses.append(f"counts {shown(row.weight, False)} {'a unit' if kind == 'Total' else 'apiece'}")
        return f"T{subject(row, self.bids.scope(row))[1:]} {', and '.join(clauses) or 'is free'}"

    def weighted(self) -> list[tuple[Measure, float]]:
        return [(measure, row.weight) for n, row in self.rows if row.weight for measure in self.measures(n)]

    def _measure(self, row: AwardRule, scope: Scope) -> Measure:
        kind, column = measure_of(row)
        if kind == "Vendors":
            # A plan that is priced may use an excluded bid.
            return Count("vendor", self._quoting.get(scope.stage, ()), scope)
        if kind == "Stages":
            return Stages(scope)
        spend = self._total(SPEND, scope)
        if kind == "Share of spend":
            return Ratio(spend, self._total(SPEND, Scope(stage=scope.stage, group=scope.group)))
        if kind == "Spend":
            return spend
        amount = Amount(
            f"{column} × spend" if kind == "Average" else row.measure, partial(_of, self.bids, kind, column)
        )
        total = self._total(self._amounts.setdefault((kind, column), amount), scope)
        return Ratio(total, spend, "number") if kind == "Average" else total

    @cached_property
    def _quoting(self) -> dict[str | None, dict[str | None, None]]:
        """The vendors at each stage, and under None those of all."""
        quoting: dict[str | None, dict[str | None, None]] = {None: {}}
        for row in self.problem.options:
            quoting.setdefault(row.stage, {})[row.vendor] = quoting[None][row.vendor] = None
        return quoting


def _of(bids: Bids, kind: str, column: str, quote: Quote) -> float:
    """A total's figure on an option is for one of that row's units."""
    value = bids.attribute(quote.row, column) or 0.0
    return (
        value * quote.price
        if kind == "Average"
        else value / (quote.size if column in bids.own_columns else 1)
    )


def _zero_breaks(row: AwardRule) -> bool:
    return (row.at_least or 0) > 0 or (row.at_most or 0) < 0
