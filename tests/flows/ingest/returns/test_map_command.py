"""`bankrisk map`, on made-up returns."""

import re
import shlex
from datetime import date
from pathlib import Path

import openpyxl
import pytest
from typer.testing import CliRunner

from flows.cli import app
from flows.errors import InputError
from tests.flows.ingest.reading import cells, workbook

RETURN = (
    "Position as at {day}\n"
    "Code,Bank,Total assets,Resources,Total liabilities,Total equity,Deposits,Gain,=1+1\n"
    "1,Alder,1300,1000,920,80,700,6,1\n2,Birch,640,500,470,30,400,2,1\n"
)


@pytest.fixture
def draft(desk):
    for name, day in (("bsd_202406.csv", "30 June 2024"), ("bsd_202412.csv", "31 December 2024")):
        desk.add(name, RETURN.format(day=day))
    (path,) = desk.map()
    return path


def items(desk, path):
    return {row["line"]: row["item"] for row in desk.sheet(path, "Lines") if row["item"]}


def test_a_family_gets_one_workbook_whose_proposals_make_the_balance_sheet_balance(desk, draft):
    assert items(desk, draft) == {
        "Resources": "total_assets",
        "Total liabilities": "total_liabilities",
        "Total equity": "total_equity",
        "Deposits": "deposits",
    }
    assert {row["line"]: row["sample"] for row in desk.sheet(draft, "Lines")}["Gain"] == 6
    checks = {row["check"]: row["outcome"] for row in desk.sheet(draft, "Checks")}
    assert checks["total_assets = total_liabilities + total_equity"] == "It holds in all 4 statements."
    assert "non-performing loans" in checks["The missing item that would give most"]


def test_items_are_in_a_drop_down_and_a_returns_text_is_no_formula(draft):
    lines = openpyxl.load_workbook(draft)["Lines"]
    assert [cell.data_type for (cell, *_) in lines.iter_rows() if cell.value == "=1+1"] == ["s"]
    assert any(
        rule.formula1.startswith("Items!") and "B2" in rule.sqref
        for rule in lines.data_validations.dataValidation
    )


def test_nothing_is_used_until_it_is_confirmed_with_every_answer(desk, draft):
    desk.folder.configure(f'[[sources]]\nfile = "bsd*"\nmapping = "mappings/{draft.name}"')
    with pytest.raises(InputError, match="it is a draft"):
        desk.read("bsd_202412.csv")
    desk.fill_in(draft, {"Gain": "net_income"}, confirmed="yes")
    with pytest.raises(InputError, match="no answer for unit, income"):
        desk.read("bsd_202412.csv")
    desk.fill_in(draft, unit="plenty", income="year to date")
    with pytest.raises(InputError, match="'plenty', is not understood"):
        desk.read("bsd_202412.csv")


def test_a_confirmed_workbook_reads_next_months_file_with_no_setting(desk, draft):
    desk.add("bsd_202503.csv", RETURN.format(day="31 March 2025"))
    with pytest.raises(InputError, match=f"{draft.name} is a draft for this file"):
        desk.read("bsd_202503.csv")
    desk.fill_in(
        draft,
        {"Gain": "net_income"},
        unit="millions",
        income="year to date",
        year_end="June",
        confirmed="yes",
    )
    found = cells(desk.read("bsd_202503.csv"), "reported_name", "total_assets", "net_income", "period_months")
    assert found == [("Alder", 1e9, 6e6, 9), ("Birch", 500e6, 2e6, 9)]


def test_mapping_again_keeps_each_choice_tests_it_and_adds_new_lines(desk, draft):
    desk.fill_in(
        draft, {"Resources": None, "Total assets": "total_assets"}, unit="thousands", confirmed="yes"
    )
    desk.add("bsd_202503.csv", RETURN.format(day="31 March 2025").replace("Gain", "Surplus"))
    assert desk.map() == [draft]
    assert items(desk, draft)["Total assets"] == "total_assets"
    assert {"Gain", "Surplus"} <= {row["line"] for row in desk.sheet(draft, "Lines")}
    answers = {row["name"]: row["answer"] for row in desk.sheet(draft, "Questions")}
    assert (answers["unit"], answers["confirmed"]) == ("thousands", "yes")
    assert "fails in 6 of 6 statements, such as 1 on 2024-06-30" in desk.sheet(draft, "Checks")[1]["outcome"]


def test_other_forms_get_their_own_workbooks_and_our_own_format_gets_none(desk):
    desk.add("a.csv", RETURN.format(day="30 June 2024"))
    desk.add("b.csv", "bank,date,Loans,NPLs\nAlder,2024-06-30,5,1\n")
    desk.add("c.csv", "bank_id,period_end,total_assets,total_equity\nAlder,2024-06-30,5,1\n")
    assert [path.name for path in desk.map()] == ["a.xlsx", "b.xlsx"]
    with pytest.raises(InputError, match="There is no file"):
        desk.map(Path("d.csv"))


@pytest.mark.parametrize("banks", [("Alder_Bank", "Birch_Bank"), ("Alder", "Birch")])
def test_sheets_with_the_same_lines_are_banks_and_are_never_added_up(desk, banks):
    lines = ("Total assets", "Total liabilities", "Total equity")
    sheets = {
        bank: [["In thousands", date(2024, 12, 31)], *zip(lines, (10 * size, 9 * size, size), strict=True)]
        for size, bank in enumerate(banks, 1)
    }
    desk.add("fsa.xlsx", workbook(**sheets))
    (draft,) = desk.map()
    assert [row["line"] for row in desk.sheet(draft, "Lines")] == list(lines)
    desk.fill_in(draft, confirmed="yes")
    names = [bank.replace("_", " ") for bank in banks]
    assert cells(desk.read("fsa.xlsx"), "bank_id", "total_assets") == [(names[0], 10e3), (names[1], 20e3)]


def test_a_refused_statements_file_points_to_map(refusal):
    assert "`bankrisk map DIR`" in refusal("Konto,Betrag\n1100,5\n", "statements")


@pytest.mark.slow
def test_the_manuals_first_steps_give_what_it_shows(desk, monkeypatch):
    guide = (Path(__file__).parents[4] / "docs" / "own-data.md").read_text(encoding="utf-8")
    example, result = re.findall(r"(?s)```(?:csv|text)\n(.*?)```", guide)[:2]
    desk.add("bs1_202412.csv", example)
    (draft,) = desk.map()
    assert f"mybanks/mappings/{draft.name}" in guide
    chosen = {"Result": "net_income", "Advances (net)": "gross_loans", "Provisions": "gross_loans"}
    answers = {"unit": "millions", "currency": "KES", "income": "year to date", "confirmed": "yes"}
    desk.fill_in(draft, chosen, ["Provisions"], **answers)
    desk.map()
    monkeypatch.chdir(desk.folder.run().root)
    for command in re.findall(r"bankrisk (?:query|explain) mybanks[^`\n]*", guide)[1::-1]:
        printed = CliRunner().invoke(app, shlex.split(command.replace("mybanks", "."))[1:])
        assert printed.exit_code == 0
    assert printed.stdout == result
