"""The ratio tables, from a few statements. Expected values are worked out in each test."""

import statistics
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from flows.common.feeds import FEEDS
from flows.common.graph import sql_graph
from flows.common.sql import Query
from flows.settings import Settings
from flows.warehouse.core import build_table, define_macros
from flows.warehouse.database import Database, connect

TABLES = (
    "core.regulatory_capital",
    "core.income_reports",
    "core.income_patterns",
    "core.income_spans",
    "core.trailing_income",
    "core.statement_ratios",
    "core.bank_ratios",
    "core.whole_sample_roa",
)
ITEMS = sorted(set(FEEDS["statements"].columns) - {"bank_id", "period_end", "published_on"})


def statement(period_end, net_income=None, months=None, known_on=None, **items):
    period_end = date.fromisoformat(str(period_end)[:10])
    return {
        "bank_id": "A",
        "period_end": period_end,
        "known_on": date.fromisoformat(known_on) if known_on else period_end + timedelta(45),
        "period_months": months,
        "net_income": net_income,
        "total_assets": 1000,
        "total_liabilities": 900,
        "total_equity": 100,
    } | items


def series(first, step, incomes, spans=None):
    """Statements `step` months apart. An income of None is a statement that is missing."""
    ends = pd.date_range(first, periods=len(incomes), freq=f"{step}ME")
    spans = spans or [None] * len(incomes)
    return [statement(*row) for row in zip(ends, incomes, spans, strict=True) if row[1] is not None]


def build(statements, **ratios):
    database = Database(connect(), Settings.model_validate({"ratios": ratios}).sql_parameters())
    frame = pd.DataFrame(statements).reindex(columns=["bank_id", "period_end", "known_on", *ITEMS])
    database.execute("create schema core")
    given = pa.table(frame.astype(dict.fromkeys(ITEMS, float)))
    define_macros(database)
    dates = """datediff('month', date '1900-01-01', period_end - 10) as month_no,
        (period_end + 1 + interval 18 month)::date as stale_from"""
    database.create("table core.statements", Query(f"select *, {dates} from $given", {"given": given}))
    database.execute(
        "create table core.statement_flags (bank_id varchar, period_end date, known_on date, flags varchar)"
    )
    database.execute(
        "create table core.branch_statements as select bank_id, period_end, known_on, "
        "true as is_without_capital from core.statements where false"
    )
    for name in TABLES:
        build_table(database, sql_graph().nodes[name])
    return database


def published(statements, **ratios):
    rows = build(statements, **ratios).rows(sql_graph().nodes["mart.fact_bank_ratios"].select())
    return sorted(rows, key=lambda row: (row["bank_id"], row["statement_date"]))


def column(statements, name, **ratios):
    return [row[name] for row in published(statements, **ratios)]


def by_period(statements, *cutoffs):
    database = build(statements)
    periods = pd.DataFrame({"bank_id": "A", "frequency": "month", "cutoff": map(date.fromisoformat, cutoffs)})
    given = Query("select *, cutoff as period_end from $given", {"given": pa.table(periods)})
    database.create("table core.bank_periods", given)
    return {
        str(row["period_end"]): row for row in database.rows(sql_graph().nodes["core.period_ratios"].select())
    }


