"""The feeds and their columns. Each one's raw table, template and `input_` mart follow from this."""

from dataclasses import dataclass, replace

from flows.common.catalog import Column, ItemKind, describe_column, statement_items


@dataclass(frozen=True)
class OwnItem:
    """An item of the statements that a workspace's settings declare."""

    name: str
    kind: ItemKind
    meaning: str

    @property
    def stored_name(self) -> str:
        """Money is scaled as it is read and other numbers are not, so the two never share a column."""
        return f"own_{'number' if self.kind == 'count' else 'money'}__{self.name}"

    @property
    def column(self) -> Column:
        return Column(
            "DOUBLE", self.meaning, None if self.kind == "count" else "the bank's currency", self.kind
        )


@dataclass(frozen=True)
class Feed:
    name: str
    key: tuple[str, ...]
    values: tuple[str, ...]
    known_on: str | None
    """SQL for the day from which a row is public; None if no row moves the as-of date."""
    required: tuple[str, ...] = ()
    n_required: int = 1
    """How many of `required` a row needs, by itself or combined with other files."""
    sufficient: str | None = None
    """One of `required` that is enough by itself."""
    qualifiers: tuple[str, ...] = ()
    """Columns that say what the row's own values mean, such as their currency."""
    lineage: tuple[str, ...] = ()
    """Columns that the reader adds, and that no file gives."""
    version: tuple[str, ...] = ()
    """Columns among `values` and `qualifiers` that tell apart versions of one key, all of which are kept."""
    derived: tuple[str, ...] = ()
    """SQL for further columns that the feed's suite reads, where the core tables have the rule."""
    appended: tuple[str, ...] = ()
    """Columns that its `input_` mart was released without, and so has last."""
    is_announced_ahead: bool = False
    """Its dates may lie beyond the other data, and do not move the as-of date."""
    own_items: tuple[OwnItem, ...] = ()
    """The last of `values`. Files and marts have them by name, and the warehouse by their stored names."""

    def with_items(self, items: tuple[OwnItem, ...]) -> "Feed":
        return replace(self, values=(*self.values, *(item.name for item in items)), own_items=items)

    def items(self, *kinds: str) -> tuple[str, ...]:
        """Its statement items of some kinds, or all: ours, then the user's, whose `number` is a `count`."""
        ours = statement_items(*kinds) if self.name == "statements" else ()
        return (*ours, *(item.name for item in self.own_items if item.kind in kinds or not kinds))

    def stored_name(self, column: str) -> str:
        return next((item.stored_name for item in self.own_items if item.name == column), column)

    @property
    def as_stored(self) -> "Feed":
        """The same feed with the names that its columns have in the warehouse."""
        return replace(self, values=tuple(map(self.stored_name, self.values)))

    @property
    def columns(self) -> tuple[str, ...]:
        return self.in_files + self.lineage

    @property
    def in_files(self) -> tuple[str, ...]:
        return self.key + self.values + self.qualifiers

    @property
    def row_key(self) -> tuple[str, ...]:
        return self.key + self.version

    @property
    def date_column(self) -> str | None:
        return next((name for name in self.key if self.type_of(name) == "DATE"), None)

    @property
    def never_negative(self) -> tuple[str, ...]:
        return tuple(name for name in self.values if self.describe(name).never_negative)

    @property
    def requirement(self) -> str:
        """The required columns in words."""
        if len(self.required) == self.n_required:
            return " and ".join(self.required)
        some = f"{'one' if self.n_required == 1 else 'two'} of {', '.join(self.required)}"
        return f"{self.sufficient}, or {some}" if self.sufficient else some

    def weight_of(self, column: str) -> int:
        """What one of the required columns counts towards `n_required`."""
        return self.n_required if column == self.sufficient else 1

    @property
    def template(self) -> str:
        return ",".join(self.in_files) + "\n"

    def type_of(self, column: str) -> str:
        return self.describe(column).type

    def describe(self, column: str) -> Column:
        own = (item.column for item in self.own_items if column in (item.name, item.stored_name))
        return next(own, None) or describe_column(self.name, column)


BALANCE_SHEET_TOTALS = ("total_assets", "total_liabilities", "total_equity")
# A workspace of 0.2.0 may have declared any of these as its own.
LATER_ITEMS = (
    *("pre_tax_income", "provision_expense", "fx_loans", "net_open_position", "repricing_gap"),
    *("interbank_assets", "interbank_liabilities"),
)
SCENARIO_SERIES = ("gdp_growth", "unemployment", "policy_rate", "depreciation")
# Like a pair of currencies, these macro series are known on their own day. Any other is a statistic.
MARKET_SERIES = ("market_index", "policy_rate", "exchange_rate", "sovereign_spread")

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
                "parent_id",
                "merged_into",
                "is_branch",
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
            qualifiers=("currency", "scope", "adjusted_through", "reported_name"),
            lineage=("lines_read",),
            appended=("reported_name", "lines_read", *LATER_ITEMS),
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
        Feed(
            "reviews",
            key=("bank_id", "date"),
            values=("author", "note", "alert_level", "approver", "expires_on"),
            version=("author",),
            # A later as-of date would change the model's figures, which a review must never do.
            known_on=None,
            required=("author", "note"),
            n_required=2,
        ),
        Feed(
            "scenarios",
            key=("scenario", "quarter"),
            values=("country", *SCENARIO_SERIES),
            version=("country",),
            known_on=None,
            required=SCENARIO_SERIES,
        ),
        Feed(
            "exposures",
            key=("bank_id", "date"),
            values=("borrower_id", "amount"),
            version=("borrower_id",),
            known_on="date",
            required=("borrower_id", "amount"),
            n_required=2,
            is_announced_ahead=True,
        ),
    )
}
