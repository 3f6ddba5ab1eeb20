"""Which review is in force when."""

from tests.sql.given import statement


def review(day, level, author="Unit", **more):
    return {"date": day, "author": author, "note": "A note.", "alert_level": level} | more


def test_a_review_lasts_until_it_expires_or_the_next_and_the_graver_of_one_day_counts(rules):
    rules.given("screened.statements", statement("2020-12-31"), statement("2021-12-31"))
    rules.given(
        "screened.reviews",
        review("2021-03-01", "none", expires_on="2021-04-30"),
        review("2021-08-01", "watch"),
        review("2021-08-01", "critical", "Head"),
        review("2021-10-15", None),
        review("2022-04-20", "warning"),
    )
    assert rules.rows("core.reviews", "distinct last_day") == [
        *("2021-04-30", "2021-10-14", "2022-04-19", "9999-12-31")
    ]
    # The data ends on 2022-02-14, and the running quarter takes the review that was written since.
    assert rules.rows("core.overrides", "period_end, alert_level") == [
        ("2021-03-31", "none"),
        ("2021-09-30", "critical"),
        ("2022-03-31", "warning"),
    ]
