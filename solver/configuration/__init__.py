"""Supply chain configuration: which option at each stage, and where to hold safety stock."""

from solver.configuration.analyses.break_evens import BreakEven
from solver.configuration.analyses.negotiation import Negotiation, break_even, negotiate
from solver.configuration.analyses.risk.changes import Change
from solver.configuration.analyses.risk.study import StressTest, stress_test
from solver.configuration.analyses.simulation import Delivery, SimulatedStage, Simulation, simulate
from solver.configuration.analyses.strategy_study import Strategies, Strategy, strategies
from solver.configuration.analyses.what_ifs import Scenario, WhatIf, what_if
from solver.configuration.evaluation.baseline import Baseline, StageSaving, baseline
from solver.configuration.evaluation.costs import Costs, Source, StageCosts
from solver.configuration.evaluation.pricing import price
from solver.configuration.evaluation.result import LimitCost, Progress, Result
from solver.configuration.evaluation.vendors import VendorAward
from solver.configuration.model.plan import Plan
from solver.configuration.model.rows import (
    AwardRule,
    Currency,
    Demand,
    DemandBound,
    Link,
    Option,
    Origin,
    Rebate,
    Season,
    Share,
    Stage,
    Vendor,
)
from solver.configuration.problem import Problem
from solver.configuration.solving import solve

__all__ = [
    "AwardRule",
    "Baseline",
    "BreakEven",
    "Change",
    "Costs",
    "Currency",
    "Delivery",
    "Demand",
    "DemandBound",
    "LimitCost",
    "Link",
    "Negotiation",
    "Option",
    "Origin",
    "Plan",
    "Problem",
    "Progress",
    "Rebate",
    "Result",
    "Scenario",
    "Season",
    "Share",
    "SimulatedStage",
    "Simulation",
    "Source",
    "Stage",
    "StageCosts",
    "StageSaving",
    "Strategies",
    "Strategy",
    "StressTest",
    "Vendor",
    "VendorAward",
    "WhatIf",
    "baseline",
    "break_even",
    "negotiate",
    "price",
    "simulate",
    "solve",
    "strategies",
    "stress_test",
    "what_if",
]
