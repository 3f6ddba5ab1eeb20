"""A statement's share count that may be restated for an action before its publication.

Each bank has 100 shares before any action, unless its test says otherwise. That is the expected count.
"""

from datetime import date

import pytest

from tests.sql.given import closes, statement

EARLIER = statement("2018-12-31", "2019-02-20", shares_outstanding=100.0)


def year_end(count, published_on="2020-02-20", **items):
    return statement("2019-12-31", published_on, shares_outstanding=float(count), **items)


def split(ratio, ex_date="2020-01-22"):
    return {"ex_date": ex_date, "split_ratio": float(ratio)}


def rights(ratio, ex_date="2020-01-15"):
    return {"ex_date": ex_date, "rights_ratio": float(ratio), "rights_price": 1.0}


def counts(rules, statements, actions):
    rules.given("screened.statements", *statements).given("screened.actions", *actions)
    rules.given("screened.prices", *closes(10, start="2021-06-30"))
    rows = rules.rows("core.share_counts", "known_on, round(original_shares, 6), is_basis_doubtful")
    return [row[1:] for row in rows]


@pytest.mark.parametrize(
    ("actions", "count", "original"),
    [
        ([split(4)], 400, 100),
        ([split(4)], 100, 100),
        ([split(4)], 4 * 97, 97),
        ([split(4)], 110, 110),
        ([split(4, "2020-02-20")], 400, 100),
        ([split(0.1)], 10, 100),
        ([split(0.1)], 100, 100),
        ([split(1.05)], 105, 100),
        ([rights(0.5)], 150, 100),
        ([rights(0.5)], 100, 100),
        ([split(2), split(3, "2020-02-10")], 600, 100),
        ([split(2), split(3, "2020-02-10")], 200, 100),
        ([rights(0.5), split(4)], 400, 100),
        ([rights(0.5), split(4)], 600, 100),
        ([split(2, "2019-06-03"), split(2)], 400, 100),
        ([split(2, "2019-06-03"), split(2)], 200, 100),
    ],
)
def test_the_count_before_tells_which_actions_a_count_already_has(rules, actions, count, original):
    assert counts(rules, [EARLIER, year_end(count)], actions) == [(100, False), (original, False)]


def test_a_restated_count_is_put_back_before_the_next_is_compared_with_it(rules):
    statements = [EARLIER, year_end(200), statement("2020-12-31", "2021-02-20", shares_outstanding=400.0)]
    assert counts(rules, statements, [split(2), split(2, "2021-01-22")]) == [(100, False)] * 3


def test_a_count_that_fits_neither_basis_is_used_as_given_and_doubted(rules):
    assert counts(rules, [EARLIER, year_end(200)], [split(4)]) == [(100, False), (200, True)]


def test_a_first_count_is_doubted_until_one_dated_after_the_split(rules):
    statements = [
        year_end(400),
        year_end(400, "2020-03-20"),
        statement("2020-03-31", "2020-05-01", shares_outstanding=400.0),
    ]
    assert counts(rules, statements, [split(4)]) == [(400, True), (400, True), (100, False)]


def test_a_stated_basis_is_undone_once(rules):
    stated = year_end(400, adjusted_through="2020-06-30")
    assert counts(rules, [stated], [split(4)]) == [(100, False)]


def test_a_split_after_publication_is_not_in_the_count(rules):
    assert counts(rules, [EARLIER, year_end(200)], [split(2, "2020-02-21")]) == [(100, False), (200, False)]


def test_with_no_date_of_publication_a_count_is_put_back_only_from_the_ex_date(rules):
    statements, actions = [EARLIER, year_end(400, None)], [split(4, "2020-04-20")]
    assert counts(rules, statements, actions) == [(100, False), (400, False), (100, False)]
    assert rules.row("core.share_counts", "max(known_on)") == "2020-04-20"
    rules.settings(as_of=date(2020, 4, 19))
    assert rules.rows("core.share_counts", "original_shares") == [100, 400]


def test_yearly_bonus_issues_are_each_taken_out_of_counts_with_no_date_of_publication(rules):
    statements = [EARLIER, year_end(125, None), statement("2020-12-31", shares_outstanding=156.25)]
    counts(rules, statements, [split(1.25, "2020-04-20"), split(1.25, "2021-04-20")])
    assert rules.rows("core.reported_counts", "shares_outstanding", "month(known_on) = 4") == [100, 125]
