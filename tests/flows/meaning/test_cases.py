"""Small made-up workspaces that each once gave a wrong figure with the status ok.

Most are one bank in disguise. Its true figures are those of the same files undisguised.
"""

from pathlib import Path

import pytest

from flows.errors import InputError
from tests.workspaces import Folder

pytestmark = pytest.mark.slow

CASES = Path(__file__).parent / "cases"
SETTINGS = """
runs.settle_seconds = 0
periods.frequencies = ["month"]
default_risk.methods = ["merton", "kmv", "book"]
market_risk.methods = ["ewma"]
"""
JUNE = "2024-06-30"
TRUE_FIT = pytest.approx((20e9, 0.326, 3.104), rel=1e-3)
TRUE_SRISK = pytest.approx(53.3e9, rel=1e-3)
FITS = ("fact_default_risk",), ("default_risk",)
SYSTEMIC = ("fact_default_risk", "fact_systemic_risk"), ("default_risk", "sector_risk")
RATIOS = ("fact_bank_ratios",), ()


@pytest.fixture
def case(tmp_path):
    def copied(name, wanted=FITS, settings=""):
        marts, models = wanted
        folder = Folder.copy_of(CASES / name, tmp_path / name).configure(SETTINGS + settings)
        return folder.unchecked().only(*marts, models=models)

    return copied


def with_second_step(folder):
    folder.screen()
    for path in (folder.root / "step2").rglob("*.csv"):
        folder.write(f"{path.parent.name}/{path.name}", path.read_bytes())
    return folder.run()


def fit(folder, columns="equity_value, equity_vol, dd", period_end=JUNE, method="merton"):
    return folder.row(
        f"select {columns} from fact_default_risk where period_end = '{period_end}' and method = '{method}'"
    )


def systemic(folder, column):
    return folder.value(f"select {column} from fact_systemic_risk where period_end = '{JUNE}'")


def test_closes_adjusted_for_a_later_consolidation_are_put_back(case):
    folder = case("adjusted-close-old-shares").run()
    *march, flags = fit(folder, "equity_value, dd, flags", "2024-03-31")
    assert (march, flags) == (pytest.approx([24.746e9, 3.144], rel=1e-3), None)
    assert fit(folder) == TRUE_FIT


def test_the_price_files_own_split_is_enough(case):
    folder = case("adjusted-close-old-shares")
    (folder.root / "feeds/actions/a.csv").unlink()
    assert fit(folder.run()) == TRUE_FIT


def test_quarterly_income_does_not_take_the_span_of_the_annual_file(case):
    folder = with_second_step(case("annual-then-quarterly", RATIOS))
    assert folder.row(
        "select net_income_ttm, roa, z_score from fact_bank_ratios where statement_date = '2023-12-31'"
    ) == (1e9, 0.01, None)


def test_dates_a_day_early_are_flagged(case):
    folder = case("dates-one-day-early", SYSTEMIC).run()
    assert systemic(folder, "flags") == "calendar_mismatch"
    assert fit(folder, "flags") == ("calendar_mismatch",)


def test_a_dividend_above_the_price_is_left_out_and_named(case):
    folder = case("dividend-in-pence", (("fact_default_risk", "data_quality"), ["default_risk"])).run()
    assert fit(folder) == TRUE_FIT
    assert fit(folder, "flags") == ("doubtful_dividend",)
    assert folder.rows("select check_name, file, line from data_quality where bank_id = 'A'") == [
        ("doubtful_dividend", "feeds/actions/a.csv", 2)
    ]


def test_two_share_classes_are_added(case):
    folder = case("dual-class").run()
    assert fit(folder, "equity_value, dd") == pytest.approx((18.4e9, 3.101), rel=1e-3)
    assert fit(folder, "flags") == (None,)


def test_running_totals_and_long_years_are_recognised(case):
    folder = case("income-spans", RATIOS, 'feeds.default_currency = "GBP"').run()
    found = folder.rows(
        "select bank_id, list(distinct round(roa, 9)) from fact_bank_ratios where roa is not null group by 1"
    )
    gains = ("Q4FULL", "Q4STATED", "YTD", "YTDSTATED", "FYCHANGE", "FYBLANK", "FYLONG")
    assert dict(found) == {name: [0.01] for name in gains} | {"YTDLOSS": [-0.01], "NEGEQ": [-0.01]}


