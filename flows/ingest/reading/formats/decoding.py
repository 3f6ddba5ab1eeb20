"""From bytes in any usual encoding to UTF-8."""

import codecs
import re
from collections.abc import Callable
from dataclasses import dataclass

from flows.ingest.reading.refusal import Refusal

# UTF-32 comes first: its mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = [
    "cp1250",
    "cp1251",
    "cp1252",
    "cp1253",
    "cp1254",
    "cp1256",
    "cp874",
    "cp932",
    "cp949",
    "gb18030",
    "big5",
]
_SAMPLE_BYTES = 200_000
_WESTERN_LETTERS = "àáâãäåçèéêëíîïñóôõöùúûüßœ"
# An accented letter or two inside a Latin word, or a sign that stands by itself.
_WESTERN = re.compile(
    rf"(?<=[a-z])[{_WESTERN_LETTERS}]{{1,2}}(?![^\x00-\x7f])|(?<![^\x00-\x7f])[{_WESTERN_LETTERS}](?=[a-z ])"
    r"|(?<![^\x00-\x7f])[\xa0\u2013\u2014\u2018\u2019\u201c\u201d€©®°]{1,2}(?![^\x00-\x7f])|[£¥](?![a-z])(?<![a-z].)",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Text:
    utf8: bytes
    encoding: str
    is_guess: bool = False


def decode(content: bytes, encoding: str | None) -> Text:
    marked = next((name for mark, name in _MARKS.items() if content.startswith(mark)), None)
    if content.startswith(codecs.BOM_UTF8):
        content, encoding = content.removeprefix(codecs.BOM_UTF8), None
    if named := marked or encoding or _unmarked_utf16(content):
        return Text(_strictly(content, named), named.upper() if named.startswith("utf") else named)
    sample = content[:_SAMPLE_BYTES]
    if len(re.findall(rb"[\x01-\x08\x0e-\x19]", sample)) > len(sample) / 100 or (
        sample and not sample.strip(b"\0")
    ):
        raise Refusal("it is not a text file, a workbook or Parquet", "Save it as CSV or xlsx, or remove it.")
    if content.isascii():
        return Text(content, "UTF-8")
    try:
        content.decode()
    except UnicodeDecodeError:
        return _legacy(content)
    return Text(content, "UTF-8")


def check_decoding(texts: list[str | None], guessed_encoding: str, line_of: Callable[[int], int]) -> None:
    """A doubtful code page does no harm to dates and numbers, but it would garble a name or an id."""
    for position, text in enumerate(texts):
        if text and guessed_encoding == "UTF-8" and "\ufffd" in text:
            raise Refusal(
                f"a letter of {text[:60]!r} is not UTF-8 text, as the rest of the file is",
                "Type it again, and save the file as UTF-8.",
                line=line_of(position),
            )
        if text and guessed_encoding != "UTF-8" and not text.isascii():
            raise Refusal(
                f"not UTF-8 text, and its code page is uncertain: "
                f"as {guessed_encoding} it reads {text[:60]!r}",
                "Save it as UTF-8, or name the encoding.",
                line=line_of(position),
                setting=f'encoding = "{guessed_encoding}"  # only if that reads right',
            )


def _unmarked_utf16(content: bytes) -> str | None:
    even, odd = content[0:2000:2], content[1:2000:2]
    for name, high, low in (("utf-16-le", odd, even), ("utf-16-be", even, odd)):
        if high.count(0) > len(high) / 2 and low.count(0) < len(low) / 10:
            return name
    return None


def _strictly(content: bytes, encoding: str) -> bytes:
    try:
        return content.decode(encoding).encode()
    except UnicodeError as error:
        line = content[: getattr(error, "start", 0)].decode(encoding, "ignore").count("\n") + 1
        raise Refusal(
            f"the text is not {encoding}", "Save it as UTF-8, or correct `encoding` in its entry.", line=line
        ) from error


def _legacy(content: bytes) -> Text:
    """Nothing in a file names its code page. Only text that reads as Western European is trusted."""
    telling = b"\n".join(line for line in content.splitlines() if not line.isascii())[:_SAMPLE_BYTES]
    if _WESTERN.sub("", telling.decode("cp1252", "replace")).isascii():
        return Text(content.decode("cp1252", "replace").encode(), "cp1252")

    as_utf8 = telling.decode(errors="replace")
    n_stray = as_utf8.count("\ufffd")
    if 4 * n_stray < sum(not char.isascii() for char in as_utf8):
        return Text(content.decode(errors="replace").encode(), "UTF-8", is_guess=True)

    from charset_normalizer import from_bytes  # Slow to import, and seldom needed.

    best = from_bytes(telling, cp_isolation=_CODE_PAGES).best()
    encoding = best.encoding if best else "cp1252"
    return Text(content.decode(encoding, "replace").encode(), encoding, is_guess=True)
