"""Settings for projections under the scenarios feed, and for runs on a bank's funding."""

from typing import Annotated

from pydantic import Field

from flows.settings.section import Section

Share = Annotated[float, Field(ge=0, le=1)]


class NplLinkSettings(Section):
    """How the log-odds of a bad loan move in a quarter."""

    persistence: float = Field(default=0.944, ge=0, le=1)
    gdp_growth: float = Field(default=0.0, ge=-100, le=0)
    unemployment: float = Field(default=0.0, ge=0, le=100)
    policy_rate: float = Field(default=0.0, ge=-100, le=100)


class ProjectionSettings(Section):
    """What a projection under the scenarios feed assumes. docs/scenarios.md has the method."""

    npl_link: NplLinkSettings | None = Field(
        default=None, examples=[{"persistence": 0.9, "gdp_growth": -6.0, "policy_rate": 1.5}]
    )
    """Your own link from the economy to bad loans. It may have `unemployment` too. If unset, it is fitted."""
    excluded_years: list[int] = [2020, 2021]
    """Years that the fit leaves out. In these two, support and moratoria kept bad loans down."""
    usual_growth: float | None = Field(default=None, ge=-0.1, le=0.2, examples=[0.05])
    """The growth of GDP at which bad loans stay as they are. If unset, the country's mean, or else 0.03."""
    write_off_rate: Share = 0.15
    """Share of the NPLs that is written off each quarter, and replaced by new ones."""
    fx_default_share: Share = 0.2
    """Share of foreign-currency loans that goes bad if the price of foreign currency doubles."""
    tax_rate: Share = 0.25
    """Tax on a quarter's profit."""
    payout_ratio: Share = 0.3
    """Share of a quarter's net profit that is paid as dividends."""


class RunOnFundingSettings(Section):
    """The share of each kind of funding that leaves each day, and the loss on securities that are sold."""

    insured_deposits: Share = 0.0
    uninsured_deposits: Share = 0.0
    borrowings: Share = 0.0
    haircut: Share = 0.0


class LiquiditySettings(Section):
    """Runs on a bank's funding."""

    scenarios: dict[Annotated[str, Field(min_length=1)], RunOnFundingSettings] = {
        "slow_run": RunOnFundingSettings(
            insured_deposits=0.002, uninsured_deposits=0.005, borrowings=0.01, haircut=0.1
        ),
        "fast_run": RunOnFundingSettings(
            insured_deposits=0.01, uninsured_deposits=0.05, borrowings=0.05, haircut=0.2
        ),
    }
    """By name: the share of each kind of funding that leaves a day, and the haircut on securities."""
