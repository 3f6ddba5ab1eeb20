"""When a file is read again, and what becomes of its earlier rows."""

import pytest

from expectations import runner
from flows.commands.inspect import print_inspection
from flows.common.workspace import Workspace
from flows.errors import InputError
from flows.ingest.storing import load
from flows.settings import read_settings
from tests.flows.ingest.reading import workbook
from tests.workspaces import QUICK_SETTINGS, Folder, assert_same_figures

AMBIGUOUS = "Date,Close\n01/02/2024,10\n01/03/2024,11\n"


def entry(file, *settings):
    return "\n".join(["[[sources]]", f'file = "{file}"', *settings, ""])


def closes(folder):
    sql = "select bank_id, date::varchar, arg_max(close, position) from screened.prices group by all"
    return sorted(folder.screen().stored(sql))


@pytest.fixture
def parsed(monkeypatch):
    """The names of the files that have been parsed."""
    names, read_file = [], load.read_file
    monkeypatch.setattr(
        load, "read_file", lambda file, *rest: names.append(file.path.name) or read_file(file, *rest)
    )
    return names


def test_a_corrected_entry_gives_the_marts_of_a_fresh_workspace(folder, tmp_path):
    fresh = Folder(tmp_path / "fresh")
    for each in (folder, fresh):
        each.only("dim_period", "fact_return_stats", "data_quality", models=[])
    folder.configure(QUICK_SETTINGS + entry("HBL.csv", 'date_format = "month_first"'))
    folder.write("prices/HBL.csv", "Date,Close\n01/04/2024,9\n")
    fresh.write("prices/HBL april.csv", "Date,Close\n2024-04-01,9\n")
    folder.screen()
    for each in (folder, fresh):
        each.write("prices/HBL.csv", AMBIGUOUS)
        # Later by name, so it must still win after HBL.csv is read again.
        each.write("prices/corrections.csv", "bank_id,date,close\nHBL,2024-02-01,12\n")
    folder.screen()
    for each in (folder, fresh):
        each.configure(
            QUICK_SETTINGS + entry("HBL.csv", 'date_format = "day_first"') + entry("HLB*", "scale = 2")
        ).run()

    assert_same_figures(folder.figures(), fresh.figures())
    assert folder.rows(
        "select n_read, n_accepted, n_superseded, replaced_in_run_id from loads "
        "where file like '%HBL%' order by load_id"
    ) == [(1, 0, 1, 3), (2, 0, 2, 3), (1, 1, 0, None), (2, 1, 1, None)]
    assert "day first" in folder.value(
        "select how_read from loads where file like '%HBL%' and is_latest_version"
    )
    assert folder.rows(
        "select check_name, file from data_quality "
        "where check_name in ('unused_source', 'earlier_version_dropped') order by 1"
    ) == [("unused_source", "HLB*")]


def test_an_unchanged_file_is_not_parsed_again(folder, parsed):
    folder.write("banks/banks.csv", "bank_id\nHBL\n")
    folder.write("prices/HBL.csv", AMBIGUOUS)
    folder.configure(entry("HBL.csv", 'date_format = "day_first"'))
    before = closes(folder)
    # Neither a wider pattern, an entry for other files, another bank nor a copy changes how it is read.
    folder.configure(entry("HBL*", 'date_format = "day_first"') + entry("MCB.csv", "scale = 2"))
    folder.write("banks/more.csv", "bank_id\nMCB\n")
    folder.write("prices/HBL (1).csv", AMBIGUOUS)
    assert closes(folder) == before
    assert parsed == ["banks.csv", "HBL.csv", "more.csv"]


def test_a_file_follows_its_alias_to_another_bank(folder):
    folder.write("banks/banks.csv", "bank_id,aliases\nA,HABIB\nB,\n")
    folder.write("prices/habib.csv", "Date,Close\n2024-01-02,10\n")
    assert closes(folder) == [("A", "2024-01-02", 10)]
    folder.write("banks/banks.csv", "bank_id,aliases\nA,\nB,HABIB\n")
    assert closes(folder) == [("B", "2024-01-02", 10)]


def test_a_row_may_give_its_banks_name_unless_two_banks_share_it(folder, capsys):
    folder.configure("feeds.max_bad_row_share = 0.5")
    folder.write("banks/b.csv", "bank_id,name,aliases\nA,Acacia Bank,\nB,Twin,\nC,Twin,Fig\nD,Fig,\n")
    path = folder.write(
        "prices/all.csv", "Bank,Date,Close\nAcacia Bank,2024-01-02,1\nTwin,2024-01-02,2\nFig,2024-01-02,3\n"
    )
    assert closes(folder) == [("A", "2024-01-02", 1), ("C", "2024-01-02", 3)]

    print_inspection(path, "prices", None, Workspace(folder.root))
    assert capsys.readouterr().out.splitlines()[1:] == ["A,2024-01-02,1", "C,2024-01-02,3"]


def test_a_new_bank_is_taken_from_an_exchange_file_already_loaded(folder):
    folder.configure(entry("all.csv", "known_banks_only = true"))
    folder.write("prices/all.csv", "Code,Date,Close\nA,2024-01-02,1\nB,2024-01-02,2\nOIL,2024-01-02,oops\n")
    folder.write("banks/banks.csv", "bank_id\nA\n")
    assert closes(folder) == [("A", "2024-01-02", 1)]
    folder.write("banks/banks.csv", "bank_id\nA\nB\n")
    assert closes(folder) == [("A", "2024-01-02", 1), ("B", "2024-01-02", 2)]


