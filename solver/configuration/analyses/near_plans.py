"""The plans that cost little more than the best one, as a nest of ever smaller lattices.

The duals of each lattice strike out the moves that no such plan makes. That narrows the ranges of value and
carrying rate, which in turn sharpens the next lattice's bounds.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from solver.configuration.evaluation.result import Result
from solver.configuration.methods.blocks import Blocks
from solver.configuration.methods.candidates import Candidates
from solver.configuration.methods.lattice import Lattice
from solver.configuration.methods.relaxation import relax
from solver.configuration.methods.shortlist import Shortlist
from solver.configuration.methods.timing import Timing
from solver.configuration.problem import Problem
from solver.core.arrays import Floats
from solver.core.control import Control

# Every way at every pair of times is held, so this is below what a solve can take.
_MOST_MOVES = 3_000_000
_WORTH_NEW_DUALS = 0.85
_FEW_MOVES_A_STAGE = 4


@dataclass(frozen=True, eq=False)
class Tier:
    """Holds every plan within `allowance` of the best. None that makes a move is below its `floor`."""

    allowance: float
    lattice: Lattice
    floor: Floats

    @cached_property
    def inputs(self) -> Floats:
        """The least and the greatest value of each stage's inputs."""
        lattice = self.lattice
        return np.array([lattice.inputs(added) for added in lattice.stage_range(lattice.added[lattice.way])])

    @cached_property
    def below(self) -> Floats:
        """The least and the greatest carrying rate downstream of each stage."""
        lattice = self.lattice
        held = lattice.rates[lattice.stage] * lattice.stock
        return np.array([lattice.below(some) for some in lattice.stage_range(held)])


def tiers(problem: Problem, best: Result, finest: float, control: Control) -> list[Tier]:
    """From all plans down to those within `finest` of the best; none if the chain is too large to hold."""
    shortlist = Shortlist(problem)
    # A candidate for one way must be there for the others too, as one is put in the place of another.
    every_pair = Blocks(Candidates(shortlist, Timing(shortlist), control), 1)
    lattice = Lattice.of(every_pair, control) if every_pair.count() <= _MOST_MOVES else None
    if not lattice:
        return []
    added, cost = [row.cost_added for row in best.costs.stages], best.costs.weighted_cost
    found = [Tier(math.inf, lattice, _floor(lattice, added, control))]
    allowance = best.costs.pipeline_cost + best.costs.safety_stock_cost
    while allowance > finest:
        last = found[-1]
        # Striking out carries each move's stock along, and so in its place the move's floor.
        floors = replace(last.lattice, stock=last.floor).keep(last.floor <= cost + allowance)
        small = len(last.floor) < _FEW_MOVES_A_STAGE * lattice.stages
        if floors and len(floors.stock) < (1 if small else _WORTH_NEW_DUALS) * len(last.floor):
            narrow = last.lattice.keep(last.floor <= cost + allowance)
            assert narrow
            found.append(Tier(allowance, narrow, np.maximum(floors.stock, _floor(narrow, added, control))))
        else:
            allowance /= 2
    return found


def _floor(lattice: Lattice, added: Sequence[float], control: Control) -> Floats:
    relaxed = relax(lattice, lattice.costs_about(added), control, lambda states: None)
    return relaxed.bound + relaxed.regret if relaxed else np.full(len(lattice.stock), math.inf)
