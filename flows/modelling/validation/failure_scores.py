"""Judging the failure probability, its baselines and the alerts against the failures on record."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyarrow as pa

from flows.common.sql import Query
from flows.modelling.columns import days, floats
from flows.settings import Settings
from flows.warehouse.database import Database
from riskmodels.arrays import Booleans, Floats, Integers
from riskmodels.failure import GRADES, grade
from riskmodels.panel.columns import codes
from riskmodels.status import Flag, Status
from riskmodels.validation import (
    Clusters,
    Estimate,
    expected_over_observed,
    failure_auc,
    ranks_within,
    share_caught,
)

Row = tuple[str, str, str, Estimate]
"""A metric, a method, what it is compared with, and the result."""
# Each is a ratio that a supervisor could rank by without any model. The lower it is, the riskier the bank.
BASELINES = ("equity_to_assets", "capital_ratio", "market_capital_ratio", "equity_return")
PERIODS_IN_YEAR = {"month": 12, "quarter": 4, "year": 1}


@dataclass(frozen=True)
class FailureSample:
    """Arrays have one element for each row of the validation's sample."""

    year: Integers
    period: Integers
    months_to_failure: Floats
    months_known: Floats
    """Whole months from the period's end to the run's date."""
    probability: Floats
    """By (years ahead, row)."""
    baselines: dict[str, Floats]
    alert_counts: list[dict[str, Any]]
    failure_months: int
    periods_in_year: int


def read(database: Database, settings: Settings, sample: pa.Table, frequency: str) -> FailureSample:
    """The arrays are copies, so that the job's digest does not depend on how Arrow split them."""
    return FailureSample(
        days(sample["period_end"]).astype("datetime64[Y]").astype(np.int64) + 1970,
        codes(days(sample["period_end"])),
        floats(sample["months_to_failure"]).copy(),
        floats(sample["months_known"]).copy(),
        np.array([floats(sample[f"probability_{years}"]) for years in (1, 2, 3)]),
        {name: floats(sample[name]).copy() for name in BASELINES},
        database.rows(Query.from_file("modelling/validation/alerts", validation_sample=sample)),
        settings.validation.failure_months,
        PERIODS_IN_YEAR[frequency],
    )


def estimates(
    sample: FailureSample, distances: Mapping[str, Floats], clusters: Clusters, confidence: float
) -> Iterator[Row]:
    simple = {name: -values for name, values in sample.baselines.items()}

    def scores(
        months: int, others: Mapping[str, Floats], *, is_within_period: bool = False
    ) -> Iterator[tuple[str, tuple[Floats, Booleans, Clusters]]]:
        own = sample.probability[min((months + 11) // 12, 3) - 1]
        for method, given in {"failure_probability": own, **others}.items():
            risk = ranks_within(given, sample.period) if is_within_period else given
            judged = (sample.months_known >= months) & np.isfinite(risk)
            yield method, (risk[judged], sample.months_to_failure[judged] <= months, clusters.take(judged))

    rivals = simple | {method: -dd for method, dd in distances.items()}
    for method, data in scores(sample.failure_months, rivals, is_within_period=True):
        yield "failure_auc_in_period", method, "failed_on", failure_auc(*data, confidence)
    for method, data in scores(sample.failure_months, rivals):
        yield "failure_auc", method, "failed_on", failure_auc(*data, confidence)
        yield "failure_share_caught", method, "failed_on", share_caught(*data, confidence=confidence)
    for years in (2, 3):
        for method, data in scores(12 * years, simple):
            yield f"failure_auc_{years}y", method, "failed_on", failure_auc(*data, confidence)
    yield from _calibration(sample, clusters, confidence)
    yield from _alert_rates(sample.alert_counts)


def _calibration(sample: FailureSample, clusters: Clusters, confidence: float) -> Iterator[Row]:
    judged = (sample.months_known >= 12) & np.isfinite(sample.probability[0])
    probability, fails = sample.probability[0, judged], sample.months_to_failure[judged] <= 12
    grades, year, clusters = grade(probability), sample.year[judged], clusters.take(judged)
    parts = {
        "all": np.ones(len(fails), bool),
        **{f"grade {name}": grades == name for name in GRADES},
        **{f"year {number}": year == number for number in np.unique(year)},
    }
    for part, rows in parts.items():
        ratio = expected_over_observed(probability[rows], fails[rows], clusters.take(rows), confidence)
        yield "expected_over_observed", "failure_probability", part, ratio
        if rows.any():
            count = replace(ratio, lower=np.nan, upper=np.nan, status=Status.OK, flags=Flag.NO_INTERVAL)
            # A failure follows each of the periods in the year before it, and so is shared among them.
            for metric, values in (("expected_failures", probability), ("observed_failures", fails)):
                total = values[rows].sum() / sample.periods_in_year
                yield metric, "failure_probability", part, replace(count, value=total)


def _alert_rates(alert_counts: list[dict[str, Any]]) -> Iterator[Row]:
    for row in alert_counts:
        n_rows, n_before = row["n_observations"], row["n_before_failure"]
        counts = Estimate(n_rows, row["n_banks"], n_failures=row["n_failures"], n_before_failure=n_before)
        for metric, alerted, of, reason in (
            ("alert_hit_rate", row["n_hits"], n_before, Status.NO_FAILURES),
            ("alert_false_alarm_rate", row["n_false_alarms"], n_rows - n_before, Status.TOO_FEW_OBSERVATIONS),
        ):
            rate = (
                replace(counts, value=alerted / of, flags=Flag.NO_INTERVAL)
                if of
                else replace(counts, status=reason)
            )
            yield metric, row["rule"], row["level"], rate
