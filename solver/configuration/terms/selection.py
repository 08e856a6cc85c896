"""What the words of an `AwardRule` stand for in a problem, and what can be wrong with them."""

import math
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import product

from solver.configuration.model.quotes import INCUMBENTS, labels_of
from solver.configuration.model.rows import AwardRule, Inputs, Option
from solver.configuration.terms.scope import Labelled, Scope
from solver.core.ranges import LARGEST, suggestion
from solver.errors import Flaw

MEASURES = ("Spend", "Share of spend", "Vendors", "Stages")
OF_A_COLUMN = ("Total", "Average")
# For Who and for What, the words that make one rule of a row for each name under a label.
EACH = {
    "who": {"Each vendor": "vendor", "Each origin": "origin"},
    "what": {"Each group": "group", "Each stage": "stage"},
}
# The columns of ours that a rule may measure too, each with its field.
BUILT_IN = {"Lead time": "total_lead_time", "Payment terms": "payment_terms", "Defect rate": "defect_rate"}
# It comes before an attribute's name in the field of a flaw.
FIELD = "attributes."
_NOUNS = {"vendor_group": "group of vendors", "group": "group of stages", "incumbent": "word of the rules"}


def measure_of(row: AwardRule) -> tuple[str, str]:
    """One of `MEASURES`, or one of `OF_A_COLUMN` with its column. Both are empty if it is neither."""
    first, _, column = str(row.measure).partition(" ")
    if row.measure in MEASURES:
        return row.measure, ""
    return (first, column) if first in OF_A_COLUMN and column else ("", "")


def if_used(row: AwardRule) -> bool:
    return row.who in EACH["who"] if row.only_if_used is None else row.only_if_used


def rows_in_force(problem: Inputs) -> list[tuple[int, AwardRule]]:
    return [(n, row) for n, row in enumerate(problem.rules) if row.strategy in (None, problem.strategy)]


def strategy_names(problem: Inputs) -> list[str]:
    return list(dict.fromkeys(row.strategy for row in problem.rules if row.strategy))


class Bids(Labelled):
    """The options that a rule can select: they have a vendor, and are not excluded.

    `rows` are their positions in the problem.
    """

    def __init__(self, problem: Inputs) -> None:
        self.problem, labels = problem, labels_of(problem)
        out = {(row.stage, row.name) for row in problem.options if row.use == "excluded"}
        self.rows = [n for n, r in enumerate(problem.options) if r.vendor and (r.stage, r.name) not in out]
        super().__init__([labels[n] for n in self.rows])
        self._vendors = {vendor.name: vendor.attributes or {} for vendor in problem.vendors}

    @cached_property
    def known(self) -> dict[str, dict[str, set[str | None]]]:
        """For Who and for What, the names under each label, whether or not they have a bid."""
        problem, others = self.problem, self.problem.other_rounds
        vendors = [*(row.name for row in problem.vendors), *(row.incumbent for row in problem.stages)]
        origins = [*(row.name for row in problem.origins), *(row.origin for row in problem.vendors)]
        return {
            "who": {
                "vendor": {*vendors, *(row.vendor for row in (*problem.options, *others))},
                "origin": {*origins, *(row.origin for row in (*problem.options, *others))},
                "vendor_group": {row.group for row in problem.vendors},
                "incumbent": {INCUMBENTS},
            },
            "what": {
                "stage": {row.stage for row in (*problem.options, *others)},
                "group": {row.group for row in problem.stages},
            },
        }

    def meanings(self, field: str, name: str | None) -> list[str]:
        return [label for label, names in self.known[field].items() if name and name in names]

    def scope(self, row: AwardRule) -> Scope:
        """All that the row is about, with "each" taken as all."""
        named = (("who", row.who), ("what", row.what))
        return Scope(**{label: name for field, name in named for label in self.meanings(field, name)[:1]})

    def touched(self, row: AwardRule) -> list[int]:
        """The positions among the problem's options of the bids that the row could select."""
        selected = self.selected(self.scope(row))
        for label in _each(row):
            selected = selected & (self.names(label) != "")
        return [self.rows[n] for n in selected.nonzero()[0]]

    def scopes(self, row: AwardRule, even_empty: bool = False) -> list[Scope]:
        """That of each rule which the row makes. Of those for each name, by default only any with a bid."""
        whole, each = self.scope(row), _each(row)
        keys: Iterable[tuple[str, ...]] = product(*(dict.fromkeys(self.names(label)) for label in each))
        if each and not even_empty:
            selected = self.selected(whole)
            keys = dict.fromkeys(zip(*(self.names(label)[selected] for label in each), strict=True))
        return [whole._replace(**dict(zip(each, key, strict=True))) for key in keys if all(key)]

    @cached_property
    def own_columns(self) -> set[str]:
        return {name for row in self.problem.options for name in row.attributes or ()}

    def attribute(self, row: Option, column: str) -> float | None:
        """A column that any option has is the options'. Otherwise it is the vendors'."""
        if column in BUILT_IN and column not in self.own_columns:
            return float(getattr(row, BUILT_IN[column]))
        given = row.attributes if column in self.own_columns else self._vendors.get(row.vendor or "")
        return given.get(column) if given else None


