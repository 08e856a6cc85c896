"""The rules and charges of one problem, and the answers that they give together."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence

from solver.configuration.model.node import Node
from solver.configuration.model.rows import TABLES, Inputs
from solver.configuration.model.ways import Lot, Way
from solver.configuration.terms.award_rules import AwardRules
from solver.configuration.terms.edits import Edit
from solver.configuration.terms.lines import Charge, CostLine
from solver.configuration.terms.measures import Coupling, Figures, Total, Totals
from solver.configuration.terms.picks import Picks
from solver.configuration.terms.rules import Rule, RuleKind
from solver.configuration.terms.weights import Weights

_TABLES = [None, *TABLES]


class Terms:
    """Built once for each problem. With no `couplings`, nothing but the links joins its stages."""

    def __init__(self, problem: Inputs, kinds: Iterable[RuleKind], lines: Iterable[CostLine]) -> None:
        self.lines = [line for line in lines if line.used(problem)]
        self.own = AwardRules(problem)
        self.rules = [*(rule for kind in kinds for rule in kind.rules(problem)), *self.own.rules()]
        self.charges: dict[CostLine, Charge] = {
            line: line.charge(problem)
            for line in self.lines
            if line.charge and line.charge.field.given(problem)
        }
        self.weights = Weights(weighted) if (weighted := self.own.weighted()) else None
        weights = [self.weights] if self.weights else []
        self._charges = [*self.charges.values(), *weights]
        self.couplings: list[Coupling] = [*(rule.measure for rule in self.rules), *self._charges]
        self.credits = [*(charge for line, charge in self.charges.items() if line.sign < 0), *weights]
        # The vendors that must get some business.
        self.committed = {vendor: rule for rule in self.rules if (vendor := rule.commits)}
        # A rule about one stage only strikes out some of its ways.
        self._local: dict[str | None, list[Rule]] = defaultdict(list)
        self._allowed: dict[Way, bool] = {}
        self._reading: dict[Total | None, list[int]] = defaultdict(list)
        for n, rule in enumerate(self.rules):
            self._local[rule.measure.scope.stage].append(rule)
            for total in [*rule.measure.reads, *[None] * (not rule.measure.reads)]:
                self._reading[total].append(n)
        self._spanning = self._local.pop(None, [])
        spanning: list[Coupling] = [*(rule.measure for rule in self._spanning), *self._charges]
        self._read, self._compared = Totals(self.couplings), Totals(c for c in spanning if c.by_totals)
        self._paired_rules = [rule for rule in self._spanning if not rule.measure.by_totals]
        self._paired_charges = [charge for charge in self._charges if not charge.by_totals]

    def lifted(self, rules: bool = True) -> list[Edit]:
        """The edits that clear every charge and weight and, with `rules`, every rule."""
        fields = [charge.field for charge in self._charges]
        return [field.cleared() for field in {*fields, *(rule.kind.field for rule in self.rules if rules)}]

    def totals(self, lots: Iterable[Lot], of_all: bool = False) -> dict[Total, float]:
        """What the lots add to each total that they count towards, or to every one."""
        return dict.fromkeys(self._read.all if of_all else (), 0.0) | self._read.of(lots)

    def breaches(self, figures: Figures, moved: Iterable[Total] | None = None) -> list[str]:
        """In the order of their rows. If the plan was sound until some totals `moved`, that saves time."""
        rules = self.rules
        if moved is not None:
            rules = [rules[n] for n in sorted({n for t in (None, *moved) for n in self._reading.get(t, ())})]
        broken = [rule for rule in rules if rule.broken(figures)]
        broken.sort(key=lambda rule: (_TABLES.index(rule.cell.table), rule.cell.row or 0))
        return [rule.breach(figures) for rule in broken]

    def allows(self, way: Way) -> bool:
        """Whether it keeps the rules that are about its stage alone."""
        if not (rules := self._local.get(way.lots[0].quote.labels.stage)):
            return True
        if way not in self._allowed:
            figures = Figures(defaultdict(float, self._read.of(way.lots)), 0.0, float, float)
            self._allowed[way] = not any(rule.broken(figures) for rule in rules)
        return self._allowed[way]

    def footprint(self, way: Way) -> Hashable:
        """What a way adds to the totals that matter. Only ways that agree in it may be compared."""
        return tuple(self._compared.of(way.lots).items()) if self._compared.all else ()

    def most_extra(self, way: Way, rival: Way) -> float:
        """The most that the charges can rise by with `way` in the place of a `rival` of the same footprint.

        It is infinite if a rule may then be broken.
        """
        if self._local and not self.allows(way):
            return math.inf
        for rule in self._paired_rules:
            if not rule.stands_in(way, rival):
                return math.inf
        extra = 0.0
        for charge in self._paired_charges:
            extra += charge.most_extra(way, rival)
        return extra

    def most_credit(self, way: Way) -> float:
        return sum([charge.most_credit(way) for charge in self.credits]) if self.credits else 0.0

    def floor(self, nodes: Sequence[Node], ways: Sequence[Sequence[Way]]) -> float:
        """The least that the charges can be, credits aside."""
        return sum([charge.floor(nodes, ways) for charge in self._charges])

    def add_to(self, picks: Picks) -> None:
        """The vendors' binaries come first, since other rows are tighter if they can use them."""
        if any(coupling.by_vendors for coupling in self.couplings):
            picks.used()
        if self._local:
            picks.programme.upper[picks.picks[[not self.allows(way) for way in picks.ways]]] = 0.0
        for by_totals in (True, False):
            for rule in self._spanning:
                if rule.measure.by_totals == by_totals:
                    rule.measure.keep(picks, rule.bound)
            for charge in self._charges:
                if charge.by_totals == by_totals:
                    charge.add_to(picks)
