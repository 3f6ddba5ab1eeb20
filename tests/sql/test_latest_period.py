from contextlib import closing
from datetime import date

import duckdb
import pytest

from flows.common.sql import read_sql


def latest(*periods):
    """Each period is its frequency, its end, and how many banks have a distance and a probability."""
    with closing(duckdb.connect()) as connection:
        connection.execute(
            """create schema mart;
            create table mart.bank_period (
                frequency text, period_end date, dd real, failure_probability real,
                var_99 real, z_score real, npl_ratio real, roa real
            )"""
        )
        for period in periods:
            connection.execute(
                """insert into mart.bank_period (frequency, period_end, dd, failure_probability)
                select ?, ?, if(n < ?, 3, null), if(n < ?, 0.01, null) from range(10) as banks (n)""",
                period,
            )
        return sorted(connection.execute(read_sql("marts/latest_period")).fetchall())


@pytest.mark.parametrize(
    ("last", "is_chosen"),
    [
        (("2020-02-29", 5, 5), True),
        (("2020-02-29", 1, 10), False),
        (("2020-02-29", 10, 4), False),
        # Prices that ended over a year ago no longer hold back the statements.
        (("2021-02-28", 0, 10), True),
        (("2021-02-28", 0, 0), False),
    ],
)
def test_a_period_needs_half_of_the_banks_of_the_year_before(last, is_chosen):
    expected = date.fromisoformat(last[0] if is_chosen else "2020-01-31")
    assert latest(("month", "2020-01-31", 10, 10), ("month", *last)) == [("month", expected, True)]


def test_each_frequency_has_a_period_even_if_no_bank_has_a_figure():
    assert latest(
        ("year", "2020-12-31", 0, 0), ("quarter", "2020-03-31", 0, 0), ("quarter", "2020-06-30", 0, 0)
    ) == [
        ("quarter", date(2020, 6, 30), True),
        ("year", date(2020, 12, 31), False),
    ]
