"""Readers that heed context. The files are made up, and each expected figure is printed in its file."""

import json

import numpy as np
import pytest

from flows.errors import InputError
from flows.ingest.reading.values.closing_days import closing_days
from flows.ingest.reading.values.numbers import parse_number
from flows.ingest.reading.values.units import powers_in, split_unit
from tests.flows.ingest.reading import CASES, cells, read_path

BALANCES = "Total assets,1000,980\nTotal liabilities,945,926\n"


def case(name, source="", feed="statements", banks=()):
    path = next(CASES.glob(name if "/" in name else f"{name}/*"))
    return read_path(path, feed, f'[[sources]]\nfile = "*"\n{source}' if source else "", banks)


@pytest.fixture
def printed(read):
    """The latest period of a printed statement in whole units."""

    def latest(lines, title="", source=""):
        reading = read(f"{title}\n,2024,2023\n{lines}", "statements", source=f"scale = 1\n{source}")
        return reading.rows.to_pylist()[0]

    return latest


def test_interest_lines_are_no_balances():
    both = case("interest-lines-as-balances/ALDER.csv")
    assert cells(both, "deposits", "investments", "interest_expense")[0] == (850e6, 400e6, 18e6)
    assert "Deposits (under 'Interest expense')" in both.ignored_columns
    income = case("interest-lines-as-balances/BIRCH_income.csv")
    assert {"deposits", "investments", "borrowings"}.isdisjoint(income.rows.column_names)
    assert cells(case("interest-lines-as-balances/BIRCH_balance.csv"), "deposits")[0] == (850e6,)


@pytest.mark.parametrize(
    "flows",
    [
        "INTEREST EXPENSE,,\nSavings,5,4\nTotal deposits,15,12\nNet income,6,7\n",
        "Interest expense on:,,\nDeposits,15,12\nTotal interest expense,18,14\n",
        "Deposits,15,12\nOther,3,2\nTotal interest expense,18,14\n",
        "Interest expense,(18),(14)\nDeposits,(15),(12)\nOther,(3),(2)\n",
        "Cash flows from operating activities,,\nChanges in operating assets and liabilities:,,\n"
        "Deposits,15,12\nNet cash from operating activities,9,8\n",
    ],
)
@pytest.mark.parametrize("is_first", [True, False])
def test_a_balance_is_told_from_a_flow_of_its_name(printed, flows, is_first):
    balances = f"Due to customers,850,835\n{BALANCES}"
    assert printed(flows + balances if is_first else balances + flows)["deposits"] == 850


@pytest.mark.parametrize("title", ["Consolidated Statements of Income", "Statement of cash flows", "P&L"])
def test_a_title_makes_every_line_a_flow(printed, title):
    row = printed("Deposits,15,12\nNet income,6,7\n", title)
    assert row["net_income"] == 6
    assert "deposits" not in row


def test_a_section_of_flows_ends(printed):
    assert (
        printed("Interest income,,\nLoans,9,8\nTotal interest income,10,9\nGross loans,480,470\n" + BALANCES)[
            "gross_loans"
        ]
        == 480
    )
    assert printed("At fair value through profit or loss,,\nInvestments,4,3\n" + BALANCES)["investments"] == 4
    assert (
        printed("Net income,6,7\nAsset quality,,\nGross loans,4,3\n", "Income statement")["gross_loans"] == 4
    )


def test_interest_paid_in_cash_is_no_expense(printed):
    assert "interest_expense" not in printed("Net income,6,7\nInterest paid,9,8\n", "Cash flow statement")


def test_the_settings_may_name_a_line_under_any_heading(printed):
    row = printed("Deposits,15,12\n", "Income statement", 'columns = { deposits = "Deposits" }')
    assert row["deposits"] == 15


@pytest.mark.parametrize(
    "table",
    [
        "Bank,Date,Net income,2. Interest expended,2.1 Deposits\nA,2024-12-31,6,18,15",
        ",,,Interest expense,\nBank,Date,Net income,Other,Deposits\nA,2024-12-31,6,3,15",
        "Income statement\nBank,Date,Net income,Deposits\nA,2024-12-31,6,15",
    ],
)
def test_columns_have_sections_too(read, table):
    reading = read(table, "statements")
    assert cells(reading, "net_income") == [(6,)]
    assert "deposits" not in reading.rows.column_names


