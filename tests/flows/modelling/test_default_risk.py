"""Default risk and spreads on the real and simulated workspaces, through the whole pipeline.

Values called computed come from a plain SciPy implementation that shares no code with bankrisk.
"""

import pandas as pd
import pytest

from tests.workspaces import Folder


def fit(workspace, bank, period_end, method):
    return workspace.frame(
        f"""from fact_default_risk
        where bank_id = '{bank}' and frequency = 'month' and period_end = '{period_end}'
        and method = '{method}'"""
    ).iloc[0]


def test_lehman_in_june_2008_matches_the_computed_values(us):
    merton = fit(us, "LEH", "2008-06-30", "merton")
    expected = {
        "equity_value": 1.37561e10,
        "equity_vol": 0.8098968,
        "default_point": 7.61203e11,
        "rate": 0.0187,
        "asset_vol": 0.01771678,
        "dd": 0.9279946,
    }
    assert merton[list(expected)].to_dict() == pytest.approx(expected, rel=1e-6)
    assert fit(us, "LEH", "2008-06-30", "naive").dd == pytest.approx(-2.847078, rel=1e-6)
    assert us.value(
        """select spread_bp from fact_credit_spread where bank_id = 'LEH' and frequency = 'month'
        and period_end = '2008-06-30' and method = 'merton' and maturity_years = 1"""
    ) == pytest.approx(16.77524, rel=1e-6)


def test_jpmorgan_in_2019_matches_the_computed_values(us):
    expected = {"equity_vol": 0.1820782, "default_point": 2.528676e12, "dd": 5.934670, "pd": 1.472184e-9}
    merton = fit(us, "JPM", "2019-12-31", "merton")
    assert merton[list(expected)].to_dict() == pytest.approx(expected, rel=1e-6, abs=0)


def test_the_three_firms_that_failed_next_are_the_riskiest_in_june_2008(us):
    assert us.rows(
        """select bank_id, dd_method from bank_period
        where frequency = 'quarter' and period_end = '2008-06-30' and rank <= 3 order by rank"""
    ) == [("FMCC", "merton"), ("LEH", "merton"), ("FNMA", "merton")]


@pytest.mark.parametrize("method", ["merton", "iterative", "mle"])
def test_every_us_row_with_enough_history_is_ok(us, method):
    # The data begins on 2001-12-28, so the 120th return falls in June 2002.
    statuses = us.rows(
        f"select distinct status from fact_default_risk where method = '{method}' "
        f"and period_end >= '2002-06-30'"
    )
    assert statuses == [("ok",)]


def test_a_bank_has_no_market_rows_after_its_last_price(demo):
    last_day = demo.value("select max(date) from input_prices where bank_id = 'B002'")
    month_end, year_end = ((last_day + end).date() for end in (pd.offsets.MonthEnd(0), pd.offsets.YearEnd(0)))
    assert fit(demo, "B002", month_end, "merton").as_of_date.date() == last_day < month_end
    for mart in ("fact_default_risk where method = 'merton' and", "fact_market_risk where"):
        assert demo.value(f"select count(*) from {mart} bank_id = 'B002' and period_end > '{year_end}'") == 0


@pytest.mark.parametrize("method", ["merton", "iterative", "mle"])
def test_distance_ranks_the_us_banks_as_their_cds_spreads_do(us, method):
    quotes = pd.read_csv(us.root / "feeds/cds/cds.csv", parse_dates=["date"]).sort_values("date")
    distances = us.frame(
        f"""select bank_id, as_of_date::timestamp as date, dd from fact_default_risk
        join dim_bank using (bank_id)
        where method = '{method}' and frequency = 'quarter' and dd is not null and bank_type = 'conventional'
        order by date"""
    )
    paired = pd.merge_asof(
        distances, quotes, on="date", by="bank_id", tolerance=pd.Timedelta(days=10)
    ).dropna()
    assert paired.bank_id.nunique() == 13
    assert paired.dd.corr(paired.spread_bp, method="spearman") <= -0.65


