"""The calibrated spread against CDS on the 13 US banks, beside a plain regression.

Targets, quarterly from 2005: a median miss of a factor 1.30 or less, and a rank correlation of 0.82 or more.
It also prints the validation table of the whole US workspace.

Run: python -m benchmarks.calibrated_spreads DATA/us-2002-2019
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.stats import spearmanr

from benchmarks.workspaces import copy_feeds
from flows.common.workspace import Workspace
from flows.pipeline import run_pipeline
from flows.warehouse.reader import open_marts

LARGEST_MISS, LOWEST_CORRELATION = 1.30, 0.82
# The model was chosen on the first span, so only the second is a fair test of that choice.
SPANS = ((2005, 2011), (2012, 2019), (2005, 2019))
MONTHS = """
select
    bank_id, bank_type, period_end, merton.as_of_date, spreads.spread_bp as calibrated,
    ln(greatest(merton.dd, 0.1)) as log_dd,
    ln(ln(naive.asset_value / naive.default_point) / naive.asset_vol) as log_cushion
from (from fact_default_risk where method = 'merton' and status = 'ok') as merton
join (from fact_default_risk where method = 'naive') as naive using (bank_id, frequency, period_end)
join (from fact_credit_spread where method = 'calibrated') as spreads using (bank_id, frequency, period_end)
join dim_bank using (bank_id)
where frequency = 'month'
"""
VALIDATION = """
select metric, method, compared_with, value, lower, upper, n_observations, n_banks, n_failures
from fact_model_validation
where metric <> 'agreement' or method = 'merton'
"""


def run(source: Path, quotes: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Each bank-month and the validation table, from a copy of the workspace that has only these quotes."""
    with tempfile.TemporaryDirectory() as temporary:
        root = copy_feeds(source, Path(temporary))
        quotes.to_csv(root / "feeds" / "cds" / "cds.csv", index=False)
        (root / "bankrisk.toml").write_text('market_risk.methods = ["historical"]')
        run_pipeline(root)
        with open_marts(Workspace(root)) as marts:
            return marts.connection.execute(MONTHS).df(), marts.connection.execute(VALIDATION).df()


def plain_fit(wanted: pd.DataFrame, quoted: pd.DataFrame) -> list[float]:
    """Least squares of log CDS on log dd and log cushion, over the other banks' last 12 months."""
    features, spreads = ["log_dd", "log_cushion"], []
    for _, row in wanted.iterrows():
        months_ago = row["month"] - quoted["month"]
        peers = quoted[months_ago.between(0, 11) & (quoted["bank_id"] != row["bank_id"])]
        design = np.column_stack([np.ones(len(peers)), peers[features]])
        fit = np.linalg.lstsq(design, np.log(peers["spread_bp"]))[0]
        spreads.append(float(np.exp(fit @ [1, *row[features]])))
    return spreads


def compare(months: pd.DataFrame, quotes: pd.DataFrame) -> bool:
    months = months.merge(quotes.rename(columns={"date": "as_of_date"}))
    months["month"] = 12 * months["period_end"].dt.year + months["period_end"].dt.month
    wanted = months[(months["bank_type"] == "conventional") & (months["month"] % 3 == 0)]
    wanted = wanted[wanted["period_end"].dt.year >= SPANS[0][0]]
    wanted = wanted.assign(plain=plain_fit(wanted, months))
    for method in ("plain", "calibrated"):
        for first, last in SPANS:
            rows = wanted[wanted["period_end"].dt.year.between(first, last)]
            misses = np.exp(np.abs(np.log(rows[method] / rows["spread_bp"])))
            miss, correlation = misses.median(), spearmanr(rows[method], rows["spread_bp"]).statistic
            print(
                f"  {method:10} {first}-{last}  n {len(rows)}  median miss {miss:.3f}"
                f"  90th percentile {misses.quantile(0.9):.2f}  rank correlation {correlation:.3f}"
            )
    return bool(miss <= LARGEST_MISS and correlation >= LOWEST_CORRELATION)


def main(source: Path) -> int:
    quotes = pd.read_csv(source / "feeds" / "cds" / "cds.csv", parse_dates=["date"])
    banks = pd.read_csv(source / "feeds" / "banks" / "banks.csv").query("bank_type == 'conventional'")
    met = True
    for peers in (quotes[quotes["bank_id"].isin(banks["bank_id"])], quotes):
        print(f"Learning from the quotes of {peers['bank_id'].nunique()} firms:")
        months, validation = run(source, peers)
        met &= compare(months, peers)
    print(validation.to_string(index=False, float_format="{:.3f}".format))
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
