"""Which lots a rule or a scenario is about, and what is added up over them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from solver.configuration.model.quotes import Labels, Quote
from solver.configuration.model.ways import Lot
from solver.core.arrays import Mask


class Scope(Labels):
    """Selects the quotes that have every label given. With none given, it selects all."""

    def selects(self, quote: Quote) -> bool:
        return all(name in (None, label) for name, label in zip(self, quote.labels, strict=True))


ALL = Scope()


class Labelled:
    """The labels of many quotes, for scopes to select from at once."""

    def __init__(self, labels: Sequence[Labels]) -> None:
        self.labels = labels
        self._names: dict[str, NDArray[np.object_]] = {}
        self._having: dict[tuple[str, str], Mask] = {}

    def names(self, label: str) -> NDArray[np.object_]:
        """Each one's name under a label, or "" for none."""
        if label not in self._names:
            self._names[label] = np.array([getattr(each, label) or "" for each in self.labels], dtype=object)
        return self._names[label]

    def selected(self, scope: Scope) -> Mask:
        selected = np.ones(len(self.labels), dtype=bool)
        for label, name in scope._asdict().items():
            if name is not None:
                if (label, name) not in self._having:
                    self._having[label, name] = self.names(label) == name
                selected &= self._having[label, name]
        return selected


@dataclass(frozen=True)
class Amount:
    """What a lot comes to in a year: `of_quote` for each unit bought or, unless `per_unit`, once."""

    title: str
    of_quote: Callable[[Quote], float]
    per_unit: bool = True

    def __call__(self, lot: Lot) -> float:
        return lot.bought * self.of_quote(lot.quote) if self.per_unit else self.of_quote(lot.quote)


class _Share(Amount):
    def __call__(self, lot: Lot) -> float:
        return lot.share


SPEND = Amount("Spend", lambda quote: quote.price)
LOTS = Amount("Lots", lambda quote: 1.0, per_unit=False)
SHARE = _Share("Share", lambda quote: 1.0, per_unit=False)
