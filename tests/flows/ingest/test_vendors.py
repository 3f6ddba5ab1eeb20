"""Vendors' files. The inputs in `cases` are made up, and the expected values can be read off them."""

import io
import json
import zipfile

import pytest

from flows.errors import InputError
from tests.flows.ingest.reading import CASES, cells, read_path, workbook

TOTALS = ("period_end", "total_assets", "total_liabilities", "total_equity")
BLOOMBERG = [
    ("2023-03-31", 1533095.8e6, 1400000e6, 133095.8e6),
    ("2024-03-31", 1668666.1e6, 1500000e6, 168666.1e6),
    ("2025-03-31", 1864690.5e6, 1700000e6, 164690.5e6),
]
STOCKANALYSIS = [("2024-09-30", 99e9, 400e6, 90e6, 3), ("2024-12-31", 100e9, 400e6, 100e6, 3)]


def read_case(name, feed, *, with_settings=True):
    settings = (CASES / name).with_name("bankrisk.toml")
    return read_path(CASES / name, feed, settings.read_text() if with_settings and settings.exists() else "")


@pytest.mark.parametrize(
    ("name", "feed", "columns", "expected"),
    [
        ("bloomberg-fa/ALPHA.csv", "statements", TOTALS, BLOOMBERG),
        ("bloomberg-fa/ALPHA_2025.csv", "statements", TOTALS, BLOOMBERG),
        (
            "bse-bhavcopy-date-in-name/EQ060521.CSV",
            "prices",
            ("bank_id", "date", "close"),
            [("500001", "2021-05-06", 101)],
        ),
        ("bse-volume-as-shares/ALPHA.csv", "prices", ("close", "volume"), [(100, 55000), (101, 20000)]),
        (
            "json-second-list/ALPHA.json",
            "statements",
            ("period_end", "net_income", "total_assets"),
            [("2022-12-31", 1.5e9, None), ("2023-12-31", 1.7e9, 300.5e9), ("2024-12-31", 1.9e9, 320.5e9)],
        ),
        (
            "monthly-investing-dates/Alpha Stock Price History.csv",
            "prices",
            ("date", "close"),
            [("2026-01-01", 10), ("2026-02-01", 11), ("2026-03-01", 12)],
        ),
        (
            "rbi-year-headings/tbill.csv",
            "rates",
            ("date", "rate"),
            [("2024-03-27", 0.0701), ("2025-03-19", 0.0652), ("2025-03-26", 0.065)],
        ),
        (
            "screener-workbook/ALPHA.xlsx",
            "statements",
            ("period_end", "total_assets", "total_equity", "net_income", "shares_outstanding"),
            [("2023-03-31", 10000e7, 1000e7, 100.5e7, 5e8), ("2024-03-31", 11000e7, 1100e7, 110.5e7, 5e8)],
        ),
        (
            "sec-companyfacts/ALPHA.json",
            "statements",
            ("period_end", "published_on", "total_assets", "total_liabilities"),
            [("2021-12-31", "2022-02-22", 100e9, 91e9), ("2022-12-31", "2023-02-21", 101e9, 92e9)],
        ),
        (
            "world-bank-wide/API_FR.csv",
            "macro",
            ("country", "date", "value"),
            [("KEN", "2020-12-31", 0.065), ("KEN", "2021-12-31", 0.075), ("KEN", "2022-12-31", 0.061)],
        ),
        (
            "yahoo-split-ratio/ALPHA.csv",
            "actions",
            ("ex_date", "split_ratio"),
            [("2020-06-22", 2), ("2022-02-28", 1.5)],
        ),
    ],
    ids=lambda value: value if isinstance(value, str) and "/" in value else "",
)
def test_a_case_is_read_right(name, feed, columns, expected):
    assert sorted(cells(read_case(name, feed), *columns)) == expected


@pytest.mark.parametrize("with_settings", [True, False])
def test_stockanalysis_is_read_by_quarter_and_in_millions(with_settings):
    reading = read_case(
        "stockanalysis-workbook/alpha-financials.xlsx", "statements", with_settings=with_settings
    )
    columns = ("period_end", "total_assets", "shares_outstanding", "net_income", "period_months")
    assert sorted(cells(reading, *columns)) == STOCKANALYSIS


def test_stockanalysis_in_whole_units_and_by_half_year(read):
    dates = ["Date", "2024-12-31", "2024-06-30"]
    sheets = {
        "Income-Quarterly": [dates, ["Net Income", 9e7, 8e7], ["Shares Outstanding (Basic)", 4e8, 4e8]],
        "Balance-Sheet-Quarterly": [
            dates,
            ["Total Liabilities", 9e10, 8e10],
            ["Total Common Shares Outstanding", 5e8, 4e8],
        ],
    }
    reading = read(workbook(**sheets), "statements")
    assert cells(reading, "total_liabilities", "shares_outstanding", "period_months") == [
        (9e10, 5e8, 6),
        (8e10, 4e8, 6),
    ]


