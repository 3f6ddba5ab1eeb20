"""Ways in which real files give the same bank in another form. Each takes and changes its `Files`.

They are listed in the order in which they must be applied.
"""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from flows.common.catalog import statement_items

EXCHANGE_RATE = 7.8


@dataclass
class Files:
    """One bank's feeds. `later` has tables that go in a second file of their feed."""

    prices: pd.DataFrame
    statements: pd.DataFrame
    actions: pd.DataFrame
    macro: pd.DataFrame
    currency: str
    rng: np.random.Generator
    later: dict[str, pd.DataFrame] = field(default_factory=dict)

    def items(self, *kinds):
        return [name for name in statement_items(*kinds) if name in self.statements]

    def scale_money(self, factor, rows=slice(None)):
        self.statements.loc[rows, self.items("balance", "income")] *= factor

    def later_splits(self, dates):
        splits = self.actions.dropna(subset="split_ratio")
        return np.prod(
            [np.where(dates < day, ratio, 1) for day, ratio in splits[["ex_date", "split_ratio"]].values],
            axis=0,
        )

    def add_exchange_rate(self):
        rates = self.macro.assign(series=f"USD/{self.currency}", value=EXCHANGE_RATE)
        self.macro = pd.concat([self.macro, rates]).drop_duplicates(["series", "date"])


@dataclass(frozen=True)
class Disguise:
    apply: Callable[[Files], None]
    changes: frozenset[str]
    """Two disguises that change the same thing are not combined."""
    outcome: str
    """`right` if every figure must be the clean one, `sampled` if the volatility must be near, or `any`."""


DISGUISES = {}


def disguise(changes, outcome="any"):
    def register(apply):
        DISGUISES[apply.__name__] = Disguise(apply, frozenset(changes.split()), outcome)

    return register


@disguise("classes", "right")
def two_share_classes(files):
    prices, counts = files.prices, files.statements.sort_values("published_on")
    # The count that the clean statements imply on each day.
    counts = counts.assign(count=counts.shares_outstanding * files.later_splits(counts.period_end))
    known = pd.merge_asof(prices, counts[["published_on", "count"]], left_on="date", right_on="published_on")
    shares = known["count"].bfill().to_numpy() / files.later_splits(prices.date)
    files.prices = pd.concat(
        [
            prices.assign(share_class="ordinary", shares_outstanding=0.6 * shares),
            prices.assign(share_class="preferred", shares_outstanding=0.5 * shares, close=0.8 * prices.close),
        ],
        ignore_index=True,
    )


@disguise("basis", "right")
def adjusted_for_splits(files):
    files.prices["close"] /= files.later_splits(files.prices.date)
    files.prices["adjusted_for"] = "splits"


@disguise("basis", "right")
def adjusted_for_splits_unstated(files):
    files.prices["close"] /= files.later_splits(files.prices.date)


@disguise("basis classes", "right")
def adjusted_with_restated_counts(files):
    files.prices["close"] /= files.later_splits(files.prices.date)
    files.statements["shares_outstanding"] *= files.later_splits(files.statements.period_end)


@disguise("basis")
def restated_counts(files):
    files.statements["shares_outstanding"] *= files.later_splits(files.statements.period_end)


def download_twice(files, **labels):
    """The second download overlaps the first, and alone is adjusted for the split."""
    split_on, prices = files.actions.dropna(subset="split_ratio").ex_date.iloc[0], files.prices
    first = prices[prices.date < split_on - pd.Timedelta(days=30)]
    second = prices[prices.date > split_on - pd.Timedelta(days=150)]
    second = second.assign(close=second.close / files.later_splits(second.date), is_later=True)
    files.prices = pd.concat([first.assign(is_later=False), second], ignore_index=True).assign(**labels)
    if labels:
        files.prices["adjusted_through"] = files.prices.groupby("is_later").date.transform("max")


@disguise("basis classes", "right")
def readjusted_download(files):
    download_twice(files, adjusted_for="splits")


