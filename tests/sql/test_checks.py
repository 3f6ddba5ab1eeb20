"""What the checks find, and how far each finding's flag reaches."""

import numpy as np
import pytest

from flows.common.catalog import statement_items
from tests.sql.given import calm, closes, statement

TICK = [*calm(40), 10_000, *calm(40)]
SOUND = {
    "period_months": 12,
    **dict.fromkeys(statement_items("balance", "income"), 40.0),
    **{"total_assets": 1000.0, "total_liabilities": 900.0, "total_equity": 100.0, "net_income": 5.0},
    **{"gross_loans": 500.0, "deposits": 700.0, "tier1_capital": 80.0, "risk_weighted_assets": 600.0},
    **{"interest_income": 70.0, "fixed_rate_duration": 3.0},
}
# Each mart's key, the figures under one column of flags, and that column.
FIGURES = (
    ("mart.bank_period", "period_end", "failure_probability", "failure_flags"),
    ("mart.bank_period", "period_end", "capital_ratio", "capital_flags"),
    ("mart.bank_period", "period_end", "z_score, npl_ratio, roa", "ratios_flags"),
    ("mart.fact_bank_ratios", "statement_date", "* exclude (flags)", "flags"),
    ("mart.fact_capital_stress", "period_end, scenario", "* exclude (flags)", "flags"),
    ("mart.fact_sector_soundness", "period_end, indicator", "value", "flags"),
    ("mart.fact_alerts", "period_end, rule", "value", "flags"),
)


def test_a_spike_is_a_large_move_until_the_next_price_shows_it_to_be_a_bad_tick(rules):
    rules.given("screened.prices", *closes(*TICK))
    assert rules.rows("core.price_findings", "finding, first_day, flagged_until") == [
        ("bad_tick", 42, 291),
        ("probable_split", 41, 41),
    ]
    assert rules.rows("core.price_flags", "date, flags", "date < '2020-03-04'") == [
        ("2020-03-02", "probable_split"),
        ("2020-03-03", "bad_tick"),
    ]


def test_a_bad_tick_reaches_its_own_periods_returns_and_later_periods_forecasts(rules):
    rules.given("screened.prices", *closes(*TICK))
    assert rules.rows("core.period_price_flags", "period_end, return_flags, period_flags") == [
        ("2020-03-31", "bad_tick", "bad_tick,probable_split"),
        ("2020-06-30", None, "bad_tick"),
    ]
    key = {
        "bank_id": "A",
        "frequency": "quarter",
        "period_end": "2020-06-30",
        "confidence": 0.99,
        "status": "ok",
    }
    key |= {"method": "filtered_asymmetric"}
    rules.given("model.var_backtests", key | {"span": "period"})
    rules.given("model.capital_charges", key | {"charge": 0.5, "flags": "short_backtest"})
    assert rules.row("risk.var_backtests", "flags") == "bad_tick"
    assert rules.row("risk.capital_charges", "flags") == "bad_tick,probable_split,short_backtest"
    assert "bad_tick" in rules.row("risk.alerts", "flags", "rule = 'capital_charge'")


def test_two_closes_of_one_day_conflict_in_one_file_and_not_in_two(rules):
    used = [*closes(10), *closes(10, bank_id="B", load_id=2)]
    replaced = [*closes(20), *closes(20, bank_id="B")]
    rows = [
        {"bank_id": "A", "load_id": 1, "line": n, "row_no": n} | row for n, row in enumerate(replaced + used)
    ]
    rules.given("raw.prices", *rows).given("screened.prices", *rows)
    rules.given(
        "screened.row_outcomes", *({"load_id": 1, "row_no": n, "outcome": "superseded"} for n in (0, 1))
    )
    assert rules.rows("core.price_conflicts", "bank_id") == ["A"]


def test_prices_that_move_a_day_after_the_index_are_out_of_step(rules):
    index = 100 * np.exp(np.random.default_rng(0).normal(0, 0.01, 101).cumsum())
    rules.given("screened.banks", {"country": "KE"}, {"bank_id": "late", "country": "KE"})
    rules.given("screened.prices", *closes(*index[1:]), *closes(*index[:-1], bank_id="late"))
    levels = ({"date": row["date"], "value": row["close"]} for row in closes(*index[1:]))
    rules.given("screened.macro", *({"country": "KE", "series": "market_index"} | row for row in levels))
    assert rules.rows("core.calendar_mismatches", "distinct bank_id") == ["late"]
    detail = rules.row("core.feed_findings", "detail", "finding = 'calendar_mismatch'")
    assert detail.endswith(rules.row("core.declared_flags", "remedy", "flag = 'calendar_mismatch'"))


