"""What a mapping's columns do. The files are made up, and each expected figure is a sum of their cells."""

import json
from datetime import date

import pytest

from flows.commands.explain import print_explanation
from tests.flows.ingest.reading import CASES, cells, read_path, workbook

TOTALS = "line,item,sign,choice,from,until\nA,total_assets\nE,total_equity\n"
HEADER = "bank,date,A,E,X,Y\n"


def item(mapped, rows, mapping, name="deposits", **options):
    return [value for (value,) in cells(mapped(HEADER + rows, TOTALS + mapping, **options), name)]


def test_lines_are_added_up_with_their_signs_and_a_blank_or_a_dash_is_nil(mapped):
    rows = (
        "a,2024-12-31,100,10,70,5\nb,2024-12-31,100,10,70,\nc,2024-12-31,100,10,70,-\nd,2024-12-31,100,10,,\n"
    )
    assert item(mapped, rows, "X,deposits\nY,deposits,-1\n") == [65, 70, 70, None]


def test_a_sum_is_unknown_where_a_part_is_or_where_only_a_deduction_is_given(mapped):
    rows = (
        "a,2024-12-31,100,10,70,n/a\nb,2024-12-31,100,10,,5\n"
        "c,2024-12-31,100,10,70,CONF\nd,2024-12-31,9,1,7,1\n"
    )
    found = item(mapped, rows, "X,deposits\nY,deposits,-1\n", settings='scale = 1\nmissing = ["CONF"]')
    assert found == [None, None, None, 6]


def test_the_lowest_choice_with_a_value_counts_even_if_it_is_zero(mapped):
    rows = "a,2024-12-31,100,10,70,60\nb,2024-12-31,100,10,,60\nc,2024-12-31,100,10,0,60\n"
    assert item(mapped, rows, "Y,deposits,,2\nX,deposits,,1\n") == [70, 60, 0]


def test_a_row_applies_to_the_statements_from_its_first_day_to_its_last(mapped):
    rows = (
        "a,2023-12-31,100,10,1,2\na,2024-03-31,100,10,1,2\na,2024-07-01,100,10,1,2\na,2024-09-30,100,10,1,2\n"
    )
    mapping = "X,deposits,,,,2023-12-31\nY,deposits,,,2024-03-31,2024-06-30\n"
    assert item(mapped, rows, mapping) == [1, 2, 2, None]


def test_a_column_that_a_form_has_lost_withholds_its_sum_and_is_reported(mapped):
    reading = mapped(HEADER + "a,2024-12-31,100,10,70,5\n", TOTALS + "X,deposits\nZ,deposits\n")
    assert cells(reading, "deposits") == [(None,)]
    assert "no line 'Z'" in dict(reading.findings)["mapped_line_absent"]


def test_an_account_that_a_list_of_balances_leaves_out_is_nil_and_is_reported(mapped):
    rows = "".join(f"a,2024-12-31,{line},{value}\n" for line, value in (("A", 100), ("E", 10), ("X", 70)))
    reading = mapped("bank,date,account,amount\n" + rows, TOTALS + "X,deposits\nZ,deposits\n")
    assert cells(reading, "deposits") == [(70,)]
    assert "counts as nil" in dict(reading.findings)["mapped_line_absent"]


def test_an_unreadable_part_quarantines_its_row_and_gives_no_smaller_sum(mapped):
    reading = mapped(
        HEADER + "a,2024-12-31,100,10,70,5x\nb,2024-12-31,100,10,70,5\n", TOTALS + "X,deposits\nY,deposits\n"
    )
    assert cells(reading, "defect_text", "deposits") == [("5x", None), (None, 75)]


def test_codes_match_without_their_leading_zeros_and_with_their_points(mapped):
    text = "As at 31 December 2024\nBank: ALDER\nCode,Label,Amount\n0010,x,100\n1.1,y,10\n1.10,z,70\n11,w,3\n"
    reading = mapped(text, "line,item\n10,total_assets\n1.1,total_equity\n1.10,deposits\n")
    assert cells(reading, "total_assets", "total_equity", "deposits") == [(100, 10, 70)]


SECTIONS = ",2024-12-31\nAssets,\nOther,7\nA,100\nLiabilities,\nOther,9\nE,10\n"


def test_a_name_that_comes_twice_is_refused_with_the_names_that_tell_the_two_apart(refused):
    message = refused(SECTIONS, TOTALS + "Other,cash\n", name="ALDER.csv")
    assert "is both 7 and 9" in message
    assert "'Assets | Other', 'Liabilities | Other'" in message


@pytest.mark.parametrize(
    ("line", "value"), [("Assets | Other", 7), ("Liabilities | Other", 9), ("#2 | Other", 9)]
)
def test_a_heading_or_a_count_picks_one_of_two_lines(mapped, line, value):
    assert cells(mapped(SECTIONS, TOTALS + f"{line},cash\n", name="ALDER.csv"), "cash") == [(value,)]