@disguise("basis classes")
def readjusted_download_unstated(files):
    download_twice(files)


@disguise("basis")
def unrecorded_split(files):
    files.actions["split_ratio"] = np.nan


@disguise("spacing", "sampled")
def weekly(files):
    files.prices = files.prices[files.prices.date.dt.day_of_week == 4]


@disguise("spacing", "sampled")
def monthly(files):
    dates = files.prices.date
    files.prices = files.prices[dates == dates.groupby(dates.dt.to_period("M")).transform("max")]


@disguise("spacing", "sampled")
def thinly_traded(files):
    dates = files.prices.date.unique()
    files.prices = files.prices[files.prices.date.isin(dates[files.rng.random(len(dates)) < 0.4])]


@disguise("spacing", "right")
def weekends_filled(files):
    fridays = files.prices[files.prices.date.dt.day_of_week == 4]
    copies = [fridays.assign(date=fridays.date + pd.Timedelta(days=days)) for days in (1, 2)]
    files.prices = pd.concat([files.prices, *copies], ignore_index=True).sort_values("date", kind="stable")


@disguise("calendar")
def a_day_early(files):
    files.prices = files.prices.assign(date=files.prices.date - pd.Timedelta(days=1))
    files.actions["ex_date"] -= pd.Timedelta(days=1)


@disguise("quote", "right")
def pence_stated(files):
    files.prices = files.prices.assign(close=100 * files.prices.close, currency="GBp")


@disguise("quote")
def pence_unstated(files):
    files.prices = files.prices.assign(close=100 * files.prices.close)


@disguise("quote", "right")
def quoted_in_dollars(files):
    files.prices = files.prices.assign(close=files.prices.close / EXCHANGE_RATE, currency="USD")
    files.add_exchange_rate()


@disguise("dividends")
def dividends_in_pence(files):
    files.actions["dividend"] *= 100


@disguise("counts classes")
def shares_in_thousands(files):
    files.statements["shares_outstanding"] /= 1000


@disguise("spans", "right")
def year_to_date_unstated(files):
    income, year = files.items("income"), files.statements.period_end.dt.year
    files.statements[income] = files.statements[income].groupby(year).cumsum()
    files.statements["period_months"] = np.nan


@disguise("spans", "right")
def full_year_unstated(files):
    statements, income = files.statements, files.items("income")
    totals = statements[income].groupby(statements.period_end.dt.year).transform("sum")
    statements[income] = totals.where(statements.period_end.dt.month == 12, statements[income], axis=0)
    statements["period_months"] = np.nan


@disguise("totals", "right")
def liabilities_include_equity(files):
    files.statements["total_liabilities"] = files.statements.total_assets


@disguise("totals")
def liabilities_include_unstated_equity(files):
    files.statements["total_liabilities"] = files.statements.total_assets
    files.statements["total_equity"] = np.nan


@disguise("totals")
def liabilities_alone(files):
    files.statements[["total_assets", "total_equity"]] = np.nan


@disguise("money", "right")
def statements_in_dollars(files):
    files.scale_money(1 / EXCHANGE_RATE)
    files.statements["currency"] = "USD"
    files.add_exchange_rate()


@disguise("money")
def statements_in_euros_with_no_rate(files):
    files.scale_money(1 / EXCHANGE_RATE)
    files.statements["currency"] = "EUR"


@disguise("money")
def later_statements_in_thousands(files):
    files.scale_money(1e-3, files.statements.index[len(files.statements) // 2 :])


@disguise("money")
def one_statement_ten_times_too_large(files):
    files.scale_money(10, files.statements.index[[len(files.statements) // 2]])


def solo_copy(files):
    solo = files.statements.copy()
    solo[files.items("balance")] *= 0.7
    solo[files.items("income")] *= 0.5
    return solo


@disguise("scope", "right")
def solo_beside_group(files):
    files.later["statements"] = solo_copy(files).assign(scope="solo")
    files.statements["scope"] = "group"


@disguise("scope")
def solo_unstated(files):
    files.later["statements"] = solo_copy(files)
