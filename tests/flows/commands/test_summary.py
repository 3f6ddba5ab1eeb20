import re

from flows.commands.summary import summary_markdown
from flows.common.workspace import Workspace


def listed_banks(folder):
    summary = summary_markdown(Workspace(folder.root))
    ids = folder.value("select list(bank_id) from dim_bank")
    return summary, [word for word in re.findall(r"(?m)^ +(\S+)", summary) if word in ids]


def test_the_summary_ranks_the_last_period_with_prices(demo):
    summary, banks = listed_banks(demo)
    assert "Riskiest banks in the month to 2025-12-31" in summary
    assert banks == demo.value(
        "select list(bank_id order by failure_probability desc)[:5] from bank_period "
        "where frequency = 'month' and period_end = '2025-12-31'"
    )
    assert re.search(rf"{banks[0]}: capital fell from [\d.]+% to [\d.]+% of assets in a year", summary)


def test_a_statement_after_the_last_prices_does_not_move_the_summary(us):
    assert "Riskiest banks in the month to 2019-12-31" in listed_banks(us)[0]


def test_without_distances_it_still_ranks_by_failure_probability(accounts_only):
    summary, banks = listed_banks(accounts_only)
    assert "No distance to default by book: the status is mostly no_rate" in summary
    latest = accounts_only.rows(
        """select bank_id from bank_period where frequency = 'month'
        qualify period_end = max(period_end) over () order by failure_probability desc, bank_id limit 5"""
    )
    assert [(bank,) for bank in banks] == latest


def test_a_withdrawal_is_named_and_its_files_findings_end(folder):
    folder.write("statements/a.csv", "bank_id,period_end,total_assets,total_equity\nA,2022-12-31,100,9\n")
    folder.write(
        "statements/b.csv", "bank_id,period_end,total_assets,total_equity,remark\nB,2022-12-31,100,9,new\n"
    )
    folder.unchecked().only(models=[]).run()
    assert "ignored_columns" in listed_banks(folder)[0]
    summary, _ = listed_banks(folder.withdraw("b.csv"))
    assert "Rows withdrawn with feeds/statements/b.csv: 1." in summary
    assert "ignored_columns" not in summary
