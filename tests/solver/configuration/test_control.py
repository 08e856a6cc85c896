"""Time limits, stopping and progress. A solve is held at a known step, so nothing depends on speed."""

import _thread
import random
import signal
import threading
from dataclasses import replace

import pytest

from solver.configuration import Demand, Link, Option, Problem, solve
from solver.configuration.methods import cyclic, incumbent
from solver.core.control import Control, InterruptedSolve
from solver.core.programme import Programme
from solver.errors import NoPlanError
from tests.solver.configuration.chains import enumerate_best, random_problem

PROBLEM = random_problem(random.Random(3), 5, plain=True, links=0.8)


@pytest.fixture
def held(monkeypatch):
    """Makes the network method wait, as a long step would, until its control ends it."""
    waiting = threading.Event()

    def wait(lattice, best, guide):
        released = threading.Event()
        with best.control.abortable(released.set):
            waiting.set()
            released.wait(60)
        raise InterruptedSolve

    monkeypatch.setattr(cyclic, "close", wait)
    return waiting


def assert_honest(result, status):
    assert (result.status, result.costs.breaches) == (status, ())
    assert result.lower_bound < enumerate_best(PROBLEM).total_cost <= result.total_cost
    assert result.total_cost <= min(other.total_cost for other in result.comparisons.values())
    assert set(result.comparisons) == {"cheapest", "fastest", "stock_everywhere"}


@pytest.mark.parametrize("seconds", [0, 0.2])
def test_a_time_limit_gives_the_best_plan_so_far(held, seconds):
    assert_honest(solve(PROBLEM, time_limit=seconds, compare=True), "time_limit")


def test_stop_and_progress_are_called_on_the_callers_thread(held):
    threads, reports = set(), []

    def stop():
        threads.add(threading.current_thread())
        return held.is_set() and bool(reports)

    def progress(report):
        threads.add(threading.current_thread())
        reports.append(report)

    result = solve(PROBLEM, compare=True, progress=progress, stop=stop)
    assert_honest(result, "stopped")
    assert threads == {threading.current_thread()}
    assert reports[0].lower_bound <= result.lower_bound < result.total_cost <= reports[0].total_cost


def test_ctrl_c_gives_the_best_plan_so_far(held):
    def press(_):
        if held.is_set():
            _thread.interrupt_main()

    # A background job starts with Ctrl-C ignored.
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        assert_honest(solve(PROBLEM, compare=True, progress=press), "stopped")
    finally:
        signal.signal(signal.SIGINT, usual)


def test_no_time_and_no_plan_is_not_called_infeasible():
    options = [Option(stage, vendor, 1, 1 + (vendor != stage), vendor) for stage in "AB" for vendor in "AB"]
    problem = Problem(
        options=options,
        links=[Link("A", "B")],
        demands=[Demand("B", 1, 1)],
        holding_rate=0.2,
        periods_per_year=12,
        max_vendors=1,
    )
    with pytest.raises(NoPlanError):
        solve(problem, time_limit=0)
    assert len(solve(problem).costs.vendors) == 1


def test_a_failure_in_a_worker_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        Control().run([lambda: 1 / 0])


def test_highs_is_cut_short_in_the_middle_of_a_search():
    # Market split problems (Cornuéjols and Dawande 1999) of this size take branch and bound far too long.
    rng, programme, control = random.Random(0), Programme(), Control()
    picks = programme.columns(70, upper=1.0)
    programme.integer[picks] = True
    for _ in range(8):
        sizes = [rng.randrange(100) for _ in picks]
        programme.add(programme.rows(1, sum(sizes) // 2, sum(sizes) // 2), picks, sizes)
    with pytest.raises(InterruptedSolve):
        programme.solve_integer(control, bounded=lambda _: control.end("stopped"))


@pytest.mark.parametrize("as_share", [True, False])
def test_stop_within_ends_a_solve_once_it_is_that_close_and_does_not_call_it_proven(monkeypatch, as_share):
    monkeypatch.setattr(incumbent, "_PATIENT_SECONDS", 0.0)
    first = solve(PROBLEM, time_limit=0)
    enough = first.gap * (1 + 1e-9) if not as_share else min(0.1, first.gap / first.total_cost * (1 + 1e-9))
    problem = replace(PROBLEM, stop_within=enough)
    result = solve(problem, compare=True)
    assert_honest(result, "stopped")
    assert result.gap <= enough * (result.total_cost if as_share else 1)
    assert incumbent.close_enough(problem, result) and not incumbent.close_enough(PROBLEM, result)
    assert solve(replace(PROBLEM, stop_within=1e-12)).status == "optimal"


def test_stop_within_does_not_give_up_a_quick_proof(monkeypatch):
    monkeypatch.setattr(incumbent, "_PATIENT_SECONDS", 600.0)
    assert solve(replace(PROBLEM, stop_within=1e9)).status == "optimal"