def test_a_total_outranks_a_bare_line(printed, read):
    row = printed(
        "Cash,1,1\nCash and due from banks,80,78\nInvestments,2,2\nTotal investments,400,390\n"
        "Deposits,3,3\nTotal deposits,850,835\nGross loans,500,490\nTotal loans,480,470\n" + BALANCES
    )
    assert [row[name] for name in ("cash", "investments", "deposits", "gross_loans")] == [80, 400, 850, 500]
    ours = read(
        "bank_id,period_end,total_liabilities,deposits,total_deposits\nA,2024-12-31,9,7,8", "statements"
    )
    assert cells(ours, "deposits") == [(7,)]


def test_a_loss_keeps_its_printed_sign(printed):
    assert printed("(Loss)/profit for the year,(6),7\n" + BALANCES)["net_income"] == -6
    assert "net_income" not in printed("Loss/(profit) for the year,6,(7)\n" + BALANCES)


def test_numbered_headers_and_capital_among_the_liabilities():
    with pytest.raises(InputError, match=r"(?s)scale = .*year_end_month = "):
        case("numbered-labels-totals-equal")
    reading = case("numbered-labels-totals-equal", "scale = 10_000_000\nyear_end_month = 3")
    rows = cells(reading, "bank_id", "period_end", "total_assets", "total_equity", "deposits")
    assert ("ALDER BANK", "2024-03-31", 110e9, 8.8e9, 93.5e9) in rows


def test_numbered_parts_are_not_taken_for_items(read):
    reading = read(
        "Bank,Date,Total liabilities,(iii) Shares,(i) Government securities,(i) Government securities,"
        "3. Deposits,5.1 Deposits,3A.3.  Term deposits\nA,2024-12-31,9000000,1,2,3,4,5,6",
        "statements",
    )
    assert cells(reading, "deposits", "time_deposits") == [(4, 6)]
    assert {"shares_outstanding", "government_securities"}.isdisjoint(reading.rows.column_names)


@pytest.mark.parametrize(
    ("unit", "power"),
    [
        ("RMB", 0), ("in RMB", 0), ("BDT", 0), ("RMB'000", 3), ("RMB million", 6), ("RMBm", 6),
        ("RMB bn", 9), ("RMB 100 million", 8), ("100 million yuan", 8), ("RMB'0,000", 4),
        ("RMB 10,000", 4), ("RMB ten thousand", 4), ("in hundreds of millions of yen", 8),
        ("Rs lakh crore", 12), ("Rs '000 crore", 10), ("Rs. '00,000", 5), ("BDT million", 6),
        ("NOK 1 000", 3), ("EUR 1,000", 3), ("TEUR", 3), ("MSEK", 6), ("NT$ thousand", 3), ("R$ mil", 3),
        ("R'000", 3), ("Rm", 6), ("RM", 0), ("USD thousands, '000", 3), ("万元", 4), ("億円", 8),
    ],
)  # fmt: skip
def test_a_unit_means_the_same_in_a_header_and_in_a_title(unit, power):
    name, found = split_unit(f"Total assets ({unit})")
    assert (name, found.power) == ("total assets", power)
    assert powers_in(f"Balance sheet ({unit})") == {power} - {0}


@pytest.mark.parametrize(
    "title",
    [
        "Banks above RMB 100 million",
        "Large banks ($10 billion and over)",
        "Source: SARB",
        "SHB",
        "Top 100",
        "0,000",
    ],
)
def test_an_amount_or_a_name_is_no_unit(title):
    assert powers_in(title) == set()


@pytest.mark.parametrize("cell", ["100 KSh", "100 TSh", "100 MKD", "100 BBD"])
def test_a_currency_after_a_figure_is_no_multiple(cell):
    assert parse_number(cell).by_mark["."] == 100


def test_rmb_is_no_billion():
    assert cells(case("rmb-read-as-billions"), "total_assets") == [(48e9,), (52e9,)]


@pytest.mark.parametrize(
    "table",
    [
        "Bank,Date,Total liabilities\n,,RMB 100 million\nA,2024-12-31,520",
        "Unit: RMB 100 million\nBank,Date,Total liabilities\nA,2024-12-31,520",
        ",2024\n,RMB 100 million\nTotal liabilities,520",
        ",2024 RMB 100 million\nTotal liabilities,520",
    ],
)
def test_a_unit_of_several_words_is_found_anywhere(read, table):
    assert cells(read(table, "statements"), "total_liabilities") == [(52e9,)]