def _each(row: AwardRule) -> list[str]:
    return [words[word] for field, words in EACH.items() if (word := getattr(row, field)) in words]


def rule_flaws(problem: Inputs, sound: bool) -> Iterator[Flaw]:
    """Those of every strategy, so that a change of strategy needs no new check."""
    if problem.strategy is not None and problem.strategy not in (names := strategy_names(problem)):
        fix = f"{suggestion(problem.strategy, names)} clear it."
        yield Flaw(f'No rule has the strategy "{problem.strategy}".', fix, field="strategy")
    if not problem.rules:
        return
    bids, blanks = Bids(problem), dict[Flaw, None]()
    for n, row in enumerate(problem.rules):
        faults = [*_names(bids, row), *(_figures(row) if sound else ())]
        yield from (Flaw(message, fix, "rules", n, field) for field, message, fix in faults)
        if not faults and (column := measure_of(row)[1]):
            blanks |= dict.fromkeys(_blanks(bids, row, column))
    yield from blanks


def _names(bids: Bids, row: AwardRule) -> Iterator[tuple[str, str, str]]:
    kind, column = measure_of(row)
    columns = bids.own_columns.union(BUILT_IN, *(vendor.attributes or () for vendor in bids.problem.vendors))
    if not kind:
        fix = f"Use {', '.join(MEASURES)}, or Total or Average and a column of yours, such as Total CO2."
        yield "measure", f'The measure "{row.measure}" is unknown.', fix
    elif column and column not in columns:
        fix = f"{suggestion(column, columns)} add that column."
        yield "measure", f'No column of yours on Options or Vendors has figures for "{column}".', fix
    for field, words in EACH.items():
        name = getattr(row, field)
        labels = bids.meanings(field, name) + ["incumbent"] * (name in words)
        if len(labels) > 1:
            things = " and ".join(
                f"the name of a {_NOUNS.get(x, x)}".replace("a or", "an or") for x in labels
            )
            yield field, f'"{name}" is {things}.', "Rename one of them."
        elif name is not None and not labels:
            near = suggestion(
                name, filter(None, sorted(set(words).union(*bids.known[field].values()), key=str))
            )
            nouns = "vendor, origin or group of vendors" if field == "who" else "stage or group of stages"
            fix = (
                "list it on Vendors or Origins, if it has no bid yet"
                if field == "who"
                else "clear it for all"
            )
            yield field, f'"{name}" is no {nouns}.', f"{near} {fix}."


def _figures(row: AwardRule) -> Iterator[tuple[str, str, str]]:
    kind, column = measure_of(row)
    for field in ("at_least", "at_most"):
        if (value := getattr(row, field)) is None or column:
            continue
        said = f"{field.replace('_', ' ').capitalize()} is {value:g}."
        if kind == "Share of spend" and not 0 <= value <= 1:
            yield field, said, "Enter a share from 0% to 100%."
        elif kind in ("Vendors", "Stages") and (value < 0 or value % 1):
            yield field, said, f"Enter a whole number of {kind.lower()}."
        elif value < 0:
            yield field, said, "Enter zero or more."
    if row.at_least is not None and row.at_most is not None and row.at_least > row.at_most:
        yield "at_least", "At least is above At most.", "Lower the one or raise the other."
    if row.weight and kind in ("Share of spend", "Average"):
        yield "weight", "A share or an average cannot have a weight.", "Weigh Spend or a Total instead."


def _blanks(bids: Bids, row: AwardRule, column: str) -> Iterator[Flaw]:
    problem, listed = bids.problem, {vendor.name: n for n, vendor in enumerate(bids.problem.vendors)}
    for n in bids.touched(row):
        option = problem.options[n]
        value = bids.attribute(option, column)
        if isinstance(value, int | float) and math.isfinite(value) and abs(value) <= LARGEST:
            continue
        fix = "A rule needs it: enter a number, even if it is 0."
        if column in bids.own_columns:
            yield Flaw(
                f'"{option.name}" at "{option.stage}" has no {column}.', fix, "options", n, FIELD + column
            )
        elif option.vendor in listed:
            yield Flaw(
                f'"{option.vendor}" has no {column}.', fix, "vendors", listed[option.vendor], FIELD + column
            )
        else:
            yield Flaw(f'"{option.vendor}" has no {column}.', "A rule needs it: add its row.", "vendors")
