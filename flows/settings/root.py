"""The sections of `bankrisk.toml`."""

from typing import Self

from pydantic import Field, model_validator

from flows.common.declarations import Declarations
from flows.settings.alerts import AlertSettings
from flows.settings.capital import CapitalSettings
from flows.settings.credit import DefaultRiskSettings
from flows.settings.data import CheckSettings, FeedSettings, PeriodSettings, StatementSettings
from flows.settings.failure import FailureSettings
from flows.settings.market import BacktestSettings, MarketRiskSettings
from flows.settings.operations import (
    DaskSettings,
    DownloadSettings,
    ParquetSettings,
    PostgresSettings,
    RunSettings,
    WebhookSettings,
)
from flows.settings.own import declarations_from
from flows.settings.scenarios import LiquiditySettings, ProjectionSettings
from flows.settings.section import Section
from flows.settings.sector import SectorSettings, StressSettings, ValidationSettings
from flows.settings.sources import LimitSettings, SourceSettings
from flows.settings.spreads import SPREAD_METHODS, SpreadSettings
from flows.settings.studies import VARIABLES, DeterminantSettings, GroupSettings, RatioSettings

OPERATING_SECTIONS = ("runs", "webhook", "dask", "downloads", "limits", "postgres", "parquet")


class Settings(Section):
    feeds: FeedSettings = FeedSettings()
    limits: LimitSettings = LimitSettings()
    checks: CheckSettings = CheckSettings()
    periods: PeriodSettings = PeriodSettings()
    statements: StatementSettings = StatementSettings()
    failure: FailureSettings = FailureSettings()
    default_risk: DefaultRiskSettings = DefaultRiskSettings()
    spreads: SpreadSettings = SpreadSettings()
    market_risk: MarketRiskSettings = MarketRiskSettings()
    backtests: BacktestSettings = BacktestSettings()
    sector: SectorSettings = SectorSettings()
    capital: CapitalSettings = CapitalSettings()
    stress: StressSettings = StressSettings()
    projection: ProjectionSettings = ProjectionSettings()
    liquidity: LiquiditySettings = LiquiditySettings()
    validation: ValidationSettings = ValidationSettings()
    ratios: RatioSettings = RatioSettings()
    groups: GroupSettings = GroupSettings()
    determinants: DeterminantSettings = DeterminantSettings()
    alerts: AlertSettings = AlertSettings()
    runs: RunSettings = RunSettings()
    webhook: WebhookSettings = WebhookSettings()
    parquet: ParquetSettings = ParquetSettings()
    postgres: PostgresSettings = PostgresSettings()
    dask: DaskSettings = DaskSettings()
    downloads: list[DownloadSettings] = Field(default=[])
    sources: list[SourceSettings] = Field(default=[])

    @model_validator(mode="after")
    def _spreads_have_their_fits(self) -> Self:
        for method in self.spreads.methods if "methods" in self.spreads.model_fields_set else ():
            if (fit := SPREAD_METHODS[method]) and fit not in self.default_risk.methods:
                raise ValueError(f"spreads.methods has {method}, so default_risk.methods must have {fit}")
        return self

    @model_validator(mode="after")
    def _downloads_are_distinct(self) -> Self:
        targets = [f"feeds/{download.feed}/{download.file}" for download in self.downloads]
        for target in targets:
            if targets.count(target) > 1:
                raise ValueError(f"two downloads would both be saved as {target}")
        return self

    @model_validator(mode="after")
    def _studies_have_their_periods(self) -> Self:
        for name, study in (("groups", self.groups), ("determinants", self.determinants)):
            if "frequency" in study.model_fields_set and study.frequency not in self.periods.frequencies:
                raise ValueError(
                    f"{name}.frequency is {study.frequency}, so periods.frequencies must have it"
                )
        return self

    @model_validator(mode="after")
    def _names_are_declared(self) -> Self:
        declarations = self.declarations
        self.determinants.check_variables([ratio.name for ratio in declarations.ratios])
        for source in self.sources:
            source.check_columns(declarations.feeds)
        return self

    @property
    def declarations(self) -> Declarations:
        return declarations_from(self.statements.items, self.ratios.formulas, self.checks.formulas, VARIABLES)

    def of_figures(self) -> dict[str, object]:
        """The settings that can change a published row, as opposed to how a run is carried out."""
        return self.model_dump(mode="json", exclude=set(OPERATING_SECTIONS))

    def _named_countries_and_banks(self) -> list[dict[str, str]]:
        by_country = {
            "failure.long_run_rate_by_country": self.failure.long_run_rate_by_country,
            **{f"capital.{name}": value for name, value in self.capital if name.endswith("_by_country")},
        }
        by_bank = {"default_risk.book_asset_vol": self.default_risk.book_asset_vol}
        return [
            {"setting": setting, "kind": kind, "name": name}
            for kind, settings in (("country", by_country), ("bank_id", by_bank))
            for setting, names in settings.items()
            for name in names
        ]

    def sql_parameters(self) -> dict[str, object]:
        """Each setting as the SQL files name it: `$section_key`."""
        parameters = {
            f"{section}_{key}": value
            for section, values in self.model_dump().items()
            if isinstance(values, dict)
            for key, value in values.items()
        }
        return parameters | {
            "default_risk_headline": self.default_risk.headline_methods,
            "default_risk_needs": self.default_risk.needs,
            "stress_names": list(self.stress.scenarios),
            "stress_scenarios": self.stress.scenarios_for_sql,
            "liquidity_scenarios": [
                {"scenario": name, **run.model_dump()} for name, run in self.liquidity.scenarios.items()
            ],
            "statements_deadline_days": self.statements.due_after_days,
            "capital_minimums": self.capital.minimums_for_sql,
            "named_in_settings": self._named_countries_and_banks(),
            "alerts_rules": self.alerts.rules_for_sql,
            "assumed_vol_banks": list(self.default_risk.book_asset_vol),
            "assumed_vols": list(self.default_risk.book_asset_vol.values()),
            "spreads_headline_maturity": self.spreads.shown_maturity,
            "market_risk_headline": self.market_risk.headline_method,
        }
