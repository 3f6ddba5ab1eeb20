"""Keeping the words of an error from Prefect, which stores them. They can quote a bank's name or figures."""

from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")


def without_details(error: Exception) -> str:
    return (
        f"It failed with {type(error).__name__}. The cause is in the output of the command or of `serve`. "
        "runs.details_in_prefect shows it here too."
    )


class Withheld(Exception):
    """It carries an error out of a task unseen."""

    def __init__(self, error: Exception) -> None:
        super().__init__(without_details(error))
        self.error = error

    def __reduce__(self) -> tuple[type, tuple[str]]:
        """Prefect may pickle it into a store of results."""
        return Exception, (str(self),)


def as_task(
    make_task: Callable[[Callable[[], T]], Callable[[], T]], work: Callable[[], T], shows_details: bool
) -> T:
    """Do the work as a task, and raise any error of its own as it was."""

    def withholding() -> T:
        try:
            return work()
        except Exception as error:
            if shows_details:
                raise
            raise Withheld(error) from None

    try:
        return make_task(withholding)()
    except Withheld as withheld:
        error = withheld.error
    raise error