def test_stockanalysis_with_an_impossible_date_gives_its_other_periods(read):
    dates = ["Date", "2024-12-31", "2024-09-31"]
    sheets = {
        "Income-Quarterly": [dates, ["Net Income", 9, 8]],
        "Balance-Sheet-Quarterly": [dates, ["Total Liabilities", 900, 800]],
    }
    reading = read(workbook(**sheets), "statements")
    assert cells(reading, "period_end", "net_income") == [("2024-12-31", 9e6)]
    assert "2024-09-31" in reading.ignored_columns


@pytest.mark.parametrize("with_settings", [True, False])
def test_the_nse_share_is_read_and_not_its_bond(with_settings):
    reading = read_case("nse-bond-price-wins/sec_bhavdata_full.csv", "prices", with_settings=with_settings)
    assert (
        [close for bank, close in cells(reading, "bank_id", "close") if bank == "ALPHA"],
        reading.n_skipped,
    ) == ([273.5], 1)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        (
            "cm30AUG2019bhav.csv",
            "SYMBOL,SERIES,CLOSE,LAST,PREVCLOSE,TOTTRDQTY,TIMESTAMP,ISIN,\n"
            "ALPHA,EQ,273.5,274,270,9,30-AUG-2019,I1,\nALPHA,N6,11050,1,1,1,30-AUG-2019,I2,",
        ),
        (
            "BhavCopy.csv",
            "TradDt,BizDt,Sgmt,ISIN,TckrSymb,SctySrs,ClsPric,TtlTradgVol\n"
            "2019-08-30,2019-08-30,CM,I1,ALPHA,EQ,273.5,9\n2019-08-30,2019-08-30,FO,I1,ALPHA,EQ,1,1",
        ),
        (
            "Quote-Equity-ALPHA-EQ-30-08-2019-to-30-08-2019.csv",
            '"Date ","series ","PREV. CLOSE ","ltp ","close ","VOLUME "\n'
            '"30-Aug-2019","EQ","270.00","274.00","273.50",9',
        ),
    ],
)
def test_the_other_forms_of_the_nse(read, name, text):
    assert cells(read(text, name=name), "bank_id", "date", "close", "volume") == [
        ("ALPHA", "2019-08-30", 273.5, 9)
    ]


@pytest.mark.parametrize(
    ("name", "feed", "words"),
    [
        ("bloomberg-fa/ALPHA_highlights.csv", "statements", "has no balance sheet"),
        ("fdic-first-page/fdic_first_page.json", "statements", "10 of the 167 records"),
        ("suggests-serial-number/bi.csv", "rates", 'columns = { rate = "BI-7Day-RR" }'),
    ],
)
def test_a_case_is_refused(name, feed, words):
    with pytest.raises(InputError) as error:
        read_case(name, feed)
    assert words in str(error.value)


def test_bloomberg_scales_shares_and_passes_over_margins_and_estimates(read):
    text = (
        "Alpha Bank (ALP IN) - Standardized,,,\nIn Millions of USD except Per Share,,Q1 2025,Q2 2025 Est\n"
        "3 Months Ending,,03/31/2025,06/30/2025\n  + Net Income GAAP,NET_INCOME,5.5,6.5\n"
        "  Margin %,NET_INCOME,20.1,21.1\n"
        "Total Liabilities,BS_TOT_LIAB2,900.0,950.0\nShares Outstanding,BS_SH_OUT,12.5,12.5\n"
        "Source: Bloomberg,,,\n"
    )
    columns = ("bank_id", "net_income", "period_months", "shares_outstanding", "currency", "adjusted_through")
    expected = (5.5e6, 3, 12.5e6, "USD", "2025-03-31")
    assert cells(read(text, "statements", name="FA1_x.csv"), *columns) == [("ALP", *expected)]
    banks = [{"bank_id": "A", "name": "Alpha Bank"}]
    assert cells(read(text, "statements", name="FA1_x.csv", banks=banks), *columns) == [("A", *expected)]


def test_any_statement_takes_its_dates_from_beside_its_years_and_its_label_from_before_a_code(read):
    text = "Rs m,,FY 2023,FY 2024\nBooks closed,,31/03/2023,31/03/2024\nTotal liabilities,BS_99,8,9"
    assert cells(read(text, "statements"), "period_end", "total_liabilities") == [
        ("2023-03-31", 8e6),
        ("2024-03-31", 9e6),
    ]


