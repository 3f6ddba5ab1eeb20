"""The failure model on banks, years and regions that it was not fitted to: the model card's figures.

Every figure is read from the marts of a run, and scored against the failures here.

Run: python -m benchmarks.failure_model DATA [banks crisis listed spreads elsewhere abroad]
"""

import sys
import tempfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.stats import mannwhitneyu

from benchmarks.workspaces import Feeds
from flows.commands.fit import workspace_history
from flows.common.workspace import Workspace
from flows.pipeline import run_pipeline
from flows.warehouse.reader import open_marts
from riskmodels.failure import History, fit_model, model_to_toml, shipped_model

# What has no bearing on these figures is left out, to save time.
SETTINGS = """
default_risk.methods = ["merton", "merton_zero_rate", "book"]
market_risk.methods = ["filtered_asymmetric"]
spreads.methods = ["calibrated", "implied"]
stress.scenarios = {}
parquet.marts = []
"""
FIGURES = """
select
    bank_id, period_end, failure_probability, failure_lower, failure_upper, alert_level, spread_bp,
    failure_grade, capital_ratio, equity_to_assets, -dd as merton, three_years.probability as within_3_years,
    (select max(as_of) from runs) as as_of
from bank_period
left join (from fact_failure_risk where horizon_years = 3) as three_years
    using (bank_id, frequency, period_end)
left join (select *, value as equity_to_assets from fact_failure_drivers where driver = 'equity_to_assets')
    using (bank_id, frequency, period_end)
where is_complete and failure_probability is not null
"""
# Each with the day from which it is judged when its failures are loaded.
ABROAD = {
    "russia-2015-2017": "2016-06-30",
    "brazil-2000-2024": "2005-01-01",
    "argentina-1997-2001": "1997-01-01",
    "ukraine-2018-2025": "2018-01-01",
}
AT_HOME = ("us-banks-2001-2020", "us-2002-2019", "europe-2001-2017")
Result = tuple[str, dict[str, object]]


def auc(risk: pd.Series, fails: pd.Series) -> float:
    known = risk.notna()
    before, others = risk[known & fails], risk[known & ~fails]
    return float(mannwhitneyu(before, others).statistic / len(before) / len(others))


def auc_within_quarters(risk: pd.Series, fails: pd.Series, quarter: pd.Series) -> float:
    """Each quarter counts by its failures."""
    by_quarter = [
        (auc(risk[own.index], own), own.sum())
        for _, own in fails.groupby(quarter)
        if 0 < own.sum() < len(own)
    ]
    areas, n_failing = zip(*by_quarter, strict=True)
    return float(np.average(areas, weights=n_failing))


def log_loss(probability: pd.Series, fails: pd.Series) -> float:
    return float(-np.log(probability.where(fails, 1 - probability)).mean())


def trailing_rate(rows: pd.DataFrame) -> pd.Series:
    """For each row, the failures so far over the bank-years so far. Half a failure keeps it above 0."""
    days = np.sort(rows.failed_on.groupby(rows.bank_id).first().dropna())
    years = rows[~(rows.period_end >= rows.failed_on)].groupby("period_end").size().cumsum() / 4
    return rows.period_end.map((np.searchsorted(days, years.index, side="right") + 0.5) / years)


def caught(risk: pd.Series, fails: pd.Series) -> float:
    return float((risk[fails & risk.notna()] >= risk.quantile(0.98)).mean())


def judged(rows: pd.DataFrame, years: int = 1) -> tuple[pd.DataFrame, pd.Series]:
    """The periods before any failure whose outcome is known, and whether a failure followed."""
    end = rows.period_end + pd.offsets.MonthEnd(12 * years)
    kept = ~(rows.period_end >= rows.failed_on) & (end <= rows.as_of)
    return rows[kept], (rows.failed_on <= end)[kept]


def scores(all_rows: pd.DataFrame) -> dict[str, object]:
    (rows, fails), (longer, fails_later) = judged(all_rows), judged(all_rows, 3)
    is_warned = rows.alert_level.isin(["warning", "critical"])
    return {
        "failures": rows.bank_id[fails].nunique(),
        "auc": auc(rows.failure_probability, fails),
        "auc_3_years": auc(longer.within_3_years, fails_later),
        "caught": caught(rows.failure_probability, fails),
        "expected_over_observed": rows.failure_probability.sum() / fails.sum(),
        "warned_before": is_warned[fails].mean(),
        "warned_otherwise": is_warned[~fails].mean(),
        **{
            f"{score.__name__}_{name}": score(-rows[name], fails)
            for score in (auc, caught)
            for name in ("equity_to_assets", "capital_ratio")
        },
        "auc_dd": auc(rows.merton, fails) if rows.merton[fails].notna().any() else np.nan,
    }


