"""Nothing is lost: what becomes of repeated, corrected, bad, deleted and withdrawn rows."""

import hashlib
import re

import pytest

from flows.errors import InputError
from tests.workspaces import assert_same_figures, random_prices

HEADER = "bank_id,date,close,market_cap\n"


@pytest.fixture
def folder(folder):
    return folder.only("fact_default_risk", "dim_bank", "dim_period", "data_quality", models=["default_risk"])


def market_values(folder):
    return folder.value(
        """select list(equity_value order by period_end) from fact_default_risk
        where method = 'naive' and frequency = 'month'"""
    )


def counts(folder):
    return folder.stored(
        "select parse_filename(file), n_accepted, n_superseded, n_duplicate, n_quarantined from loads "
        "order by load_id"
    )


def test_loading_a_file_again_or_a_copy_of_it_changes_nothing(folder):
    path = folder.write("prices/a.csv", random_prices())
    before = folder.screen().stored("from screened.prices order by all")
    folder.write("prices/copy of a.csv", path.read_bytes())
    assert folder.screen().stored("from screened.prices order by all") == before
    assert folder.stored("select file, file_hash, n_read from loads") == [
        ("feeds/prices/a.csv", hashlib.sha256(path.read_bytes()).hexdigest(), 300)
    ]


def test_later_rows_supersede_earlier_ones_and_files_are_combined(folder):
    folder.write(
        "prices/a.csv",
        HEADER
        + "A,2020-01-31,1,10\nA,2020-01-31,1,10\nA,2020-02-28,1,19\nA,2020-02-28,1,20\nA,2020-03-31,1,\n",
    )
    folder.write("prices/values.csv", "bank_id,date,market_cap\nA,2020-03-31,30\n")
    assert market_values(folder.run()) == [10, 20, 30]
    assert counts(folder) == [("a.csv", 3, 1, 1, 0), ("values.csv", 1, 0, 0, 0)]
    assert folder.rows("select line from data_quality where check_name = 'conflicting_rows'") == [(4,)]

    # A later load wins, whatever its name, and deleting a file deletes no data.
    folder.write("prices/0.csv", HEADER + "A,2020-01-31,1,11\n")
    (folder.root / "feeds/prices/a.csv").unlink()
    assert market_values(folder.run()) == [11, 20, 30]
    assert counts(folder)[0] == ("a.csv", 2, 2, 1, 0)


def test_a_few_bad_rows_are_quarantined_with_their_place_and_the_run_goes_on(folder):
    prices = random_prices().astype({"close": object})
    prices.loc[[3, 7], "close"] = [-1, "twelve"]
    prices.loc[9, "bank_id"] = "x'); drop table raw.prices; --"
    folder.write("prices/a.csv", prices)
    folder.write("banks/banks.csv", "bank_id\nA\n")
    assert folder.run().stored("select file, line, check_name, value from quarantine order by line") == [
        ("feeds/prices/a.csv", 5, "close_positive", "-1.0"),
        ("feeds/prices/a.csv", 9, "readable_number", "twelve"),
        ("feeds/prices/a.csv", 11, "known_bank", "x'); drop table raw.prices; --"),
    ]
    assert counts(folder)[1] == ("a.csv", 297, 0, 0, 3)


def test_a_bad_file_stops_the_run_and_the_publication_stands_until_it_is_removed(folder):
    folder.write("prices/a.csv", random_prices())
    published = folder.run().published_bytes()
    for content, words in [
        (b"", "empty"),
        (bytes(range(256)) * 20, "text|binary"),
        ("bank_id,close\nA,1\n", "date"),
        ("bank_id,date,volume\nA,2021-01-01,1\n", "close"),
        (HEADER + "A,2021-01-04,1,\nA,2021-01-05,-1,\n", "line 3, column close.*not above zero.*Correct"),
    ]:
        bad = folder.write("prices/bad.csv", content)
        with pytest.raises(InputError, match=re.compile(rf"^feeds/prices/bad\.csv.*({words})", re.DOTALL)):
            folder.run()
        assert folder.published_bytes() == published

    bad.unlink()
    assert folder.run().value("select list(status order by run_id) from runs") == [
        "published",
        *["failed"] * 5,
        "published",
    ]
    assert folder.value("select count(*) from loads") == 1


@pytest.mark.slow
def test_withdrawing_a_file_restores_what_it_superseded(folder):
    folder.write("prices/a.csv", HEADER + "A,2020-01-31,1,10\nA,2020-02-28,1,20\n")
    before = folder.run().figures()
    wrong = folder.write("prices/wrong.csv", HEADER + "A,2020-02-28,1,99\nB,2020-03-31,1,5\n")
    assert market_values(folder.run())[:2] == [10, 99]

    # Under a new name too, and though it stays in the folder.
    renamed = wrong.rename(wrong.with_name("renamed.csv"))
    assert_same_figures(folder.withdraw("renamed.csv").figures(), before)
    assert folder.screen().stored("select n_read, n_accepted, n_withdrawn from loads order by load_id") == [
        (2, 2, 0),
        (2, 0, 2),
    ]

    # Once it has left, putting it back loads it again.
    content = renamed.read_bytes()
    renamed.unlink()
    with pytest.raises(InputError, match=r"No file named other\.csv has been loaded"):
        folder.withdraw("other.csv")
    folder.write("prices/wrong.csv", content)
    assert market_values(folder.run())[:2] == [10, 99]