N = None
TRAILING_INCOME = {
    "quarters": (series("2020-03-31", 3, [1, 2, 4, 8, 16], [3] * 5), [N, N, N, 15, 30]),
    "quarters, inferred": (series("2020-03-31", 3, [1, 2, 4, 8, 16]), [N, N, N, 15, 30]),
    "half years, inferred": (series("2020-06-30", 6, [1, 2, 4]), [N, 3, 6]),
    "months, inferred": (series("2020-01-31", 1, list(range(13))), [N] * 11 + [66, 78]),
    "years, inferred": (series("2020-06-30", 12, [5, 6, 7]), [5, 6, 7]),
    "a missing year": (series("2020-06-30", 12, [5, 6, N, 7]), [5, 6, 7]),
    "one statement tells no span": (series("2020-12-31", 12, [5]), [N]),
    "year to date, from an October year end": (
        series("2020-01-31", 3, [1, 3, 7, 15, 16, 48], [3, 6, 9, 12, 3, 6]),
        [N, N, N, 15, 30, 60],
    ),
    "three quarters and then the year": (
        series("2020-03-31", 3, [1, 2, 4, 15, 16, 32], [3, 3, 3, 12, 3, 3]),
        [N, N, N, 15, 30, 60],
    ),
    "rolling years": (series("2020-03-31", 3, [10, 11, 12], [12] * 3), [10, 11, 12]),
    "a missing quarter": (
        series("2020-03-31", 3, [1, 2, 4, 8, N, 32, 64, 128, 256], [3] * 9),
        [N, N, N, 15, N, N, N, 480],
    ),
    "a missing quarter is not a half year": (
        series("2020-03-31", 3, [1, 2, 4, 8, N, 32, 64, 128, 256]),
        [N, N, N, 15, N, N, N, 480],
    ),
    "a missing second quarter": (series("2020-03-31", 3, [1, N, 4, 8, 16]), [N, N, N, N]),
    "year to date needs last year's twin": (
        series("2020-03-31", 3, [1, N, 7, 15, 16, 48, 112], [3, 6, 9, 12, 3, 6, 9]),
        [N, N, 15, 30, N, 120],
    ),
    "a blank span among year-to-date reports": (
        series("2020-03-31", 3, [1, 3, 7, 15, 16, 48], [3, 6, 9, 12, 3, N]),
        [N, N, N, 15, 30, N],
    ),
    "from yearly to quarterly reports": (
        series("2018-12-31", 12, [50, 60]) + series("2020-03-31", 3, [1, 2, 4, 8]),
        [50, 60, N, N, N, 15],
    ),
    "a fiscal year that moves": (
        [statement("2019-12-31", 50, 12), statement("2020-06-30", 20, 6), statement("2021-06-30", 45, 12)],
        [50, N, 45],
    ),
    "years of 52 or 53 weeks": (
        [statement(day, 1) for day in ("2020-03-28", "2020-06-27", "2020-10-03", "2021-01-02")],
        [N, N, N, 4],
    ),
    "quarterly balance sheets with yearly income": (
        [statement("2019-12-31", 5), statement("2020-09-30"), statement("2020-12-31", 6)],
        [5, N, 6],
    ),
}


@pytest.mark.parametrize("case", TRAILING_INCOME)
def test_trailing_income(case):
    statements, expected = TRAILING_INCOME[case]
    assert column(statements, "net_income_ttm") == expected


@pytest.mark.parametrize("style", ["year_to_date", "quarters", "quarters_and_year", "unstated"])
def test_whatever_is_missing_a_trailing_income_is_right_or_null(style):
    rng, statements, truth = np.random.default_rng(0), [], {}
    for bank in range(24):
        incomes = rng.integers(-50, 100, 24).tolist()
        for n, end in enumerate(pd.date_range(f"2015-{bank % 12 + 1}-01", periods=24, freq="3ME")):
            is_cumulative = style == "year_to_date" or (style == "quarters_and_year" and n % 4 == 3)
            first = n - n % 4 if is_cumulative else n
            months = None if style == "unstated" else 3 * (n + 1 - first)
            truth[str(bank), end.date()] = sum(incomes[n - 3 : n + 1]) if n >= 3 else None
            # With no period_months, nothing tells every other quarter from a half year at the very start.
            if n < 2 or rng.random() > 0.2:
                statements.append(statement(end, sum(incomes[first : n + 1]), months, bank_id=str(bank)))
    rows = [row for row in published(statements) if row["net_income_ttm"] is not None]
    assert len(rows) > len(statements) / 3
    assert [row["net_income_ttm"] for row in rows] == [
        truth[row["bank_id"], row["statement_date"]] for row in rows
    ]


def test_each_ratio_follows_its_equation():
    items = {
        "gross_loans": 500,
        "non_performing_loans": 25,
        "deposits": 800,
        "cash": 70,
        "investments": 300,
        "earning_assets": 850,
        "current_assets": 640,
        "short_term_liabilities": 600,
        "interest_income": 60,
        "interest_expense": 36,
        "non_interest_income": 20,
        "tier1_capital": 90,
        "tier2_capital": 30,
        "risk_weighted_assets": 600,
    }
    expected = {
        "roa": 0.012,
        "npl_ratio": 0.05,
        "log_assets": 6.907755279,
        "net_interest_margin": 0.024,
        "management_efficiency": 0.85,
        "npa_ratio": 0.025,
        "tier1_capital": 90,
        "tier2_capital": 30,
        "tier1_to_loans": 0.18,
        "loans_to_deposits": 0.625,
        "cash_to_assets": 0.07,
        "investments_to_assets": 0.3,
        "deposits_to_assets": 0.8,
        "spread_ratio": 0.4,
        "roe": 0.12,
        "non_interest_income_to_assets": 0.02,
        "revenue_to_assets": 0.08,
        "working_capital_to_revenue": 0.5,
        "short_term_liabilities_to_assets": 0.6,
        "equity_to_assets": 0.1,
        "deposits_to_equity": 8,
        "liabilities_to_assets": 0.9,
        "tier1_ratio": 0.15,
        "capital_adequacy_ratio": 0.2,
    }
    (row,) = published([statement("2020-12-31", 12, 12, **items)])
    assert {name: row[name] for name in expected} == pytest.approx(expected)
    assert row["flags"] is None