@dataclass(frozen=True)
class Study:
    data: Path
    scratch: Path
    histories: dict[tuple[Path, date | None], History] = field(default_factory=dict)

    def feeds(self, name: str) -> Feeds:
        return Feeds.read(self.data / name)

    def fit(self, name: str, *folders: Path, as_of: date | None = None) -> Path:
        """As `bankrisk fit` does, but without the rank by size, which the shipped model does not have."""
        for folder in folders:
            if (folder, as_of) not in self.histories:
                history = workspace_history(Workspace(folder), as_of)
                drivers = {key: values for key, values in history.drivers.items() if key != "rank_of_size"}
                self.histories[folder, as_of] = replace(history, drivers=drivers)
        model = fit_model(name, [self.histories[folder, as_of] for folder in folders], shipped_model())
        (self.scratch / f"{name}.toml").write_text(model_to_toml(model))
        return self.scratch / f"{name}.toml"

    def run(
        self,
        name: str,
        feeds: Feeds,
        model: Path | str | None,
        frequency: str,
        *,
        hides_failures: bool = True,
    ) -> pd.DataFrame:
        banks = feeds.rows["banks"]
        given = banks.drop(columns="failed_on", errors="ignore") if hides_failures else banks
        folder = Feeds(feeds.rows | {"banks": given}).deliver(self.scratch / name)
        own_model = f"failure.model = '{model}'" if model else ""
        (folder / "bankrisk.toml").write_text(f'{SETTINGS}periods.frequencies = ["{frequency}"]\n{own_model}')
        run_pipeline(folder)
        with open_marts(Workspace(folder)) as marts:
            rows = marts.frame(FIGURES)
        failed_on = pd.to_datetime(
            banks.reindex(columns=["bank_id", "failed_on"]).set_index("bank_id").failed_on
        )
        return rows.assign(failed_on=failed_on.reindex(rows.bank_id).to_numpy())

    @cached_property
    def halves(self) -> list[Feeds]:
        whole = self.feeds("us-banks-2001-2020")
        ids = whole.rows["banks"].bank_id
        half = ids.map(lambda bank_id: zlib.crc32(bank_id.encode()) % 2)
        return [whole.of_banks(ids[half == n]) for n in (0, 1)]

    def half(self, n: int) -> Path:
        folder = self.scratch / f"half {n}"
        return folder if folder.exists() else self.halves[n].deliver(folder)

    def banks(self) -> Iterator[Result]:
        """Each half of the US banks, by a fit to the other, with all its items and with three."""
        full, bare = [], []
        for n, feeds in enumerate(self.halves):
            model = self.fit(f"without half {n}", self.half(1 - n))
            full.append(self.run(f"all items {n}", feeds, model, "quarter"))
            yield f"half {n}", scores(full[-1])
            kept = ["bank_id", "period_end", "period_months", "total_assets", "total_equity", "net_income"]
            few = Feeds(feeds.rows | {"statements": feeds.rows["statements"][kept]})
            bare.append(self.run(f"three items {n}", few, model, "quarter"))
        yield "both halves", scores(pd.concat(full, ignore_index=True))
        yield "assets, equity and income", scores(pd.concat(bare, ignore_index=True))
        rows, fails = judged(pd.concat(full, ignore_index=True))
        columns = ["failure_lower", "failure_probability", "failure_upper", "observed"]
        by_year = rows.assign(observed=fails).groupby(rows.period_end.dt.year)[columns].sum() / 4
        yield "by year", {str(year): row.round(1).tolist() for year, row in by_year.iterrows()}

    def crisis(self) -> Iterator[Result]:
        """All US banks from 2011, by what was known at the end of 2009."""
        model = self.fit("2009", self.data / "us-banks-2001-2020", as_of=date(2009, 12, 31))
        rows = self.run("fitted in 2009", self.feeds("us-banks-2001-2020"), model, "quarter")
        yield "fitted in 2009, from 2011", scores(rows[rows.period_end >= "2011"])

    def listed(self) -> Iterator[Result]:
        """Each region's listed firms, by a fit to the other's and to half of the US banks."""
        for region, other in (("us-2002-2019", "europe-2001-2017"), ("europe-2001-2017", "us-2002-2019")):
            model = self.fit(f"without {region}", self.half(0), self.data / other)
            for hides, label in ((True, "failures hidden"), (False, "failures on record")):
                rows = self.run(f"{region} {label}", self.feeds(region), model, "month", hides_failures=hides)
                yield f"{region}, {label}", scores(rows)

    def spreads(self) -> Iterator[Result]:
        """The US firms without their quotes, by the shipped model and by a fit that ends in 2011."""
        feeds = self.feeds("us-2002-2019")
        quotes = feeds.rows.pop("cds").assign(date=lambda rows: pd.to_datetime(rows.date).dt.as_unit("us"))
        sources = (self.half(0), self.data / "us-2002-2019", self.data / "europe-2001-2017")
        for model, first in ((None, "2005"), (self.fit("2011", *sources, as_of=date(2011, 12, 31)), "2012")):
            rows = self.run(f"no quotes from {first}", feeds, model, "month", hides_failures=False)
            pairs = pd.merge_asof(
                rows[rows.period_end >= first].sort_values("period_end"),
                quotes.sort_values("date").rename(columns={"spread_bp": "quote"}),
                left_on="period_end",
                right_on="date",
                by="bank_id",
                tolerance=pd.Timedelta(days=31),
            ).dropna(subset="quote")
            yield (
                f"from {first}",
                {
                    "miss": np.exp(np.log(pairs.spread_bp / pairs.quote).abs().median()),
                    "rank_correlation": pairs.spread_bp.corr(pairs.quote, method="spearman"),
                },
            )

    def elsewhere(self) -> Iterator[Result]:
        """The shipped model on later years and on another country."""
        rows = self.run("fdic", self.feeds("fdic-2019-2026"), None, "quarter")
        yield "15 US banks, 2019-2026", scores(rows)
        before = rows[rows.period_end < rows.failed_on].sort_values("period_end")
        yield "at the last quarter end", before.groupby("bank_id").failure_probability.last().to_dict()
        rows = self.run("pakistan", self.feeds("pakistan-2004-2023"), None, "year")
        figures = rows[rows.period_end == "2022-12-31"][["failure_probability", "spread_bp"]]
        yield "Pakistan, 2022", figures.agg(["count", "min", "median", "max"]).round(4).to_dict("list")

    def abroad(self) -> Iterator[Result]:
        """Each system under another name, by a fit that left it out and by bankrisk-2020."""
        for name, first in ABROAD.items():
            others = (self.data / other for other in (*AT_HOME, *ABROAD) if other != name)
            feeds = self.feeds(name)
            feeds.rows["banks"]["country"] = "ZZ"
            for model in (self.fit(f"without {name}", *others), "bankrisk-2020"):
                label = f"{name} by {Path(model).stem}"
                rows, fails = judged(self.run(f"{label}, hidden", feeds, model, "quarter"))
                figures: dict[str, object] = {
                    "failures": rows.bank_id[fails].nunique(),
                    "auc": auc_within_quarters(rows.failure_probability, fails, rows.period_end),
                    "auc_equity": auc_within_quarters(-rows.equity_to_assets, fails, rows.period_end),
                    "minimal_before": (rows.failure_grade[fails] == "minimal").mean(),
                    "expected_over_observed_hidden": rows.failure_probability.sum() / fails.sum(),
                    "warned_otherwise": rows.alert_level[~fails].isin(["warning", "critical"]).mean(),
                }
                rows = self.run(f"{label}, loaded", feeds, model, "quarter", hides_failures=False)
                rows, fails = judged(rows.assign(trailing=trailing_rate(rows))[rows.period_end >= first])
                figures["expected_over_observed"] = rows.failure_probability.sum() / fails.sum()
                figures["log_loss"] = log_loss(rows.failure_probability, fails)
                yield label, figures | {"log_loss_of_constant": log_loss(rows.trailing, fails)}


def main(data: str, *parts: str) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        study = Study(Path(data).resolve(), Path(scratch))
        for part in parts or ("banks", "crisis", "listed", "spreads", "elsewhere", "abroad"):
            for name, figures in getattr(study, part)():
                shown = (
                    f"{key} {value:.4g}" if isinstance(value, float) else f"{key} {value}"
                    for key, value in figures.items()
                )
                print(f"* {name}: {', '.join(shown)}", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
