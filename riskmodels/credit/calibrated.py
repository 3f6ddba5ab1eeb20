"""A market-level spread for a bank, learnt from the CDS quotes of other banks.

    ln spread = level of the month + slope x ln cushion        cushion = ln((E + F) / F) / s

with s the naive model's asset volatility. The slope comes from differences between banks within each
month, and the level from the latest month alone, so the spread moves with the credit market at once.
"""

from dataclasses import dataclass, fields

import numpy as np
from numpy.typing import NDArray

from riskmodels.arrays import Booleans, Floats, Integers
from riskmodels.credit.interface import BankInputs, CreditOptions
from riskmodels.credit.naive import naive
from riskmodels.status import Flag, Flags, Status, Statuses

# The next five were chosen on US banks' quotes of 2005 to 2011, and left alone once later years were seen.
SMALLEST_CUSHION = 0.01
HALF_LIFE_MONTHS = 3.0
HUBER_LIMIT = 0.2
PRIOR_SLOPE = -0.5
# The prior counts for as much as one bank whose log cushion lies 1 from the others'.
PRIOR_WEIGHT = 1.0
# A fixed number of passes, so that no tolerance can make two runs differ.
HUBER_PASSES = 6
FEW_PEERS = 3
# Weights held at once, over the banks being fitted and their peers' quotes.
BLOCK = 100_000


@dataclass(frozen=True)
class BankDays:
    """The rows that `calibrate` reads: one-dimensional arrays with one element for each bank and date.

    Attributes:
        bank, market: Integer codes, from 0, of the bank and of its country.
        day: Dates, as `datetime64`.
        cushion: From `equity_cushion`; NaN if it is unknown.
    """

    bank: Integers
    market: Integers
    day: NDArray[np.datetime64]
    cushion: Floats

    def take(self, rows: Booleans | Integers) -> "BankDays":
        """The rows that a mask or an array of positions selects."""
        return BankDays(*(getattr(self, field.name)[rows] for field in fields(self)))


@dataclass(frozen=True)
class Calibration:
    """One element for each bank and date asked for; NaN wherever `status` is not OK."""

    spread: Floats
    """In the unit of the quotes."""
    level: Floats
    """The spread of a bank whose cushion is 1."""
    slope: Floats
    n_peers: Integers
    """Other banks whose quotes set the level."""
    status: Statuses
    flags: Flags


def equity_cushion(bank: BankInputs, options: CreditOptions) -> Floats:
    """ln((E + F) / F) / s, with s the asset volatility of `naive`, and at least `SMALLEST_CUSHION`.

    It is a distance to default that needs no interest rate. It reads `equity_value`, `equity_vol` and
    `total_liabilities`, and is NaN where one is missing or not above zero.
    """
    unmoved = BankInputs(
        bank.total_liabilities,
        equity_value=bank.equity_value,
        equity_vol=bank.equity_vol,
        equity_return=np.array(0.0),
    )
    with np.errstate(divide="ignore", invalid="ignore"):
        cushion = np.log1p(bank.equity_value / bank.total_liabilities) / naive(unmoved, options).asset_vol
    return np.maximum(cushion, SMALLEST_CUSHION)


def calibrate(
    wanted: BankDays, quoted: BankDays, quotes: Floats, window_months: int = 12, use_foreign: bool = True
) -> Calibration:
    """Estimate each bank's spread from other banks' CDS quotes: ln spread = level + slope x ln cushion.

    A bank's own quotes are never used, nor is any quote dated after the day asked for.

    Args:
        wanted: The banks and dates that need a spread.
        quoted: The banks and dates that have a quote, with at most one row for a bank in a month.
        quotes: One spread for each row of `quoted`, in any unit. A quote that is missing, is not above zero
            or has no cushion is skipped.
        window_months: Calendar months of quotes to use, the wanted day's own included.
        use_foreign: Whether a bank with no quoted peer in its market takes those of all markets. It is then
            flagged FOREIGN_QUOTES.

    Returns:
        A `Calibration` with one element for each row of `wanted`, and `spread` in the unit of the quotes. The
        status is INVALID_INPUT with no cushion, and NO_CDS with no peer.
    """
    usable = np.isfinite(quoted.cushion) & (quotes > 0)
    quoted, log_quotes = quoted.take(usable), np.log(quotes[usable])
    quote_months = quoted.day.astype("datetime64[M]").astype(np.int64)
    size = len(wanted.bank)
    log_level, slope = np.full(size, np.nan), np.full(size, np.nan)
    n_peers, flags = np.zeros(size, np.int64), np.zeros(size, np.uint32)

    def fit(rows: Integers, pool: Integers, month: int) -> None:
        if len(rows) and len(pool):
            panel = _Panel.of(quoted.take(pool), log_quotes[pool], month - quote_months[pool])
            rows = rows[(len(panel.banks) > 1) | (wanted.bank[rows] != panel.banks[0])]
            if len(rows):
                log_level[rows], slope[rows], n_peers[rows], flags[rows] = _fit_without_own(
                    panel, wanted.take(rows)
                )

    has_cushion = np.isfinite(wanted.cushion)
    for day in np.unique(wanted.day[has_cushion]):
        month = int(day.astype("datetime64[M]").astype(np.int64))
        known = np.flatnonzero((quoted.day <= day) & (quote_months > month - window_months))
        rows = np.flatnonzero(has_cushion & (wanted.day == day))
        for market in np.unique(wanted.market[rows]):
            fit(rows[wanted.market[rows] == market], known[quoted.market[known] == market], month)
        if use_foreign:
            alone = rows[n_peers[rows] == 0]
            fit(alone, known, month)
            flags[alone[n_peers[alone] > 0]] |= np.uint32(Flag.FOREIGN_QUOTES)

    status = np.select([~has_cushion, n_peers == 0], [Status.INVALID_INPUT, Status.NO_CDS], Status.OK)
    spread = np.exp(log_level + slope * np.log(wanted.cushion))
    return Calibration(spread, np.exp(log_level), slope, n_peers, status.astype(np.uint8), flags)