@pytest.mark.parametrize(
    ("mapping", "cause"),
    [
        ("code,item\nA,total_assets\n", "no header with the columns line and item"),
        (
            "line,item\nA,total_asets\n",
            "line 2: 'total_asets' is not an item of a statement. Did you mean total_assets",
        ),
        (TOTALS + "X,deposits,2\n", "line 4: the sign is '2'"),
        (TOTALS + "X,deposits,,first\n", "the choice is 'first'"),
        (TOTALS + "X,deposits,,,01/02/2024\n", "not one clear day"),
        (TOTALS + "X,deposits,,,2024-01-01,2023-01-01\n", "comes before"),
        (TOTALS + "a,total_assets\n", "on line 2 already"),
        ("line,item\nQ,total_assets\n", "none of the lines that mappings/ours.csv names"),
    ],
)
def test_a_faulty_mapping_is_refused_with_its_line_and_cause(refused, mapping, cause):
    assert cause in refused(HEADER + "a,2024-12-31,100,10,70,5\n", mapping)


def test_a_mapping_may_be_a_workbook_with_typed_cells(desk):
    desk.add("return.csv", "bank,date,1000,3000,3001\na,2024-12-31,100,12,2\n")
    rows = [
        ["line", "item", "sign", "from"],
        [1000, "total_assets"],
        [3000, "total_equity"],
        [3001, "total_equity", -1, date(2024, 1, 1)],
    ]
    (desk.workspace.root / "ours.xlsx").write_bytes(workbook(Sheet1=rows))
    desk.folder.configure('[[sources]]\nfile = "*"\nmapping = "ours.xlsx"\nscale = 1')
    assert cells(desk.read("return.csv"), "total_assets", "total_equity") == [(100, 10)]


def test_unlisted_lines_and_what_was_assumed_are_said(mapped):
    reading = mapped("bank,year,A,E,X,Y\na,2024,100,10,70,5\n", TOTALS + "X,\n", settings="")
    assert reading.ignored_columns == ("Y",)
    assumed = [detail for check, detail in reading.findings if check == "assumed_in_reading"]
    assert ["December is assumed" in assumed[0], "whole units of money are assumed" in assumed[1]] == [
        True,
        True,
    ]


def test_a_users_own_item_is_mapped_and_only_money_is_scaled(desk):
    desk.add("return.csv", HEADER + "a,2024-12-31,100,10,7,350\n")
    items = '[statements.items]\nrelated = { kind = "balance" }\nstaff = { kind = "number" }'
    desk.use_mapping(TOTALS + "X,related\nY,staff\n", f"scale = 1000\n{items}")
    assert cells(desk.read("return.csv"), "related", "staff") == [(7000, 350)]


def test_line_and_value_work_with_no_mapping(read):
    text = "bank,date,what,sum\na,2024-12-31,Total assets,100\na,2024-12-31,Own funds,10\n"
    source = 'columns = { line = "what", value = "sum", total_equity = "Own funds" }'
    assert cells(read(text, "statements", source=source), "total_assets", "total_equity") == [(100, 10)]


def test_two_entries_read_the_columns_of_which_each_bank_fills_in_one():
    entry = (
        '[[sources]]\nfile = "Schedule RC*.txt"\n'
        'columns = {{ bank_id = "IDRSSD", total_assets = "{0}2170", total_equity = "{0}3210" }}\n'
    )
    toml = entry.format("RCON") + 'date_in_name = "%m%d%Y"\nscale = 1000\n' + entry.format("RCFD")
    reading = read_path(next(CASES.glob("either-or-columns/*")), "statements", toml)
    assert sorted(cells(reading, "bank_id", "total_assets", "total_equity")) == [
        ("11", 50e6, 5e6),
        ("22", 9e9, 800e6),
    ]


def test_a_changed_mapping_reads_its_files_again_and_explain_shows_the_lines(desk, capsys):
    desk.add("return.csv", "code,bank name,date,A,E,X,Y\n7,Alder Bank,2024-12-31,1000,100,700,50\n")
    desk.use_mapping(TOTALS + "X,deposits\n", "scale = 1")
    folder = desk.folder.unchecked().run()
    desk.use_mapping(
        TOTALS.replace("until", "until,note") + "X,deposits,,,,,Only a note is new\n", "scale = 1"
    )
    assert folder.screen().stored("select count(*) from meta.loads") == [(1,)]
    desk.use_mapping(TOTALS + "X,deposits\nY,deposits,-1\n", "scale = 1")
    deposits, lines = folder.run().row("select deposits, lines_read from input_statements")
    assert (deposits, json.loads(lines)["deposits"]) == (650, {"X": 700, "Y": -50})
    assert folder.value("select name from dim_bank") == "Alder Bank"
    print_explanation(desk.workspace, "7", folder.value("select max(period_end) from bank_period"), None)
    assert "deposits = 700 (X) - 50 (Y)" in capsys.readouterr().out
