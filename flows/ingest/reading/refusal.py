"""Why a file cannot be read, and the setting that would let it be."""

import json


class Refusal(Exception):
    """Raised by any step of reading. `explain` adds the file, which the steps need not know."""

    def __init__(
        self,
        cause: str,
        remedy: str,
        *,
        line: int | None = None,
        column: str | None = None,
        setting: str | list[str] | None = None,
    ) -> None:
        """`setting` is TOML for the file's entry, or several to try in turn."""
        super().__init__(cause)
        self.cause, self.remedy = cause, remedy
        self.settings = [setting] if isinstance(setting, str) else setting or []
        self.line, self.column = line, column
        self.sheet: str | None = None

    def explain(self, file: str, proposal: str | None = None) -> str:
        places = {"sheet": self.sheet, "line": self.line, "column": self.column and self.column[:80]}
        place = ", ".join([file, *(f"{kind} {name}" for kind, name in places.items() if name)])
        message = f"{place}: {self.cause}. {self.remedy}"
        if not proposal:
            return message
        name = quoted(file.rpartition("/")[2])
        return f"{message} In bankrisk.toml, for example:\n\n[[sources]]\nfile = {name}\n{proposal}"


class NotThisFeed(Refusal):
    """The sheet holds no table of the feed. A workbook may have such sheets beside those that do."""


def second_table(sign: str, line: int) -> Refusal:
    return Refusal(f"a second table begins here, {sign}", "Give each table its own file or sheet.", line=line)


def quoted(text: str) -> str:
    """The text as a TOML string."""
    return json.dumps(text, ensure_ascii=False)


def listed(names: list[str], most: int = 12) -> str:
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(name[:60] for name in names[:most]) + more
