"""Entries that filter, date and add up, and the entries that refusals propose."""

import tomllib

import pytest

from tests.flows.ingest.reading import cells

BOARDS = "Code,Board,Date,Close\nA,Main,2024-01-02,10\nA,Odd lot,2024-01-02,9\nB,Main,2024-01-02,20\n"
ONE_DAY = "Code,Close\nA,10\nB,20\n"
LINES = (
    "Rs m,2024,2023,2022\nTotal assets,100,90,80\nCapital,5,5,5\nReserves,7,6,\n"
    "Own,1,-,1\nDeposits,80,70,60\nBonds,9,9,9"
)


def test_rows_are_filtered_by_value_or_pattern(read, refusal):
    for wanted in ('"main"', '["M*", "Growth"]'):
        reading = read(BOARDS, source=f"where = {{ Board = {wanted} }}")
        assert (cells(reading, "close"), reading.n_skipped) == ([(10,), (20,)], 1)
    assert "the column has Main, Odd lot" in refusal(BOARDS, source='where = { Board = "Mian" }')
    assert "not one column" in refusal(BOARDS, source='where = { Bord = "Main" }')


def test_filters_give_each_series_of_a_file_its_own_name(read):
    entries = "".join(
        f'[[sources]]\nfile = "*"\nwhere = {{ Code = "{code}", Board = "Main" }}\n'
        f'series = "{series}"\ncountry = "PK"\n'
        for code, series in (("A", "market_index"), ("B", "gold"))
    )
    assert cells(read(BOARDS, "macro", toml=entries), "series", "value") == [
        ("market_index", 10),
        ("gold", 20),
    ]


def test_a_printed_statement_is_filtered_too(read):
    text = "Basis,Rs m,2023\nGroup,Total liabilities,9\nBank,Total liabilities,7"
    assert cells(read(text, "statements", source='where = { Basis = "Bank" }'), "total_liabilities") == [
        (7e6,)
    ]


@pytest.mark.parametrize(
    ("name", "source", "day"),
    [
        ("quotes.csv", "date = 2024-01-02", "2024-01-02"),
        ("quotes_02JAN2024 (1).csv", 'date_in_name = "%d%b%Y"', "2024-01-02"),
        ("eod-240102.csv", 'date_in_name = "eod-%y%m%d.csv"', "2024-01-02"),
        ("quotes 2024-02.csv", 'date_in_name = "%Y-%m"', "2024-02-29"),
    ],
)
def test_a_file_of_one_day_is_dated_by_its_entry(read, name, source, day):
    assert cells(read(ONE_DAY, name=name, source=source), "bank_id", "date") == [("A", day), ("B", day)]


def test_a_return_with_one_column_of_figures_is_dated_too(read, refusal):
    text, source = "Item,Note,Rs m\nTotal assets,1,10\nTotal equity,2,1", "date = 2024-03-31\n"
    assert "2 columns of figures" in refusal(text, "statements", source=source)
    reading = read(text, "statements", source=source + 'ignore = ["Note"]')
    assert cells(reading, "period_end", "total_assets", "total_equity") == [("2024-03-31", 10e6, 1e6)]


def test_a_date_that_is_in_doubt_is_refused(refusal):
    assert "exactly one date" in refusal(
        ONE_DAY, name="20240101-20240131.csv", source='date_in_name = "%Y%m%d"'
    )
    assert "dates of its own" in refusal(BOARDS, source="date = 2024-01-03")


def test_a_macro_file_with_two_unknown_columns_is_asked_which_is_the_value(refusal):
    text = "country,series,date,first,revised\nPK,cpi,2024-01-31,101.5,101.7\n"
    assert 'columns = { value = "first" }  # or "revised"' in refusal(text, "macro")


def test_lines_are_added_and_subtracted(read):
    source = (
        'columns = { total_equity = ["Capital", "Reserves", "-Own"], total_liabilities = ["Deposits", 7] }'
    )
    # A dash is nil and a blank is unknown, and a term is still read as an item of its own.
    assert cells(
        read(LINES, "statements", source=source), "total_equity", "total_liabilities", "deposits"
    ) == [
        (11e6, 89e6, 80e6),
        (11e6, 79e6, 70e6),
        (None, 69e6, 60e6),
    ]


def test_columns_are_added_each_in_its_own_unit(read, refusal):
    text = "Year,Loans (m),Bills (bn)\n2023,500,2\n2024,oops,2"
    reading = read(text, "statements", source='columns = { total_liabilities = ["Loans (m)", "Bills (bn)"] }')
    assert cells(reading, "total_liabilities", "defect") == [(2.5e9, None), (None, "number")]
    assert '"Bonds"' in refusal(text, "statements", source='columns = { total_liabilities = [2, "Bonds"] }')


@pytest.mark.parametrize(
    ("text", "feed", "name", "columns", "expected"),
    [
        (BOARDS, "prices", "all.csv", ("close",), [(10,), (20,)]),
        (ONE_DAY, "prices", "all_20240102.csv", ("date",), [("2024-01-02",)] * 2),
        (
            "No,Session,Open,Day Price\n1,2024-01-02,9,10\n2,2024-01-03,10,11",
            "prices",
            "A.csv",
            ("date", "close"),
            [("2024-01-02", 10), ("2024-01-03", 11)],
        ),
        (
            "Date,Offered,Cut-off yield\n2024-01-02,40,5.5\n2024-01-09,45,5.6",
            "rates",
            "usd.csv",
            ("rate",),
            [(0.055,), (0.056,)],
        ),
        ("Date,Rate\n2024-01-02,550\n2024-01-09,560\n", "rates", "usd.csv", ("rate",), [(0.055,), (0.056,)]),
        (
            "Date,Close\n01/01/2024,1\n02/01/2024,2\n06/01/2024,3",
            "prices",
            "A.csv",
            ("date",),
            [("2024-01-01",), ("2024-02-01",), ("2024-06-01",)],
        ),
        (
            "Date,Close,No of Shares\n2024-01-02,1,700\n2024-01-03,2,90",
            "prices",
            "A.csv",
            ("volume",),
            [(700,), (90,)],
        ),
        (
            "BD m,2023\nTotal assets,10\nTotal liabilities,4\nQuasi-equity,5",
            "statements",
            "A.csv",
            ("total_liabilities",),
            [(9e6,)],
        ),
    ],
)
def test_a_proposed_entry_loads_the_file_rightly(read, refusal, text, feed, name, columns, expected):
    entry = "[[sources]]" + refusal(text, feed, name=name).rpartition("[[sources]]")[2]
    assert tomllib.loads(entry)["sources"][0]["file"] == name
    assert cells(read(text, feed, name=name, toml=entry), *columns) == expected


@pytest.mark.parametrize(
    ("text", "feed"),
    [
        ("Date,Open,High,Low,Turnover\n2024-01-02,1,2,1,500", "prices"),
        ("Code,Close,Volume\nA,10,45000", "prices"),
        ("Date,Serial\n2024-01-02,1\n2024-01-03,2", "rates"),
        ("Date,Bills outstanding\n2024-01-02,5000000\n2024-01-03,7000000", "rates"),
    ],
)
def test_no_entry_is_proposed_where_none_would_make_sense(refusal, text, feed):
    assert "for example" not in refusal(text, feed, name="usd.csv")
