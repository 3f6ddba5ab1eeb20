"""Settings for accounting ratios and the studies built on them."""

from collections.abc import Collection
from datetime import date
from itertools import combinations
from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from flows.common.catalog import ratio_formulas
from flows.settings.data import Frequency
from flows.settings.measures import PANEL_MEASURES, Measure
from flows.settings.section import Distinct, Section

DEFAULT_MEASURES = (
    *("failure_probability", "dd", "pd", "book_dd", "book_pd", "var_99", "z_score", "npl_ratio"),
    *("var_95", "capital_charge_95", "period_vol", "naive.dd", "naive.pd_logit", "kmv.dd", "kmv.pd"),
)
OWN_LABELS = ("region", "peer_group")
GROUPINGS = ("bank_type", "ownership", "size_class", "country", *OWN_LABELS)
CROSSED = "+"
WHOLE_SAMPLE = "all"

EQUATION_37 = (
    "log_assets",
    "net_interest_margin",
    "management_efficiency",
    "tier1_capital",
    "tier2_capital",
    "tier1_to_loans",
    "npa_ratio",
    "market_risk_premium",
    "liquidity_index",
    "profitability_index",
    "turnover_index",
    "leverage_index",
    "industrial_production_growth",
    "policy_rate",
    "exchange_rate_change",
)
VARIABLES = tuple(dict.fromkeys((*EQUATION_37, "roa", *ratio_formulas(), *PANEL_MEASURES, "var_99", "es_99")))
MACRO_PREFIXES = ("macro.", "macro_change.")


def _is_grouping(name: str) -> str:
    labels = name.split(CROSSED)
    if not set(labels) <= set(GROUPINGS) or len(set(labels)) < len(labels):
        raise ValueError(
            f"must be one of {', '.join(GROUPINGS)}, or different ones joined by {CROSSED}. "
            "For labels of your own, fill the banks feed's region or peer_group"
        )
    return name


def _is_measure(name: str) -> str:
    Measure.named(name)
    return name


class RatioSettings(Section):
    """Accounting ratios."""

    z_score_years: int = Field(default=5, ge=2, le=100)
    """Years of ROA in the Z-score's standard deviation."""
    z_score_min_years: int = Field(default=3, ge=2)
    """Fewer years of income give no Z-score."""
    z_score_whole_sample: bool = False
    """Take that deviation over all of a bank's statements, later ones too. bank_period ignores this."""
    formulas: dict[str, str] = Field(default={}, examples=[{"loans_to_tier1": "gross_loans / tier1_capital"}])
    """Ratios of your own, by name: arithmetic on any items, with income for the trailing 12 months."""

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.z_score_min_years > self.z_score_years:
            raise ValueError(f"z_score_min_years ({self.z_score_min_years}) must not exceed z_score_years")
        return self


class StudySettings(Section):
    frequency: Frequency = "year"
    """Kind of period to study. If unset and periods.frequencies has no year, the longest that it has."""
    min_banks: int = Field(default=3, ge=2)
    """Fewer banks in a group, or in a regression, give the status too_few_banks."""

    def frequency_among(self, built: Collection[str]) -> str:
        return next(each for each in (self.frequency, "year", "quarter", "month") if each in built)


class Era(Section):
    start: date = Field(default=date.min, strict=False)
    """First day. If unset, the era is open at its start."""
    end: date = Field(default=date.max, strict=False)
    """Last day. If unset, the era is open at its end."""


class GroupSettings(StudySettings):
    """Comparisons of groups and eras."""

    groupings: Annotated[list[Annotated[str, AfterValidator(_is_grouping)]], Distinct] = list(GROUPINGS)
    """Ways to divide the banks; size_class+ownership crosses two. If unset, a blank region or peer_group
    is passed over."""
    measures: Annotated[list[Annotated[str, AfterValidator(_is_measure)]], Distinct] = list(DEFAULT_MEASURES)
    """Figures to compare. dd and pd are the market-based headline, and book_dd and book_pd the book-based
    one. METHOD.FIGURE is any method's own, as in ewma.var_95."""
    size_classes: Annotated[list[Annotated[str, Field(min_length=1)]], Distinct] = Field(
        default=["small", "medium", "large"], min_length=2
    )
    """Names of classes with equal numbers of banks, by total assets within a currency and period."""
    eras: dict[str, Era] = Field(
        default={}, examples=[{"before": {"end": date(2007, 6, 30)}, "after": {"start": date(2009, 7, 1)}}]
    )
    """Spans to compare, by name. A period belongs to the era in which it ends."""

    @model_validator(mode="after")
    def _eras_are_distinct(self) -> Self:
        for name, era in self.eras.items():
            if name in ("", WHOLE_SAMPLE):
                raise ValueError(f'an era cannot be named "{name}"')
            if era.start > era.end:
                raise ValueError(f"the era {name} ends before it starts")
        for (name, era), (other_name, other) in combinations(self.eras.items(), 2):
            if era.start <= other.end and other.start <= era.end:
                raise ValueError(f"the eras {name} and {other_name} overlap")
        return self


class DeterminantSettings(StudySettings):
    """The regression of risk on its determinants."""

    dependent: str = "dd"
    """The variable to explain. dd and pd give way to book_dd and book_pd when no bank has market figures."""
    regressors: Annotated[list[str], Distinct] = Field(default=list(EQUATION_37), min_length=1)
    """Ratios, indexes, measures, macro.SERIES for a level and macro_change.SERIES for a 12-month change."""
    min_coverage: float = Field(default=0.5, gt=0, le=1)
    """A regressor is dropped if using it would leave a smaller share of the rows."""
    test_size: float = Field(default=0.05, gt=0, lt=1)
    """Size of the tests that choose between the pooled, fixed-effects and random-effects models."""

    @model_validator(mode="after")
    def _explains_another_variable(self) -> Self:
        if "regressors" in self.model_fields_set and self.dependent in self.regressors:
            raise ValueError(f"{self.dependent} is the dependent variable, so it cannot be a regressor")
        return self

    def check_variables(self, own_ratios: Collection[str]) -> None:
        known = (*VARIABLES, *own_ratios)
        if self.dependent not in known:
            raise ValueError(
                f"`determinants.dependent` has {self.dependent!r}: must be one of {', '.join(known)}"
            )
        for name in self.regressors:
            if name not in known and (not name.startswith(MACRO_PREFIXES) or name in MACRO_PREFIXES):
                raise ValueError(
                    f"`determinants.regressors` has {name!r}: must be macro.SERIES, macro_change.SERIES "
                    f"or one of {', '.join(known)}"
                )
