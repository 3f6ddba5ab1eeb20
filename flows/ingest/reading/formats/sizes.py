"""The limits on a file's size."""

from pathlib import Path

from flows.ingest.reading.refusal import Refusal
from flows.settings.sources import LimitSettings

_REMEDY = "Split it, or raise the limit."


def check_file_size(path: Path, limits: LimitSettings) -> None:
    megabytes = path.stat().st_size / 1e6
    if not path.is_file():
        raise Refusal("it is not a regular file", "Name a file, or remove it.")
    if megabytes > limits.max_file_mb:
        raise Refusal(
            f"it is {megabytes:,.1f} MB, and limits.max_file_mb allows {limits.max_file_mb:g}", _REMEDY
        )


def check_unpacked_size(n_bytes: int, limits: LimitSettings) -> None:
    if n_bytes / 1e6 > limits.max_unpacked_mb:
        raise Refusal(
            f"it unpacks to more than the {limits.max_unpacked_mb:g} MB that limits.max_unpacked_mb allows",
            _REMEDY,
        )