def test_totals_too_small_for_whole_units_are_a_question():
    with pytest.raises(InputError, match=r"(?s)too small.*scale = .*year_end_month = "):
        case("millions-and-fiscal-year-assumed")
    reading = case("millions-and-fiscal-year-assumed", "scale = 1e6\nyear_end_month = 7")
    assert cells(reading, "period_end", "total_assets")[1] == ("2024-07-31", 230_900_350_000)


def test_what_was_assumed_is_said(read):
    said = read("Bank,Year,Total liabilities\nA,2024,9000000", "statements").how_read
    assert "taken as whole units" in said
    assert "taken to end with month 12" in said


def test_codes_of_a_year_and_a_quarter_are_no_serial_numbers(read):
    assert cells(case("dates-land-in-the-1950s-60s/maple.csv"), "period_end") == [
        ("2024-09-30",),
        ("2024-12-31",),
    ]
    assert cells(read("Date,Close\n20243,1\n20245,1\n45000,1"), "date")[0] == ("1955-06-03",)


def test_two_digit_thai_years_are_refused():
    with pytest.raises(InputError, match="date_format"):
        case("dates-land-in-the-1950s-60s/teak.csv", 'date_format = "day_first"')


@pytest.mark.parametrize(
    "dates", ["30/03/80 30/03/81", "31/12/2566 31/12/2567", "2079 2080", "1445-06-29", "202303 202304 202401"]
)
def test_years_that_make_no_sense_are_refused(refusal, dates):
    rows = "".join(f"A,{day},9\n" for day in dates.split())
    assert "date_format" in refusal(f"bank_id,period_end,total_liabilities\n{rows}", "statements")


def test_old_years_that_make_sense_are_read(read):
    assert cells(read("Date,Close\n31/12/67,1\n31/12/98,1"), "date")[0] == ("1967-12-31",)
    assert cells(read("Date,Close\n31/12/1967,1"), "date") == [("1967-12-31",)]
    assert cells(read("Date,Close\n31/12/75,1", source='date_format = "%d/%m/%y"'), "date") == [
        ("1975-12-31",)
    ]


@pytest.mark.parametrize(
    ("written", "closing"),
    [
        ("2025-01-01 2024-03-01 2024-06-30 NaT", "2024-12-31 2024-02-29 2024-06-30 NaT"),
        ("2024-03-01", "2024-02-29"),
        ("2024-03-01 2024-06-01", "2024-03-01 2024-06-01"),
    ],
)
def test_closing_days(written, closing):
    assert closing_days(np.array(written.split(), "datetime64[D]")).astype(str).tolist() == closing.split()


@pytest.mark.parametrize("columns", ["", 'columns = { period_end = "Date" }'])
def test_the_first_of_january_closes_the_year(columns):
    rows = cells(case("first-of-month-ytd", f"year_to_date = true\n{columns}"), "period_end", "period_months")
    assert rows[-2:] == [("2024-12-31", 12), ("2025-01-31", 1)]


def test_a_title_may_date_the_years_on_the_first(printed):
    assert str(printed(BALANCES, "As at 1 January")["period_end"]) == "2023-12-31"


def test_an_opening_balance_does_not_replace_the_close_before_it(read):
    reading = read(
        ",2017-12-31,2018-01-01,2017-01-01\nTotal liabilities,9,8,7", "statements", source="scale = 1"
    )
    assert cells(reading, "period_end") == [("2017-12-31",), ("2018-01-01",), ("2016-12-31",)]


def test_subtotals_are_no_banks():
    reading = case("subtotal-rows-as-banks")
    assert cells(reading, "bank_id", "line") == [("ALDER", 2), ("BIRCH", 3), ("CEDAR", 5), ("DAMSON", 6)]
    assert "line(s) 4, 7, 8: Total across state-owned banks, PRIVATE SECTOR BANKS, ALL" in reading.how_read
    assert case("subtotal-rows-as-banks", banks=["PRIVATE SECTOR BANKS"]).rows.num_rows == 5