@dataclass(frozen=True)
class _Panel:
    """Quotes by (month, bank), latest month first, with zeros where there is none."""

    banks: Integers
    months_ago: Integers
    is_quoted: Booleans
    log_cushion: Floats
    log_quote: Floats

    @classmethod
    def of(cls, quoted: BankDays, log_quotes: Floats, months_ago: Integers) -> "_Panel":
        banks, column = np.unique(quoted.bank, return_inverse=True)
        ages, row = np.unique(months_ago, return_inverse=True)
        cells = np.zeros((3, len(ages), len(banks)))
        cells[:, row, column] = np.ones(len(row)), np.log(quoted.cushion), log_quotes
        return cls(banks, ages, cells[0] > 0, cells[1], cells[2])


def _fit_without_own(panel: _Panel, wanted: BankDays) -> tuple[Floats, Floats, Integers, Flags]:
    # All the banks without quotes share one fit.
    left_out, fit_no = np.unique(
        np.where(np.isin(wanted.bank, panel.banks), wanted.bank, -1), return_inverse=True
    )
    is_used = panel.is_quoted & (panel.banks != left_out[:, None])[:, None, :]
    step = max(BLOCK // panel.is_quoted.size, 1)
    blocks = [_robust_lines(panel, is_used[first : first + step]) for first in range(0, len(left_out), step)]
    levels, slope = (np.concatenate(parts) for parts in zip(*blocks, strict=True))

    counts = is_used.sum(axis=2)
    # A bank that last traded in mid-month precedes most of that month's quotes, and a few make a poor level.
    counts_before = np.pad(counts[:, 1:], ((0, 0), (0, 1)))
    month = np.argmax((counts > 0) & (2 * counts >= counts_before), axis=1)[fit_no]
    n_peers = counts[fit_no, month]

    lowest = np.where(is_used, panel.log_cushion, np.inf).min(axis=(1, 2))[fit_no]
    highest = np.where(is_used, panel.log_cushion, -np.inf).max(axis=(1, 2))[fit_no]
    own = np.log(wanted.cushion)
    flags = (
        (n_peers < FEW_PEERS) * int(Flag.FEW_PEERS)
        | (panel.months_ago[month] > 0) * int(Flag.OLD_QUOTES)
        | ((own < lowest - np.log(2)) | (own > highest + np.log(2))) * int(Flag.BEYOND_SAMPLE)
        | (slope[fit_no] == 0) * int(Flag.AT_BOUND)
    )
    return levels[fit_no, month], slope[fit_no], n_peers, flags.astype(np.uint32)


def _robust_lines(panel: _Panel, is_used: Booleans) -> tuple[Floats, Floats]:
    """Each month's level and the common slope, for each choice of quotes along the first axis."""
    x, y = panel.log_cushion, panel.log_quote
    recency = is_used * 0.5 ** (panel.months_ago / HALF_LIFE_MONTHS)[:, None]
    n_banks = is_used.any(axis=1).sum(axis=1)
    weights = recency
    for _ in range(HUBER_PASSES):
        total, sum_x, sum_y, sum_xx, sum_xy = (
            np.einsum("fmb,mb->fm", weights, values) for values in (np.ones(x.shape), x, y, x * x, x * y)
        )
        divisor = np.where(total > 0, total, 1)
        mean_x, mean_y = sum_x / divisor, sum_y / divisor
        prior = PRIOR_WEIGHT * total.sum(axis=1) / n_banks
        covariance, variance = (sum_xy - sum_x * mean_y).sum(axis=1), (sum_xx - sum_x * mean_x).sum(axis=1)
        # A thicker cushion never raises the spread, whatever a handful of quotes may suggest.
        slope = np.minimum((covariance + prior * PRIOR_SLOPE) / (variance + prior), 0)
        levels = mean_y - slope[:, None] * mean_x
        misses = np.abs(y - slope[:, None, None] * x - levels[:, :, None])
        weights = recency * (HUBER_LIMIT / np.maximum(misses, HUBER_LIMIT))
    return levels, slope
