"""Simulate: the best plan against random demand."""

import time
from dataclasses import asdict
from typing import Any, Literal

from solver.configuration.analyses import simulation
from solver.configuration.analyses.normal_bound import doubtful_demands
from solver.configuration.analyses.simulation.fill_rates import LevelSearch, find_levels
from solver.configuration.methods.incumbent import close_enough
from xl_addin.commands.chain import chain_of, solve_aloud
from xl_addin.commands.outcome import Outcome, Run
from xl_addin.inputs.models import Models
from xl_addin.reports.decisions.simulation import Trial, simulation_sheet, simulation_summary

# Finding the plan may take this much of the time. The rest is kept for simulating it.
_SOLVE_SHARE = 0.8


def simulate(models: Models, run: Run) -> Outcome:
    problem, time_limit = chain_of(models), run.seconds_or_default(models)
    deadline = time.monotonic() + time_limit
    result = solve_aloud(problem, run, _SOLVE_SHARE * time_limit)

    def trial_of(
        demand: Literal["normal", "gamma"], share: float, stopped: bool, flat_stock: bool = False
    ) -> simulation.Simulation:
        return simulation.simulate(
            problem,
            result.plan,
            periods=models.simulation_periods,
            seed=models.simulation_seed or 0,
            demand=demand,
            flat_stock=flat_stock,
            time_limit=max(0.0, share * (deadline - time.monotonic())),
            progress=run.counter(f"Simulating {demand} demand"),
            stop=lambda: stopped or run.stop(),
        )

    seasonal = bool(problem.network.calendar)
    stopped = result.status == "stopped" and not close_enough(problem, result)
    gamma = trial_of("gamma", 1 / (2 + seasonal), stopped)
    flat = trial_of("gamma", 1 / 2, gamma.status == "stopped", flat_stock=True) if seasonal else None
    normal = trial_of("normal", 1, (flat or gamma).status == "stopped")
    search = None
    if models.fill_rate_targets:
        search = find_levels(
            problem,
            models.fill_rate_targets,
            result,
            gamma,
            time_limit=max(0.0, deadline - time.monotonic()),
            progress=lambda done, _: run.progress(
                f"Finding the Service level for the fill rate: try {done + 1}"
            ),
            stop=lambda: normal.status == "stopped" or run.stop(),
        )
    trial = Trial(problem, result, normal, gamma, search, flat)
    sheets = [simulation_sheet(trial)] if run.draw else []
    return Outcome(simulation_summary(trial), {"simulation": _data(trial)}, sheets)


def _data(trial: Trial) -> dict[str, Any]:
    gamma = asdict(trial.gamma)
    return {
        "status": trial.status,
        "plan_status": trial.result.status,
        "total_cost": trial.result.total_cost,
        "doubtful_demands": [demand.stage for demand in doubtful_demands(trial.problem)],
        "delivered": list(gamma["delivered"]),
        "fill_rate_targets": trial.search and _search_data(trial.search),
        "normal": asdict(trial.normal),
        "gamma": gamma,
        **({"flat_stock": {"delivered": asdict(trial.flat)["delivered"]}} if trial.flat else {}),
    }


def _search_data(search: LevelSearch) -> dict[str, Any]:
    best = search.best
    levels = best.levels if best else {}
    return {
        "status": search.status,
        "met": search.met and not search.tabulated,
        "total_cost": best and best.result.total_cost,
        "demands": [
            {
                "stage": stage,
                "target": target,
                "service_level": levels.get(stage),
                "fill_rate": best and best.delivered[stage].fill_rate,
            }
            for stage, target in search.targets.items()
        ],
    }
