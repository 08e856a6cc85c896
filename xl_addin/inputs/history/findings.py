"""What history says of each stage."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from xl_addin.errors import Fault

# A typed figure that is this far from history's is worth a look.
_LARGE_DIFFERENCE = 0.25


class Derived(NamedTuple):
    """A figure from history, if there is enough of it, and the typed one that wins over it."""

    value: float | None
    typed: float | None

    @property
    def differs(self) -> bool:
        if self.value is None or self.typed is None:
            return False
        return abs(self.typed - self.value) > _LARGE_DIFFERENCE * max(abs(self.typed), abs(self.value))


@dataclass(frozen=True)
class PastDemand:
    """`mean` and `sd` are per period. `totals` has the demand of each bucket, and `starts` its day.

    With seasons or growth, `fitted` is each bucket's mean and `mean` the present level. `indices` are those
    found, by month from January, and `growth` is for a year.
    """

    stage: str
    starts: Sequence[date]
    last_day: date
    totals: Sequence[float]
    returned: float
    mean: Derived
    sd: Derived
    from_forecast: bool
    doubts: tuple[str, ...]
    fitted: Sequence[float] = ()
    indices: Sequence[float] = ()
    growth: float = 0.0

    @property
    def counts(self) -> bool:
        """Whether the plan rests on it."""
        return self.mean.typed is None or self.sd.typed is None


@dataclass(frozen=True)
class PastLeadTime:
    """`times` are in periods and in the order placed. The typed `mean` includes any transit time."""

    stage: str
    option: str
    first_day: date
    last_day: date
    times: Sequence[float]
    mean: Derived
    sd: Derived
    doubts: tuple[str, ...]


@dataclass(frozen=True)
class History:
    """Demand was summed by `bucket`, such as "week", which has `bucket_periods`. A day has `day_periods`."""

    demands: Sequence[PastDemand]
    lead_times: Sequence[PastLeadTime]
    bucket: str
    bucket_periods: float
    day_periods: float
    warnings: Sequence[Fault]
