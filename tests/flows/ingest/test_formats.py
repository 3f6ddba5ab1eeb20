"""Kinds of file, encodings, separators and the limits."""

import gzip
import io
import zipfile
from datetime import date
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from flows.ingest.reading.formats import delimited
from flows.ingest.reading.grid import grid_of_rows
from flows.ingest.reading.refusal import Refusal
from flows.settings.sources import LimitSettings
from tests.flows.ingest.reading import cells, workbook

TEXT = "bank_id,date,close\n0628,2024-01-02,8.125\n0628,2024-01-03,9.5\n"
ROWS = [("0628", "2024-01-02", 8.125), ("0628", "2024-01-03", 9.5)]
FRAME = pd.read_csv(io.StringIO(TEXT), dtype={"bank_id": str}, parse_dates=["date"])
SHEET = [["bank_id", "date", "close"], ["0628", date(2024, 1, 2), 8.125], ["0628", date(2024, 1, 3), 9.5]]


def zipped(**members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, member in members.items():
            archive.writestr(name, member)
    return content.getvalue()


FORMS = {
    **{name: TEXT.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")},
    **{f"separator {mark!r}": TEXT.replace(",", mark) for mark in (";", "\t", "|", ", ", "  ")},
    **{f"line end {mark!r}": TEXT.replace("\n", mark) for mark in ("\r\n", "\r", "\n\n", ",,\n,,,,\n")},
    **{
        f"json {orient}": FRAME.to_json(orient=orient, date_format="iso")
        for orient in ("records", "columns", "index", "split", "table")
    },
    "json lines": FRAME.to_json(orient="records", lines=True, date_format="iso"),
    "sep line": "sep=:\n" + TEXT.replace(",", ":"),
    "padded quotes": TEXT.replace("0628,", '"0628" ,'),
    "title in a code page": ("Цены закрытия акций банка\n" + TEXT).encode("cp1251"),
    "gzip": gzip.compress(TEXT.encode()),
    "zip": zipped(prices=TEXT),
    "parquet": FRAME.to_parquet(),
    "parquet with a zone": FRAME.assign(date=FRAME["date"].dt.tz_localize("Asia/Karachi")).to_parquet(),
    "xlsx": workbook(Notes=[["Source: the exchange"]], Data=SHEET),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_rows_whatever_the_name_says(read, form):
    assert cells(read(FORMS[form], name="prices.xls"), "bank_id", "date", "close") == ROWS


def test_the_old_excel_format(read):
    """The file was written with xlwt: a header, a date cell and a number cell."""
    content = Path(__file__).with_name("two_cells.xls.gz").read_bytes()
    assert cells(read(content), "date", "close") == [("2024-01-02", 8.125)]


def test_western_text_is_read_and_other_code_pages_need_naming(read, refusal):
    assert cells(read("id,name\nA,Société Générale".encode("cp1252"), "banks"), "name") == [
        ("Société Générale",)
    ]
    for name, encoding in (
        ("بنك دبي الإسلامي", "cp1256"),
        ("Bank Śląski", "cp1250"),
        ("İş Bankas\u0131", "cp1254"),
    ):
        content = f"id,name\nA,{name}".encode(encoding)
        assert "\nencoding = " in refusal(content, "banks")
        assert cells(read(content, "banks", source=f'encoding = "{encoding}"'), "name") == [(name,)]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b"%PDF-1.7", "PDF"),
        (b"<!DOCTYPE html><p>Sign in", "web page"),
        (bytes(range(256)) * 4, "not a text file"),
        (FORMS["gzip"][:-9], "cut short"),
        (FORMS["xlsx"][:-200], "cut short"),
        (FORMS["parquet"][:-20], "cut short"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "damaged"),
        (FORMS["json records"][:-5], "not valid JSON"),
        ("[" * 100_000, "JSON cannot be read"),
        ('{"error": "rate limit"}', "no list of records"),
        (zipped(**{"__MACOSX": TEXT}), "archive with no file"),
        (TEXT + '0628,"2024-01-04,1\n', "line 4: unexpected end of data"),
    ],
    ids=lambda each: each if isinstance(each, str) and len(each) < 40 else "",
)
def test_an_unreadable_file_gets_its_cause(refusal, content, cause):
    assert cause in refusal(content)


@pytest.mark.parametrize(
    ("content", "limit"),
    [
        (TEXT * 100, "max_file_mb = 0.001"),
        (gzip.compress(TEXT.encode() * 1000), "max_unpacked_mb = 0.01"),
        (zipped(a=TEXT * 1000), "max_unpacked_mb = 0.01"),
        (FORMS["xlsx"], "max_unpacked_mb = 0.001"),
        (pd.concat([FRAME] * 1000).to_parquet(), "max_unpacked_mb = 0.01"),
        (TEXT, "max_columns = 2"),
        (TEXT * 3000, "max_columns = 2"),
        (TEXT, "max_cell_length = 9"),
        (TEXT + "x" * 200_000, "max_cell_length = 10000"),
        (FORMS["json records"], "max_cells = 5"),
    ],
    ids=lambda each: each if isinstance(each, str) and each.startswith("max") else "",
)
def test_past_a_limit_the_refusal_names_it(refusal, content, limit):
    assert f"limits.{limit.split()[0]} allows" in refusal(content, toml=f"[limits]\n{limit}")


def edited(change):
    book = openpyxl.load_workbook(io.BytesIO(workbook(Data=SHEET)))
    change(book)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def test_a_stray_cell_far_from_the_table_is_refused_before_it_fills_the_memory(refusal):
    assert "limits.max_cells" in refusal(edited(lambda book: book["Data"].cell(1_000_000, 4000, "x")))


@pytest.mark.parametrize("text", ["#DIV/0!", "=C2*2"])
def test_an_error_or_a_formula_with_no_result_is_not_a_blank(read, text):
    reading = read(edited(lambda book: book["Data"].cell(3, 3, text)))
    assert cells(reading, "sheet", "line", "defect_text")[1] == ("Data", 3, text)


def test_a_hidden_sheet_is_read_only_by_name(read):
    def hide_a_draft(book):
        draft = book.copy_worksheet(book["Data"])
        draft.title, draft.sheet_state, draft["C2"] = "Draft", "hidden", 1

    assert cells(read(edited(hide_a_draft)), "close")[0] == (8.125,)
    assert cells(read(edited(hide_a_draft), source='sheet = "draft"'), "close")[0] == (1,)


@settings(max_examples=400)
@given(st.lists(st.sampled_from(["a", "1", ",", ",", '"', '"', " ", "\n", "\r\n", "\r", "é"]), max_size=14))
def test_arrow_splits_text_as_the_csv_module_does_or_stands_aside(pieces):
    text, limits = ("x,y\n" + "".join(pieces)).encode(), LimitSettings()
    fast = delimited._with_arrow(text, ",", limits)
    if fast is not None:
        try:
            slow = grid_of_rows(delimited._records(text, ",", limits), limits)
        except Refusal:
            pytest.fail(f"Arrow accepted {text!r}")
        assert (fast.head, fast.lines.tolist()) == (slow.head, slow.lines.tolist())
