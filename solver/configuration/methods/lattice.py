"""Every candidate of a chain in flat arrays, from which those that cannot be optimal are struck out."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from solver.configuration.methods.blocks import Blocks
from solver.configuration.methods.candidates import Candidates
from solver.configuration.methods.shortlist import Shortlist
from solver.configuration.model.flows import carrying_rates, values
from solver.configuration.model.ways import Way
from solver.core.arrays import Floats, Ints, Mask, cheapest, least, spans, starts, total
from solver.core.control import Control

_BEYOND = 1 << 40


@dataclass(frozen=True)
class Lattice:
    """A *state* is a time at a junction. A *move* takes a stage from one state to another with one way.

    States are ordered by junction and time, moves by stage. `ends[0]` and `ends[1]` are each move's inbound
    and outbound state, and `way` its position in `ways`, which lists those of all stages.
    """

    shortlist: Shortlist
    edges: Ints
    ways: list[Way]
    way_stage: Ints
    added: Floats
    direct: Floats
    junction: Ints
    time: Ints
    stage: Ints
    way: Ints
    ends: Ints
    stock: Floats

    @classmethod
    def of(cls, candidates: Candidates | Blocks, control: Control) -> Lattice | None:
        shortlist, edges = candidates.shortlist, np.array(candidates.timing.edges)
        moves = []
        for stage in range(len(shortlist.nodes)):
            control.check()
            moves.append(candidates.moves(stage))
        inbound, outbound, way, stock = (np.concatenate(part) for part in zip(*moves, strict=True))
        stages = np.arange(len(moves)).repeat([len(some.way) for some in moves])
        sizes = np.array([len(times) for times in candidates.times])
        choices = np.array([len(ways) for ways in shortlist.ways])
        listed = [(i, way) for i, ways in enumerate(shortlist.ways) for way in ways]
        lattice = cls(
            shortlist,
            edges,
            ways=[way for _, way in listed],
            way_stage=np.array([i for i, _ in listed]),
            added=np.array([way.added for _, way in listed], dtype=float),
            direct=np.array([shortlist.aim.direct(way) for _, way in listed], dtype=float),
            junction=np.arange(len(sizes)).repeat(sizes),
            time=np.concatenate(candidates.times),
            stage=stages,
            way=starts(choices)[stages] + way,
            ends=starts(sizes)[edges[stages].T] + [inbound, outbound],
            stock=stock,
        )
        return lattice.keep(np.ones(len(stock), dtype=bool))

    @property
    def stages(self) -> int:
        return len(self.shortlist.nodes)

    @cached_property
    def sizes(self) -> Ints:
        """The number of states at each junction."""
        return np.bincount(self.junction)

    @cached_property
    def first_state(self) -> Ints:
        return starts(self.sizes)

    @cached_property
    def first_move(self) -> Ints:
        return self.stage.searchsorted(np.arange(self.stages + 1))

    @cached_property
    def rates(self) -> Floats:
        return np.array([node.holding_rate for node in self.shortlist.nodes], dtype=float)

    @property
    def unfinished(self) -> Floats:
        """The value that each move's pipeline stock has yet to take on."""
        return np.array([way.unfinished for way in self.ways], dtype=float)[self.way]

    @cached_property
    def slots(self) -> tuple[Ints, Ints, Ints]:
        """Each slot's stage and state, and each move's two slots.

        A *slot* is a state as one end of one stage sees it.
        """
        junctions = self.edges[: self.stages].ravel()
        end, state = spans(self.first_state[junctions], self.sizes[junctions])
        shift = starts(self.sizes[junctions])[:-1] - self.first_state[junctions]
        return end // 2, state, self.ends + shift.reshape(-1, 2).T[:, self.stage]

    def state_from(self, junction: Ints | int, time: Ints) -> Ints:
        """The junction's first state that is no earlier than `time`."""
        return self._keys.searchsorted(junction * _BEYOND + time)

    @cached_property
    def _keys(self) -> Ints:
        return self.junction * _BEYOND + self.time

    def stage_range(self, per_move: Floats) -> tuple[Floats, Floats]:
        first = self.first_move[:-1]
        return np.minimum.reduceat(per_move, first), np.maximum.reduceat(per_move, first)

    def above_least(self, per_move: Floats) -> tuple[float, Floats]:
        """The sum of each stage's least, and how far each move is above that of its stage."""
        floor = self.stage_range(per_move)[0]
        return float(floor.sum()), per_move - floor[self.stage]

    def inputs(self, added: Floats) -> Floats:
        return np.array(values(self.shortlist.nodes, added.tolist()), dtype=float)

    def below(self, held: Floats) -> Floats:
        return np.array(carrying_rates(self.shortlist.nodes, held.tolist()), dtype=float)

    def reference_costs(self, added: Floats, rates: Floats) -> Floats:
        """A cost for each move that never overstates a plan's inventory cost, at the given holding rates.

        Stock is valued as if every stage upstream added the cost in `added`, so a plan that does is priced
        exactly. A move that adds more is charged the least carrying rate downstream; one that adds less is
        credited the greatest.
        """
        held = rates[self.stage] * self.stock
        premium = self.added - added[self.way_stage]
        cost = (self.inputs(added)[self.way_stage] + self.added)[self.way] * held
        for part, bound in zip(
            (premium.clip(min=0), premium.clip(max=0)), self.stage_range(held), strict=True
        ):
            if part[self.way].any():
                cost += (part * self.below(bound)[self.way_stage])[self.way]
        return np.asarray(cost)

    def costs_about(self, about: Sequence[float], charge: float = 0.0) -> Floats:
        """A cost for each move, exact if the stages add these values, with a `charge` on investment."""
        low, high = self.stage_range(self.added[self.way])
        added = np.clip(about, low, high) if len(about) else low
        cost = self.direct[self.way] + self.reference_costs(added, self.rates + charge)
        return cost - charge * self.unfinished if charge else cost

    def plan(self, states: Ints, cost: Floats) -> tuple[list[Way], list[int]]:
        """The ways and service times for a state at each junction, by the cheapest move between them."""
        wanted = states[self.edges[: self.stages].T].repeat(np.diff(self.first_move), axis=1)
        astray = (self.ends[0] != wanted[0]).astype(np.int8) + (self.ends[1] != wanted[1])
        near = (astray == np.minimum.reduceat(astray, self.first_move[:-1])[self.stage]).nonzero()[0]
        moves = near[cheapest(cost[near], self.stage[near], self.stages)]
        # Where the states break an ordering, it is far cheaper for the supplier to quote sooner.
        times, (earlier, later) = self.time[states], self.edges[self.stages :].T
        np.minimum.at(times, earlier, times[later])
        return [self.ways[k] for k in self.way[moves]], times[self.edges[: self.stages, 1]].tolist()

    def keep(self, moves: Mask) -> Lattice | None:
        """Keep only these moves, less all that then cannot be part of a plan. None if no plan is left."""
        _, slot_state, slots = self.slots
        states, left = np.ones(len(self.time), dtype=bool), moves.nonzero()[0]
        earlier, later = self.edges[self.stages :].T
        first = self.first_state[:-1]
        while True:
            before = states.sum()
            used = np.zeros(len(slot_state), dtype=bool)
            used[slots[:, left]] = True
            states[slot_state[~used]] = False
            soonest = np.minimum.reduceat(np.where(states, self.time, _BEYOND), first)
            last = np.maximum.reduceat(np.where(states, self.time, -1), first)
            if last.min() < 0:
                return None
            np.maximum.at(soonest, later, soonest[earlier])
            np.minimum.at(last, earlier, last[later])
            states &= (self.time >= soonest[self.junction]) & (self.time <= last[self.junction])
            if states.sum() == before:
                break
            left = left[states[self.ends[0, left]] & states[self.ends[1, left]]]
        return replace(
            self,
            junction=self.junction[states],
            time=self.time[states],
            stage=self.stage[left],
            way=self.way[left],
            ends=(states.cumsum() - 1)[self.ends[:, left]],
            stock=self.stock[left],
        )

    def halves(self, tight: Mask, gap: float) -> tuple[Mask, Mask]:
        """Two sets of moves that between them hold every plan, and each lack some of the `tight` ones.

        They are apart in a stage's way where doubt about value explains the `gap`, and else in a time.
        """
        added, held = self.added[self.way], self.rates[self.stage] * self.stock
        (low, high), (least_held, most_held) = self.stage_range(added), self.stage_range(held)
        doubt = (high - low) * self.below(most_held - least_held)
        junction, time, count = self.junction[self.ends], self.time[self.ends].astype(float), len(self.sizes)
        first = least(time[:, tight].ravel(), junction[:, tight].ravel(), count)
        last = -least(-time[:, tight].ravel(), junction[:, tight].ravel(), count)
        spread = -least(-held[tight], self.stage[tight], self.stages) - least(
            held[tight], self.stage[tight], self.stages
        )
        spread = np.maximum(spread, 0.0) * (self.inputs(high) + high)
        stake = total(spread.repeat(2), self.edges[: self.stages].ravel(), count) * (last > first)
        if stake.any() and doubt.sum() < gap / 2:
            at = junction == stake.argmax()
            sooner = time <= (first[stake.argmax()] + last[stake.argmax()]) / 2
            return ~(at & ~sooner).any(axis=0), ~(at & sooner).any(axis=0)
        figure = added
        if not doubt.any():
            doubt, figure = (most_held - least_held) * (self.inputs(high) + high), held
        at_stage = self.stage == doubt.argmax()
        lower = figure <= (figure[at_stage].min() + figure[at_stage].max()) / 2
        return ~at_stage | lower, ~at_stage | ~lower
