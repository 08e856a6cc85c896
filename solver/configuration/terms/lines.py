"""A cost line: one part of the yearly total, as every result lists it."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import ClassVar

from solver.configuration.model.node import Node
from solver.configuration.model.rows import Inputs
from solver.configuration.model.ways import Lot, Way
from solver.configuration.terms.measures import Coupling, Figures
from solver.configuration.terms.picks import Picks
from solver.configuration.terms.rules import Field


class Charge(Coupling, ABC):
    """A cost or a credit that belongs to no one stage. It does nothing while its `field` is blank."""

    field: ClassVar[Field]

    @abstractmethod
    def amount(self, figures: Figures) -> float:
        """For a year, and without its sign."""

    @abstractmethod
    def add_to(self, picks: Picks) -> None:
        """Add its rows, and put its columns and their costs in `picks.charged`."""

    def most_extra(self, way: Way, rival: Way) -> float:
        """The most that it can add to the total of any plan if `way` is put in the place of `rival`."""
        return math.inf

    def floor(self, nodes: Sequence[Node], ways: Sequence[Sequence[Way]]) -> float:
        """For a cost, the least that it can be with these ways."""
        return 0.0

    def most_credit(self, way: Way) -> float:
        """For a credit, the most of it that a way can earn."""
        return math.inf


class LineCharge(Charge, ABC):
    @abstractmethod
    def __init__(self, problem: Inputs) -> None: ...


@dataclass(frozen=True, kw_only=True, eq=False)
class CostLine:
    """Its amount is the sum of `of_lot` over the lots, plus its `charge`. A credit has the `sign` −1.

    `key` names it in the JSON and the frames, `title` on sheets, and `short_title`, if that differs, in
    worksheet functions and defined names. It is shown only where the model has `used` it. `since` is the
    first workbook format with it, which keeps later lines behind earlier ones where formulas count rows.
    """

    key: str
    title: str
    short_title: str = ""
    sign: int = 1
    used: Callable[[Inputs], bool] = lambda problem: True
    of_lot: Callable[[Lot], float] | None = None
    charge: type[LineCharge] | None = None
    since: int = 3

    @property
    def name(self) -> str:
        return self.short_title or self.title

    @property
    def by_stage(self) -> bool:
        """Whether each stage has a part of it."""
        return bool(self.of_lot or not self.charge)
