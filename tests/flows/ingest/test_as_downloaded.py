"""Real downloads, read with the entries in docs/own-data.md. Expected values are read off the files."""

import re
import shlex
from pathlib import Path

import pandas as pd
import pytest
from typer.testing import CliRunner

from flows.cli import app
from flows.commands.init import create_workspace
from flows.errors import InputError
from tests.flows.ingest.reading import cells, read_path
from tests.workspaces import QUICK_SETTINGS, Folder

GUIDE = (Path(__file__).parents[3] / "docs" / "own-data.md").read_text(encoding="utf-8")
_, DOWNLOADS, WORKBOOK = re.findall(r"(?s)```toml\n(.*?)```", GUIDE)
KENYAN_BANKS = ["KCB", "EQTY", "SCBK"]
COLUMNS = {
    "prices": ("bank_id", "date", "close", "volume"),
    "rates": ("currency", "date", "rate"),
    "macro": ("country", "series", "date", "value"),
    "statements": ("bank_id", "period_end", "total_assets", "total_equity"),
}

# File, feed, rows, and the first and last rows in the order of the file.
WITHOUT_SETTINGS = [
    (
        "Habib Bank Stock Price History.csv",
        "prices",
        399,
        ("Habib Bank", "2018-01-01", 173.97, 887_100),
        ("Habib Bank", "2019-08-16", 106.15, 813_100),
    ),
    (
        "Data Historis BBCA.csv",
        "prices",
        399,
        ("BBCA", "2025-06-18", 8900, 86_270_000),
        ("BBCA", "2023-10-05", 9075, 72_860_000),
    ),
    (
        "Karachi 100 Historical Data.csv",
        "prices",
        399,
        ("Karachi 100", "2019-04-24", 36462.59, 28_200),
        ("Karachi 100", "2017-09-19", 43253.26, 95_140),
    ),
    (
        "JPM_classic.csv",
        "prices",
        251,
        ("JPM", "2023-07-21", 154.949997, 10_633_100),
        ("JPM", "2024-07-19", 209.779999, 8_091_100),
    ),
    (
        "JPM_yfinance_multirow.csv",
        "prices",
        397,
        ("JPM", "2005-01-03", 22.585987091064453, 14_957_900),
        ("JPM", "2006-07-31", 28.03428077697754, 14_621_600),
    ),
    (
        "JPM_yfinance_history_tz.csv",
        "prices",
        399,
        ("JPM", "2023-08-14", 147.6569366455078, 5_044_300),
        ("JPM", "2025-03-17", 231.38319396972656, 9_586_000),
    ),
    (
        "HistoricalData_JPM.csv",
        "prices",
        399,
        ("JPM", "2021-07-14", 155.12, 14_622_830),
        ("JPM", "2019-12-12", 138.02, 13_725_740),
    ),
    (
        "pko_d.csv",
        "prices",
        399,
        ("PKO", "2016-02-25", 23.704, 1_798_221),
        ("PKO", "2017-09-26", 33.44, 705_318),
    ),
    ("MEBL.csv", "prices", 399, ("MEBL", "2004-01-01", 15.25, 19_500), ("MEBL", "2005-08-11", 13.6, 2000)),
    ("DGS1_old.csv", "rates", 384, ("USD", "2020-09-25", 0.0012), ("USD", "2022-04-07", 0.0178)),
    ("DGS1_new.csv", "rates", 381, ("USD", "2024-10-07", 0.0424), ("USD", "2026-04-17", 0.0364)),
    (
        "fdic_SIVB.json",
        "statements",
        40,
        ("24735", "2022-12-31", 209_026e6, 15_456e6),
        ("24735", "2013-03-31", 21_495_382e3, 1_637_365e3),
    ),
    (
        "UBL_Annual_2024_unconsolidated.csv",
        "statements",
        2,
        ("UBL", "2024-12-31", 8_063_132_134e3, 316_222_251e3),
        ("UBL", "2023-12-31", 5_574_997_502e3, 252_500_531e3),
    ),
]
WITH_SETTINGS = [
    (
        "Karachi 100 Historical Data.csv",
        "macro",
        399,
        ("PK", "market_index", "2019-04-24", 36462.59),
        ("PK", "market_index", "2017-09-19", 43253.26),
    ),
    ("central_bank_rates.csv", "rates", 188, ("KES", "2010-01-31", 0.0656), ("KES", "2025-08-31", 0.0805)),
    (
        "BIPL_Annual_2024_unconsolidated.csv",
        "statements",
        2,
        ("BIPL", "2024-12-31", 737_834_025e3, 48_309_276e3),
        ("BIPL", "2023-12-31", 654_865_896e3, 36_465_918e3),
    ),
    (
        "Maybank_financial_adjusted.xlsx",
        "statements",
        5,
        ("MAYBANK", "2018-12-31", 806_991_681e3, 77_737_260e3),
        ("MAYBANK", "2022-12-31", 947_812_835e3, 88_917_140e3),
    ),
    (
        "NSE_data_all_stocks_2007.csv",
        "prices",
        102,
        ("EQTY", "2007-01-02", 141.0, 7500),
        ("SCBK", "2007-02-16", 216.0, 13400),
    ),
    (
        "NSE_data_all_stocks_2015.csv",
        "prices",
        69,
        ("EQTY", "2015-01-02", 50.5, 215900),
        ("SCBK", "2015-02-03", 340.75, 21300),
    ),
]