def test_dates_that_are_a_day_early_for_one_season_are_out_of_step_from_then(rules):
    index = closes(*100 * np.exp(np.random.default_rng(0).normal(0, 0.01, 260).cumsum()))
    early = [
        row | {"bank_id": "early", "date": str(np.datetime64(row["date"]) - int(row["date"] > "2020-10-03"))}
        for row in index
    ]
    rules.given("screened.banks", {"country": "AU"}, {"bank_id": "early", "country": "AU"})
    rules.given("screened.prices", *index, *early)
    levels = ({"date": row["date"], "value": row["close"]} for row in index)
    rules.given("screened.macro", *({"country": "AU", "series": "market_index"} | row for row in levels))
    assert rules.rows("core.calendar_mismatches", "bank_id, min(month_end) over ()")[0] == (
        "early",
        "2020-10-31",
    )
    assert rules.rows("core.calendar_mismatches", "distinct bank_id") == ["early"]


def test_a_lasting_doubt_reaches_all_later_figures_and_another_only_those_that_read_history(rules):
    rules.given(
        "screened.statements",
        statement("2018-12-31", total_liabilities=880.0),
        statement("2019-12-31", tier1_capital=0.1),
        statement("2020-12-31", assets=1e6, equity=1e5),
        statement("2021-12-31", assets=1e6, equity=-1e3),
    )
    assert rules.rows("core.statement_doubts", "period_end, doubt, items") == [
        ("2018-12-31", "unbalanced_statement", None),
        ("2019-12-31", "implausible_item", "tier1_capital"),
        ("2020-12-31", "statement_jump", None),
    ]
    assert rules.rows("core.statement_flags", "period_end, flags_on(flags, ['total_equity'])") == [
        ("2018-12-31", "unbalanced_statement"),
        ("2019-12-31", None),
        ("2020-12-31", "questioned_return,statement_jump"),
        ("2021-12-31", "statement_jump,negative_equity"),
    ]
    assert rules.row("core.statement_flags", "flags_on(flags, ['history'])", "period_end = '2019-12-31'") == (
        "unbalanced_statement"
    )


def test_a_tier_1_ratio_typed_for_the_amount_flags_the_failure_probability_and_not_the_npl_ratio(rules):
    sound = {
        name: 1e6 * value for name, value in SOUND.items() if name in statement_items("balance", "income")
    }
    rules.given(
        "screened.statements", statement("2020-12-31", period_months=12, **sound | {"tier1_capital": 13.3})
    )
    failure_flags, ratios_flags = rules.row("mart.bank_period", "failure_flags, ratios_flags")
    assert "implausible_item" in failure_flags
    assert ratios_flags is None


def test_a_gap_in_the_years_income_flags_the_failure_probability_and_not_the_capital_ratio(rules):
    rules.given("screened.statements", statement("2020-12-31", **SOUND | {"period_months": 3}))
    failure_flags, capital_flags = rules.row("mart.bank_period", "failure_flags, capital_flags")
    assert "incomplete_year" in failure_flags
    assert capital_flags is None


def test_whichever_item_has_a_flag_every_figure_that_moves_with_it_has_that_flag(rules):
    """Each bank is alone in its country, and differs from `sound` in the item that it is named for."""
    rules.settings(
        alerts={"npl_ratio": {"watch": 0.01}, "capital_ratio": {"watch": 5}, "hidden_losses": {"watch": 20}}
    )
    items, income = [name for name in SOUND if name != "period_months"], statement_items("income")
    rules.given("screened.banks", *({"bank_id": name, "country": name} for name in ("sound", *items)))
    changed = ({"bank_id": name, name: 0.995 * SOUND[name]} for name in items)
    rules.given(
        "screened.statements",
        *(statement("2020-12-31", **SOUND | row) for row in ({"bank_id": "sound"}, *changed)),
    )
    version = {"period_end": "2020-12-31", "known_on": "2021-02-14"}
    flags = ({"bank_id": name, "flags": f"doubt:{'income' if name in income else name}"} for name in items)
    rules.given("core.statement_flags", *(version | row for row in flags))

    n_moved = 0
    for mart, key, figures, flags in FIGURES:
        subject = "lower(country)" if "sector" in mart else "bank_id"
        figures = figures.replace("(flags)", "(bank_id, flags)")
        rows = rules.rows(
            mart, f"{subject}, coalesce(contains({flags}, 'doubt'), false), hash({key}), {figures}"
        )
        sound = {row[2]: row[3:] for row in rows if row[0] == "sound"}
        moved = [row for row in rows if row[3:] != sound[row[2]]]
        assert [row[0] for row in moved if not row[1]] == [], f"{mart}.{flags}"
        assert moved
        n_moved += len(moved)
    assert n_moved > 60


@pytest.mark.parametrize(("published_on", "n_findings"), [(None, 1), ("2020-08-01", 0)])
def test_a_statistic_with_no_day_of_release_is_a_finding(rules, published_on, n_findings):
    for series in ("gdp_growth", "policy_rate"):
        rows = (
            {"series": series, "date": day, "published_on": published_on}
            for day in ("2020-03-31", "2020-06-30")
        )
        rules.given("screened.macro", *({"country": "US", "value": 0.01} | row for row in rows))
    assert rules.row("core.feed_findings", "count(*)", "finding = 'undated_statistic'") == n_findings
