"""What the spread methods share: their job, and the rows that they store."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from flows.modelling.columns import BASIS_POINTS, PERIOD_KEY, only_where, to_table
from flows.settings.spreads import SpreadSettings
from riskmodels.arrays import Floats
from riskmodels.credit import CreditOptions, RiskyDebt


@dataclass(frozen=True)
class SpreadJob:
    method: str
    inputs: pa.Table
    """One row for each bank and period."""
    settings: SpreadSettings
    options: CreditOptions
    peers: pa.Table | None = None
    rate_histories: pa.Table | None = None


def fit_rows(job: SpreadJob, status: pa.ChunkedArray, parameters: Mapping[str, Floats]) -> pa.Table:
    ok = pc.equal(status, "ok").to_numpy()
    figures = {name: np.where(ok, values, np.nan) for name, values in parameters.items()}
    return to_table(
        {name: job.inputs[name] for name in PERIOD_KEY} | figures | {"method": job.method, "status": status}
    )


def spread_rows(
    job: SpreadJob,
    maturities: Sequence[int],
    debt: RiskyDebt,
    status: pa.ChunkedArray,
    flags: pa.Array | pa.ChunkedArray,
    risk_premium: Floats | None = None,
) -> pa.Table:
    """`debt` is by (input, maturity), and the rest by input."""
    input_no = np.repeat(np.arange(job.inputs.num_rows), len(maturities))
    status = status.take(input_no)
    has_inputs = pc.equal(status, "ok").to_numpy()
    ok = has_inputs & np.isfinite(debt.spread + debt.pd).ravel() & ~np.isinf(debt.debt_value).ravel()
    figures = {
        "pd": debt.pd,
        "survival": debt.survival,
        "debt_value": debt.debt_value,
        "spread_bp": debt.spread * BASIS_POINTS,
        "expected_loss": debt.expected_loss,
        "recovery_rate": debt.recovery_rate,
        # A firm that is certain to default has no finite hazard.
        "hazard_rate": np.where(np.isinf(debt.hazard_rate), np.nan, debt.hazard_rate),
    }
    if risk_premium is not None:
        figures["risk_premium"] = risk_premium[input_no]
    return to_table(
        {
            **{name: job.inputs[name].take(input_no) for name in PERIOD_KEY},
            "method": job.method,
            "maturity_years": np.tile(maturities, job.inputs.num_rows),
            **{name: np.where(ok, values.ravel(), np.nan) for name, values in figures.items()},
            "status": pc.if_else(has_inputs & ~ok, "degenerate", status),
            "flags": only_where(ok, flags.take(input_no)),
        }
    )
