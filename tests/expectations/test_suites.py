"""Each expectation of each feed can fail, and passes a sound row."""

from datetime import date

import pytest

from expectations.context import FeedContext
from expectations.suites import suite_rules
from flows.common.feeds import FEEDS
from tests.workspaces import QUICK_SETTINGS, Folder

SOUND = {
    "banks": {"bank_id": "A", "name": "A", "aliases": "Z", "failed_on": "2020-06-01"},
    "prices": {"bank_id": "A", "date": "2020-01-02", "close": 10, "volume": 0},
    "statements": {"bank_id": "A", "period_end": "2019-12-31", "total_assets": 100, "total_liabilities": 110},
    "rates": {"currency": "USD", "date": "2020-01-02", "rate": -0.005},
    "actions": {"bank_id": "A", "ex_date": "2020-01-02", "split_ratio": 2},
    "macro": {"country": "US", "series": "market_index", "date": "2020-01-02", "value": 100},
    "cds": {"bank_id": "A", "date": "2020-01-02", "spread_bp": 50},
    "reviews": {
        "bank_id": "A",
        "date": "2020-01-02",
        "author": "Unit",
        "note": "Fine",
    },
    "scenarios": {"scenario": "slump", "quarter": 1, "gdp_growth": "-4%"},
    "exposures": {"bank_id": "A", "date": "2020-01-02", "borrower_id": "Z", "amount": 5},
}
NEXT_YEAR = f"{date.today().year + 1}-12-31"
OWN_FAULTS = {
    "banks": {
        "closed_on_after_1900": {"closed_on": "1850-01-01"},
        "is_branch_is_yes_or_no": {"is_branch": "maybe"},
    },
    "prices": {
        **{
            f"{name}_positive": {name: 0}
            for name in ("close", "adj_close", "market_cap", "shares_outstanding")
        },
        "volume_not_negative": {"volume": -1},
        "split_ratio_positive": {"split_ratio": -2},
        "dividend_not_negative": {"dividend": -1},
        "adjusted_for_known": {"adjusted_for": "inflation"},
    },
    "statements": {
        "published_after_period_end": {"published_on": "2019-12-30"},
        "period_months_in_range": {"period_months": 25},
        **{
            f"{name}_positive": {name: 0}
            for name in ("total_assets", "total_liabilities", "shares_outstanding")
        },
        "implied_totals_positive": {"total_liabilities": "", "total_equity": 101},
        "balance_sheet_balances": {"total_equity": -8},
        **{f"{name}_not_negative": {name: -1} for name in FEEDS["statements"].never_negative},
        "split_within_liabilities": {"short_term_liabilities": 60, "long_term_liabilities": 60},
        "bad_loans_within_loans": {"gross_loans": 5, "non_performing_loans": 6},
    },
    "rates": {"rate_in_range": {"rate": -0.5}},
    "actions": {
        "split_ratio_positive": {"split_ratio": 0},
        "dividend_not_negative": {"dividend": -1},
        "rights_ratio_positive": {"rights_ratio": 0, "rights_price": 1},
        "rights_price_not_negative": {"rights_ratio": 1, "rights_price": -1},
        "rights_terms_whole": {"rights_ratio": 1},
    },
    "macro": {
        "published_after_date": {"published_on": "2020-01-01"},
        "spread_is_a_fraction": {"series": "sovereign_spread", "value": 3.5},
        "level_positive": {"value": 0},
    },
    "reviews": {
        "author_present": {"author": ""},
        "note_present": {"note": ""},
        "alert_level_is_known": {"alert_level": "red"},
        "expires_after_date": {"expires_on": "2020-01-01"},
    },
    "scenarios": {
        "quarter_is_counted_from_one": {"quarter": 1.5},
        **{f"{name}_is_a_fraction": {name: "3000%"} for name in FEEDS["scenarios"].required},
    },
    "exposures": {
        "amount_not_negative": {"amount": -1},
        "borrower_is_another_bank": {"borrower_id": "A"},
        "borrower_id_present": {"borrower_id": ""},
        "amount_present": {"amount": ""},
        "known_borrower": {"borrower_id": "B"},
    },
    "cds": {"spread_bp_positive": {"spread_bp": 0}},
}


def faults(feed):
    """By check, the change to a sound row that fails it."""
    dates = [name for name in SOUND[feed.name] if feed.type_of(name) == "DATE"]
    changes = {"readable_shape": {"surplus": "x"}, **{f"{name}_present": {name: ""} for name in feed.key}}
    for name in dates[:1]:
        changes |= {"readable_date": {name: "2020-02-30"}, f"{name}_after_1900": {name: "1850-01-01"}}
        if feed.name not in ("banks", "actions"):
            changes["date_not_in_future"] = {name: NEXT_YEAR}
    for name in [name for name in feed.required if feed.type_of(name) == "DOUBLE"][:1]:
        changes["readable_number"] = {name: "ten"}
    if feed.required:
        # On another day, so that no other row makes up for it.
        changes["has_required_values"] = dict.fromkeys(feed.required, "") | dict.fromkeys(dates, "2019-06-30")
    if feed.name != "banks" and "bank_id" in feed.key:
        changes["known_bank"] = {"bank_id": "B"}
    return changes | OWN_FAULTS[feed.name]


@pytest.fixture(scope="module")
def faulty(run_once):
    def create(root):
        folder = Folder(root).configure(QUICK_SETTINGS + "feeds.max_bad_row_share = 1")
        for feed in FEEDS.values():
            lines = [",".join(feed.columns)]
            for change in [{}] * 20 + list(faults(feed).values()):
                row = dict.fromkeys(feed.columns, "") | SOUND[feed.name] | change
                lines.append(",".join(map(str, row.values())))
            folder.write(f"{feed.name}/rows.csv", "\n".join(lines) + "\n")
        return folder.only("quarantine", "data_quality", models=[])

    return run_once("faulty", create)


@pytest.mark.parametrize("feed", FEEDS.values(), ids=FEEDS)
def test_each_expectation_rejects_its_own_bad_row_and_no_other(faulty, feed):
    rejected = faulty.rows(
        f"select line, check_name from quarantine where feed = '{feed.name}' order by line"
    )
    assert rejected == list(enumerate(faults(feed), start=22))
    failed = faulty.rows(
        f"select check_name, n_failed from data_quality where feed = '{feed.name}' and outcome = 'failed'"
    )
    assert dict(failed) == dict.fromkeys(faults(feed), 1)


@pytest.mark.parametrize("feed", FEEDS.values(), ids=FEEDS)
def test_every_expectation_has_a_bad_row_above(feed):
    known_banks = ["A"] if feed.name != "banks" and "bank_id" in feed.key else None
    context = FeedContext(
        feed.key, feed.requirement, feed.n_required, feed.never_negative, known_banks, 0.01, -0.1, 1
    )
    # Some feeds have no numbers, or no dates.
    types = {feed.type_of(name) for name in feed.columns}
    idle = {
        rule for kind, rule in (("DOUBLE", "readable_number"), ("DATE", "readable_date")) if kind not in types
    }
    assert {rule.name for rule in suite_rules(feed.name, context)} - idle == set(faults(feed))
