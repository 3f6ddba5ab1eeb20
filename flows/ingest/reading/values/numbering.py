"""The numbers that printed returns put before their labels, as in `3. Deposits` and `(ii) Others`."""

import re

_NUMBERING = re.compile(
    r"(?P<number>\d{1,2}[a-z]?(\.\d{1,2})+\.?|\d{1,2}[a-z]?[.)]|\(\d{1,2}\)|\d{1,2} +-)\s*(?=[^\W\d])"
    r"|(\(([ivx]{1,4}|[a-z])\)\s*|([ivx]{1,4}|[a-z])[.)]\s+)",
    re.IGNORECASE,
)


def unnumbered(label: str) -> str:
    found = _NUMBERING.match(label)
    return label[found.end() :] if found else label


def depth_of(label: str) -> int:
    """0 for no number, 1 for `3.`, 2 for `3.1`, and more than any of those for a letter or a Roman one."""
    found = _NUMBERING.match(label)
    if not found:
        return 0
    return len(re.findall(r"\d+", found["number"])) if found["number"] else 9
