"""What the report says of late banks and of returns that are in question."""

import pandas as pd
import pytest

from tests.flows.report.runs import for_the_report
from tests.workspaces import Folder

pytestmark = pytest.mark.xdist_group("report")
QUARTERS = pd.date_range("2023-03-31", "2024-06-30", freq="QE")


@pytest.fixture(scope="module")
def three_banks(run_once):
    """Doctored halves its risk-weighted assets in its last return, and Late does not send it."""

    def create(root):
        sizes = {"Doctored": 1000, "Honest": 2000, "Late": 1000}
        returns = pd.DataFrame(
            [(bank, day, size + n) for bank, size in sizes.items() for n, day in enumerate(QUARTERS)],
            columns=["bank_id", "period_end", "total_assets"],
        ).assign(total_equity=lambda rows: 0.05 * rows["total_assets"], risk_weighted_assets=700)
        returns["tier1_capital"] = returns["total_equity"]
        is_last = returns["period_end"] == QUARTERS[-1]
        returns.loc[is_last & (returns["bank_id"] == "Doctored"), "risk_weighted_assets"] = 350
        folder = Folder(root).configure('periods.frequencies = ["quarter"]\nstatements.deadline_days = 30')
        folder.write("statements/a.csv", returns[~(is_last & (returns["bank_id"] == "Late"))])
        return for_the_report(folder.unchecked())

    return run_once("report-work-list", create)


def test_the_work_list_says_who_is_late_and_what_to_ask(open_report, three_banks):
    page = open_report(three_banks)
    assert [row[:4] for row in page.rows("#late")] == [
        ["Late", "1 return missing", "2024-06-30", "2024-07-30"]
    ]
    ((bank, day, question),) = page.rows("#questions")
    assert (bank, day) == ("Doctored", "2024-06-30")
    assert "risk-weighted assets went from 700 to 350" in question


def test_an_alert_that_ends_on_a_questioned_return_has_not_eased(open_report, three_banks):
    changes = open_report(three_banks).text("#changes")
    assert "Lower only on a return that is in question" in changes
    assert "Eased" not in changes
    assert "Ended" not in changes
