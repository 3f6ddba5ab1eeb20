"""Timing each stage of a run, by the clock that a benchmark chooses."""

from collections.abc import Callable

from flows.runner import Result, Runner


class TimedRunner(Runner):
    def __init__(self, clock: Callable[[], float]) -> None:
        self.clock = clock
        self.seconds: dict[str, float] = {}

    def stage(self, name: str, work: Callable[[], Result]) -> Result:
        start = self.clock()
        result = work()
        self.seconds[name] = self.seconds.get(name, 0) + self.clock() - start
        return result