@pytest.fixture(scope="module")
def downloads(shared_data):
    return shared_data / "as-downloaded"


@pytest.mark.parametrize("case", WITHOUT_SETTINGS + WITH_SETTINGS, ids=lambda case: f"{case[0]}-{case[1]}")
def test_row_count_and_first_and_last_rows(downloads, case):
    name, feed, n_rows, first, last = case
    banks = KENYAN_BANKS if name.startswith("NSE") else ()
    reading = read_path(downloads / name, feed, DOWNLOADS if case in WITH_SETTINGS else "", banks)
    rows = cells(reading, *COLUMNS[feed])
    assert (len(rows), rows[0], rows[-1]) == (n_rows, first, last)
    assert reading.rows["defect"].null_count == n_rows


def test_no_download_is_left_out(downloads):
    pinned = {case[0] for case in WITHOUT_SETTINGS + WITH_SETTINGS}
    assert {path.name for path in downloads.iterdir()} == pinned | {"Example_Large.xlsx"}


@pytest.mark.parametrize(
    ("name", "feed"), [case[:2] for case in WITH_SETTINGS] + [("Example_Large.xlsx", "prices")]
)
def test_without_its_entry_a_file_is_refused_with_one_to_add(downloads, name, feed):
    with pytest.raises(InputError, match=rf'\[\[sources]]\nfile = "{name}"\n\w+ = '):
        read_path(downloads / name, feed)


def test_the_other_firms_of_an_exchange_are_counted(downloads):
    reading = read_path(downloads / "NSE_data_all_stocks_2007.csv", "prices", DOWNLOADS, KENYAN_BANKS)
    assert reading.rows.num_rows + reading.n_skipped == 1499
    assert f"Left out {reading.n_skipped:,} rows of ids that are not known banks" in reading.how_read


def test_fdic_agrees_with_the_reshaped_call_reports(downloads, shared_data):
    ours = read_path(downloads / "fdic_SIVB.json", "statements").rows.to_pandas().astype({"period_end": str})
    theirs = pd.read_csv(
        shared_data / "fdic-2019-2026/feeds/statements/call-reports.csv", dtype={"bank_id": str}
    )
    both = ours.merge(theirs, on=["bank_id", "period_end"])
    assert len(both) == 16
    for column in ("period_months", "total_assets", "total_equity", "deposits", "net_income"):
        assert both[f"{column}_x"].tolist() == both[f"{column}_y"].tolist()


def test_yfinance_history_also_gives_its_dividends(downloads):
    rows = cells(
        read_path(downloads / "JPM_yfinance_history_tz.csv", "actions"), "ex_date", "dividend", "split_ratio"
    )
    assert (len(rows), rows[0], rows[-1]) == (6, ("2023-10-05", 1.05, None), ("2025-01-06", 1.25, None))


@pytest.mark.slow
def test_the_workbook_gives_the_marts_of_the_workspace_made_from_it(us, downloads, shared_data, tmp_path):
    folder = Folder(tmp_path).configure(WORKBOOK).only("loads", "fact_default_risk", models=["default_risk"])
    folder.write("prices/Example_Large.xlsx", (downloads / "Example_Large.xlsx").read_bytes())
    folder.write("banks/banks.csv", (shared_data / "us-2002-2019/feeds/banks/banks.csv").read_bytes())
    folder.run()

    counts = "select feed, sum(n_accepted), sum(n_quarantined) from loads group by 1 having feed <> 'macro'"
    assert set(folder.rows(counts)) == set(us.rows(counts))
    risk = "from fact_default_risk order by bank_id, frequency, period_end, method"
    pd.testing.assert_frame_equal(folder.frame(risk), us.frame(risk), rtol=1e-9)


@pytest.mark.slow
def test_the_walk_through_can_be_followed_word_for_word(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    create_workspace(Path("mybanks"))
    folder, printed = Folder("mybanks"), ""
    steps = GUIDE[GUIDE.index("## Share prices") : GUIDE.index("**7. Run")]
    for before, kind, block in re.findall(r"(?s)(.*?)```(\w+)\n(.*?)```", steps)[1:]:
        if kind == "csv":
            folder.write(re.findall(r"`mybanks/feeds/([^`]+\.csv)`", before)[-1], block)
        elif kind == "toml":
            with Path("mybanks/bankrisk.toml").open("a") as settings:
                settings.write(block)
        elif kind == "sh":
            printed = CliRunner().invoke(app, shlex.split(block)[1:]).stdout
        elif "refuse" in before:
            with pytest.raises(InputError, match=block.strip()):
                folder.run()
        else:
            assert printed == block
    folder.configure(QUICK_SETTINGS + re.findall(r"(?s)```toml\n(.*?)```", steps)[0]).run()
    assert folder.rows("select feed, n_accepted from loads order by 1") == [
        ("banks", 2),
        ("prices", 2),
        ("statements", 2),
    ]
