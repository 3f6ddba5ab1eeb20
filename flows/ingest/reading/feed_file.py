"""A file in a feed's folder."""

import hashlib
from dataclasses import dataclass
from pathlib import Path

from flows.common.feeds import Feed
from flows.errors import InputError


@dataclass(frozen=True)
class FeedFile:
    feed: Feed
    path: Path
    name: str
    """The path within the workspace, as messages and marts give it."""

    def content_hash(self) -> str:
        try:
            with self.path.open("rb") as stream:
                return hashlib.file_digest(stream, "sha256").hexdigest()
        except OSError as error:
            raise InputError(
                f"{self.name} cannot be read: {error.strerror}. Correct or remove it."
            ) from error
