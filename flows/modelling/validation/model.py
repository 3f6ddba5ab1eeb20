"""Reading the sample, and judging the distances and spreads on it."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from flows.common.sql import Query
from flows.modelling.columns import days, enum_labels, flag_labels, floats, to_table
from flows.modelling.model import Model, Results
from flows.modelling.validation import failure_scores
from flows.settings import Settings
from flows.warehouse.database import Database
from riskmodels.arrays import Floats, Integers
from riskmodels.panel.columns import codes
from riskmodels.status import Status
from riskmodels.validation import (
    Clusters,
    Estimate,
    median_miss_factor,
    rank_correlation,
    ranks_within,
)

# A structural spread can be 1e-100 bp. Such a miss must count as a large one, and yet stay finite.
SMALLEST_SPREAD_BP = 1e-6


@dataclass(frozen=True)
class ValidationJob:
    """Arrays have one element for each bank and period."""

    frequency: str
    bank: Integers
    period_end: NDArray[np.datetime64]
    cds_bp: Floats
    failures: failure_scores.FailureSample
    dd: dict[str, Floats]
    spread_bp: dict[str, Floats]
    confidence: float


def jobs(database: Database, settings: Settings) -> Iterator[ValidationJob]:
    choices = settings.validation.frequency, "month", "quarter", "year"
    frequency = next(name for name in choices if name in settings.periods.frequencies)
    sample = database.table(Query.from_file("modelling/validation/sample", frequency=frequency))

    methods = settings.default_risk.methods
    spread_methods = [method for method in settings.spreads.methods if method != "reduced_form"]
    found = database.table(
        Query.from_file(
            "modelling/validation/figures",
            validation_sample=sample,
            methods=methods,
            spread_methods=spread_methods,
        )
    )
    figures = np.full((len(methods) + len(spread_methods), sample.num_rows), np.nan)
    figures[found["method_no"].to_numpy(), found["row_no"].to_numpy()] = floats(found["figure"])
    yield ValidationJob(
        frequency,
        sample["bank_no"].to_numpy().copy(),
        days(sample["period_end"]).copy(),
        floats(sample["cds_bp"]).copy(),
        failure_scores.read(database, settings, sample, frequency),
        dict(zip(methods, figures[: len(methods)], strict=True)),
        dict(zip(spread_methods, figures[len(methods) :], strict=True)),
        settings.validation.confidence,
    )


def compute(job: ValidationJob) -> Results:
    metrics, methods, others, estimates = zip(*_estimates(job), strict=True)
    numbers = ("value", "lower", "upper", "n_observations", "n_banks", "n_failures", "n_before_failure")
    period_ends = np.unique(job.period_end).tolist()
    rows = to_table(
        {
            "metric": pa.array(metrics),
            "method": pa.array(methods),
            "compared_with": pa.array(others),
            "frequency": job.frequency,
            "first_period_end": min(period_ends, default=None),
            "last_period_end": max(period_ends, default=None),
            **{
                name: np.array([getattr(estimate, name) for estimate in estimates], dtype=float)
                for name in numbers
            },
            "status": enum_labels([estimate.status for estimate in estimates], Status),
            "flags": flag_labels([estimate.flags for estimate in estimates]),
        }
    )
    return {"validation": rows}


def _estimates(job: ValidationJob) -> Iterator[failure_scores.Row]:
    ends, period = np.unique(job.period_end), codes(job.period_end)
    clusters = Clusters(job.bank, codes(ends.astype("datetime64[Y]"))[period])
    has_quote, confidence = np.isfinite(job.cds_bp), job.confidence
    quotes, quoted_clusters, quoted_period = (
        job.cds_bp[has_quote],
        clusters.take(has_quote),
        period[has_quote],
    )

    def if_quoted(estimate: Estimate) -> Estimate:
        return estimate if quotes.size else Estimate(0, 0, status=Status.NO_CDS)

    for method, dd in job.dd.items():
        risk = -dd[has_quote]
        pooled = rank_correlation(risk, quotes, quoted_clusters, confidence)
        yield "cds_rank_correlation", method, "cds", if_quoted(pooled)

        # Pooled, most of a correlation can come from all the banks moving together through a crisis.
        own, quoted = (
            ranks_within(np.where(np.isfinite(risk), values, np.nan), quoted_period)
            for values in (risk, quotes)
        )
        in_period = rank_correlation(own, quoted, quoted_clusters, confidence)
        yield "cds_rank_correlation_in_period", method, "cds", if_quoted(in_period)

    yield from failure_scores.estimates(job.failures, job.dd, clusters, confidence)

    has_figures = {method: np.isfinite(dd).any() for method, dd in job.dd.items()}
    for first, second in combinations(job.dd, 2):
        agreement = (
            rank_correlation(job.dd[first], job.dd[second], clusters, confidence)
            if has_figures[first] and has_figures[second]
            else Estimate(0, 0, status=Status.TOO_FEW_OBSERVATIONS)
        )
        yield "agreement", first, second, agreement
        yield "agreement", second, first, agreement

    for method, spreads in job.spread_bp.items():
        spread = spreads[has_quote]
        correlation = rank_correlation(spread, quotes, quoted_clusters, confidence)
        yield "spread_rank_correlation", method, "cds", if_quoted(correlation)
        miss = median_miss_factor(np.maximum(spread, SMALLEST_SPREAD_BP), quotes, quoted_clusters, confidence)
        yield "spread_miss_factor", method, "cds", if_quoted(miss)


MODEL = Model("model_validation", ("validation",), ("validation",), jobs, compute)
