"""The shapes that returns have. Each made-up file holds assets of 1,000 and equity of 80 for ALDER."""

import io
import zipfile
from datetime import date

import numpy as np
import pandas as pd
import pytest
import shapefile

from flows.ingest.reading.subtotals import are_subtotals
from tests.flows.ingest.reading import cells, workbook

MAPPING = "line,item,sign,choice\n" + "".join(
    f"{line},{item},,{choice}\n"
    for item, lines in (("total_assets", ("1100", "Sum of assets")), ("total_equity", ("3100", "Own funds")))
    for choice, line in enumerate(lines, 1)
)
ALDER = ("ALDER", "2024-12-31", 1000, 80)
COLUMNS = ("bank_id", "period_end", "total_assets", "total_equity")
LIST = "Code,Label,Amount\n1100,Sum of assets,1000\n3100,Own funds,80\n"


def zipped(**members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, member in members.items():
            archive.writestr(".".join(name.rsplit("_", 1)), member)
    return content.getvalue()


SHAPES = {
    "a row for each line": "bank,period,account,amount\nALDER,202412,1100,1000\nALDER,202412,3100,80\n",
    "codes over labels": "bank,date,1100,3100\n,,Assets,Equity\nALDER,2024-12-31,1000,80\n",
    "labels over codes": "bank,date,Assets,Equity\n,,1100,3100\nALDER,2024-12-31,1000,80\n",
    "a row that counts the columns": (
        "No,Bank,Date,Sum of assets,Own funds\n1,2,3,4,5\n1,ALDER,2024-12-31,1000,80\n"
    ),
    "facts above the table": f"Bank,ALDER\nReporting date,31/12/2024\n\n{LIST}",
    "facts in sentences": (
        f"Name of bank: ALDER\nPrinted on 3 March 2025\nPosition as at 31 December 2024\n{LIST}"
    ),
    "the first of a month": f"Bank: ALDER\nAs at 01.01.2025\n{LIST}",
    "stacked tables": (
        "Bank,ALDER\nDate,2024-12\n\nAssets\n"
        "Item,Local,Foreign,Total\nSum of assets,900,100,1000\n\n"
        "Capital\nItem,Total,Of which foreign\nOwn funds,80,5\n"
    ),
    "a column of notes": "Bank: ALDER\nItem,Note,2024\nSum of assets,4,1000\nOwn funds,12,80\n",
    "parts under each year": (
        "Bank: ALDER\n,2024,\nItem,Foreign,Total\nSum of assets,100,1000\nOwn funds,3,80\n"
    ),
    "a year and a quarter": "bank,year,quarter,1100,3100\nALDER,2024,4,1000,80\n",
    "another language": (
        "Bank: ALDER\nDate: 2024-12-31\nKod;Pozycja;Kwota\n1100;Aktywa;1.000,00\n3100;Kapitał;80,00\n"
    ),
    "debits and credits": "Bank: ALDER\nDate: 2024-12-31\nAccount,Debit,Credit\n1100,1030,30\n3100,80,\n",
    "assets beside liabilities": (
        "Bank: ALDER\nDate: 2024-12-31\nLiabilities,Amount,Assets,Amount\n"
        "Deposits,920,Cash,10\nOwn funds,80,Sum of assets,1000\n"
    ),
    "a count beside the balance": (
        "Bank: ALDER\nDate: 2024-12-31\nItem,Local,Total number of accounts\n"
        "Sum of assets,1000,5\nOwn funds,80,3\n"
    ),
    "footnote marks": "Date: 2024-12-31\nBank,Sum of assets 1/,Own funds²\nALDER*,1000,80\nMemo: new,7,1\n",
    "units in headers": "bank,date,Sum of assets (USD m),Own funds (USD m)\nALDER,2024-12-31,1000,80\n",
    "carets": "bank^date^1100^3100\nALDER^20241231^1000^80\n",
    "a cover sheet": workbook(
        Cover=[["Institution", "ALDER"], ["Period end", date(2024, 12, 31)]],
        Figures=[row.split(",") for row in LIST.splitlines()],
    ),
    "sheets that split a return": workbook(
        Assets=[["Bank", "Date", "Sum of assets"], ["ALDER", date(2024, 12, 31), 1000]],
        Capital=[["Bank", "Date", "Own funds"], ["ALDER", date(2024, 12, 31), 80]],
    ),
    "a zip of schedules and notes": zipped(
        assets_csv="bank,date,1100\nALDER,2024-12-31,1000\n",
        capital_xlsx=workbook(Sheet=[["bank", "date", "Own funds"], ["ALDER", "2024-12-31", 80]]),
        notes_pdf="%PDF-1.4",
    ),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_each_shape_gives_the_same_statement(mapped, shape):
    assert cells(mapped(SHAPES[shape], MAPPING), *COLUMNS) == [ALDER]


def test_the_bank_and_the_date_may_be_in_the_files_name_or_in_named_cells(mapped):
    assert cells(mapped(LIST, MAPPING, name="ALDER_2024-12-31.csv"), *COLUMNS) == [ALDER]
    settings = 'scale = 1\ncolumns = { bank_id = "B1", period_end = "Stichtag" }'
    assert cells(mapped(f"Institut,ALDER\nStichtag,31.12.2024\n\n{LIST}", MAPPING, settings), *COLUMNS) == [
        ALDER
    ]


def test_a_table_for_each_bank_or_a_column_for_each_bank(mapped):
    stacked = f"Date: 2024-12-31\nBank: ALDER\n{LIST}\nBank: BIRCH\n{LIST.replace('1000', '500')}"
    assert cells(mapped(stacked, MAPPING), *COLUMNS) == [ALDER, ("BIRCH", "2024-12-31", 500, 80)]
    across = (
        "Date: 2024-12-31\nItem,Alder Bank,Birch Bank,Cedar,Total\n"
        "Sum of assets,1000,500,7,1507\nOwn funds,80,40,1,121\n"
    )
    assert cells(mapped(across, MAPPING), "bank_id", "total_assets") == [
        ("Alder Bank", 1000),
        ("Birch Bank", 500),
        ("Cedar", 7),
    ]


def test_each_table_has_the_unit_that_is_stated_nearest_to_it(mapped):
    text = (
        "Bank: ALDER\nDate: 2024-12-31\nIn KES thousands\nItem,Amount\n"
        "Sum of assets,1000\n\nCapital (KES million)\nItem,Amount\nOwn funds,0.08\n"
    )
    reading = mapped(text, MAPPING, settings="")
    assert cells(reading, "total_assets", "total_equity", "currency") == [(1e6, 80e3, "KES")]
    assert not reading.findings


def test_a_sheet_of_ratios_after_the_figures_is_no_cover(mapped):
    book = workbook(
        ALDER=[["", 2024], ["Sum of assets", 1000], ["Own funds", 80]],
        Ratios=[["Target, in billions", "n/a"]],
    )
    assert cells(mapped(book, MAPPING, settings="", name="ALDER.xlsx"), "total_assets") == [(1000,)]


def test_the_year_to_date_is_read_beside_the_quarter(mapped):
    text = "Bank: ALDER\n,3 months ended,6 months ended\n,2024-06-30,2024-06-30\nProfit,4,9\n"
    assert cells(mapped(text, "line,item\nProfit,net_income\n"), "net_income", "period_months") == [(9, 6)]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"Bank: ALDER\n{LIST}", "nothing says which date"),
        (f"Date: 2024-12-31\n{LIST}", "nothing says which bank"),
        (f"Bank: ALDER\nAs at 31 March 2024 and 30 June 2024\n{LIST}", "more than one date"),
        (
            "Bank: ALDER\nDate: 2024-12-31\nItem,Local,Foreign\nSum of assets,900,100\n",
            "figures in several columns",
        ),
        (
            "bank,date,plan,account,amount\nALDER,2024-12-31,real,1100,1\nALDER,2024-12-31,budget,1100,2\n",
            "differ in 'plan'",
        ),
    ],
)
def test_what_could_be_read_in_two_ways_is_refused(refused, text, cause):
    assert cause in refused(text, MAPPING, name="final report.csv")


