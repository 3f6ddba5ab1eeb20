"""Numbers, dates and units: what is read, and what is refused as ambiguous."""

from datetime import date

import pytest

from tests.flows.ingest.reading import cells, workbook


def prices(*closes):
    return "Date;Close\n" + "".join(f"2024-01-{day:02};{close}\n" for day, close in enumerate(closes, 1))


def dated(*dates):
    return "Date;Close\n" + "".join(f"{each};{number}\n" for number, each in enumerate(dates, 1))


@pytest.mark.parametrize(
    ("written", "value"),
    [
        ("1,234.5", 1234.5), ("1.234,5", 1234.5), ("1\xa0234,5", 1234.5), ("1'234.5", 1234.5),
        ("12,34,567", 1234567), ("$155.12 ", 155.12), ("Rs. 1,250.50", 1250.5), ("12,5 €", 12.5),
        ("PKR 12", 12), ("887.10K", 887100), ("86,27M", 86270000), ("1.5bn", 1.5e9), ("2.5 crore", 25e6),
        ("(1,234.5)", -1234.5), ("$(12)", -12), ("12.5-", -12.5), ("\u221212.5", -12.5),
        ("\u0661\u066c\u0662\u0663\u0664\u066b\u0665", 1234.5), ("\u06f1\u06f2", 12),
        ("\uff11\uff12\uff0e\uff15", 12.5), ("1.234E+03", 1234), ("1,5E+03", 1500), ("0,125", 0.125),
        ("+7", 7),
    ],
)  # fmt: skip
def test_a_number(read, written, value):
    assert cells(read(prices(written)), "close", "defect") == [(value, None)]


@pytest.mark.parametrize(
    "written",
    [
        "about 12",
        "12²",
        "12*",
        "1,23,4",
        "1.2.3",
        "12 34",
        "inf",
        "1e999",
        "5%",
        "(12",
        "-(12)",
        "#DIV/0!",
        "0x10",
        "12p",
        "1_000",
        "2024-01-02",
    ],
)
def test_what_is_not_a_number_is_kept_for_the_quarantine(read, written):
    reading = read(prices("1.5", "2.5", written))
    assert cells(reading, "close", "defect", "defect_text", "line")[-1] == (None, "number", written, 4)


@pytest.mark.parametrize("mark", ["", "-", ".", "N/A", "#N/A", "null", "NaN", "\u2014", "$ -"])
def test_a_day_with_no_value_in_a_series_is_counted_and_left_out(read, mark):
    reading = read(prices("1.5", mark))
    assert (cells(reading, "close"), reading.n_skipped) == ([(1.5,)], 1)


@pytest.mark.parametrize("written", [("8.900", "9.075"), ("8,900", "950")])
def test_a_mark_that_could_be_either_is_refused_until_it_is_set(read, refusal, written):
    message = refusal(prices(*written))
    assert all(part in message for part in ("HBL.csv, line 2, column Close", written[0], "decimal = "))
    by_mark = {
        mark: cells(read(prices(*written), source=f'decimal = "{mark}"'), "close")[0][0] for mark in ".,"
    }
    assert by_mark[written[0][1]] == 8.9
    assert max(by_mark.values()) == 8900


def test_the_mark_is_settled_by_one_late_cell_or_by_another_column(read):
    assert cells(read(prices("8.900", "9.075", "1.009.000")), "close")[0] == (8900,)
    assert cells(read("Date;Close;Change\n2024-01-02;8.900;-1,93%\n"), "close") == [(8900,)]


def test_mixed_marks_are_refused_and_a_stray_one_is_a_bad_row(read, refusal):
    assert "mixes decimal points and decimal commas" in refusal(prices("1.5", "2,5", "3.5", "4,5"))
    assert cells(read(prices(*["1.5"] * 9, "2,5")), "defect")[-1] == ("number",)


def test_our_own_format_has_a_decimal_point_unless_the_cells_say_otherwise(read, refusal):
    rows = "bank_id,date,close\nA,2024-01-02,{}\nA,2024-01-03,{}\n"
    assert cells(read(rows.format("1.020", "1.125")), "close") == [(1.02,), (1.125,)]
    assert "decimal = " in refusal(rows.format("1.020", "950"))


def test_a_number_typed_in_a_workbook_is_never_ambiguous(read):
    book = workbook(A=[["Date", "Close"], [date(2024, 1, 2), 8.125], [date(2024, 1, 3), "1.234,5"]])
    assert cells(read(book), "close") == [(8.125,), (1234.5,)]