def test_a_subtotal_is_known_by_its_sums_in_any_shape(read):
    long = "Bank,Date,Assets,Equity\nA,2024,1234,123\nB,2024,2345,1111\nNorth,2024,3579,1234\nC,2024,x,5"
    assert cells(read(long, "statements"), "bank_id", "defect_text") == [("A", None), ("B", None), ("C", "x")]
    across = "Bank,,2024\nA,Total liabilities,4\nB,Total liabilities,5\nAll banks,Total liabilities,9"
    assert cells(read(across, "statements", source="scale = 1"), "bank_id") == [("A",), ("B",)]


def test_total_assets_before_provisions_yield_to_the_net_total():
    assert cells(case("gross-total-assets"), "total_assets", "total_equity")[1] == (1e9, 20e6)


def test_a_net_total_that_nothing_confirms_is_a_question(refusal):
    table = 'Bank,Date,"Net assets, total",Total assets,Total liabilities\nA,2024-12-31,1000,1300,980'
    assert 'total_assets = "Net assets, total"' in refusal(table, "statements")


def test_unread_equity_that_disagrees_is_a_question(read, refusal):
    table = "Bank,Date,Total assets,Total liabilities,Net worth\nA,2024-12-31,1300,980,"
    assert "'Net worth' is not read, and differs" in refusal(table + "20", "statements")
    assert read(table + "320", "statements").rows.num_rows == 1
    assert read(table + "20", "statements", source='ignore = ["Net worth"]').rows.num_rows == 1


def test_a_reports_title_names_no_bank(read):
    with pytest.raises(InputError, match="the file's name gives no bank"):
        case("bank-named-from-report-title", feed="prices")
    reading = case("bank-named-from-report-title", 'bank = "1010"', "prices")
    assert cells(reading, "date", "volume", "adjusted_for")[0] == ("2022-11-13", 110_000, "splits")
    annual = read("Date,Total liabilities\n2024-12-31,9", "statements", name="Maybank Annual Report.csv")
    assert cells(annual, "bank_id") == [("Maybank",)]


def test_a_proxy_statement_restates_nothing():
    reading = case("proxy-restates-income")
    assert cells(reading, "period_end", "net_income")[-1] == ("2024-12-31", -38e6)
    assert "no periodic reports: DEF 14A" in reading.how_read


def test_companyfacts_in_two_taxonomies():
    rows = cells(case("companyfacts-two-taxonomies"), "period_end", "total_assets", "total_equity")
    assert len(rows) == 3
    assert rows[-1] == ("2024-12-31", 9500, 300)


def test_companyfacts_give_a_banks_items():
    items = ("gross_loans", "non_performing_loans", "tier1_capital", "cash", "unrealised_losses")
    assert cells(case("companyfacts-unread-items"), *items) == [(5000, 600, 750, 400, 700)]


def test_companyfacts_are_added_up_and_the_rest_is_listed(read):
    figures = {
        "Assets": 900,
        "Liabilities": 800,
        "NotesReceivableNet": 490,
        "FinancingReceivableAllowanceForCreditLosses": 10,
        "AvailableForSaleSecuritiesDebtSecurities": 200,
        "HeldToMaturitySecurities": 100,
        "HeldToMaturitySecuritiesFairValue": 85,
        "Goodwill": 7,
    }
    facts = {
        tag: {
            "units": {"USD": [{"end": "2024-12-31", "filed": "2025-03-01", "form": "10-K/A", "val": value}]}
        }
        for tag, value in figures.items()
    }
    reading = read(json.dumps({"cik": 7, "facts": {"us-gaap": facts}}), "statements", name="A.json")
    assert cells(reading, "gross_loans", "investments", "unrealised_losses") == [(500, 300, 15)]
    assert reading.ignored_columns == ("Goodwill",)


def test_an_opening_balance_in_companyfacts_is_no_statement(read):
    entries = [{"end": end, "filed": "2019-03-01", "val": 9} for end in ("2017-12-31", "2018-01-01")]
    facts = {tag: {"units": {"BRL": entries}} for tag in ("Assets", "Liabilities")}
    reading = read(json.dumps({"cik": 7, "facts": {"ifrs-full": facts}}), "statements", name="A.json")
    assert cells(reading, "period_end") == [("2017-12-31",)]


def test_a_column_of_figures_under_no_period_is_listed(read):
    reading = read(",about 2024,2023,\nTotal liabilities,9,8,7", "statements", source="scale = 1")
    assert reading.ignored_columns == ("about 2024", "column 4")
