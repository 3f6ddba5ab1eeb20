"""The reviews feed, and what the marts, the report and the webhook make of it."""

import io
from datetime import date

import pandas as pd
import pytest

from tests.flows.publish.test_history import HEADER
from tests.flows.report.conftest import chromium, open_report  # noqa: F401
from tests.workspaces import Folder

pytestmark = pytest.mark.slow
NOTE = '=<b>Loans</b> to its "owners", 100%'
# The statements are public from 2024-02-14, so every review is later than the data.
REVIEWS = pd.DataFrame(
    [
        ("A", "2024-02-20", "Unit 1", NOTE, None, None, None),
        ("B", "2024-02-20", "Unit 1", "Covered by a guarantee.", "None", "Head", "2024-04-30"),
        ("C", "2024-02-20", "Unit 2", "Weak governance.", "Critical", "Head", None),
    ],
    columns=["Bank", "Review date", "Reviewer", "Comments", "Override", "Approved by", "Valid until"],
)


def statements(day, **bad_loans):
    return HEADER + "".join(f"{bank},{day},100,10,50,{amount}\n" for bank, amount in bad_loans.items())


def test_reviews_stand_beside_the_model_from_a_spreadsheet_to_the_report(tmp_path, start_server, open_report):  # noqa: F811
    hook = start_server()
    folder = Folder(tmp_path).configure(f'periods.frequencies = ["month"]\nwebhook.url = "{hook.url}"')
    folder.write("statements/1.csv", statements("2023-12-31", A=1, B=6, C=1, D=6))
    before = folder.run().frame("select * exclude (reviewed_alert_level) from bank_period order by all")

    workbook = io.BytesIO()
    with pd.ExcelWriter(
        workbook, "xlsxwriter", engine_kwargs={"options": {"strings_to_formulas": False}}
    ) as out:
        REVIEWS.to_excel(out, index=False)
    folder.write("reviews/Our reviews.xlsx", workbook.getvalue())
    assert (
        folder.run()
        .frame("select * exclude (reviewed_alert_level) from bank_period order by all")
        .equals(before)
    )

    def levels(month):
        query = f"select alert_level, reviewed_alert_level from bank_period where period_end = '{month}'"
        return folder.rows(f"{query} order by bank_id")

    assert levels("2024-02-29") == [
        ("none",) * 2,
        ("warning", "none"),
        ("none", "critical"),
        ("warning",) * 2,
    ]

    # The correction shows that A was already weak when it was reviewed. Its reviewer could not know.
    folder.write("statements/2.csv", statements("2023-12-31", A=6))
    hook.posts.clear()
    assert folder.run().row(
        "select note, figures_run_id, alert_level_then, npl_ratio, has_worsened from fact_reviews limit 1"
    ) == (NOTE, 1, "none", 0.02, True)
    (post,) = hook.posts
    assert {(c["rule"], c["review"]) for c in post["changes"]} >= {
        ("npl_ratio", "worsened"),
        ("worsened_since_review", "worsened"),
    }
    assert "Worse than at its review of 2024-02-20." in post["text"]
    assert "owners" not in str(post)
    page = open_report(folder)
    assert "1 reviewed, 1 worse since the review, 1 with no review in force" in page.text("#review-counts")
    assert f"Worse since its review (Unit 1, 2024-02-20): {NOTE}" in page.text("#watchlist")
    assert "Raised by a review" in page.text("#watchlist")

    # B's review expires, and a later one of C replaces its override.
    folder.write("statements/3.csv", statements("2024-03-31", A=6, B=6, C=1, D=6))
    folder.write("reviews/later.csv", "bank_id,date,author,note\nC,2024-05-02,Unit 1,The board is new.\n")
    folder.run()
    assert [reviewed for _, reviewed in levels("2024-04-30")[1:3]] == ["none", "critical"]
    assert [reviewed for _, reviewed in levels("2024-05-31")[1:3]] == ["warning", "none"]
    assert folder.value("select list(is_in_force order by bank_id, date) from fact_reviews") == [
        *(True, False, False, True)
    ]
    assert folder.run(date(2024, 2, 19)).rows("from fact_reviews") == []
