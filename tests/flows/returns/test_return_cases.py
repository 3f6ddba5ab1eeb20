"""Made-up returns that gave a wrong figure with no flag. Each right figure follows from the case's file."""

from pathlib import Path

import pytest

from tests.workspaces import Folder

pytestmark = pytest.mark.slow

CASES = Path(__file__).with_name("cases")
QUARTER = "frequency = 'quarter' and period_end ="
# A query, and its right result.
RIGHT = {
    "amended-return-order": (
        "select contains(ratios_flags, 'conflicting') and contains(capital_flags, 'conflicting') "
        f"from bank_period where {QUARTER} '2025-03-31'",
        True,
    ),
    "fiscal-year-change": (
        "select starts_with(failure_reasons, 'capital fell from 10.0% to 4.5%') "
        f"from bank_period where {QUARTER} '2024-03-31'",
        True,
    ),
    "holding-and-subsidiary": (
        f"select max(total_assets) from fact_sector_capital_stress where {QUARTER} '2025-03-31'",
        8.6e9,
    ),
    "ias29-comparatives": (
        f"select contains(ratios_flags, 'for_inflation') from bank_period where {QUARTER} '2024-12-31'",
        True,
    ),
    "merger-sector-total": (
        "select bool_and(total_assets = 3e9 or regexp_matches(flags, 'members_changed|questioned_return')) "
        "from fact_sector_capital_stress where period_end >= '2023-06-30'",
        True,
    ),
    "opening-balance-sheet": (f"select z_score from bank_period where {QUARTER} '2024-03-31'", 27.17465),
    "rescued-bank-leaves-sector": (
        f"select value from fact_sector_soundness where indicator = 'npl_ratio' and {QUARTER} '2025-03-31'",
        0.1925,
    ),
    "zero-for-missing": (
        f"select bool_and(contains(ratios_flags, 'question')) from bank_period where {QUARTER} '2025-03-31'",
        True,
    ),
}


@pytest.mark.parametrize("case", RIGHT)
def test_each_case_gives_its_right_result_or_a_flag(tmp_path, case):
    folder = Folder.copy_of(CASES / case, tmp_path / "case").unchecked()
    folder.only("bank_period", "fact_sector_capital_stress", "fact_sector_soundness")
    query, right = RIGHT[case]
    assert folder.run().value(query) == pytest.approx(right)


def test_the_demo_has_a_merger_and_a_large_bank_that_is_late(demo):
    absorbed, acquirer = demo.row("select bank_id, merged_into from dim_bank where merged_into is not null")
    assert absorbed != acquirer
    missing = "select count(*) from fact_filings where status = 'missing' and year(statement_date) = 2025"
    assert demo.value(missing) == 2
    latest = (
        "select arg_max(assets_share, period_end) as share from fact_sector_capital_stress group by country"
    )
    assert demo.value(f"select min(share) from ({latest})") < 0.9
