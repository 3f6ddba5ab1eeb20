"""Finding the table, its columns and its bank."""

from datetime import date

import pandas as pd
import pytest

from tests.flows.ingest.reading import cells, workbook

SERIES = "Date,Close\n2024-01-02,1.5\n"
BANKS = [
    {"bank_id": "HBL", "name": "Habib Bank Limited"},
    {"bank_id": "HMB", "name": "Habib Metropolitan Bank", "aliases": "METRO; HMB.KA"},
    {"bank_id": "ALL"},
]
DAY, NEXT_DAY = date(2024, 1, 2), date(2024, 1, 3)


def test_titles_totals_footers_and_repeated_headers_are_not_data(read):
    reading = read(
        "Closing prices, daily\nDate:,2024-02-01\n\n Trade Date ,TICKER,Closing  Price,Remarks\n"
        "2024-01-02,A,1.5,\n\n Trade Date ,TICKER,Closing  Price,Remarks\n2024-01-03,A,2.5,x\n"
        ",Total,4,\nSource: the exchange\n"
    )
    assert cells(reading, "line", "close", "defect") == [(5, 1.5, None), (8, 2.5, None)]
    assert reading.ignored_columns == ("Remarks",)
    assert "Line 10 is not data: Source: the exchange" in reading.how_read


@pytest.mark.parametrize("last", ["A,2024-0", "A", "A,2024-01-04,1,234,5", "A,2024-01-04,1,234,"])
def test_a_row_that_is_cut_short_or_too_long_is_bad_and_not_a_footer(read, last):
    reading = read(f"bank_id,date,close,volume\nA,2024-01-02,1,\nA,2024-01-03,1,\n{last}")
    assert cells(reading, "defect", "close", "source_text")[-1] == ("shape", None, last)


def test_a_second_table_with_its_columns_in_another_order_is_refused(refusal):
    assert "line 3: a second table" in refusal(
        "Date,Close,Volume\n2024-01-02,1,9\nDate,Volume,Close\n2024-01-03,9,1"
    )


def test_the_better_name_wins_and_equals_are_refused(read, refusal):
    assert cells(read("Date,Price,Close\n2024-01-02,1,2"), "close") == [(2,)]
    twice = "Date,Close,CLOSE\n2024-01-02,1,2"
    assert "close appears twice" in refusal(twice)
    assert cells(read(twice, source="columns = { close = 3 }"), "close") == [(2,)]


def test_a_mapped_header_that_is_not_there_is_refused(refusal):
    assert '"Last", and the file has Date, Close' in refusal(SERIES, source='columns = { close = "Last" }')


def test_the_names_of_islamic_banks(read):
    text = "Year,Gross financing,Impaired financing,Profit/return earned,Profit after zakat and tax\n"
    columns = ("gross_loans", "non_performing_loans", "interest_income", "net_income")
    reading = read(text + "2023,9,2,3,1", "statements")
    assert (cells(reading, *columns), reading.is_partial) == ([(9, 2, 3, 1)], True)


def test_a_row_number_is_not_a_bank(read):
    assert cells(read("id,Date,Close\n1,2024-01-02,1\n2,2024-01-03,2"), "bank_id") == [("HBL",)] * 2


def test_several_banks_under_an_unknown_header_are_not_taken_for_one(refusal):
    rows = "".join(f"{bank},2024-01-0{day},{day + ord(bank)}\n" for bank in "AB" for day in (2, 3))
    assert "Emiten tells them apart" in refusal("Emiten,Date,Close\n" + rows)


def test_a_date_in_parts_with_each_year_given_once(read):
    assert cells(read("Year,Month,Close\n2023,Dec,1\n2024,1,2\n,Feb,3"), "date") == [
        ("2023-12-31",),
        ("2024-01-31",),
        ("2024-02-29",),
    ]