@pytest.mark.parametrize(
    ("written", "day"),
    [
        ("2024/1/31", "2024-01-31"), ("31.01.2024", "2024-01-31"), ("1/31/24", "2024-01-31"),
        ("20240131", "2024-01-31"), ("Wednesday, January 31st, 2024", "2024-01-31"),
        ("31-Jan-24", "2024-01-31"), ("31JAN2024", "2024-01-31"), ("17 Agustus 2023", "2023-08-17"),
        ("1 de febrero de 2024", "2024-02-01"), ("45322", "2024-01-31"), ("45322.75", "2024-01-31"),
        ("1706659200000", "2024-01-31"), ("2024-01-31 23:30:00-05:00", "2024-01-31"),
        ("2024-01-31T00:00:00+05:00", "2024-01-31"), ("1/31/2024 4:00 PM", "2024-01-31"),
        ("Q4 2001", "2001-12-31"), ("2001Q1", "2001-03-31"), ("3Q19", "2019-09-30"),
        ("H1 2020", "2020-06-30"), ("FY2019", "2019-12-31"), ("Dec-18", "2018-12-31"),
        ("2024-02", "2024-02-29"), ("2011-12", "2011-12-31"), ("2024M02", "2024-02-29"),
        ("\u0662\u0660\u0662\u0664/\u0660\u0661/\u0663\u0661", "2024-01-31"),
    ],
)  # fmt: skip
def test_a_date(read, written, day):
    assert cells(read(dated(written)), "date") == [(day,)]


@pytest.mark.parametrize("written", ["2024-02-30", "31/31/2024", "18-Dec", "yesterday", "2024-13", "7"])
def test_what_is_not_a_date_is_kept_for_the_quarantine(read, written):
    assert cells(read(dated("2024-01-02", written)), "defect", "defect_text")[1] == ("date", written)


def test_the_order_of_day_and_month_comes_from_the_whole_column(read):
    assert cells(read(dated("01/02/2024", "13/02/2024")), "date")[0] == ("2024-02-01",)
    assert cells(read(dated("01/02/2024", "01/13/2024")), "date")[0] == ("2024-01-02",)


@pytest.mark.parametrize(
    ("dates", "cause", "setting", "first"),
    [
        (("01/02/2024", "01/03/2024"), "is ambiguous", 'date_format = "day_first"', "2024-02-01"),
        (("01/02/2024", "01/03/2024"), "is ambiguous", 'date_format = "%m/%d/%Y"', "2024-01-02"),
        (("24/01/15", "24/01/16"), "is ambiguous", 'date_format = "year_first"', "2024-01-15"),
        (("13/02/2024", "02/14/2024"), "same order", 'date_format = "day_first"', "2024-02-13"),
        (("2019-20", "2020-21"), "financial year", "year_end_month = 6", "2020-06-30"),
        (("Q1 FY2020",), "financial year", "year_end_month = 3", "2019-06-30"),
        (("2024-01-07T19:00:00Z",), "UTC", 'timezone = "Asia/Karachi"', "2024-01-08"),
    ],
)
def test_doubtful_dates_are_refused_until_the_setting_is_given(read, refusal, dates, cause, setting, first):
    message = refusal(dated(*dates))
    assert cause in message
    assert f"\n{setting.split()[0]} = " in message
    assert cells(read(dated(*dates), source=setting), "date")[0] == (first,)


def test_utc_closes_that_fall_on_weekdays_keep_their_day(read):
    stamps = [f"2024-01-{day:02}T21:00:00Z" for day in range(8, 13)]
    assert cells(read(dated(*stamps)), "date")[-1] == ("2024-01-12",)


def test_dates_half_converted_by_a_spreadsheet_are_refused(refusal):
    book = workbook(A=[["Date", "Close"], [date(2024, 12, 1), 1], ["13/01/2024", 2]])
    assert "day and month swapped" in refusal(book)


@pytest.mark.parametrize(
    ("text", "source"),
    [
        ("currency,date,rate\nUSD,2024-01-02,0.0525", ""),
        ("currency,date,rate\nUSD,2024-01-02,5.25%", ""),
        ("currency,date,rate\nUSD,2024-01-02,5.25%", 'unit = "percent"'),
        ("Date,Yield (%)\n2024-01-02,5.25", ""),
        ("Date,Yield\n,% p.a.\n2024-01-02,5.25", ""),
        ("Per cent per annum\nDate,3M bill\n2024-01-02,5.25", ""),
        ("Date,Rate\n2024-01-02,525", 'unit = "bp"'),
        ("Date,USD,EUR\n2024-01-02,5.25,", 'unit = "percent"\ncurrency = "USD"\nignore = ["EUR"]'),
    ],
)
def test_a_rate_becomes_a_fraction(read, text, source):
    assert cells(read(text, "rates", name="usd.csv", source=source), "currency", "rate") == [("USD", 0.0525)]


