"""Who is late. The dates follow from the given rows and a deadline of 30 days."""

from tests.sql.given import statement

QUARTERS = ("2023-06-30", "2023-09-30", "2023-12-31", "2024-03-31", "2024-06-30")
PUBLISHED = ("2023-07-25", "2023-11-09", "2024-01-30", "2024-04-20", "2024-08-05")


def file(rules, n_returns_of_b):
    rows = [
        statement(day, published, bank_id=bank)
        for bank, n in (("A", 5), ("B", n_returns_of_b))
        for day, published in list(zip(QUARTERS, PUBLISHED, strict=True))[:n]
    ]
    return rules.settings(statements={"deadline_days": 30}).given("screened.statements", *rows)


def test_each_return_is_on_time_late_or_missing(rules):
    assert file(rules, 3).rows(
        "mart.fact_filings", "statement_date, due_on, days_late, status", "bank_id = 'B'"
    ) == [
        ("2023-06-30", "2023-07-30", 0, "on_time"),
        ("2023-09-30", "2023-10-30", 10, "late"),
        ("2023-12-31", "2024-01-30", 0, "on_time"),
        ("2024-03-31", "2024-04-30", 97, "missing"),
        ("2024-06-30", "2024-07-30", 6, "missing"),
    ]


def test_one_missed_return_is_a_data_alert(rules):
    alerts = file(rules, 3).rows(
        "risk.alerts", "bank_id, period_end, kind, level, message", "rule = 'missed_returns'"
    )
    assert alerts == [
        (
            "B",
            "2024-06-30",
            "data",
            "watch",
            "1 return is missing: that of 2024-03-31 was due on 2024-04-30.",
        ),
        (
            "B",
            "2024-09-30",
            "data",
            "warning",
            "2 returns are missing: that of 2024-03-31 was due on 2024-04-30.",
        ),
    ]


def test_a_bank_that_has_closed_owes_nothing(rules):
    file(rules, 3).given("screened.banks", {"bank_id": "A"}, {"bank_id": "B", "closed_on": "2024-04-01"})
    assert rules.rows("mart.fact_filings", "bank_id", "status = 'missing'") == []
    assert rules.rows("core.expected_returns", "bank_id, expected_date") == [("A", "2024-06-30")]


def test_a_return_with_no_date_of_publication_is_never_late_nor_missed_before_it_would_count(rules):
    rules.settings(statements={"deadline_days": 30}, periods={"frequencies": ["month"]})
    rules.given("screened.statements", *map(statement, QUARTERS))
    assert set(rules.rows("mart.fact_filings", "received_on, status")) == {(None, "on_time")}
    assert rules.rows("risk.alerts", "period_end", "rule = 'missed_returns'") == []
