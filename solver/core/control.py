"""Runs solves on worker threads, while the calling thread watches the clock, the user and Ctrl-C.

Threads, not processes: Excel's Python cannot safely start copies of itself, and HiGHS and NumPy release the
interpreter lock for the heavy work.
"""

import math
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from contextlib import contextmanager
from copy import copy
from typing import Literal

_POLL_SECONDS = 0.1
# How long to wait for a worker to notice that it should end. One that is later ends on its own.
_GRACE_SECONDS = 0.5
_THREADS = 2

Reason = Literal["time_limit", "stopped"]


class InterruptedSolve(Exception):
    """Unwinds a worker whose time is up. What it found so far has already been handed over."""


class Control:
    """The clock and the stop switch that the workers of one call share.

    Work that stays on the caller's thread calls it, to ask whether to end. So it can be another's `stop`.
    """

    def __init__(self, time_limit: float | None = None, stop: Callable[[], bool] | None = None) -> None:
        if time_limit is not None and not time_limit >= 0:
            raise ValueError(f"The time limit must be zero or more seconds, not {time_limit}.")
        self._start = time.perf_counter()
        self._limit = math.inf if time_limit is None else time_limit
        self.stop = stop or (lambda: False)
        self._lock = threading.Lock()
        self._aborts: list[tuple[Control, Callable[[], object]]] = []
        self._whole: Control | None = None
        self._reason: Reason | None = None

    def __call__(self) -> bool:
        if not self.reason and self.stop():
            self.end("stopped")
        if not self.remaining:
            self.end("time_limit")
        return self.reason is not None

    @property
    def reason(self) -> Reason | None:
        return self._reason or (self._whole.reason if self._whole else None)

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self._start

    @property
    def remaining(self) -> float:
        return 0.0 if self.reason else max(0.0, self._limit - self.elapsed)

    def within(self, seconds: float) -> "Control":
        """A control for one step of a worker, which ends with this one, after `seconds`, or on its own."""
        part = copy(self)
        part._whole, part._limit = self, min(self._limit, self.elapsed + seconds)
        return part

    def check(self) -> None:
        """Workers call this between steps."""
        if not self.remaining:
            raise InterruptedSolve

    def end(self, reason: Reason) -> None:
        with self._lock:
            self._reason = self.reason or reason
            for control, abort in self._aborts:
                if control.reason:
                    abort()

    @contextmanager
    def abortable(self, abort: Callable[[], object]) -> Iterator[None]:
        """For a step that cannot call `check`: `abort` is called, from another thread, to cut it short."""
        with self._lock:
            self._aborts.append((self, abort))
        try:
            self.check()
            yield
        finally:
            with self._lock:
                self._aborts.remove((self, abort))

    def run(self, jobs: Sequence[Callable[[], object]], watch: Callable[[], object] | None = None) -> None:
        """Run `jobs` in order, two at a time, until they are done or `reason` says why not.

        `watch` and `stop` are called on this thread. A job's exception ends the others and is raised here.
        """

        waiting = iter(jobs)

        def work() -> None:
            try:
                for job in waiting:
                    self.check()
                    job()
            except InterruptedSolve:
                self.end("time_limit")

        pool = ThreadPoolExecutor(_THREADS, "chainwright")
        futures = []
        try:
            if self.stop():
                self.end("stopped")
            futures += [pool.submit(work) for _ in jobs[:_THREADS]]
            while not self.reason:
                done, running = wait(futures, min(_POLL_SECONDS, self.remaining), FIRST_EXCEPTION)
                for future in done:
                    future.result()
                if not running:
                    return
                if watch:
                    watch()
                if not self.remaining:
                    self.end("time_limit")
                elif self.stop():
                    self.end("stopped")
        except KeyboardInterrupt:
            self.end("stopped")
        except BaseException:
            self.end("stopped")
            raise
        finally:
            pool.shutdown(wait=False)
        for future in wait(futures, _GRACE_SECONDS).done:
            future.result()