@pytest.mark.parametrize(
    "content",
    [
        "Date,Rate\n2020-06-01,0.25",
        "currency,date,rate\nUSD,2024-01-02,5.25%\nUSD,2024-01-03,0.5",
        "currency,date,rate\nUSD,2022-01-03,0.4\nUSD,2022-01-04,0.9\nUSD,2022-01-05,1.1",
        workbook(A=[["Date", "Rate (%)"], [date(2024, 1, 2), 0.0525]]),
    ],
    ids=["no unit", "some signs", "around one", "formatted cell"],
)
def test_percent_or_fraction_is_never_guessed(refusal, content):
    assert "\nunit = " in refusal(content, "rates", name="usd.csv")


def test_a_spread_becomes_basis_points(read, refusal):
    assert cells(read("Date,Spread\n2024-01-02,1.25%", "cds"), "spread_bp") == [(125,)]
    assert "\nunit = " in refusal("Date,Spread\n2024-01-02,1.25", "cds")


@pytest.mark.parametrize(
    ("text", "source"),
    [
        ("Date,Total assets (RM m),Total equity (RM'000)\n2023,5,2000", ""),
        ("Date,total_assets_mn,total_equity_mn\n2023,5,2", ""),
        ("Date,Total assets,Total equity\n,USD m,'000\n2023,5,2000", ""),
        ("Banks above $10 billion\nRupees in thousands\nDate,Assets,Equity\n2023,5000,2M", ""),
        ("Date,Assets,Equity\n2023,5,2\nAll amounts in millions", ""),
        ("Date,Unit,Assets,Equity\n2023,PKR m,5,2", ""),
        ("Shares in thousands - $ in millions\nDate,Assets,Equity\n2023,5,2", ""),
        ("Date,Assets,Equity\n2023,5,2", "scale = 1000000"),
        ("Date,Assets,Equity\n2023,5,2000", "scale = { total_assets = 1e6, total_equity = 1e3 }"),
    ],
)
def test_money_becomes_whole_units(read, text, source):
    assert cells(read(text, "statements", source=source), "total_assets", "total_equity") == [(5e6, 2e6)]


@pytest.mark.parametrize(
    "text",
    [
        "Date,Assets (mn),Equity\n2023,5,2",
        "In millions\nIn thousands\nDate,Assets,Equity\n2023,5,2",
        "In millions\nDate,Assets,Equity,Shares outstanding\n2023,5,2,1",
    ],
)
def test_doubtful_units_are_refused(refusal, text):
    assert "\nscale = " in refusal(text, "statements")


def test_scale_leaves_prices_and_share_counts_alone(read):
    reading = read("Date,Close,Market cap,Shares\n2024-01-02,2.5,5,2000", source="scale = 1000")
    assert cells(reading, "close", "market_cap", "shares_outstanding") == [(2.5, 5000, 2000)]


def test_a_scale_that_would_do_nothing_is_refused(read, refusal):
    assert "scale = { close = 0.01 }" in refusal(prices("180"), source="scale = 0.01")
    assert cells(read(prices("180"), source="scale = { close = 0.01 }"), "close") == [(1.8,)]


def test_ids_stay_text_and_keywords_get_one_spelling(read):
    text = 'id,name,country,type\n0628,Socie\u0301te\u0301,na,ISLAMIC.\nNA,N/A,pk,Co-op\n"=""007""",x,,\n'
    assert cells(read(text, "banks"), "bank_id", "name", "country", "bank_type") == [
        ("0628", "Société", "NA", "islamic"),
        ("NA", None, "PK", "Co-op"),
        ("007", "x", None, None),
    ]


def test_two_spellings_of_an_id_do_not_become_two_banks(read, refusal):
    text = "bank_id,date,close\nHBL,2024-01-02,1\nhbl,2024-01-03,2\n"
    assert "line 3, column bank_id: 'HBL' and 'hbl'" in refusal(text)
    assert cells(read(text, banks=["HBL"]), "bank_id") == [("HBL",), ("hbl",)]