def test_mle_gives_an_interval_around_its_distance(demo):
    assert demo.row(
        """select bool_and(dd_lower < dd and dd < dd_upper and asset_vol_se > 0) filter (method = 'mle'),
        count(dd_lower) filter (method <> 'mle') from fact_default_risk where status = 'ok'"""
    ) == (True, 0)


def test_kenyan_book_volatility_matches_the_computed_values(kenya):
    volatilities = [fit(kenya, bank, "2020-12-31", "book").asset_vol for bank in ("ABSA", "BRIT", "JUB")]
    assert volatilities == pytest.approx([0.209903, 0.240032, 0.240636], abs=1e-6)


def test_kenyan_spreads_and_pd_match_the_paper(shared_data, tmp_path):
    """Owino (2021), the last column of tables 4.3.3, 4.3.6 and 4.3.9, at the paper's own volatilities."""
    published = {
        "ABSA": [127, 133, 136, 137, 185, 219, 215],
        "BRIT": [168, 361, 416, 356, 348, 336, 950],
        "JUB": [397, 302, 339, 347, 328, 346, 314],
    }
    kenya = Folder.copy_of(shared_data / "kenya-2014-2020", tmp_path / "kenya")
    kenya.configure("default_risk.book_asset_vol = { ABSA = 0.1383, BRIT = 0.1582, JUB = 0.1586 }")
    kenya.only("fact_credit_spread", "fact_default_risk", models=["default_risk", "credit_spreads"]).run()
    # The paper prints seven decimals of a fraction.
    assert published == dict(
        kenya.rows(
            """select bank_id, list(round(spread_bp * 1000)::integer order by period_end)
            from fact_credit_spread
            where method = 'book' and frequency = 'year' and maturity_years = 7 group by bank_id"""
        )
    )
    first_year = [fit(kenya, bank, "2014-12-31", "book").pd for bank in published]
    assert first_year == pytest.approx([0.010170, 0.001119, 0.007925], abs=5e-7)


def test_pakistani_yearly_volatility_matches_the_paper(pakistan, shared_data):
    published = pd.read_csv(shared_data / "benchmarks/pakistan_equity_vol.csv")
    ours = pakistan.frame(
        "select bank_id, year(period_end) as year, period_vol from fact_return_stats where frequency = 'year'"
    )
    both = published.merge(ours)
    assert len(both) == 102
    assert ((both.period_vol / both.equity_vol - 1).abs() <= 0.02).sum() >= 97


def test_without_rates_the_methods_that_need_none_still_run(pakistan):
    assert fit(pakistan, "MEBL", "2022-12-31", "merton").status == "no_rate"
    assert fit(pakistan, "MEBL", "2022-12-31", "merton_zero_rate").status == "ok"
    assert fit(pakistan, "MEBL", "2015-12-31", "merton_zero_rate").status == "no_statement"
    assert fit(pakistan, "BIPL", "2022-12-31", "naive").status == "no_prices"
    assert pakistan.rows(
        "select distinct dd_method from bank_period where dd is not null and bank_id = 'MEBL'"
    ) == [("merton_zero_rate",)]


@pytest.mark.parametrize("name", ["accounts_only", "unlisted"])
def test_without_prices_the_market_methods_say_so(request, name):
    workspace = request.getfixturevalue(name)
    assert workspace.rows("select distinct status from fact_default_risk where method = 'merton'") == [
        ("no_prices",)
    ]
    assert workspace.rows("select distinct status from fact_market_risk") == [("no_prices",)]


@pytest.mark.parametrize("name", ["us", "pakistan", "fdic", "kenya", "demo"])
def test_every_line_of_every_file_is_accounted_for(request, name):
    workspace = request.getfixturevalue(name)
    loads = workspace.rows(
        "select file, n_read, n_accepted + n_superseded + n_duplicate + n_quarantined from loads"
    )
    assert len(loads) == len(list(workspace.root.glob("feeds/*/*.csv")))
    for file, n_read, n_placed in loads:
        assert n_read == n_placed == len((workspace.root / file).read_text().splitlines()) - 1