def test_renaming_a_file_corrects_its_bank_and_copying_it_adds_one(folder):
    path = folder.write("prices/HLB.csv", "Date,Close\n2024-01-02,10\n")
    closes(folder)
    path = path.rename(path.with_name("HBL.csv"))
    assert [bank for bank, _, _ in closes(folder)] == ["HBL"]
    folder.write("prices/MCB.csv", path.read_bytes())
    assert [bank for bank, _, _ in closes(folder)] == ["HBL", "MCB"]


def test_a_copy_keeps_its_rows_when_the_original_is_read_in_another_way(folder):
    text = "Date,Close\n2024-01-02,10\n"
    folder.write("prices/HBL.csv", text)
    closes(folder)
    folder.write("prices/HBL 2.csv", text)
    folder.configure(entry("HBL.csv", 'bank = "MCB"'))
    assert [bank for bank, _, _ in closes(folder)] == ["HBL", "MCB"]


def test_a_refused_reading_leaves_the_old_one_standing(folder, parsed):
    folder.write("prices/HBL.csv", AMBIGUOUS)
    working = entry("HBL.csv", 'date_format = "day_first"')
    before = closes(folder.configure(working))
    with pytest.raises(InputError, match="date_format"):
        closes(folder.configure(""))
    assert (closes(folder.configure(working)), len(parsed)) == (before, 2)


def test_one_workbook_serves_another_feed_for_as_long_as_an_entry_says_so(folder):
    sheets = {
        "Prices": [["Date", "Close"], ["2024-01-02", 1]],
        "Books": [["Year", "Assets", "Equity"], [2023, 9, 2]],
    }
    folder.write("prices/HBL.xlsx", workbook(**sheets))
    counts = "select (select count(*) from screened.prices), (select count(*) from screened.statements)"
    for settings, expected in ((entry("prices/HBL.xlsx", 'feed = "statements"'), (1, 1)), ("", (1, 0))):
        assert folder.configure(settings).screen().stored(counts) == [expected]


def test_a_partial_file_is_checked_again_only_when_its_partners_may_have_changed(folder, monkeypatch):
    checked, check_rows = [], runner.check_rows
    monkeypatch.setattr(
        runner, "check_rows", lambda *given: checked.append(len(given[1])) or check_rows(*given)
    )
    lenient = "feeds.max_bad_row_share = 1.0\n"
    folder.write("prices/caps.csv", "bank_id,date,market_cap\nA,2024-02-01,5\nA,2024-03-01,6\n")
    folder.write("prices/A.csv", AMBIGUOUS)

    def n_orphans(order):
        checked.clear()
        folder.configure(lenient + entry("A.csv", f'date_format = "{order}"')).screen()
        return len(folder.stored("from raw.rejections"))

    assert n_orphans("month_first") == 2
    assert (n_orphans("month_first"), checked) == (2, [])
    assert n_orphans("day_first") == 0
    folder.write("prices/today.csv", "bank_id,date,close\nA,2024-03-04,12\n")
    assert (n_orphans("day_first"), checked) == (0, [1])
    assert n_orphans("month_first") == 2


@pytest.mark.parametrize(
    ("before", "after", "n_unchanged", "close"),
    [
        (["02,1,2"], ["02,1,2", "03,5,5"], 1, 1),
        (["02,1,2"], ["02,2,1"], 0, 2),
        (["02,1,1", "02,2,2"], ["02,2,2", "02,1,1"], 0, 1),
        (["02,1,1", "02,2,2"], ["02,1,1"], 0, 1),
        (["02,1,1", "03,5,5"], ["03,5,5"], 1, 1),
    ],
    ids=["grown", "values swapped", "repeated key reordered", "correction removed", "rolling window"],
)
def test_a_new_version_stores_only_what_changed(folder, before, after, n_unchanged, close):
    for rows in (before, after):
        folder.write(
            "prices/a.csv", "bank_id,date,close,adj_close\n" + "".join(f"A,2024-01-{row}\n" for row in rows)
        )
        latest = closes(folder)
    assert latest[0] == ("A", "2024-01-02", close)
    assert folder.stored(
        "select n_unchanged, (select count(*) from raw.prices where load_id = 2) "
        "from meta.loads where load_id = 2"
    ) == [(n_unchanged, len(after) - n_unchanged)]


@pytest.mark.parametrize(
    ("setting", "cause"),
    [
        ('columns = { "Day Price" = "close" }', "write our name first"),
        ('date_format = "dd/mm/yyyy"', "such as %d/%m/%Y"),
        ('encoding = "arabic-ish"', "must be an encoding"),
        ('timezone = "PKT"', "must be a time zone"),
        ("scale = 0", "greater than 0"),
        ("scael = 1000", "Did you mean `sources.scale`"),
    ],
)
def test_a_mistake_in_an_entry_is_explained(folder, setting, cause):
    with pytest.raises(InputError, match=cause):
        read_settings(folder.configure(entry("a.csv", setting)).root / "bankrisk.toml")
