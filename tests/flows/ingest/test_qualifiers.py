"""What a file says its figures mean: currency, scope, split basis, span, and items with doubtful names."""

import pytest

from tests.flows.ingest.reading import cells, workbook

YAHOO = "Date,Open,High,Low,Close,{}Volume,Dividends,Stock Splits\n"


@pytest.mark.parametrize(
    ("text", "source", "expected"),
    [
        ("Date,Close,Currency\n2024-01-02,180,GBp", "", (1.8, "GBP")),
        ("Date,Close,Currency\n2024-01-02,180,gbp", "", (180, "GBP")),
        ("Date,Close,Currency\n2024-01-02,180,ZAc", "", (1.8, "ZAR")),
        ("Date,Close,Currency\n2024-01-02,180,GBp", 'currency = "GBP"', (1.8, "GBP")),
        ("Date,Close,Currency\n2024-01-02,180,GBP", 'currency = "GBp"', (1.8, "GBP")),
        ("Date,Close,Currency\n2024-01-02,180,USD", 'currency = "PKR"', (180, "USD")),
        ("Date,Close,Unit\n2024-01-02,180,GBp", "", (1.8, "GBP")),
        ("Date,Close\n,GBp\n2024-01-02,180", "", (1.8, "GBP")),
        ("Date,Close\n2024-01-02,GBp 180", "", (1.8, "GBP")),
        ("Date,Close (US cents)\n2024-01-02,180", "", (1.8, "USD")),
        ("Date,Close (US$)\n2024-01-02,180", "", (180, "USD")),
        ("Date,Close,Currency\n2024-01-02,404.97,GBp", "", (4.0497, "GBP")),
        ("Date,Close (GBX)\n2024-01-02,180", "", (1.8, "GBP")),
        ("Date,Close (p)\n2024-01-02,180", "", (1.8, "GBP")),
        ("Date,Close (USD)\n2024-01-02,180", "", (180, "USD")),
        ("Date,Close (KWD fils)\n2024-01-02,180", "", (0.18, "KWD")),
        ("Date,Close (fils),Currency\n2024-01-02,180,AED", "", (1.8, "AED")),
        ("Prices in pence\nDate,Close\n2024-01-02,180", "", (1.8, "GBP")),
        ("Date,Close\n2024-01-02,180", 'currency = "ILA"', (1.8, "ILS")),
        ("Date,Last (GBp)\n2024-01-02,180", 'columns = { close = 2 }\ncurrency = "GBP"', (1.8, "GBP")),
        ("Date,Close,Currency\n2024-01-02,180,GBp", "scale = { close = 0.01 }", (1.8, "GBP")),
    ],
)
def test_prices_come_in_whole_units_of_a_named_currency(read, text, source, expected):
    assert cells(read(text, source=source), "close", "currency") == [expected]


def test_fils_depend_on_the_currency_of_the_bank(read, refusal):
    text = "Date,Close (fils)\n2024-01-02,180"
    for currency, close in (("KWD", 0.18), ("AED", 1.8)):
        assert cells(read(text, banks=[{"bank_id": "HBL", "currency": currency}]), "close") == [(close,)]
    assert "a dinar has 1,000" in refusal(text)


def test_pence_apply_to_figures_for_one_share_only(read):
    assert cells(read("Date,Close,Market cap,Currency\n2024-01-02,180,900,GBp"), "close", "market_cap") == [
        (1.8, 900)
    ]
    assert cells(read("Date,Dividend (pence)\n2024-01-02,5", "actions"), "dividend") == [(0.05,)]


@pytest.mark.parametrize(
    ("text", "name", "expected"),
    [
        ("Year,Currency,Scope,Liabilities\n2023,USD '000,Consolidated,9", "A.csv", (9000, "USD", "group")),
        ("Unconsolidated statement\nUSD '000,2023\nTotal liabilities,9", "A.csv", (9000, "USD", "solo")),
        ("Consolidated\nUS$ million,2023\nTotal liabilities,9", "A.csv", (9e6, "USD", "group")),
        ("Year,Total liabilities (€m)\n2023,9", "A solo.csv", (9e6, "EUR", "solo")),
        ("Year,Total liabilities (EUR m)\n2023,9", "A standalone.csv", (9e6, "EUR", "solo")),
        (
            "Millions,2023\nReporting currency,HKD\nTotal liabilities,9",
            "A_consolidated.csv",
            (9e6, "HKD", "group"),
        ),
    ],
)
def test_statements_say_their_currency_and_scope(read, text, name, expected):
    assert cells(
        read(text, "statements", name=name), "bank_id", "total_liabilities", "currency", "scope"
    ) == [("A", *expected)]


def test_a_column_of_another_kind_of_scope_is_not_read(read):
    reading = read("Year,Scope,Liabilities\n2023,National,9", "statements")
    assert (reading.ignored_columns, "scope" in reading.rows.column_names) == (("Scope",), False)


