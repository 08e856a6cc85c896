"""HiGHS's own search of a programme, on a second thread. Its cuts close what branching alone is slow to."""

import math
import threading
from collections import deque
from contextlib import suppress

from solver.core.arrays import Floats
from solver.core.control import Control, InterruptedSolve
from solver.core.programme import surviving_failure
from solver.core.remainder import Remainder


class Rival:
    """Nothing outside `part` is below `cutoff`. `bound` and `found`, its solutions, are of the whole."""

    def __init__(self, part: Remainder, cutoff: float, start: Floats | None, control: Control) -> None:
        self.bound, self.found = -math.inf, deque[Floats]()
        self._part, self._cutoff, self._control = part, cutoff, control.within(math.inf)
        known = None if start is None else start[part.columns]
        threading.Thread(target=self._run, args=[known], name="chainwright-rival").start()

    def end(self) -> None:
        self._control.end("stopped")

    def _run(self, start: Floats | None) -> None:
        part = self._part
        with suppress(InterruptedSolve), surviving_failure():
            solution = part.programme.solve_integer(
                self._control, self._improved, self._bounded, start=start, mip_abs_gap=1e-7
            )
            if solution:
                self._improved(solution.values)
            self._bounded(solution.bound if solution else math.inf)

    def _improved(self, values: Floats) -> None:
        self.found.append(self._part.whole_values(values))

    def _bounded(self, bound: float) -> None:
        self.bound = max(self.bound, min(self._part.constant + bound, self._cutoff))