def test_a_failed_formula_in_the_first_row_is_reported_and_not_taken_for_a_header(mapped):
    text = "Date: 2024-12-31\nBank,Sum of assets,Own funds\nALDER,#REF!,#DIV/0!\nBIRCH,500,40\n"
    assert cells(mapped(text, MAPPING), "bank_id", "defect_text") == [("ALDER", "#REF!"), ("BIRCH", None)]


def test_a_minus_subtracts_a_column(mapped):
    text = "Bank: ALDER\nDate: 2024-12-31\nAccount,In,Out\n1100,1030,30\n3100,80,\n"
    assert cells(mapped(text, MAPPING, 'scale = 1\ncolumns = { value = ["In", "-Out"] }'), *COLUMNS) == [
        ALDER
    ]


def test_each_column_keeps_its_scope_and_the_current_one_has_the_titles_date(mapped):
    text = (
        "Bank: ALDER\nAs at 30 June 2024\n,Group,,Bank,\n"
        "Item,This quarter,31 December 2023,This quarter,31 December 2023\n"
        "Sum of assets,4,3,2,1\n"
    )
    assert cells(mapped(text, MAPPING), "scope", "period_end", "total_assets") == [
        ("group", "2024-06-30", 4),
        ("group", "2023-12-31", 3),
        ("solo", "2024-06-30", 2),
        ("solo", "2023-12-31", 1),
    ]


