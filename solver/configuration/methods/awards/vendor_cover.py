"""Which vendors can be left out together, if every stage must still be supplied.

A linear programme sees little of this: it supplies a stage with half of each of two vendors. So where the
sets are few enough to list, they are given to it as rows.
"""

import math
from collections import defaultdict
from itertools import combinations

import numpy as np

from solver.configuration.terms.picks import Picks, Used
from solver.configuration.terms.terms import Terms
from solver.core.arrays import Mask, least

_MOST_SETS = 5000
_MOST_LISTED = 1000


def most_vendors(terms: Terms) -> float:
    caps = [rule for rule in terms.rules if rule.measure.by_vendors and not rule.bound.at_least]
    return min([rule.bound.loosest for rule in caps], default=math.inf)


def add_cover(picks: Picks, used: Used, most: float) -> Mask | None:
    """Add the rows for a limit of `most` vendors. Returns the fewest that supply all, if those are found."""
    programme, count = picks.programme, len(used.names)
    too_many = count - math.floor(min(most, count))
    blocking, sets = _blocking(picks, used), [0]
    for size in range(count):
        if size == too_many > 0:
            if len(sets) <= min(_MOST_LISTED, math.comb(count, size) / 2):
                _leave_out_one(picks, used, np.array([_members(each, count) for each in sets]))
            return None
        if not (larger := _larger(sets, blocking, count)):
            programme.add(programme.rows(1, lower=count - size), used.columns)
            return ~_members(sets[0], count)
        if len(sets := larger) > _MOST_SETS:
            break
    return None


def _blocking(picks: Picks, used: Used) -> set[int]:
    """Sets of vendors, as bits, without which some stage has no way."""
    stages, usable = len(picks.nodes), picks.programme.upper[picks.picks] > 0
    needs = least(
        np.bincount(used.way, minlength=len(usable))[usable].astype(float), picks.stage[usable], stages
    )
    bidders, pairs = defaultdict(set), usable[used.way]
    for stage, name in zip(picks.stage[used.way[pairs]].tolist(), used.name[pairs].tolist(), strict=True):
        bidders[stage].add(1 << name)
    kinds = {(frozenset(bits), int(needs[stage])) for stage, bits in bidders.items() if needs[stage]}
    return {sum(some) for bits, need in kinds for some in combinations(bits, len(bits) - need + 1)}


def _larger(sets: list[int], blocking: set[int], count: int) -> list[int]:
    """Those with one more vendor that can be left out: all its subsets can, and it blocks no stage."""
    known, larger = set(sets), list[int]()
    for each in sets:
        bits = [1 << n for n in range(each.bit_length()) if each >> n & 1]
        for more in (each | 1 << n for n in range(each.bit_length(), count)):
            if more not in blocking and all(more ^ bit in known for bit in bits):
                larger.append(more)
        if len(larger) > _MOST_SETS:
            break
    return larger


def _leave_out_one(picks: Picks, used: Used, sets: Mask) -> None:
    programme, (which, vendor) = picks.programme, sets.nonzero()
    shares, rows = programme.columns(len(sets), upper=1.0), programme.rows(len(used.names), upper=1.0)
    programme.add(programme.rows(1, 1.0, 1.0), shares)
    programme.add(rows, used.columns)
    programme.add(rows[vendor], shares[which])


def _members(bits: int, count: int) -> Mask:
    return np.array([bits >> n & 1 for n in range(count)], dtype=bool)
