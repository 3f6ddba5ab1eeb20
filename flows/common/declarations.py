"""The items and ratios that a workspace declares, and what the queries take from them and from ours.

Inside the warehouse a user's name has a prefix, so that it can clash with no word of a query.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from flows.common.catalog import Column, describe_column, ratio_formulas
from flows.common.feeds import FEEDS, MARKET_SERIES, Feed, OwnItem
from flows.common.formulas import Comparison, Formula
from flows.common.sql import Parts, identifier, literal, union_all

RATIOS_MART = "fact_bank_ratios"


@dataclass(frozen=True)
class OwnRatio:
    name: str
    formula: Formula

    @property
    def stored_name(self) -> str:
        return f"own_ratio__{self.name}"


@dataclass(frozen=True)
class Declarations:
    """The settings have checked the names."""

    items: tuple[OwnItem, ...] = ()
    ratios: tuple[OwnRatio, ...] = ()
    checks: tuple[tuple[str, Comparison], ...] = ()
    """Each with its name."""

    @cached_property
    def feeds(self) -> Mapping[str, Feed]:
        return FEEDS | {"statements": FEEDS["statements"].with_items(self.items)}

    @property
    def further_drivers(self) -> dict[str, str]:
        """What a user's own failure model may rank banks by, each with its column in the warehouse."""
        numbers = [item for item in self.items if item.kind == "count"]
        own: list[OwnItem | OwnRatio] = [*numbers, *self.ratios]
        return {"rank_of_size": "total_assets"} | {f"rank_of_{each.name}": each.stored_name for each in own}

    def describe_column(self, table: str, name: str) -> Column:
        statements = self.feeds["statements"]
        if table == "input_statements" and name in statements.columns:
            return statements.describe(name)
        for ratio in self.ratios if table == RATIOS_MART else ():
            if ratio.name == name:
                income = [item for item in ratio.formula.names if item in statements.items("income")]
                span = f", with {' and '.join(income)} for the trailing 12 months" if income else ""
                return Column("DOUBLE", f"Declared in the settings as {ratio.formula.text}{span}.")
        return describe_column(table, name)

    def redefined_ratios(self, table: str, comments: Mapping[str, str]) -> list[str]:
        """Those that a table was published with under another definition, as its comments show."""
        return [
            ratio.name
            for ratio in self.ratios
            if ratio.name in comments
            and table == RATIOS_MART
            and comments[ratio.name] != self.describe_column(table, ratio.name).comment
        ]

    @cached_property
    def parts(self) -> Parts:
        """What the files in `sql/` take from the feeds, items and ratios."""
        statements = self.feeds["statements"]

        def stored(*kinds: str) -> list[str]:
            return [statements.stored_name(name) for name in statements.items(*kinds)]

        # As in our own ratios, CET1 stands in for a missing tier 1.
        terms = dict(zip(statements.items(), stored(), strict=True)) | {"tier1_capital": "tier1"}
        read = [statements.stored_name(name) for ratio in self.ratios for name in ratio.formula.names]

        def check(name: str, rule: Comparison) -> str:
            inputs = [statements.stored_name(item) for item in rule.names]
            inputs += ["income"] if set(rule.names) & set(statements.items("income")) else []
            words = map(literal, (name, ":".join(inputs), rule.text, rule.sign))
            return f"({', '.join(words)}, {rule.left.sql(terms)}, {rule.right.sql(terms)})"

        return {
            "own_checks": [check(*each) for each in self.checks],
            "money_balances": stored("balance"),
            "items": stored(),
            "income_items": stored("income"),
            "money_items": stored("balance", "income"),
            "balance_items": stored("balance", "count"),
            "inputs_of_ratios": str(
                [*dict.fromkeys([*stored("balance"), *read]), "income", "past_income", "history"]
            ),
            "ratios": list(ratio_formulas()),
            "own_ratios": [f"{ratio.stored_name} as {identifier(ratio.name)}" for ratio in self.ratios],
            "own_numbers": [item.stored_name for item in self.items if item.kind == "count"],
            "own_driver_inputs": [*read, *(item.stored_name for item in self.items if item.kind == "count")],
            "further_drivers": list(self.further_drivers),
            "further_reasons": [
                f"(by_{name}, its_place({literal(name.removeprefix('rank_of_'))}, read_{name}))"
                for name in self.further_drivers
            ],
            "further_values": [f"{value} as {name}" for name, value in self.further_drivers.items()],
            "ratio_formulas": [
                *(f"{formula} as {name}" for name, formula in ratio_formulas().items()),
                *(f"{ratio.formula.sql(terms)} as {ratio.stored_name}" for ratio in self.ratios),
            ],
            "statement_known_on": str(statements.known_on),
            "market_series": MARKET_SERIES,
            "macro_known_on": str(FEEDS["macro"].known_on),
            "days_known": union_all(
                f"select '{feed.name}' as feed, {feed.known_on} as known_on from screened.{feed.name}"
                for feed in FEEDS.values()
                if feed.known_on and not feed.is_announced_ahead
            ),
            "stored_rows": union_all(
                f"select load_id, row_no, {feed.date_column or 'null::date'} from raw.{feed.name}"
                for feed in FEEDS.values()
            ),
        }


NOTHING_DECLARED = Declarations()
