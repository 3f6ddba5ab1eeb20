"""Settings for reading, checking and dating the feeds."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from flows.settings.own import RETURN_RULES, ItemSettings
from flows.settings.section import Distinct, Section, one_of

Frequency = Literal["month", "quarter", "year"]


class FeedSettings(Section):
    """Screening of the feeds' rows."""

    max_bad_row_share: float = Field(default=0.05, ge=0, le=1)
    """The run stops when a larger share of a file's rows is bad."""
    balance_tolerance: float = Field(default=0.01, ge=0, le=1)
    """Largest gap between assets and liabilities plus equity, as a share of assets."""
    max_minority_share: float = Field(default=0.5, ge=0)
    """Assets may exceed liabilities plus equity by this share of equity, taken to be minority interests."""
    min_rate: float = -0.1
    """Lowest believable interest rate, as a fraction."""
    max_rate: float = 1.0
    """Highest believable interest rate, as a fraction. It catches most rates given in percent."""
    default_currency: str | None = Field(default=None, min_length=1, examples=["USD"])
    """Currency of banks that have none. If unset, the one currency that the feeds name, if there is one."""

    @model_validator(mode="after")
    def _rates_are_ordered(self) -> Self:
        if self.min_rate >= self.max_rate:
            raise ValueError("min_rate must be below max_rate")
        return self


class CheckSettings(Section):
    """What is flagged as suspicious. Flagged rows still reach the models."""

    spike_ratio: float = Field(default=2.0, gt=1)
    """A price that moves by this factor and comes back the next day is a bad tick."""
    split_tolerance: float = Field(default=0.05, ge=0, lt=0.5)
    """A move this close (in logs) to a usual split ratio is a probable split."""
    large_move: float = Field(default=0.09, gt=0)
    """A log return of this size is a large move, if it also exceeds large_move_sds."""
    large_move_sds: float = Field(default=8.0, gt=0)
    """Standard deviations of the previous 60 returns."""
    flat_days: int = Field(default=20, ge=2)
    """This many unchanged prices in a row are a flat price."""
    gap_days: int = Field(default=31, ge=1)
    """More calendar days than this without a price are a gap."""
    spacing_tolerance: float = Field(default=0.08, ge=0)
    """Returns that took this share more or less time than trading days do are scaled. 1000 scales none."""
    withholds_sparse_var: bool = True
    """Give no daily VaR where most returns span several days."""
    large_dividend: float = Field(default=0.15, gt=0)
    """A dividend above this share of the price is left out, unless the price falls by half as much."""
    max_price_to_book: float = Field(default=10.0, gt=0)
    """A market value above this multiple of book equity is a unit mismatch."""
    min_price_to_book: float = Field(default=0.05, ge=0)
    """So is one that would be below this multiple even at the share's highest price."""
    jump_ratio: float = Field(default=3.0, gt=1)
    """A balance sheet, or a market value beyond its returns, that changes by this factor has jumped."""
    old_rate_days: int = Field(default=400, ge=1)
    """A rate older than this is still used, and flagged."""
    skipped_rules: list[Annotated[str, one_of(RETURN_RULES)]] = []
    """Rules of fact_return_checks that are not to be applied."""
    formulas: dict[str, str] = Field(default={}, examples=[{"loan_limit": "gross_loans <= 0.9 * deposits"}])
    """Checks of your own on each return, by name: two formulas on its items, and how they should compare."""


class PeriodSettings(Section):
    """The calendar of the marts."""

    frequencies: Annotated[list[Frequency], Distinct] = Field(
        default=["month", "quarter", "year"], min_length=1
    )
    """Kinds of period to build."""
    months_after_last_data: int = Field(default=24, ge=0, le=1200)
    """Without failed_on or closed_on, a bank's rows end this long after its last data. 1200 keeps all."""


class StatementSettings(Section):
    """Which financial statements count, and when."""

    publication_lag_days: int = Field(default=45, ge=0, le=3650)
    """A statement with no published_on counts from this many days after its period_end."""
    deadline_days: int | None = Field(default=None, ge=0, le=3650, examples=[30])
    """A return is due this many days after its period_end. By default, publication_lag_days."""
    stale_after_months: int = Field(default=18, ge=1, le=1200)
    """A statement older than this gives the status stale_statement."""
    scope: Literal["group", "solo"] = "group"
    """Which statements to use where a bank gives both the group's and its own."""
    items: dict[str, ItemSettings] = Field(
        default={},
        examples=[{"related_party_loans": {"kind": "balance", "meaning": "Loans to related parties."}}],
    )
    """Items of your own, by name. The kind is balance, income, or number for what is no money."""

    @property
    def due_after_days(self) -> int:
        return self.publication_lag_days if self.deadline_days is None else self.deadline_days