def test_a_missing_item_or_a_zero_denominator_gives_null():
    zeros = dict.fromkeys([item for item in ITEMS if item not in ("period_months", "total_assets")], 0)
    (empty,) = published([statement("2020-12-31")])
    (zero,) = published([statement("2020-12-31", months=12, **zeros)])
    for name in ("npl_ratio", "roe", "spread_ratio", "loans_to_deposits", "working_capital_to_revenue"):
        assert (empty[name], zero[name]) == (None, None)
    assert (empty["roa"], zero["roa"]) == (None, 0)


def test_a_loss_over_negative_equity_is_not_a_return():
    (row,) = published([statement("2020-12-31", -30, 12, total_equity=-10, total_liabilities=1010)])
    assert (row["roe"], row["equity_to_assets"]) == (None, -0.01)


def test_doubts_about_income_are_flagged():
    flags = column(series("2020-03-31", 3, [1, 2, 4, 8]), "flags")
    assert flags == ["incomplete_year"] * 3 + ["inferred_span"]
    cumulative = column(series("2020-03-31", 3, [11, 20, 32, 41, 12]), "flags")
    assert cumulative[3:] == ["inferred_span,probable_year_to_date"] * 2


INCOMES = [10, 14, 6, 12, 20, 8, 9]
YEARS = series("2014-12-31", 12, INCOMES, [12] * 7)


def z_score(income, window):
    return (income + 100) / statistics.stdev(window)


def test_the_z_score_takes_five_years_and_needs_three():
    expected = [z_score(INCOMES[i], INCOMES[max(i - 4, 0) : i + 1]) for i in range(2, 7)]
    assert column(YEARS, "z_score") == pytest.approx([None, None, *expected])


def test_three_quarters_are_not_three_years():
    statuses = column(series("2020-03-31", 3, [n * n for n in range(12)], [3] * 12), "z_score_status")
    assert statuses == ["no_trailing_income"] * 3 + ["insufficient_history"] * 8 + ["ok"]


@pytest.mark.parametrize("whole_sample", [False, True])
def test_a_constant_roa_gives_no_z_score(whole_sample):
    last = published(series("2014-12-31", 12, [0.1] * 4, [12] * 4), z_score_whole_sample=whole_sample)[-1]
    assert (last["z_score"], last["z_score_status"]) == (None, "degenerate")


def test_the_whole_sample_z_score_says_what_it_is():
    rows = published(YEARS, z_score_whole_sample=True)
    assert [row["z_score"] for row in rows] == pytest.approx([z_score(each, INCOMES) for each in INCOMES])
    assert {(row["flags"], row["z_score_status"]) for row in rows} == {("whole_sample", "ok")}


def test_a_restatement_counts_from_its_own_date():
    statements = [*YEARS[:3], statement("2015-12-31", -20, 12, known_on="2017-06-10")]
    periods = by_period(statements, "2017-05-31", "2017-06-30")
    assert {row["statement_date"] for row in periods.values()} == {date(2016, 12, 31)}
    assert periods["2017-05-31"]["z_score"] == pytest.approx(z_score(6, [10, 14, 6]))
    assert periods["2017-06-30"]["z_score"] == pytest.approx(z_score(6, [10, -20, 6]))
    assert column(statements, "known_on") == [date(2015, 2, 14), date(2017, 6, 10), date(2017, 6, 10)]


def test_a_period_has_no_ratios_before_publication_or_once_they_are_stale():
    periods = by_period(YEARS[:1], "2015-02-13", "2015-02-14", "2016-06-30", "2016-07-01")
    assert sorted(periods) == ["2015-02-14", "2016-06-30"]


@pytest.mark.parametrize("spans", [None, [3] * 20])
def test_later_statements_change_nothing_that_was_known(spans):
    statements = series("2015-03-31", 3, [(n * 7) % 11 for n in range(20)], spans)
    statements[1]["known_on"] = date(2016, 9, 1)
    statements[17]["known_on"] = date(2020, 1, 1)
    statements.append(statement("2017-09-30", -40, spans and 3, known_on="2018-07-01"))
    cutoffs = ["2016-06-30", "2016-09-30", "2018-06-30", "2018-07-31", "2019-12-31"]
    whole = by_period(statements, *cutoffs)
    for cutoff in cutoffs:
        cut = [row for row in statements if str(row["known_on"]) <= cutoff]
        assert by_period(cut, cutoff)[cutoff] == whole[cutoff]
    assert whole["2018-07-31"]["z_score"] < whole["2018-06-30"]["z_score"]