def test_a_unit_may_be_in_a_footnote(mapped):
    text = f"Bank: ALDER\nDate: 2024-12-31\n{LIST}\nAll amounts are in thousands\n"
    assert cells(mapped(text, MAPPING, settings=""), "total_assets") == [(1e6,)]


def test_a_mistyped_figure_is_reported_and_not_taken_for_a_heading(mapped):
    text = "Bank: ALDER\nDate: 2024-12-31\nItem,Amount\nCash,5\nSum of assets,1OOO\nOwn funds,80\nOther,3\n"
    assert cells(mapped(text, MAPPING), "defect_text") == [("1OOO",)]


def test_subtotals_are_left_out_and_a_name_finds_its_bank_in_the_banks_feed(mapped):
    text = (
        "Date: 2024-12-31\nCode,Bank,Sum of assets,Own funds\n"
        ",State banks,,\n1,Alder,1001,81\n2,Birch,502,43\n"
        ",Group one,1503,124\n3,Cedar,77,9\n,Total,77,9\n,Total,1580,133\n"
    )
    reading = mapped(text, MAPPING, banks=[{"bank_id": "ALD", "name": "Alder"}])
    assert cells(reading, "bank_id", "reported_name") == [("ALD", "Alder"), ("2", "Birch"), ("3", "Cedar")]


def test_round_figures_that_add_up_by_chance_make_no_subtotal():
    figures = np.array([[100.0, 10], [200, 20], [300, 30]])
    assert not are_subtotals(["Alder", "Total Finance Ltd", "Total Bank"], figures).any()
    assert list(are_subtotals(["Alder", "Birch", "Northern group"], figures)) == [False, False, True]


def dbf(name):
    content = io.BytesIO()
    with shapefile.DbfWriter(content, encoding="cp866") as table:
        for field in (
            ("REGN", "N", 4),
            ("NAME_B", "C", 20),
            ("NUM_SC", "C", 5),
            ("IITG", "N", 16, 2),
            ("DT", "D"),
        ):
            table.field(*field)
        for account, amount in (("1100", 1000.25), ("3100", 80)):
            table.record(7, name, account, amount, date(2025, 1, 1))
    return content.getvalue()


def test_a_dbf_file_is_read_and_one_that_is_cut_short_is_refused(mapped, refused):
    settings = 'scale = 1\nencoding = "cp866"\ncolumns = { reported_name = "NAME_B" }'
    reading = mapped(dbf("Ольха"), MAPPING, settings, name="101.dbf")
    assert cells(reading, *COLUMNS, "reported_name") == [("7", "2024-12-31", 1000.25, 80, "Ольха")]
    assert "cut short" in refused(dbf("Alder")[:-30], MAPPING, name="101.dbf")


@pytest.mark.parametrize(
    ("kind", "day"), [("td", "2024-12-31"), ("tm", "2024-12-01"), ("tq", "2024-10-01"), ("ty", "2024-01-01")]
)
@pytest.mark.parametrize("version", [114, 118])
def test_a_stata_period_is_read_as_its_last_day(read, kind, day, version):
    frame = pd.DataFrame(
        {
            "bank_id": pd.Categorical(["ALDER"]),
            "period_end": pd.to_datetime([day]),
            "total_assets": [1000.0],
            "total_equity": [80],
        }
    )
    content = io.BytesIO()
    frame.to_stata(content, convert_dates={"period_end": kind}, write_index=False, version=version)
    assert cells(read(content.getvalue(), "statements", name="panel.dta"), *COLUMNS) == [ALDER]


def test_a_pdf_and_a_damaged_member_of_a_zip_are_refused(refused):
    assert "it is a PDF" in refused(b"%PDF-1.4", MAPPING)
    assert "of b.xlsx in it" in refused(zipped(a_csv=SHAPES["carets"], b_xlsx=b"PK\x03\x04 cut"), MAPPING)
