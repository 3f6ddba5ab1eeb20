"""A user's items and ratios, from the files to the marts, as their declarations come and go."""

from datetime import date

import numpy as np
import pyarrow.parquet as pq
import pytest

from flows.commands.explain import print_explanation
from flows.common.workspace import Workspace
from tests.workspaces import Folder

HEADER = "bank_id,period_end,total_assets,total_equity,insiders\n"
IN_THOUSANDS = '\n[[sources]]\nfile = "*"\nscale = 1000\n'


def declaring(kind="balance", formula="insiders / total_equity"):
    return f'statements.items.insiders.kind = "{kind}"\nratios.formulas.share = "{formula}"\n'


@pytest.fixture
def quick(folder):
    return folder.only("input_statements", "fact_bank_ratios", models=[]).unchecked()


def values(folder):
    return [value for (value,) in folder.rows("select insiders from input_statements order by period_end")]


def test_items_are_read_by_name_or_through_columns_and_only_money_is_scaled(folder):
    folder.configure(
        """[statements.items]
        insiders = { kind = "balance" }
        staff_costs = { kind = "income" }
        branches = { kind = "number" }
        total_deposits = { kind = "balance" }
        [[sources]]
        file = "A.csv"
        scale = 1000
        columns = { insiders = ["Directors", "Owners"] }"""
    ).write(
        "statements/A.csv",
        "Item,FY2019,FY2020\nTotal assets,100,110\nTotal equity,10,11\nTotal deposits,70,80\n"
        "Directors,1,2\nOwners,3,4\nStaff costs,5,6\nBranches,7,8\n",
    )
    own = "own_money__insiders, own_money__staff_costs, own_number__branches, own_money__total_deposits"
    assert folder.screen().stored(
        f"select {own}, deposits, period_months from raw.statements order by 1"
    ) == [
        (4000, 5000, 7, 70_000, 70_000, 12),
        (6000, 6000, 8, 80_000, 80_000, 12),
    ]


@pytest.mark.slow
def test_declarations_come_change_and_go(quick):
    first = quick.configure(IN_THOUSANDS).write("statements/a.csv", HEADER + "A,2018-12-31,100,10,1\n")
    quick.run().write("statements/a.csv", HEADER + "A,2019-12-31,110,11,2\n")
    quick.run()
    first = first.rename(first.with_name("renamed.csv"))
    assert values(quick.configure(declaring() + IN_THOUSANDS).run()) == [1000, 2000]

    first.unlink()
    quick.configure(IN_THOUSANDS).write("statements/b.csv", HEADER + "A,2020-12-31,100,10,3\n")
    assert "insiders" not in quick.run().frame("from input_statements")
    assert values(quick.configure(declaring() + IN_THOUSANDS).run()) == [1000, 2000, 3000]
    assert values(quick.configure(declaring("number") + IN_THOUSANDS).run()) == [None, None, 3]
    assert values(quick.configure(declaring("income") + IN_THOUSANDS).run()) == [1000, 2000, 3000]


@pytest.mark.slow
def test_a_file_of_own_items_alone_joins_the_others_and_outlasts_its_declaration(folder):
    folder.only("input_statements", "fact_bank_ratios", models=[]).configure(declaring())
    folder.write("statements/a.csv", "bank_id,period_end,total_assets,total_equity\nA,2019-12-31,100,10\n")
    folder.write("statements/b.csv", "bank_id,period_end,insiders\nA,2019-12-31,2\n")
    assert folder.run().value("select share from fact_bank_ratios") == 0.2
    assert folder.configure("").run().value("select equity_to_assets from fact_bank_ratios") == 0.1
    assert folder.configure(declaring()).run().value("select share from fact_bank_ratios") == 0.2


@pytest.mark.slow
def test_a_row_that_an_own_item_spoilt_counts_again_without_it(folder):
    lenient = "feeds.max_bad_row_share = 1\n"
    folder.only("fact_bank_ratios", "quarantine", models=[]).configure(lenient + declaring())
    folder.write("statements/a.csv", HEADER + "A,2018-12-31,100,10,1\nA,2019-12-31,100,10,secret\n")
    assert folder.run().rows("select column_name, value from quarantine") == [("insiders", "secret")]
    assert folder.configure(lenient).run().value("select count(*) from fact_bank_ratios") == 2


@pytest.mark.slow
def test_a_backfill_keeps_no_figure_of_an_earlier_formula(quick):
    def shares_after_backfill(settings):
        quick.configure(settings).backfill("2019-01-01", "2020-12-31")
        return quick.rows("select share from fact_bank_ratios order by statement_date")

    quick.write("statements/a.csv", HEADER + "A,2018-12-31,100,10,1\nA,2019-12-31,100,10,2\n")
    quick.configure(declaring()).run()
    assert shares_after_backfill(declaring()) == [(0.1,), (0.2,)]
    assert shares_after_backfill(declaring(formula="insiders / total_assets")) == [(None,), (0.02,)]
    assert "share" not in quick.configure("").backfill("2019-01-01", "2020-12-31").frame(
        "from fact_bank_ratios"
    )


@pytest.mark.slow
def test_a_whole_run_publishes_explains_and_studies_them_and_the_next_workspace_has_none(tmp_path, capsys):
    rows = HEADER + "".join(
        f"B{bank},{year}-12-31,100,{10 + bank + year % 3},{30 + bank * bank + year % 3}\n"
        for bank in range(4)
        for year in range(2015, 2020)
    )
    own, plain = Folder(tmp_path / "own"), Folder(tmp_path / "plain").only()
    own.configure(
        """statements.items.insiders = { kind = "balance", meaning = "Owners' loans, in $money." }
        ratios.formulas.latest_statement = "insiders / total_assets"
        determinants = { dependent = "equity_to_assets", regressors = ["latest_statement"] }"""
    )
    for folder in (own, plain):
        folder.write("statements/a.csv", rows)
        folder.run()

    for mart, name in (("input_statements", "insiders"), ("fact_bank_ratios", "latest_statement")):
        columns = pq.read_schema(own.root / f"published/parquet/{mart}.parquet").names
        assert columns == [*plain.frame(f"from {mart}"), name]
    assert own.value("select comment from duckdb_columns() where column_name = 'insiders'") == (
        "Owners' loans, in $money. Unit: the bank's currency."
    )
    slope = "select estimate from fact_determinants where model = 'pooled' and term = 'latest_statement'"
    # The last statement becomes public after the last complete year.
    sample = own.frame("from input_statements where year(period_end) < 2019")
    assert own.value(slope) == pytest.approx(np.polyfit(sample.insiders, sample.total_equity, 1)[0])
    print_explanation(Workspace(own.root), "B0", date(2018, 6, 30), None)
    shown = " ".join(capsys.readouterr().out.split())
    assert "latest_statement 0.31" in shown
    assert "insiders 31" in shown
