"""A user's formula: arithmetic on names and numbers. Its SQL comes from its tree, never from its text."""

import ast
import difflib
import re
import sys
from collections.abc import Collection, Mapping
from dataclasses import dataclass

_SIGNS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/"}
_GRAMMAR = "a formula has only items, numbers, brackets and + - * /"
# A longer one could nest deeper than Python or DuckDB can follow.
MOST_OPERATIONS = 100


@dataclass(frozen=True)
class Operation:
    left: "Term"
    sign: str
    right: "Term"


Term = Operation | str | float


@dataclass(frozen=True)
class Formula:
    text: str
    """As the user wrote it, on one line. It is only for showing."""
    tree: Term

    @classmethod
    def parse(cls, text: str, known: Collection[str]) -> "Formula":
        """Raises `ValueError`, which says what is wrong."""
        text = " ".join(text.split())
        # Python would pass over a comment, and read a letter of another script as its Latin look-alike.
        if stray := re.search(r"[^\w .()*/+-]|\*\*|//", text, re.ASCII):
            raise ValueError(f"{stray[0]!r} is not allowed: {_GRAMMAR}")
        if len(re.findall(r"[(*/+-]", text)) > MOST_OPERATIONS:
            raise ValueError(f"it has more than {MOST_OPERATIONS} signs and brackets")
        try:
            return cls(text, _term(ast.parse(text, mode="eval").body, known))
        except (SyntaxError, RecursionError, MemoryError):
            raise ValueError(f"{text!r} is not complete arithmetic: {_GRAMMAR}") from None

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(_names(self.tree)))

    def sql(self, columns: Mapping[str, str]) -> str:
        """`columns` has the SQL for each name. A blank, a division by zero or an overflow gives null."""
        return f"finite({_sql(self.tree, columns)})"


@dataclass(frozen=True)
class Comparison:
    left: Formula
    sign: str
    right: Formula

    @classmethod
    def parse(cls, text: str, known: Collection[str]) -> "Comparison":
        """Raises `ValueError`, which says what is wrong."""
        parts = re.split(r"(<=|>=|==?|<|>)", text)
        if len(parts) != 3:
            raise ValueError("a check is two formulas with one of <=, >=, <, > and = between them")
        found = cls(Formula.parse(parts[0], known), parts[1], Formula.parse(parts[2], known))
        if not found.names:
            raise ValueError("it names no item")
        return found

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(self.left.names + self.right.names))

    @property
    def text(self) -> str:
        return f"{self.left.text} {self.sign} {self.right.text}"


def _term(node: ast.expr, known: Collection[str]) -> Term:
    match node:
        case ast.BinOp(left, operator, right) if type(operator) in _SIGNS:
            return Operation(_term(left, known), _SIGNS[type(operator)], _term(right, known))
        case ast.UnaryOp(ast.UAdd() | ast.USub() as operator, operand):
            return Operation(0.0, "-" if isinstance(operator, ast.USub) else "+", _term(operand, known))
        case ast.Constant(int() | float() as number) if not isinstance(number, bool):
            if number > sys.float_info.max:
                raise ValueError("one of its numbers is too large")
            return float(number)
        case ast.Name(name) if name in known:
            return name
        case ast.Name(name):
            similar = difflib.get_close_matches(name, list(known), n=1)
            raise ValueError(f"{name} is not an item" + "".join(f" (did you mean {s}?)" for s in similar))
    raise ValueError(f"{ast.unparse(node)!r} is not allowed: {_GRAMMAR}")


def _names(term: Term) -> list[str]:
    if isinstance(term, Operation):
        return _names(term.left) + _names(term.right)
    return [term] if isinstance(term, str) else []


def _sql(term: Term, columns: Mapping[str, str]) -> str:
    if isinstance(term, str):
        return columns[term]
    if isinstance(term, float):
        return f"'{term!r}'::double"
    left, right = _sql(term.left, columns), _sql(term.right, columns)
    # An infinity lasts to the end of the calculation, unless it is a divisor: that would give a zero.
    return f"({left} / finite({right}))" if term.sign == "/" else f"({left} {term.sign} {right})"