def test_companyfacts_count_from_their_filing_with_income_to_date(read):
    def fact(end, value, filed, start=None):
        return {"end": end, "val": value, "filed": filed} | ({"start": start} if start else {})

    first, later = "2023-08-01", "2024-08-01"
    tags = {
        "Assets": [
            fact("2023-06-30", 100, first),
            fact("2023-06-30", 101, later),
            fact("2024-06-30", 110, later),
        ],
        "StockholdersEquity": [
            fact("2020-12-31", 7, first),
            fact("2023-06-30", 10, first),
            fact("2024-06-30", 11, later),
        ],
        "NetIncomeLoss": [
            fact("2023-06-30", 2, first, "2023-01-01"),
            fact("2023-06-30", 1, first, "2023-04-01"),
            fact("2023-06-30", 1.1, later, "2023-04-01"),
        ],
    }
    facts = {
        "us-gaap": {tag: {"units": {"USD": entries}} for tag, entries in tags.items()},
        "dei": {"EntityCommonStockSharesOutstanding": {"units": {"shares": [fact("2023-07-25", 50, first)]}}},
    }
    reading = read(
        json.dumps({"cik": 7, "facts": facts}),
        "statements",
        name="CIK0000000007.json",
        banks=[{"bank_id": "A", "aliases": "7"}],
    )
    assert cells(
        reading,
        "bank_id",
        "period_end",
        "published_on",
        "total_assets",
        "net_income",
        "period_months",
        "shares_outstanding",
    ) == [
        ("A", "2023-06-30", first, 100, 2, 6, 50),
        ("A", "2023-06-30", later, 101, 2, 6, 50),
        ("A", "2024-06-30", later, 110, None, None, None),
    ]


def test_a_world_bank_download_gives_one_country_under_our_names(read):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as packed:
        packed.writestr("Metadata_Country_API.csv", "Country Code,Region\nKEN,Africa")
        packed.writestr(
            "API.csv",
            "Series Name,Series Code,Country Name,Country Code,2020 [YR2020],2021 [YR2021]\n"
            "Official exchange rate,PA.NUS.FCRF,Kenya,KEN,106.451,..\n"
            "Official exchange rate,PA.NUS.FCRF,Aruba,ABW,1.79,1.79\n"
            ",,,,,\nData from database: World Development Indicators,,,,,\n",
        )
    source = 'where = { "Country Code" = "KEN" }\ncountry = "KE"\nseries = "exchange_rate"'
    reading = read(archive.getvalue(), "macro", source=source)
    assert cells(reading, "country", "series", "date", "value") == [
        ("KE", "exchange_rate", "2020-12-31", 106.451)
    ]


def test_the_fdic_gives_the_further_items(read):
    fields = {
        "LNATRES": "loan_loss_allowance",
        "ORE": "foreclosed_assets",
        "INTAN": "intangible_assets",
        "NTRTIME": "time_deposits",
        "DEPUNINS": "uninsured_deposits",
        "OTHBOR": "borrowings",
        "NONIX": "non_interest_expense",
        "SCUST": "government_securities",
        "RBCT1C": "cet1_capital",
    }
    text = (
        f"CERT,REPDTE,ASSET,EQ,SCHA,SCHF,{','.join(fields)}\n1,20221231,900,90,91,76,1,2,3,4,5,6,7,8,9\n"
        "1,20101231,900,90,91,0,1,2,3,4,0,6,7,8,0\n1,20091231,900,90,0,0,1,2,3,4,0,6,7,8,0"
    )
    reading = read(text, "statements")
    assert cells(reading, *fields.values())[0] == tuple(range(1000, 10_000, 1000))
    # The service gives 0 for what was not reported.
    assert cells(reading, "unrealised_losses", "cet1_capital", "uninsured_deposits") == [
        (15_000, 9000, 5000),
        (None, None, None),
        (0, None, None),
    ]


@pytest.mark.parametrize(
    ("reply", "is_refused"),
    [
        ({"count": 5, "offset": 0, "limit": 100_000}, True),
        ({"count": 5, "offset": 0, "limit": 1}, False),
        ({"count": 5, "offset": 4, "limit": 100_000}, False),
        ({"meta": {"total_count": 5}}, True),
    ],
)
def test_a_page_loads_only_if_it_was_asked_for(read, refusal, reply, is_refused):
    text = json.dumps(reply | {"observations": [{"date": "2024-01-02", "value": "5.5%"}]})
    if is_refused:
        assert "1 of the 5 records" in refusal(text, "rates", name="usd.json")
    reading = read(text, "rates", name="usd.json", source="allow_incomplete = true" if is_refused else "")
    assert "1 of the 5 records" in dict(reading.findings)["incomplete_reply"]


def test_lists_that_disagree_are_not_joined_and_either_can_be_chosen(read):
    def report(day, income):
        return {"period_end": day, "total_liabilities": 9, "net_income": income}

    text = json.dumps(
        {"annual": [report("2023-12-31", 4)], "quarterly": [report("2023-09-30", 1), report("2023-12-31", 1)]}
    )
    reading = read(text, "statements")
    assert (cells(reading, "net_income"), reading.ignored_columns) == ([(1,), (1,)], ("sheet annual",))
    assert cells(read(text, "statements", source='sheet = "annual"'), "net_income") == [(4,)]