def test_each_row_has_its_own_unit(read):
    text = "Code,Date,Close,Currency\nA,2024-01-02,180,GBp\nB,2024-01-02,180,USD\nC,2024-01-02,180,Rs"
    assert cells(read(text), "close", "currency") == [(1.8, "GBP"), (180, "USD"), (180, None)]


@pytest.mark.parametrize("slip", ["gbp", "GBP", "G8p"])
def test_a_slip_in_a_column_of_pence_is_refused(refusal, slip):
    assert "line 3" in refusal(f"Date,Close,Currency\n2024-01-02,180,GBp\n2024-01-03,181,{slip}")


def test_figures_in_two_currencies_are_refused(refusal):
    banks = [{"bank_id": "HBL", "currency": "PKR"}]
    assert "different currencies" in refusal("Date,Close,Market cap (USD m)\n2024-01-02,9,1", banks=banks)
    assert "a part of a currency" in refusal("bank_id,currency\nA,GBp", "banks")
    assert "different currencies" in refusal("Year,Assets (USD m),Equity (EUR m)\n2023,9,1", "statements")


def test_the_sheets_of_a_group_and_its_bank_stay_apart(read):
    sheets = {
        name: [["Year", "Liabilities"], [2023, figure]]
        for name, figure in (("Consolidated", 9), ("Standalone", 7))
    }
    assert cells(read(workbook(**sheets), "statements"), "scope", "total_liabilities") == [
        ("group", 9),
        ("solo", 7),
    ]


@pytest.mark.parametrize(("header", "basis"), [("Adj Close,", "splits"), ("", "splits_and_dividends")])
def test_yahoo_gives_its_basis_and_its_actions(read, header, basis):
    rows = "2024-01-02,1,1,1,1,{0}5,0.0,0.0\n2024-01-03,1,1,1,1,{0}5,0.2,2.0".format("1," if header else "")
    assert cells(
        read(YAHOO.format(header) + rows), "adjusted_for", "adjusted_through", "dividend", "split_ratio"
    ) == [
        (basis, "2024-01-03", None, None),
        (basis, "2024-01-03", 0.2, 2),
    ]
    assert (
        "adjusted_for"
        not in read(YAHOO.format(header) + rows, source='adjusted_for = "nothing"').rows.column_names
    )


def test_income_keeps_the_span_of_its_own_sheet(read):
    sheets = {
        "Years": [["Period", "Liabilities", "Interest income"], ["FY2023", 9, 4]],
        "Quarters": [["Period", "Net income"], ["2023-12-31", 1]],
    }
    reading = read(workbook(**sheets), "statements")
    assert cells(reading, "total_liabilities", "interest_income", "net_income", "period_months")[-1] == (
        9,
        None,
        1,
        None,
    )


def test_a_long_year_keeps_its_months(read):
    text = "For the fifteen months ended 31 March 2024\nRs m,2024-03-31\nTotal liabilities,9\nNet profit,1"
    assert cells(read(text, "statements"), "period_months") == [(15,)]


def test_capital_and_reserves_are_equity_where_liabilities_include_them(read):
    text = "Rs m,2023\nCapital,1\nReserves and surplus,7\nTotal liabilities,80\nTotal assets,80"
    assert cells(read(text, "statements"), "total_equity") == [(8e6,)]


@pytest.mark.parametrize("liabilities", [4, 9])
def test_investment_accounts_end_up_within_liabilities(read, liabilities):
    text = (
        "bank_id,period_end,total_assets,total_liabilities,total_equity,investment_accounts\n"
        f"A,2023,10,{liabilities},1,5"
    )
    assert cells(read(text, "statements"), "total_liabilities", "investment_accounts") == [(9, 5)]


def test_a_duration_is_never_scaled(read):
    text = "Rs '000,2023\nTotal liabilities,9\nFixed rate assets,5\nFixed rate duration (years),3.5"
    for source in ("", "scale = 1000"):
        assert cells(read(text, "statements", source=source), "fixed_rate_assets", "fixed_rate_duration") == [
            (5000, 3.5)
        ]


def test_deductions_lose_their_printed_sign(read):
    text = "Rs m,2023\nTotal liabilities,90\nAllowance for loan losses,(2)\nNon-interest expense,(3)"
    assert cells(read(text, "statements"), "loan_loss_allowance", "non_interest_expense") == [(2e6, 3e6)]


@pytest.mark.parametrize(
    "label", ["CET1", "Allowance for impairment", "Unrealised losses", "Fixed rate duration (m)"]
)
def test_a_label_that_may_mean_something_else_is_not_read(read, label):
    assert read(f"Rs m,2023\nTotal liabilities,900\n{label},14.5", "statements").ignored_columns == (label,)
