"""A limit on the value of all stock."""

from solver.configuration.model.ways import Way
from solver.configuration.terms.measures import Bound, Figures, Measure
from solver.configuration.terms.picks import Picks
from solver.configuration.terms.rules import Field, RuleKind


class Investment(Measure):
    """The service times decide it as much as the ways do, so the methods that know those keep it themselves.

    `exact` has its row, and `shortlist` bounds the stock of a way that stands in for another.
    """

    def value(self, figures: Figures) -> float:
        return figures.investment

    def stands_in(self, way: Way, rival: Way) -> bool:
        return True

    def keep(self, picks: Picks, bound: Bound) -> None:
        """The ways alone give it no row."""


MAX_INVESTMENT = RuleKind(
    key="max_investment",
    title="Max investment",
    field=Field("max_investment"),
    measure=lambda problem: Investment(),
    subject="the investment",
)
