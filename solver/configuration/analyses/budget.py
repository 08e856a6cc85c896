"""The time limit and stop switch that the many solves of one analysis share."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Literal, TypeVar

from solver.configuration.evaluation.result import Result, Status
from solver.configuration.methods.incumbent import Incumbent, close_enough
from solver.configuration.methods.search import search, start
from solver.configuration.model.plan import Plan
from solver.configuration.model.ways import Way
from solver.configuration.problem import Problem
from solver.configuration.solving import solve
from solver.core.control import Control, InterruptedSolve

Completion = Literal["complete", "time_limit", "stopped", "unproven"]
Found = TypeVar("Found")


@dataclass(frozen=True)
class Answer:
    """A plan, unless "infeasible" or "not_reached". `obstacles` say why it is infeasible, where known."""

    status: Status | Literal["infeasible", "not_reached"]
    result: Result | None = None
    obstacles: tuple[str, ...] = ()

    @property
    def cost(self) -> float | None:
        return self.result.total_cost if self.result else None

    @property
    def settled(self) -> bool:
        return self.status in ("optimal", "infeasible")


NOT_REACHED = Answer("not_reached")


class Budget:
    """`progress` and `stop` are only called from `start` and `each`, and so on the caller's thread."""

    def __init__(
        self,
        time_limit: float | None,
        progress: Callable[[int, int], None] | None,
        stop: Callable[[], bool] | None,
    ) -> None:
        self.control = Control(time_limit, stop)
        self._progress = progress or (lambda done, total: None)
        # Whether some solve could go no further, and whether one ended for the setting Stop within.
        self._gave_up = self._close = False

    @property
    def shortfall(self) -> Completion:
        """Why work was left undone."""
        ended: Completion = "stopped" if self._close and self.control.remaining else "time_limit"
        return self.control.reason or ("unproven" if self._gave_up else ended)

    def start(self, problem: Problem, compare: bool = False, seconds: float = math.inf) -> Result:
        """Solve the problem as it stands. Nothing else can be proven without that, so it may take long."""
        best = solve(
            problem,
            time_limit=min(seconds, self.control.remaining),
            compare=compare,
            progress=lambda _: self._progress(0, 0),
            stop=self.control.stop,
        )
        results = (best, *best.comparisons.values())
        if any(result.status == "stopped" and not close_enough(problem, result) for result in results):
            self.control.end("stopped")
        self._gave_up |= best.status == "unproven"
        self._close |= close_enough(problem, best)
        return best

    def solve(
        self,
        problem: Problem,
        hints: Sequence[Plan] = (),
        seconds: float = math.inf,
        floor: float = -math.inf,
    ) -> Answer:
        """For use in a job: the best plan, if there is one and it is found in time.

        The search starts from the best of `hints`, plans for related problems, and keeps it in a tie.
        After `seconds` it gives the best so far, and the budget goes on. `floor` is a known lower bound.
        """
        # Not `solve`: this is a worker already, and nobody asks why a variation has no plan.
        best = Incumbent(problem, self.control.within(seconds) if seconds < math.inf else self.control)
        best.start_from(hints)
        best.raise_bound(floor)
        return self.search(best)

    def search(self, best: Incumbent, ways: Sequence[Sequence[Way]] = ()) -> Answer:
        """`solve` for a search that has been set up, among all the ways or only these."""
        with suppress(InterruptedSolve):
            best.control.check()
            search(best, start(best, ways))
        result = best.result() if best.found else None
        self._gave_up |= result.status == "unproven" if result else best.gave_up
        self._close |= best.is_close
        if result:
            return Answer(result.status, result)
        return Answer("infeasible") if best.settled else NOT_REACHED

    def each(self, jobs: Sequence[Callable[[], Found]], counted: bool = True) -> list[Found | None]:
        """Run the jobs in order on both cores. The answer of one that was not reached is None."""
        answers: dict[int, Found] = {}

        def run(number: int) -> None:
            answers[number] = jobs[number]()

        def report() -> None:
            self._progress(len(answers) * counted, len(jobs) * counted)

        report()
        self.control.run([partial(run, number) for number in range(len(jobs))], report)
        report()
        return [answers.get(number) for number in range(len(jobs))]