@pytest.mark.parametrize(
    ("name", "banks", "bank"),
    [
        ("HBL (2).csv.gz", (), "HBL"),
        ("BRK-B_prices_2020.csv", (), "BRK-B"),
        ("1155.KL.csv", (), "1155.KL"),
        ("0628.csv", (), "0628"),
        ("jpm_us_d.csv", (), "JPM"),
        ("hbl daily.csv", BANKS, "HBL"),
        ("HMB.KA.csv", BANKS, "HMB"),
        ("from_broker_METRO.csv", BANKS, "HMB"),
        ("Habib Bank Stock Price History.csv", BANKS, "HBL"),
        ("Habib Metropolitan Bank prices.csv", BANKS, "HMB"),
    ],
)
def test_the_bank_comes_from_the_name_of_the_file(read, name, banks, bank):
    assert cells(read(SERIES, name=name, banks=banks), "bank_id") == [(bank,)]


@pytest.mark.parametrize(
    ("name", "banks"),
    [
        ("prices.csv", ()),
        ("2024.csv", ()),
        ("HistoricalData_1626300000000.csv", ()),
        ("HBL vs HMB.csv", BANKS),
        ("all prices.csv", BANKS),
        ("Habib Bank Modaraba Historical Data.csv", BANKS),
    ],
)
def test_a_name_that_gives_no_one_bank_is_refused(read, refusal, name, banks):
    assert "\nbank = " in refusal(SERIES, name=name, banks=banks)
    assert cells(read(SERIES, name=name, banks=banks, source='bank = "HBL"'), "bank_id") == [("HBL",)]


def test_a_bank_that_is_set_does_not_relabel_several(refusal):
    assert "names several" in refusal(
        "bank_id,date,close\nA,2024-01-02,1\nB,2024-01-02,1", source='bank = "A"'
    )


def test_one_column_a_bank(read):
    reading = read("Date,KSE100,HBL,METRO\n2024-01-02,9,1,\n2024-01-03,9,2,3", name="prices.csv", banks=BANKS)
    assert cells(reading, "bank_id", "line", "close") == [("HBL", 2, 1), ("HBL", 3, 2), ("HMB", 3, 3)]
    assert (reading.ignored_columns, reading.n_skipped) == (("KSE100",), 1)


def test_with_no_banks_feed_only_tickers_pass_for_banks(read, refusal):
    assert cells(read(",JPM,C\n2024-01-02,1,2", name="prices.csv"), "bank_id") == [("JPM",), ("C",)]
    assert "quantity = " in refusal("Date,Apertura,Kurs\n2024-01-02,1,2")


def test_a_wide_file_of_market_values_is_not_read_as_prices(read, refusal):
    text = "Date,JPM,C\n2024-01-02,1,2"
    assert "\nscale = " in refusal(text, name="market caps.csv")
    assert cells(read(text, name="market caps USD.csv", source="scale = 1e6"), "market_cap") == [
        (1e6,),
        (2e6,),
    ]


@pytest.mark.parametrize("by_ticker", [False, True])
def test_yfinance_with_several_tickers(read, by_ticker):
    levels = [["Adj Close", "Close", "High", "Low", "Open", "Volume"], ["C", "JPM"]]
    columns = pd.MultiIndex.from_product(levels, names=["Price", "Ticker"])
    frame = pd.DataFrame([range(1, 13)], pd.Index([DAY], name="Date"), columns)
    text = (frame.swaplevel(axis=1) if by_ticker else frame).to_csv()
    assert cells(read(text), "bank_id", "adj_close", "close", "volume") == [
        ("C", 1, 3, 11),
        ("JPM", 2, 4, 12),
    ]


def test_a_layout_yields_to_the_dates_of_a_file_that_was_saved_again(read):
    nasdaq = "Date,Close/Last,Volume,Open,High,Low\n01/02/2024,$1,1,1,1,1\n"
    assert cells(read(nasdaq), "date") == [("2024-01-02",)]
    assert cells(read(nasdaq + "13/02/2024,$1,1,1,1,1"), "date")[0] == ("2024-02-01",)


