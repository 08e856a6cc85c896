"""Prices found from the optimum, against the same prices found by solving each from nothing."""

import random
from collections import Counter

import pytest

from solver.configuration import break_even, negotiate
from solver.configuration.analyses import budget, switching
from tests.solver.configuration.chains import random_problem


def test_reusing_the_optimum_gives_the_prices_of_full_solves(monkeypatch):
    calls = Counter()
    for owner, name in ((budget.Budget, "solve"), (switching.Switching, "_search")):
        original = getattr(owner, name)
        counted = lambda *a, name=name, original=original: (calls.update([name]), original(*a))[1]  # noqa: E731
        monkeypatch.setattr(owner, name, counted)
    reused = Counter()
    for seed in range(8):
        rng = random.Random(seed)
        problem = random_problem(rng, 9, tree=seed < 2, options=3, longest=6, plain=seed % 4, links=0.3)
        calls.clear()
        found = negotiate(problem)
        reused += calls + Counter(options=len(found.options))
        for item in found.options:
            alone = break_even(problem, item.stage, item.option)
            assert (item.status, item.verdict) == ("proven", alone.verdict), (seed, item)
            assert item.break_even_price == pytest.approx(alone.break_even_price, abs=1e-5), (seed, item)
            assert item.switch_cost == pytest.approx(alone.switch_cost, abs=1e-3), (seed, item)
    assert reused["_search"] > 20
    assert reused["solve"] < reused["options"]
