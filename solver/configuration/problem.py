"""A problem: inputs that have been checked."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import InitVar, dataclass, fields, replace
from functools import cached_property
from typing import Any

from solver.configuration.features import KINDS, LINES
from solver.configuration.model.checks import check, number_flaws
from solver.configuration.model.event import Event
from solver.configuration.model.network import Network
from solver.configuration.model.rows import TABLES, Inputs, Option, Share
from solver.configuration.model.split_checks import check_splits, needs_checking
from solver.configuration.terms.award_rules import AT_LEAST, AT_MOST
from solver.configuration.terms.edits import Edit, edited_fields
from solver.configuration.terms.rules import Field
from solver.configuration.terms.scope import Amount
from solver.configuration.terms.selection import rule_flaws
from solver.configuration.terms.terms import Terms
from solver.configuration.terms.weights import Weights
from solver.core.frames import Frame, from_frames
from solver.core.ranges import freeze
from solver.errors import Flaw, ProblemError

# The fields that only couple the stages, and so are no part of the network.
_COUPLING = {*(kind.field for kind in KINDS if kind.measure), *(x.charge.field for x in LINES if x.charge)}
_COUPLING |= {Field("rules"), Field("strategy"), AT_LEAST.field, AT_MOST.field, Weights.field}


@dataclass(frozen=True, kw_only=True)
class Problem(Inputs):
    """A chain to configure, with the fields of `Inputs`. A `ProblemError` lists every flaw in them.

    Once made, its `options` are those of the round in force, and its `demands` include the annual volumes.
    """

    # For `edited`: a network that is known to fit, whose problem has been checked.
    _network: InitVar[Network | None] = None

    def __post_init__(self, _network: Network | None) -> None:
        if _network:
            object.__setattr__(self, "network", _network)
            return
        freeze(self, TABLES)
        bad_numbers = list(number_flaws(self))
        event = Event(self, {flaw.field for flaw in bad_numbers})
        for name, value in event.fields.items():
            object.__setattr__(self, name, value)
        flaws = [*bad_numbers, *map(event.as_given, rule_flaws(self, sound=not bad_numbers))]
        try:
            check(self, sound=not bad_numbers)
            if needs_checking(self) and not flaws:
                check_splits(self, self.network)
        except ProblemError as error:
            raise type(error)([*flaws, *map(event.as_given, error.flaws)]) from None
        if flaws:
            raise ProblemError(flaws)

    def __getstate__(self) -> dict[str, Any]:
        """A copy or a pickle takes the inputs alone, and compiles them afresh."""
        return {field.name: getattr(self, field.name) for field in fields(self)}

    @cached_property
    def network(self) -> Network:
        """The compiled form that methods, analyses and reports work on. It is not public."""
        return Network(self, [(line.sign, line.of_lot) for line in self.terms.lines if line.of_lot])

    @cached_property
    def terms(self) -> Terms:
        """Its rules, and the cost lines that it uses. It is not public."""
        return Terms(self, KINDS, LINES)

    def edited(self, *edits: Edit) -> Problem:
        """The problem after these edits. It is not public.

        If they only move rules and charges, the two share their ways, and the values must be in range.
        """
        same = all(Field(name, edit.table) in _COUPLING for edit in edits for name in edit.values)
        return replace(self, **edited_fields(self, edits), _network=self.network if same else None)

    @cached_property
    def uncoupled(self) -> Problem:
        """The problem without its rules and charges, so that only the links join its stages. Not public."""
        return self.edited(*self.terms.lifted())

    def is_scale_free(self, but_for: str | None = None) -> bool:
        """Whether every cost is in proportion to demand, the quotes of one stage aside. It is not public."""
        lots = [n.lot(quote, 1.0) for n in self.network.nodes if n.name != but_for for quote in n.all_quotes]
        amounts = [line.of_lot for line in self.terms.lines if line.of_lot]
        fixed = [amount for amount in amounts if not (isinstance(amount, Amount) and amount.per_unit)]
        return all(coupling.scale_free for coupling in self.terms.couplings) and not any(
            lot.order_quantity or lot.quote.row.capacity is not None or any(amount(lot) for amount in fixed)
            for lot in lots
        )

    def requiring(self, options: Mapping[str, str]) -> Problem:
        """The same problem with the named option required at each given stage, even an excluded one.

        Where a stage may be split, the option is then one of its sources.
        """
        unknown = set(options.items()) - {(option.stage, option.name) for option in self.options}
        if unknown:
            raise ProblemError(
                Flaw(f'"{stage}" has no option "{name}".', "Name one of that stage's options.")
                for stage, name in sorted(unknown)
            )

        def use(option: Option) -> str | None:
            if options.get(option.stage) == option.name:
                return "required"
            return None if option.use == "required" else option.use

        rows = [n for n, option in enumerate(self.options) if option.stage in options]
        return self.edited(Edit("options", {"use": use}, rows))

    def holding(self, shares: Mapping[str, Sequence[Share]]) -> Problem:
        """The same problem with exactly these shares at each given stage, whatever its marks and rules."""
        fixed = dict(self.fixed_shares) | {stage: tuple(some) for stage, some in shares.items()}
        return replace(self, fixed_shares=tuple(fixed.items()))

    @classmethod
    def from_frames(cls, *, options: Frame, **others: Any) -> Problem:
        """A problem from settings, and frames whose columns are the fields of `Option`, `Link` and so on."""
        return cls(**from_frames(TABLES, {"options": options, **others}))