def test_fred_gives_a_currency_only_for_its_us_series(read, refusal):
    text = "observation_date,DGS1,IR3TIB01ZAM156N\n2024-01-02,4.8,8.4"
    assert cells(read(text, "rates"), "currency", "rate") == [("USD", 0.048)]
    assert "missing column currency" in refusal("observation_date,IR3TIB01ZAM156N\n2024-01-02,8.4", "rates")
    with_setting = 'columns = { rate = "IR3TIB01ZAM156N" }\nunit = "percent"'
    assert "missing column currency" in refusal(text, "rates", source=with_setting)


def test_a_sheet_for_each_bank(read):
    book = workbook(HBL=[["Date", "Close"], [DAY, 1]], Metro=[["Date", "Close"], [DAY, 2]])
    assert cells(read(book, name="prices.xlsx", banks=BANKS), "bank_id", "close") == [("HBL", 1), ("HMB", 2)]


def test_sheets_with_different_columns_are_joined(read):
    book = workbook(
        Prices=[["Date", "Close"], [DAY, 1], [NEXT_DAY, 2]],
        Values=[["Date", "Market cap"], [NEXT_DAY, "oops"], [DAY, 10]],
    )
    assert sorted(cells(read(book), "close", "market_cap", "sheet", "line", "defect")) == [
        (1, 10, "Prices", 2, None),
        (2, None, "Values", 2, "number"),
    ]


def test_sheets_that_disagree_are_refused_until_one_is_named(read, refusal):
    book = workbook(
        Group=[["Year", "Assets", "Equity"], [2023, 9, 2]], Bank=[["Year", "Assets", "Equity"], [2023, 8, 2]]
    )
    assert "'Group' and 'Bank' give different values" in refusal(book, "statements")
    assert cells(read(book, "statements", source='sheet = "Bank"'), "total_assets") == [(8,)]


def test_a_printed_balance_sheet_and_income_statement(read):
    heading = [
        ["Meezan Bank"],
        ["For the year ended 30 June"],
        ["", "Note", 2024, 2023],
        ["", "", "Rs '000", "Rs '000"],
    ]
    book = workbook(
        Balance_sheet=[
            *heading,
            ["ASSETS"],
            ["Total assets", 7.1, 2010, 1999],
            ["Total equity", "", "1,200.5", 90],
        ],
        Income=[
            *heading,
            ["Profit / return expensed", 21, "(30)", "(20)"],
            ["Profit after taxation", "", "(5)", "-"],
        ],
    )
    columns = ("period_end", "total_assets", "total_equity", "interest_expense", "net_income")
    assert cells(read(book, "statements"), *columns) == [
        ("2024-06-30", 2010e3, 1200.5e3, 30e3, -5e3),
        ("2023-06-30", 1999e3, 90e3, 20e3, None),
    ]


def test_periods_over_two_rows_and_a_column_that_is_no_period(read):
    text = "USD m,March 31,December 31,\n,2024,2023,Change\nTotal assets,9,8,1\nTotal liabilities,7,6,1"
    reading = read(text, "statements")
    assert cells(reading, "period_end", "total_assets") == [("2024-03-31", 9e6), ("2023-12-31", 8e6)]
    assert reading.ignored_columns == ("Change",)


def test_printed_statements_of_several_banks(read):
    text = "Bank,Item (mn),9M 2023,FY2023\nA,Total assets,8,9\n,Net profit,3,4\nB,Total assets,6,7"
    reading = read(text, "statements", source="scale = 1")
    assert cells(reading, "bank_id", "period_months", "total_assets", "net_income") == [
        ("A", 9, 8, 3), ("A", 12, 9, 4), ("B", 9, 6, None), ("B", 12, 7, None),
    ]  # fmt: skip