def test_kmv_is_flagged_at_a_high_rate_and_has_a_consistent_form(case):
    folder, may = case("kmv-negative-for-sound-bank").run(), "2025-05-31"
    assert fit(folder, "dd, flags", may, "kmv") == pytest.approx((-1.31, "understated_by_rate"), abs=0.01)
    folder.configure(SETTINGS + "default_risk.kmv_discounts_default_point = true").run()
    # The cushion is then the market value, so the distance is about 1 / equity_vol.
    scaled = fit(folder, "dd * equity_vol, flags", may, "kmv")
    assert scaled == pytest.approx((1, None), abs=0.01)


def test_equity_is_taken_out_of_liabilities_that_include_it(case):
    folder = case("liabilities-include-equity").run()
    assert fit(folder, "default_point, dd", "2024-02-29", "book") == pytest.approx((720e9, 3.125), rel=1e-3)


def test_monthly_prices_count_twelve_to_the_year_and_give_no_daily_var(case):
    wanted = ("fact_default_risk", "fact_market_risk"), ("default_risk", "var_forecasts")
    folder = case(
        "monthly-prices", wanted, "default_risk.sparse_window = 250\nmarket_risk.window = 100"
    ).run()
    # The expected figures take every month as equally long.
    assert fit(folder, "equity_vol, dd") == pytest.approx((0.355, 2.845), rel=0.01)
    assert fit(folder, "flags") == ("sparse_prices",)
    assert folder.rows(
        "select distinct var, status from fact_market_risk where period_end >= '2013-01-31'"
    ) == [(None, "no_daily_prices")]


def test_pence_are_honoured_if_stated(case):
    folder = case("pence", SYSTEMIC).run()
    assert (fit(folder), fit(folder, "flags"), systemic(folder, "srisk")) == (TRUE_FIT, (None,), TRUE_SRISK)


def test_a_rights_issue_adjusts_the_return_and_the_share_count(case):
    folder = case("rights-issue")
    before = next(
        float(line.split(",")[2])
        for line in (folder.root / "feeds/prices/p.csv").read_text().splitlines()
        if "2024-04-12" in line
    )
    folder.write(
        "actions/a.csv", f"bank_id,ex_date,rights_ratio,rights_price\nA,2024-04-15,1,{0.6 * before}\n"
    )
    assert fit(folder.run()) == pytest.approx((40e9, 0.326, 3.141), rel=1e-3)


def test_a_readjusted_download_joins_without_a_false_move(case):
    folder = with_second_step(case("rolling-download-readjusted"))
    assert fit(folder) == TRUE_FIT
    # The bonus issue is on no record, so the share count is in doubt.
    assert fit(folder, "flags") == ("adjustment_break",)


def test_statements_in_another_currency_wait_for_a_rate(case):
    folder = case("statement-currency", SYSTEMIC).run()
    assert fit(folder, "dd, status") == (None, "no_exchange_rate")
    folder.write("macro/fx.csv", "country,series,date,value\nHK,USD/HKD,2023-12-29,7.8\n")
    folder.run()
    assert (fit(folder), fit(folder, "flags"), systemic(folder, "srisk")) == (TRUE_FIT, (None,), TRUE_SRISK)


def test_filled_weekends_are_not_trading_days(case):
    folder = case("weekend-filled").run()
    assert (fit(folder), fit(folder, "flags")) == (TRUE_FIT, (None,))


def test_a_count_restated_for_a_split_before_publication_is_not_multiplied_again(case):
    folder = case("shares-restated-for-split").run()
    assert (fit(folder), fit(folder, "flags")) == (TRUE_FIT, (None,))


def test_utc_stamps_without_an_offset_are_refused_until_the_zone_is_named(case):
    folder = case("utc-stamps-without-offset", SYSTEMIC)
    with pytest.raises(InputError, match="UTC"):
        folder.run()
    folder.configure(SETTINGS + '[[sources]]\nfile = "prices/*"\ntimezone = "Australia/Sydney"').run()
    # These are the figures of the same closes under their local dates, as the case's author gave them.
    assert (systemic(folder, "beta"), systemic(folder, "mes")) == pytest.approx((1.748, 0.0395), rel=2e-3)
