"""The real returns. The right values are those of the data's README, which were read from the files."""

from pathlib import Path

import pandas as pd
import pytest

from tests.flows.ingest.reading import read_path


def value_of(reading, bank, day, item):
    rows = reading.rows.to_pandas()
    assert rows["defect"].isna().all()
    (value,) = rows[(rows["bank_id"] == bank) & (rows["period_end"].astype(str) == day)][item]
    return value


SHIPPED = {
    "ffiec/*RC 0*": [
        ("852218", "2023-03-31", "total_assets", 3_267_963e6),
        ("37", "2023-03-31", "total_equity", 11_559e3),
    ],
    "ffiec/*RCRI*": [("37", "2023-03-31", "tier1_capital", 16_947e3)],
    "fr-y9c/*": [
        ("1039502", "2016-12-31", "total_assets", 2_490_972e6),
        ("1039502", "2016-12-31", "tier1_capital", 208_112e6),
    ],
    "south-africa-ba900/*": [
        ("34118", "2019-08-31", "total_assets", 1_143_117_994e3),
        ("34118", "2019-08-31", "total_equity", 85_307_593e3),
    ],
    "indonesia-idx/*": [
        ("BBTN", "2023-12-31", "total_assets", 438_749_736e6),
        ("BBTN", "2023-12-31", "net_income", 3_500_988e6),
    ],
    "india-rbi/*.xlsx": [
        ("STATE BANK OF INDIA", "2024-03-31", "total_assets", 61_796_939_450e3),
        ("STATE BANK OF INDIA", "2024-03-31", "total_equity", 3_772_465_337e3),
    ],
    "india-rbi/*.txt": [("BANK OF BARODA", "2025-03-31", "non_performing_loans", 278_348_800e3)],
    "yfinance/HDFC*": [("HDFCBANK.NS", "2025-06-30", "total_assets", 44_560_480_400e3)],
    "yfinance/YES*": [("YESBANK.NS", "2025-03-31", "total_equity", 478_356_600e3)],
    "ukraine-nbu/*2024-10*": [
        ("46", "2024-09-30", "total_assets", 722_172_174_538),
        ("46", "2024-09-30", "net_income", 48_351_922_216),
    ],
}


@pytest.mark.parametrize("pattern", SHIPPED)
def test_a_shipped_form_loads_with_no_setting_and_balances(shared_data, pattern):
    (path,) = (shared_data / "returns").glob(pattern)
    reading = read_path(path, "statements")
    for *key, right in SHIPPED[pattern]:
        assert value_of(reading, *key) == pytest.approx(right, abs=0.5)
    assert not reading.findings
    if not reading.is_partial:
        rows = reading.rows.to_pandas()
        gaps = (rows["total_liabilities"] + rows["total_equity"]) / rows["total_assets"] - 1
        assert (gaps.abs() > 0.001).mean() < 0.005


# What a user chooses and answers, and then a right value.
BY_WORKBOOK = {
    "nepal/*": (
        {},
        {"unit": "millions", "year_end": "July"},
        ("ADBL", "2020-07-31", "total_assets", 179_417_060e3),
    ),
    "vietnam/*": (
        {},
        {"unit": "whole units", "year_end": "December"},
        ("MBB", "2025-12-31", "total_assets", 1_615_763_927e6),
    ),
    "sec/*.xlsx": ({}, {}, ("SVB FINANCIAL GROUP", "2022-06-30", "total_assets", 214_389e6)),
    "brazil-cosif/*": (
        {"10000007": "total_assets", "20000004": "total_assets"},
        {"unit": "whole units"},
        ("60872504", "2010-12-31", "total_assets", 615_972_289_237.96 + 104_341_578_421.21),
    ),
    "chile-cmf/*": (
        {"100000000": "total_assets"},
        {"unit": "whole units"},
        ("001", "2025-08-31", "total_assets", 26_472_062_330_335),
    ),
    "eba/*": (
        {"1690107": "risk_weighted_assets"},
        {"unit": "millions"},
        ("PQOH26KWDF7CG10L6792", "2015-12-31", "risk_weighted_assets", 98_299_564_649),
    ),
    # The first of the file's balances of account 20202, in thousands.
    "russia-form-101/*": ({"20202": "cash"}, {"unit": "thousands"}, ("1", "2012-12-31", "cash", 4_369_491e3)),
}


@pytest.mark.parametrize("pattern", BY_WORKBOOK)
def test_any_other_form_loads_through_map_and_one_confirmation(shared_data, desk, pattern):
    (path,) = (shared_data / "returns").glob(pattern)
    desk.add(path.name, path.read_bytes())
    (draft,) = desk.map()
    items, answers, (*key, right) = BY_WORKBOOK[pattern]
    desk.fill_in(draft, items, confirmed="yes", **answers)
    assert value_of(desk.read(path.name), *key) == pytest.approx(right, abs=0.5)


def test_a_shipped_mapping_can_be_the_start_of_a_users_own(shared_data, desk):
    (path,) = (shared_data / "returns").glob("ukraine-nbu/*2024-10*")
    desk.add(path.name, path.read_bytes())
    shipped = desk.read(path.name).rows
    assert desk.map() == []
    (draft,) = desk.map(Path(path.name))
    desk.fill_in(draft, confirmed="yes")
    assert desk.read(path.name).rows.drop(["lines_read"]) == shipped.drop(["lines_read"])


@pytest.mark.slow
def test_the_ukrainian_workbooks_alone_give_names_a_stress_and_the_curated_figures(shared_data, desk):
    for path in (shared_data / "returns" / "ukraine-nbu").iterdir():
        desk.add(path.name, path.read_bytes())
    folder = desk.folder.run()
    assert desk.workspace.report.is_file()
    assert folder.value("select name from dim_bank where bank_id = '46'") == "CB PrivatBank JSC"
    assert folder.value("select count(*) from fact_capital_stress where status = 'ok' and credit_loss > 0")
    (curated,) = shared_data.glob("**/ukraine-2018-2025/feeds/statements/*.csv")
    right = pd.read_csv(curated, dtype={"bank_id": str}, parse_dates=["period_end"])
    ours = folder.frame("from input_statements")
    both = right[right["period_end"].isin(ours["period_end"])].merge(
        ours, "left", on=["bank_id", "period_end"]
    )
    assert len(both) == 590
    for item in ("total_assets", "total_equity", "deposits", "gross_loans", "net_income", "period_months"):
        assert (both[f"{item}_x"] - both[f"{item}_y"]).abs().max(skipna=False) <= 1
