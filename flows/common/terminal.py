"""Printing to a terminal or a log. Text from the feeds is shown as it is, never obeyed."""

import io
import logging
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime
from enum import StrEnum

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from flows.common.progress import watching

# A log has no width of its own, and wrapping would only break up paths and ids.
LOG_WIDTH = 200


class OutputFormat(StrEnum):
    TABLE = "table"
    CSV = "csv"
    JSON = "json"


def set_output_encoding() -> None:
    """Files and pipes get UTF-8: the locale's encoding, such as cp1252 on Windows, lacks most alphabets."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")


def console(*, stderr: bool = False) -> Console:
    output = Console(stderr=stderr, markup=False, emoji=False, highlight=False, soft_wrap=True)
    if not output.is_terminal:
        output.width = LOG_WIDTH
    return output


def printable(text: str) -> Text:
    """The text with its control characters, which a terminal would act on, spelled out."""
    return Text(re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", lambda match: repr(match[0])[1:-1], text))


def shown(value: object) -> str:
    match value:
        case None:
            return ""
        case bool():
            return str(value).lower()
        case float():
            return f"{value:,.0f}" if abs(value) >= 1e5 else f"{value:.6g}"
        case datetime():
            return f"{value:%Y-%m-%d %H:%M:%S}"
    return str(value)


def percentage(probability: float) -> str:
    """No more digits than an estimate can bear."""
    if probability > 0.99:
        return ">99%"
    decimals = 2 if probability < 0.01 else 1 if probability < 0.1 else 0
    return "<0.01%" if probability < 0.00005 else format(probability, f".{decimals}%")


def table(headers: Sequence[str], rows: Iterable[Iterable[object]]) -> Table:
    grid = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for header in headers:
        grid.add_column(printable(header), overflow="fold")
    for row in rows:
        grid.add_row(*(printable(shown(value)) for value in row))
    return grid


class _WarningPrinter(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        console(stderr=True).print(printable(f"Warning: {record.getMessage()}"))


def show_warnings() -> None:
    logging.getLogger("bankrisk").addHandler(_WarningPrinter())


@contextmanager
def showing_progress(*, in_logs: bool) -> Iterator[None]:
    """A spinner on a terminal. A log gets estimates for long stages, and a line for each step if asked."""
    output = console(stderr=True)
    estimated_stage = None

    def show(progress: str, is_logged: bool) -> None:
        if output.is_terminal:
            spinner.update(printable(progress))
        elif is_logged:
            output.print(printable(progress))

    def show_activity(activity: str) -> None:
        # A stage's steps would otherwise hide its estimate.
        if not (output.is_terminal and estimated_stage and activity.startswith(estimated_stage)):
            show(activity, in_logs)

    def show_estimate(estimate: str, is_due: bool) -> None:
        nonlocal estimated_stage
        estimated_stage = estimate.partition(":")[0]
        show(estimate, is_due)

    with output.status("starting") as spinner, watching(show_activity, show_estimate):
        yield
