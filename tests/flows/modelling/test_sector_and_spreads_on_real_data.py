"""Published spreads, stress, sector risk and validation, worked out again from the feeds or other marts."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import stats
from scipy.optimize import fsolve

QUARTER = "frequency = 'quarter' and period_end = '2008-06-30'"


def with_quotes(us, rows):
    quotes = us.feed("cds").rename(columns={"spread_bp": "cds", "date": "as_of_date"})
    return rows.astype({"as_of_date": quotes["as_of_date"].dtype}).merge(quotes)


def window_returns(workspace, first, last):
    closes = workspace.feed("prices").pivot(index="date", columns="bank_id", values="close")
    return np.log(closes).diff().loc[first:last]


def test_calibrated_meets_its_target_on_the_13_banks(us):
    rows = with_quotes(
        us,
        us.frame(
            "select bank_id, as_of_date, spread_bp, spread_method, spread_maturity_years from bank_period"
            " where bank_type = 'conventional' and frequency = 'quarter'"
            " and year(period_end) between 2005 and 2019"
        ),
    )
    assert len(rows) == 12 * 60 + 15
    assert set(zip(rows["spread_method"], rows["spread_maturity_years"], strict=True)) == {("calibrated", 5)}
    assert np.exp(np.log(rows["spread_bp"] / rows["cds"]).abs().median()) < 1.25
    assert stats.spearmanr(rows["spread_bp"], rows["cds"]).statistic > 0.84


def test_failed_firms_are_not_peers(us):
    peers = (
        "select n_peers from fact_spread_fit"
        " where method = 'calibrated' and bank_id = 'JPM' and frequency = 'month'"
    )
    assert us.rows(f"{peers} and period_end in ('2008-08-31', '2008-09-30') order by period_end") == [
        (19,),
        (15,),
    ]


def test_banks_with_prices_and_no_quotes_or_rates_give_those_reasons(pakistan):
    reasons = "select distinct status from fact_credit_spread where method = "
    assert ("no_cds",) in pakistan.rows(f"{reasons} 'calibrated'")
    assert ("no_rate",) in pakistan.rows(f"{reasons} 'vasicek'")


def test_a_stressed_row_is_mertons_model_on_the_shocked_inputs(us):
    # Lehman's unstressed inputs, worked out independently; money is in units of its liabilities.
    equity, equity_vol, rate = 0.75 * 1.37561e10 / 7.61203e11, 1.5 * 0.8098968, 0.0187 + 0.02

    def misses(guess):
        value, vol = guess
        d1 = (np.log(value) + rate) / vol + vol / 2
        delta = stats.norm.cdf(d1)
        return value * delta - np.exp(-rate) * stats.norm.cdf(
            d1 - vol
        ) - equity, delta * vol * value - equity_vol * equity

    value, vol = fsolve(misses, [0.97, 0.03])
    row = us.frame(f"from fact_stress where bank_id = 'LEH' and scenario = 'adverse' and {QUARTER}").iloc[0]
    assert row["dd"] == pytest.approx((np.log(value) + rate) / vol - vol / 2, abs=1e-5)
    assert (row["base_dd"], row["base_model_spread_bp"]) == pytest.approx((0.9279946, 16.77524), rel=1e-6)
    assert row["base_spread_bp"] == us.value(
        f"select spread_bp from bank_period where bank_id = 'LEH' and {QUARTER}"
    )
    assert row["spread_bp"] > row["base_spread_bp"]
    assert us.value("select count(*) from fact_stress where dd >= base_dd or spread_bp < base_spread_bp") == 0


def test_the_sector_from_its_banks(us):
    banks = us.frame(f"from fact_default_risk where method = 'merton' and {QUARTER} order by bank_id")
    correlations = window_returns(us, "2007-06-30", "2008-06-30").corr().to_numpy()
    value, debt, sds = (
        banks["asset_value"].sum(),
        banks["default_point"].sum(),
        banks["asset_value"] * banks["asset_vol"],
    )
    vol = np.sqrt(sds @ correlations @ sds) / value
    expected = {
        "n_banks": 20,
        "mean_dd": banks["dd"].mean(),
        "asset_weighted_dd": np.average(banks["dd"], weights=banks["asset_value"]),
        "portfolio_dd": (np.log(value / debt) + 0.0187) / vol - vol / 2,
        "asset_correlation": correlations[np.triu_indices(20, 1)].mean(),
        # Put-call parity.
        "implicit_put": banks["equity_value"].sum() + debt * np.exp(-0.0187) - value,
        "expected_loss": 0.45 * banks["pd"] @ banks["default_point"],
    }
    sector = us.frame(f"from fact_sector_risk where {QUARTER}").iloc[0]
    assert sector[list(expected)].to_dict() == pytest.approx(expected)

    rng, rho = np.random.default_rng(15), sector["asset_correlation"]
    assets = rho**0.5 * rng.standard_normal((400_000, 1)) + (1 - rho) ** 0.5 * rng.standard_normal(
        (400_000, 20)
    )
    worst = np.sort((assets < -banks["dd"].to_numpy()) @ (0.45 * banks["default_point"]))[-4000:]
    # About three standard errors of the simulation.
    assert (sector["gaussian_var"], sector["gaussian_es"]) == pytest.approx(
        (worst[0], worst.mean()), rel=0.02
    )


def test_systemic_risk_against_the_index(us):
    index = np.log(us.feed("macro").query("series == 'market_index'").set_index("date")["value"]).diff()
    bank = window_returns(us, "2007-07-03", "2008-06-30")["LEH"]
    market = index[bank.index]
    beta = stats.linregress(market, bank).slope
    slope = sm.QuantReg(market, sm.add_constant(bank)).fit(0.05).params["LEH"]
    row = us.frame(f"from fact_systemic_risk where bank_id = 'LEH' and {QUARTER}").iloc[0]
    assert (row["benchmark"], row["n_returns"]) == ("market_index", len(bank))
    assert row["mes"] == pytest.approx(-bank[market <= market.quantile(0.05)].mean())
    assert row["srisk"] == pytest.approx(0.08 * 7.61203e11 - 0.92 * 1.37561e10 * 0.6**beta)
    # statsmodels stops just short of the exact optimum.
    assert row["delta_covar"] == pytest.approx(slope * (bank.median() - bank.quantile(0.05)), rel=1e-3)


def test_validation_uses_only_periods_before_failure_whose_outcome_is_known(us):
    rows = us.frame(
        "select bank_id, as_of_date, period_end, failed_on, dd"
        " from fact_default_risk join dim_bank using (bank_id)"
        " where method = 'merton' and frequency = 'quarter' and status = 'ok'"
    )
    rows = with_quotes(us, rows[~(rows["period_end"] >= rows["failed_on"])])
    table = us.frame(
        "from fact_model_validation where method = 'merton' and metric <> 'agreement'"
    ).set_index("metric")
    assert table.loc["cds_rank_correlation", "value"] == pytest.approx(
        -stats.spearmanr(rows["dd"], rows["cds"]).statistic
    )

    known = rows[rows["period_end"] <= "2018-12-31"]
    fails = known["failed_on"] <= known["period_end"] + pd.DateOffset(months=12)
    auc = table.loc["failure_auc"]
    assert auc["value"] == pytest.approx(
        stats.mannwhitneyu(known["dd"][~fails], known["dd"][fails]).statistic / (16 * (~fails).sum())
    )
    assert auc[["n_observations", "n_failures", "n_before_failure", "flags"]].tolist() == [
        len(known),
        4,
        16,
        "few_failures",
    ]
    assert table["is_whole_sample"].all()
