"""The saving that finance asks for: what an award spends, against the prices paid today."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from solver.configuration.evaluation.costs import Costs, Source, StageCosts
from solver.configuration.model.rows import Inputs


@dataclass(frozen=True)
class StageSaving:
    """A year of one stage: `spend` at its baseline price, and the `saving` on that, negative for a rise."""

    stage: str
    spend: float
    saving: float


@dataclass(frozen=True)
class Baseline:
    """Over the `stages` that have a baseline price. `unpriced` names the bought stages that have none."""

    spend: float
    saving: float
    stages: tuple[StageSaving, ...]
    unpriced: tuple[str, ...]


def baseline(problem: Inputs, costs: Costs) -> Baseline | None:
    """What the plan that has these `costs` saves on price. None if no stage has a baseline price."""
    prices = {
        stage.name: stage.baseline_price for stage in problem.stages if stage.baseline_price is not None
    }
    if not prices:
        return None
    stages, unpriced = [], []
    for stage in costs.stages:
        if stage.stage in prices:
            before = prices[stage.stage] * problem.periods_per_year * stage.mean_demand
            stages.append(StageSaving(stage.stage, before, before - sum([s.spend for s in stage.sources])))
        elif any(source.vendor for source in stage.sources):
            unpriced.append(stage.stage)
    spend, saving = math.fsum([s.spend for s in stages]), math.fsum([s.saving for s in stages])
    return Baseline(spend, saving, tuple(stages), tuple(unpriced))


class LotSaving(NamedTuple):
    """`before` is the source's share of its stage's baseline spend."""

    stage: StageCosts
    source: Source
    before: float

    @property
    def saving(self) -> float:
        return self.before - self.source.spend


def lot_savings(problem: Inputs, costs: Costs) -> list[LotSaving]:
    """For each source of the stages that have a baseline price."""
    found = baseline(problem, costs)
    before = {each.stage: each.spend for each in found.stages} if found else {}
    stages = (stage for stage in costs.stages if stage.stage in before)
    return [LotSaving(s, source, source.share * before[s.stage]) for s in stages for source in s.sources]
