"""Failures that are explained in one message, with no traceback."""

from collections.abc import Iterator
from contextlib import contextmanager


class BankriskError(Exception):
    exit_status = 1


class TransientError(BankriskError):
    """A fault that may be gone at the next attempt, which a scheduled run therefore makes."""


PassingError = TransientError
"""Its name in release 0.1.0."""


class InputError(BankriskError):
    """A mistake in the command, the settings or a feed. The message names the cause and the remedy."""

    exit_status = 2


class RefusedFiles(InputError):
    """Every file that stops a run, so that they can all be mended before the next."""

    def __init__(self, problems: list[str], other_loads: list[int] | None = None) -> None:
        super().__init__(problems, other_loads)
        self.problems, self.other_loads = problems, other_loads or []

    def __str__(self) -> str:
        if len(self.problems) == 1:
            return self.problems[0]
        numbered = (f"{number}. {problem}" for number, problem in enumerate(self.problems, 1))
        return "\n\n".join([f"There are {len(self.problems):,} problems with the files.", *numbered])


@contextmanager
def recognising_ctrl_c() -> Iterator[None]:
    """DuckDB turns Ctrl-C into a RuntimeError, which would pass for a failure."""
    try:
        yield
    except RuntimeError as error:
        if str(error) == "Query interrupted":
            raise KeyboardInterrupt from None
        raise


def describe_error(error: BaseException) -> str:
    return str(error) if isinstance(error, BankriskError) else f"{type(error).__name__}: {error}"
