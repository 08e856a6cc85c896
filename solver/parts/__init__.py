"""Part selection: which part to design in now, and when to replace it."""

from solver.parts.analyses.scenarios import Scenario, Sensitivity, sensitivity
from solver.parts.costs import Costs, Generation, PeriodCosts
from solver.parts.family.costs import FamilyCosts, Life
from solver.parts.last_buys import LastBuy
from solver.parts.policy import Move, Outlook, PartUse, Policy, Rule, Span
from solver.parts.pricing import price
from solver.parts.problem import Problem
from solver.parts.result import Result, Sourcing
from solver.parts.rows import Part, PartCost, PartPerformance, Period, Requirement, Return
from solver.parts.solving import solve

__all__ = [
    "Costs",
    "FamilyCosts",
    "Generation",
    "LastBuy",
    "Life",
    "Move",
    "Outlook",
    "Part",
    "PartCost",
    "PartPerformance",
    "PartUse",
    "Period",
    "PeriodCosts",
    "Policy",
    "Problem",
    "Requirement",
    "Result",
    "Return",
    "Rule",
    "Scenario",
    "Sensitivity",
    "Sourcing",
    "Span",
    "price",
    "sensitivity",
    "solve",
]
