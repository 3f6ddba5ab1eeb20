"""The studies on a small system of unlisted banks whose relations are planted."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

from flows.errors import InputError
from flows.modelling.studies import groups
from flows.modelling.studies.group_inputs import GroupJob
from flows.settings import read_settings
from tests.workspaces import QUICK_SETTINGS, Folder, random_prices

SETTINGS = """
periods.frequencies = ["year"]
groups.size_classes = ["small", "large"]
groups.eras = { before = { end = 2012-12-31 }, after = { start = 2014-01-01 } }
determinants.dependent = "npl_ratio"
determinants.regressors = [
    "equity_to_assets", "liabilities_to_assets", "macro.unemployment", "macro_change.oil",
    "macro.peg", "macro.missing", "log_assets",
]
"""
YEARS = pd.date_range("2005-12-31", "2019-12-31", freq="YE")
LAST_DAY = date(2020, 3, 31)


def system(money=1.0):
    """Twelve banks in two currencies. `money` scales the amounts of the second."""
    rng = np.random.default_rng(4)
    banks = pd.DataFrame(
        {
            "bank_id": [f"B{n:02}" for n in range(12)],
            "country": ["XA", "XB"] * 6,
            "currency": ["XAD", "XBR"] * 6,
            "bank_type": ["islamic", "conventional", "conventional"] * 4,
        }
    )
    macro = pd.MultiIndex.from_product([["XA", "XB"], YEARS], names=["country", "date"]).to_frame(index=False)
    macro = macro.assign(
        unemployment=rng.uniform(0.04, 0.12, len(macro)), oil=rng.uniform(40, 60, len(macro)), peg=1.0
    )
    rows = banks.merge(macro.assign(growth=macro.groupby("country")["oil"].pct_change().fillna(0)))
    number = rows["bank_id"].str[1:].astype(int)
    assets = 1e9 * (1 + number) * rng.uniform(0.98, 1.02, len(rows)) * np.where(number % 2, money, 1)
    capital = rng.uniform(0.05, 0.15, len(rows))
    npl = 0.1 + 0.01 * (number % 5) - 0.4 * capital + 0.5 * rows["unemployment"] - 0.02 * rows["growth"]
    statements = pd.DataFrame(
        {
            "bank_id": rows["bank_id"],
            "period_end": rows["date"],
            "published_on": rows["date"],
            "total_assets": assets,
            "total_equity": assets * capital,
            "net_income": assets * rng.normal(0.01, 0.004, len(rows)),
            "gross_loans": assets / 2,
            "non_performing_loans": assets / 2 * (npl + rng.normal(0, 0.001, len(rows))),
        }
    )
    running = statements.head(1).assign(
        period_end=pd.Timestamp(LAST_DAY), published_on=pd.Timestamp(LAST_DAY)
    )
    restated = statements.iloc[[8]].assign(published_on=pd.Timestamp("2017-06-30"), net_income=-2e7)
    return {
        "banks": banks,
        "statements": pd.concat([statements, running, restated]),
        "macro": macro.melt(["country", "date"], var_name="series"),
    }


def fill(root, feeds):
    return Folder(root).configure(QUICK_SETTINGS + SETTINGS).write_feeds(feeds)


@pytest.fixture(scope="module")
def planted(run_once):
    return run_once("planted-studies", lambda root: fill(root, system()))


def test_the_regression_recovers_planted_coefficients(planted):
    terms = planted.frame("from fact_determinants where model = 'fixed_effects'").set_index("term")
    for term, truth in {
        "equity_to_assets": -0.4,
        "macro.unemployment": 0.5,
        "macro_change.oil": -0.02,
    }.items():
        estimate, error = terms.loc[term, ["estimate", "std_error"]]
        assert abs(estimate - truth) < 3 * error < 0.1 * abs(truth)
    assert "share this regressor" in terms.loc["macro.unemployment", "caveat"]
    assert planted.value("select rejects from fact_determinant_tests where test = 'redundant_effects_f'")


def test_unusable_regressors_are_listed(planted):
    assert dict(
        planted.rows("select variable, status from fact_determinant_variables where status != 'ok'")
    ) == {
        "liabilities_to_assets": "collinear",
        "macro.peg": "constant",
        "macro.missing": "absent",
    }


def test_the_running_period_feeds_no_study(planted):
    assert planted.value("select max(period_end) from bank_period where npl_ratio is not null").year == 2020
    assert planted.value("select max(last_period_end) from fact_group_stats").year == 2019
    # The first year has no change in the oil price.
    assert planted.rows("select distinct n_obs, n_incomplete from fact_determinants") == [(12 * 14, 12)]


def test_eras_are_compared_among_all_banks_and_within_groups(planted):
    found = planted.rows(
        "select sample, first_group, first_n_obs, second_group, second_n_obs, status from fact_group_tests "
        "where grouping = 'era' and measure = 'npl_ratio' and test = 'bank_clustered_t' "
        "and sample in ('all', 'bank_type=islamic') order by sample"
    )
    assert found == [
        ("all", "after", 12 * 6, "before", 12 * 8, "ok"),
        ("bank_type=islamic", "after", 4 * 6, "before", 4 * 8, "ok"),
    ]


def test_only_single_periods_are_not_whole_sample(planted):
    spans = planted.rows("select distinct span, is_whole_sample from fact_group_stats order by 1")
    assert spans == [("all", True), ("era", True), ("period", False)]


def test_size_classes_split_each_currency(planted):
    found = planted.row(
        "select n_banks, mean from fact_group_stats "
        "where group_name = 'large' and span = 'all' and measure = 'npl_ratio'"
    )
    assert found == pytest.approx(
        planted.row(
            "select count(distinct bank_id), avg(npl_ratio) from bank_period "
            "where bank_id >= 'B06' and is_complete"
        )
    )


@pytest.mark.slow
def test_the_unit_of_one_currency_changes_no_study(planted, tmp_path):
    names = ("fact_group_stats", "fact_group_tests", "fact_determinants", "fact_bank_indexes")
    rescaled = fill(tmp_path, system(money=15_000)).only(*names).run().figures()
    expected = planted.figures()
    for name in names:
        # Rounding in the rescaled amounts is magnified in p-values near zero.
        pd.testing.assert_frame_equal(rescaled[name], expected[name], rtol=1e-6, atol=1e-9, obj=name)


def test_a_disagreement_between_market_and_accounting_measures_is_shown():
    job = GroupJob(
        frequency="year",
        min_banks=3,
        is_z_score_whole_sample=False,
        era_names=[],
        banks=np.array(list("ABCDE")),
        period_ends=np.full(5, np.datetime64("2020-12-31")),
        eras=np.full(5, ""),
        market_methods=np.array(["merton"] * 4 + ["merton_zero_rate"]),
        groupings={"bank_type": np.array(["conventional"] * 2 + ["islamic"] * 3)},
        measures={
            # The last bank has no accounting figures, so its high distance must not count.
            "dd": np.array([5, 6, 2, 3, 50.0]),
            "z_score": np.array([40, 50, 20, 30, np.nan]),
            "npl_ratio": np.array([0.05, 0.06, 0.01, 0.02, np.nan]),
        },
        flagged=dict.fromkeys(("dd", "z_score", "npl_ratio"), np.full(5, False)),
    )
    results = groups.compute(job)
    rankings = (
        results["group_rankings"].to_pandas().query("group_name == 'islamic'").set_index("accounting_measure")
    )
    ranks = rankings[["market_rank", "accounting_rank", "ranks_differ"]].T.to_dict("list")
    assert ranks == {"z_score": [1, 1, False], "npl_ratio": [1, 2, True]}
    assert rankings["caveat"].str.contains("too few banks").all()
    tests = results["group_tests"].to_pandas().query("measure == 'dd'")
    assert tests["caveat"].str.contains("merton, merton_zero_rate").all()


@pytest.mark.parametrize(
    ("toml", "message"),
    [
        ("groups.eras = { a = { end = 2010-01-01 }, b = { start = 2009-01-01 } }", "a and b overlap"),
        ("groups.eras.a = { start = 2010-01-01, end = 2009-01-01 }", "ends before it starts"),
        ("groups.eras.all = {}", 'cannot be named "all"'),
        ("groups.groupings = ['province']", "the banks feed's region or peer_group"),
        ("groups.groupings = ['country+country']", "different ones joined by"),
        ("groups.measures = ['var']", "with a level, as in var_95"),
        ("groups.measures = ['ewma.var']", "with a level, as in var_95"),
        ("groups.measures = ['ewma.dd']", "the methods that give dd are merton"),
        ("determinants.regressors = ['size']", "log_assets"),
        ("determinants.regressors = ['dd']", "dd is the dependent variable"),
        ("periods.frequencies = ['year']\ngroups.frequency = 'month'", "periods.frequencies must have it"),
        ("ratios.z_score_years = 2", "must not exceed z_score_years"),
    ],
)
def test_unsound_settings_are_explained(folder, toml, message):
    with pytest.raises(InputError, match=message):
        read_settings(folder.configure(toml).root / "bankrisk.toml")


def test_the_studies_fall_back_to_the_longest_period_built(folder):
    settings = read_settings(
        folder.configure("periods.frequencies = ['month', 'quarter']").root / "bankrisk.toml"
    )
    assert settings.groups.frequency_among(settings.periods.frequencies) == "quarter"


def test_with_prices_alone_every_study_publishes_its_reason(folder):
    folder.write("prices/a.csv", random_prices())
    names = ("index_loadings", "group_tests", "group_rankings", "determinants", "determinant_tests")
    folder.only(*(f"fact_{name}" for name in names)).run()
    for mart in names:
        n_rows, n_reasons = folder.row(f"select count(*), count(reason) from fact_{mart}")
        assert n_rows == n_reasons > 0