@pytest.mark.parametrize(
    ("text", "setting", "assets"),
    [
        ("Rs m,2023,2023\nTotal assets,9,8\nEquity,2,1", "ignore = [3]", 9),
        ("Rs m,2023\nTotal assets,9\nEquity,2\nTotal assets,8", "columns = { total_assets = 2 }", 9),
        (",2023\nTotal assets,9\nEquity,2", "scale = 1000", 0.009),
        ("Printed,2024-05-01\nItem (Rs m),2023\nTotal assets,9\nEquity,2\nIn millions", "header_row = 2", 9),
        (
            "Interim balance sheet as at 31 March\nRs m,2024\nTotal assets,9\nEquity,2",
            "year_end_month = 3",
            9,
        ),
    ],
)
def test_a_doubtful_printed_statement_is_refused_with_a_setting_that_works(
    read, refusal, text, setting, assets
):
    assert f"\n{setting.split()[0]} = " in refusal(text, "statements")
    assert cells(read(text, "statements", source=setting), "total_assets") == [(assets * 1e6,)]


def test_stacked_statements_with_their_periods_in_another_order_are_refused(refusal):
    assert "line 4: a second table" in refusal(
        "Rs m,2024,2023\nAssets,9,8\nEquity,2,1\n,2023,2024\nNet income,1,2", "statements"
    )


def test_a_misspelt_label_is_pointed_out_and_not_guessed(read):
    reading = read("Rs m,2023\nTotal assets,9\nTotal liabilities,7\nTotal equitiy,2", "statements")
    assert "total_equity" not in reading.rows.column_names
    assert 'columns = { total_equity = "Total equitiy" }' in reading.how_read


@pytest.mark.parametrize("last", ["MAX,2024-13-45,1", "NEW,,"])
def test_a_bad_row_is_not_taken_for_a_total_or_a_footer(read, last):
    assert read(f"bank_id,date,close\nMAX,2024-01-02,1\n{last}").rows.num_rows == 2


def test_the_total_of_all_banks_is_not_a_bank(read):
    assert cells(read("Bank,Year,Assets,Equity\nA,2023,9,2\nTotal,2023,9,2", "statements"), "bank_id") == [
        ("A",)
    ]


def test_a_ticker_above_the_header_outranks_the_name_of_the_file(read):
    assert cells(read("Symbol:,MCB\n" + SERIES), "bank_id") == [("MCB",)]
    assert cells(read("Symbol list\n" + SERIES), "bank_id") == [("HBL",)]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"JPM\n{SERIES}C\nDate,Close\n2024-01-03,2", "a second table begins here, under 'C'"),
        ("DATE,PREC,CLOT\n2024-01-02,1,2", "missing column"),
    ],
)
def test_prices_that_would_go_to_the_wrong_bank_or_unit_are_refused(refusal, text, cause):
    assert cause in refusal(text)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Year,Report date,Assets,Equity\n2022,2023-02-15,9,2", "days of publication"),
        ("Year,Assets,Equity,NPL\n2023,9000,2000,5.2", "may be a ratio"),
        ("Year,Unit,Assets,Equity\n2022,millions,9,2\n2023,actual,9,2", "different units"),
        ("Rs m,2024,2023\nTotal assets,1,200,1,100\nEquity,200,180", "more cells than the header"),
        ("BD m,2023\nTotal assets,10\nTotal liabilities,4\nQuasi-equity,5", "may leave out"),
    ],
)
def test_statements_with_a_misleading_name_are_refused(refusal, text, cause):
    assert cause in refusal(text, "statements")


def test_investment_accounts_count_as_liabilities(read):
    text = (
        "BD m,2023\nAssets,10\nLiabilities,4\nEquity of investment account holders,5\nTotal owners' equity,1"
    )
    reading = read(text, "statements")
    assert cells(reading, "total_assets", "total_equity") == [(10e6, 1e6)]
    assert "total_liabilities" not in reading.rows.column_names


def test_items_under_a_heading_of_ratios_are_not_amounts(read):
    reading = read("Rs m,2023\nAssets,900\nEquity,90\nGrowth (%)\nDeposits,12", "statements")
    assert reading.ignored_columns == ("Deposits (%)",)
