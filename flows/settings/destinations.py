"""Addresses in the settings. A secret in one is written `${NAME}` and taken from the environment."""

import os
import re
from typing import Annotated
from urllib.parse import urlsplit

from pydantic import AfterValidator, PlainSerializer

from flows.errors import InputError

_VARIABLE = re.compile(r"\$\{(\w+)}")


def with_secrets(text: str) -> str:
    """The text with each `${NAME}` filled in. Never put the result in a message, a log or a table."""

    def value(match: re.Match[str]) -> str:
        if not os.environ.get(match[1]):
            raise InputError(
                f"bankrisk.toml uses the environment variable {match[1]}, which is not set. Set it."
            )
        return os.environ[match[1]]

    return _VARIABLE.sub(value, text)


def without_secrets(address: str) -> str:
    """What may be shown of an address: a token can sit in its password, its path or its query."""
    if _VARIABLE.fullmatch(address):
        return address
    try:
        parts = urlsplit(address)
    except ValueError:
        return "(hidden)"
    # A password with a slash in it would pass for the host.
    if not parts.netloc or "@" in parts.path + parts.query + parts.fragment:
        return "(hidden)"
    return f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}"


def _is_http(address: str) -> str:
    if not (address.lower().startswith(("http://", "https://")) or _VARIABLE.match(address)):
        raise ValueError("must begin with http://, https:// or a ${VARIABLE}")
    return address


Address = Annotated[str, PlainSerializer(without_secrets)]
HttpAddress = Annotated[Address, AfterValidator(_is_http)]
Headers = Annotated[dict[str, str], PlainSerializer(lambda headers: dict.fromkeys(headers, "(hidden)"))]
SECRET_SETTINGS = ("url", "headers", "address")
