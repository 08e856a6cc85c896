"""What a simulation reports."""

from dataclasses import dataclass

from solver.configuration.analyses.budget import Completion
from solver.core.frames import Frame, to_frame


@dataclass(frozen=True)
class SimulatedStage:
    """One stage, in units. Each `_error` is the standard error of the figure that it is named after.

    `net_stock` is the average of stock on hand less units owed, which is what the model calls safety stock.
    `past_bound` is the share of periods that ended with units owed. The model predicts none for a stage
    that serves a tabulated bound, as it has no distribution. `expedited` is a share of all units shipped.

    Batches add `cycle_stock`, which is in `on_hand` but not in `net_stock`. They only make a shortage rarer,
    so `predicted_past_bound` is then the most to expect.
    """

    stage: str
    predicted_stock: float
    net_stock: float
    net_stock_error: float
    on_hand: float
    predicted_past_bound: float | None
    past_bound: float
    past_bound_error: float
    expedited: float
    predicted_pipeline_stock: float
    pipeline_stock: float
    pipeline_stock_error: float
    predicted_cycle_stock: float = 0.0
    cycle_stock: float = 0.0
    cycle_stock_error: float = 0.0


@dataclass(frozen=True)
class Delivery:
    """What the customers of one demand get when nobody expedites, and stages serve the oldest order first.

    `on_time_periods` is the share of periods that end with nothing late, and `fill_rate` that of the units
    shipped within the service time. `causes` shares the late periods among the stages to blame, the worst
    first. A stage is to blame if it would be short even with punctual suppliers, and else its latest one is.
    `on_time_by_season` has `on_time_periods` for each season, if there are any.
    """

    stage: str
    on_time_periods: float
    on_time_periods_error: float
    fill_rate: float
    fill_rate_error: float
    causes: tuple[tuple[str, float], ...]
    on_time_by_season: tuple[float, ...] = ()


@dataclass(frozen=True)
class Simulation:
    """`runs` independent runs of `periods` periods. `status` says why there were fewer runs than planned.

    The stock values are for the whole chain, at each stage's unit cost. `negative_demand` is the share of
    all demand draws that were below zero. `stages` has every shortage expedited, and `delivered` none.
    """

    status: Completion
    seed: int
    runs: int
    periods: int
    stages: tuple[SimulatedStage, ...]
    predicted_stock_value: float
    net_stock_value: float
    net_stock_value_error: float
    on_hand_value: float
    negative_demand: float
    delivered: tuple[Delivery, ...] = ()

    def to_frame(self) -> Frame:
        """A row for each stage, with the fields of `SimulatedStage` as columns."""
        return to_frame(SimulatedStage, self.stages)
