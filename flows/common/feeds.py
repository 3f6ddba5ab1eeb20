"""The feeds and their columns. Each one's raw table, template and `input_` mart follow from this."""

from dataclasses import dataclass
from functools import cache

from flows.common.catalog import describe_column, ratio_formulas, statement_items
from flows.common.sql import Parts, union_all


@dataclass(frozen=True)
class Feed:
    name: str
    key: tuple[str, ...]
    values: tuple[str, ...]
    known_on: str | None
    """SQL for the day from which a row is public; None if the rows have no date."""
    required: tuple[str, ...] = ()
    n_required: int = 1
    """How many of `required` a row needs, by itself or combined with other files."""
    sufficient: str | None = None
    """One of `required` that is enough by itself."""
    qualifiers: tuple[str, ...] = ()
    """Columns that say what the row's own values mean, such as their currency."""
    version: tuple[str, ...] = ()
    """Columns among `values` and `qualifiers` that tell apart versions of one key, all of which are kept."""
    derived: tuple[str, ...] = ()
    """SQL for further columns that the feed's suite reads, where the core tables have the rule."""
    appended: tuple[str, ...] = ()
    """Columns that its `input_` mart was released without, and so has last."""
    is_announced_ahead: bool = False
    """Its dates may lie in the future, and so do not move the as-of date."""

    @property
    def columns(self) -> tuple[str, ...]:
        return self.key + self.values + self.qualifiers

    @property
    def row_key(self) -> tuple[str, ...]:
        return self.key + self.version

    @property
    def date_column(self) -> str | None:
        return next((name for name in self.key if self.type_of(name) == "DATE"), None)

    @property
    def never_negative(self) -> tuple[str, ...]:
        return tuple(name for name in self.values if describe_column(self.name, name).never_negative)

    @property
    def requirement(self) -> str:
        """The required columns in words."""
        if len(self.required) == 1:
            return self.required[0]
        some = f"{'one' if self.n_required == 1 else 'two'} of {', '.join(self.required)}"
        return f"{self.sufficient}, or {some}" if self.sufficient else some

    def weight_of(self, column: str) -> int:
        """What one of the required columns counts towards `n_required`."""
        return self.n_required if column == self.sufficient else 1

    @property
    def template(self) -> str:
        return ",".join(self.columns) + "\n"

    def type_of(self, column: str) -> str:
        return describe_column(self.name, column).type


BALANCE_SHEET_TOTALS = ("total_assets", "total_liabilities", "total_equity")
# Like a pair of currencies, these macro series are known on their own day. Any other is a statistic.
MARKET_SERIES = ("market_index", "policy_rate", "exchange_rate")

# Banks come first: the other feeds are checked against them.
FEEDS = {
    feed.name: feed
    for feed in (
        Feed(
            "banks",
            key=("bank_id",),
            values=(
                "name",
                "country",
                "currency",
                "bank_type",
                "ownership",
                "failed_on",
                "closed_on",
                "aliases",
                "region",
                "peer_group",
            ),
            known_on=None,
            n_required=0,
        ),
        Feed(
            "prices",
            key=("bank_id", "date"),
            values=(
                "close",
                "adj_close",
                "market_cap",
                "shares_outstanding",
                "volume",
                "split_ratio",
                "dividend",
            ),
            qualifiers=("currency", "share_class", "adjusted_for", "adjusted_through"),
            version=("share_class",),
            known_on="date",
            required=("close",),
        ),
        Feed(
            "statements",
            key=("bank_id", "period_end"),
            values=("published_on", "period_months", *statement_items()),
            known_on="coalesce(published_on, period_end + $statements_publication_lag_days::integer)",
            required=BALANCE_SHEET_TOTALS,
            n_required=2,
            sufficient="total_liabilities",
            qualifiers=("currency", "scope", "adjusted_through"),
            version=("published_on", "scope"),
            derived=("includes_equity(total_assets, total_liabilities) as includes_equity",),
        ),
        Feed("rates", key=("currency", "date"), values=("rate",), known_on="date", required=("rate",)),
        Feed(
            "actions",
            key=("bank_id", "ex_date"),
            values=("split_ratio", "dividend", "rights_ratio", "rights_price"),
            qualifiers=("currency",),
            known_on="ex_date",
            required=("split_ratio", "dividend", "rights_ratio"),
            is_announced_ahead=True,
        ),
        Feed(
            "macro",
            key=("country", "series", "date"),
            values=("value", "published_on"),
            known_on="coalesce(published_on, date)",
            required=("value",),
            version=("published_on",),
            appended=("published_on", "known_on"),
        ),
        Feed("cds", key=("bank_id", "date"), values=("spread_bp",), known_on="date", required=("spread_bp",)),
    )
}


@cache
def declared_parts() -> Parts:
    """What the files in `sql/` take from the declared feeds, items and ratios."""
    return {
        "items": statement_items(),
        "income_items": statement_items("income"),
        "money_items": statement_items("balance", "income"),
        "balance_items": statement_items("balance", "count"),
        "inputs_of_ratios": str([*statement_items("balance"), "income", "history"]),
        "ratios": list(ratio_formulas()),
        "ratio_formulas": [f"{formula} as {name}" for name, formula in ratio_formulas().items()],
        "statement_known_on": str(FEEDS["statements"].known_on),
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
