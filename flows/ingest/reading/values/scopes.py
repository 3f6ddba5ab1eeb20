"""Whether words name a group's statements or those of the bank alone."""

import re

from flows.ingest.reading.known.vocabulary import plain

_SOLO = (
    r"(un|non ?)consolidated|stand ?alone|solo|(parent|bank|company)( company)? only"
    r"|(separate|individual) (financial )?(statements?|accounts)"
)
_GROUP = "consolidated|konsolidasian|consolidado|consolides?"
# In a title these are as likely to be part of the bank's name.
_CELLS = {
    "group": ("group", "consol", "cons", "c"),
    "solo": ("separate", "individual", "parent", "bank", "company", "entity", "s", "u"),
}


def scope_in(text: str, *, is_whole_cell: bool = False) -> str | None:
    """Nothing, if the text names both or neither."""
    words = " ".join(re.findall(r"[^\W\d_]+", plain(text)))
    if is_whole_cell and (scope := next((name for name, cells in _CELLS.items() if words in cells), None)):
        return scope
    rest, n_solo = re.subn(rf"\b({_SOLO})\b", "", words)
    is_group = re.search(rf"\b({_GROUP})\b", rest) is not None
    return None if bool(n_solo) == is_group else "group" if is_group else "solo"
