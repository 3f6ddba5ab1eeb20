"""How a run's stages are carried out. This one just calls them; the flows pass one that uses Prefect."""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

Label = TypeVar("Label")
Job = TypeVar("Job")
Result = TypeVar("Result")


class Runner:
    def stage(self, name: str, work: Callable[[], Result]) -> Result:
        return work()

    def compute(
        self, name: str, function: Callable[[Job], Result], jobs: Iterable[tuple[Label, Job]]
    ) -> Iterator[tuple[Label, Result]]:
        """Each job's result under its label, in order. Jobs are read only as they are needed."""
        for label, job in jobs:
            yield label, function(job)
