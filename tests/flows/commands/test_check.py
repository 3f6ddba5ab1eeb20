"""`bankrisk check`, and the list of refused files that it shares with a run."""

import re
import subprocess
import sys

import pytest

from flows.commands.check import print_check
from flows.commands.check_banks import best_addition
from flows.common.workspace import Workspace
from flows.errors import InputError
from tests.workspaces import random_prices

FAULTY = {
    "prices/B.csv": "Date,Close\n01/02/2024,1\n",
    "prices/C.csv": "Date,Close\n2024-01-02,-1\n",
    "rates/usd.csv": "Date,Yield\n2024-01-02,5\n",
}


def contents(folder):
    return {
        path: path.read_bytes()
        for path in folder.root.rglob("*")
        if path.is_file() and ".bankrisk" not in path.parts
    }


def test_it_lists_every_problem_then_the_banks_and_stores_nothing(folder, capsys):
    for name, text in FAULTY.items():
        folder.write(name, text)
    folder.write("prices/A.csv", random_prices())
    folder.write("statements/s.csv", "bank_id,period_end,total_assets,total_equity\nU,2019-06-30,100,9\n")
    before = sorted(folder.root.rglob("*"))
    with pytest.raises(InputError):
        print_check(Workspace(folder.root))
    problems, _, banks = capsys.readouterr().out.partition("What each bank can get")
    assert set(re.findall(r"(?m)^\d\. feeds/([\w/.]+)", problems)) == set(FAULTY)
    assert [re.split(r"\s{2,}", line.strip())[:3] for line in banks.splitlines()[3:]] == [
        ["A", "failure probability, VaR", "a recent statement with total assets, equity and shares"],
        ["U", "failure probability, capital ratio", "gross and non-performing loans"],
    ]
    assert sorted(folder.root.rglob("*")) == before

    with pytest.raises(InputError, match="There are 3 problems") as error:
        folder.screen()
    assert all(name in str(error.value) for name in FAULTY)


def test_srisk_needs_no_index_where_the_sector_has_another_listed_bank(folder, capsys):
    folder.write("banks/b.csv", "bank_id,country,currency\nA,KE,KES\nB,KE,KES\nC,UG,KES\n")
    for bank in "ABC":
        folder.write(f"prices/{bank}.csv", random_prices(bank, market_cap=10))
        folder.write(f"statements/{bank}.csv", "period_end,total_assets,total_equity\n2019-06-30,100,9\n")
    print_check(Workspace(folder.root))
    lines = capsys.readouterr().out.partition("What each bank can get")[2].splitlines()[3:]
    can_get = dict(re.split(r"\s{2,}", line.strip())[:2] for line in lines)
    assert [bank for bank in can_get if "SRISK" in can_get[bank]] == ["A", "B"]


@pytest.mark.parametrize(
    ("inputs", "addition"),
    [
        (set(), "a recent statement with total assets and equity"),
        ({"returns", "liabilities", "totals", "one_currency"}, "a share count or market value"),
        ({"returns", "liabilities", "totals", "share_count"}, "an exchange rate"),
        ({"liabilities", "totals", "share_count", "one_currency"}, "over a year of daily prices"),
    ],
)
def test_the_addition_that_gives_most(inputs, addition):
    assert best_addition(inputs)[0] == addition


@pytest.mark.slow
def test_it_sees_the_warehouse_without_changing_it_or_importing_prefect(folder):
    path = folder.write(
        "statements/s.csv", "bank_id,period_end,total_assets,total_equity\nU,2019-06-30,100,9\n"
    )
    folder.screen()
    path.unlink()
    folder.write("statements/income.csv", "bank_id,period_end,net_income\nU,2019-06-30,1\n")
    before = contents(folder)
    command = [sys.executable, "-X", "importtime", "-m", "flows", "check", folder.root]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "return on assets" in re.split(r"\s{2,}", done.stdout.splitlines()[-1])[1]
    assert not re.search(r"\| +prefect$", done.stderr, re.MULTILINE)
    assert contents(folder) == before


def test_it_lists_all_that_would_stop_a_run_at_its_start(folder, monkeypatch, capsys):
    for extra in ("psycopg", "prefect_dask"):
        monkeypatch.setitem(sys.modules, extra, None)
    folder.write("prices/A.csv", random_prices(n_days=5))
    folder.configure('postgres.url = "postgresql://127.0.0.1/marts"\ndask.address = "tcp://127.0.0.1:1"')
    (folder.root / "published").touch()
    with pytest.raises(InputError):
        print_check(Workspace(folder.root))
    printed = " ".join(capsys.readouterr().out.split())
    for words in ("would stop a run: 3", "its postgres extra", "its dask extra", "is a file"):
        assert words in printed


def test_it_lists_the_unset_variables_that_a_run_cannot_do_without(folder, capsys):
    folder.write("prices/A.csv", random_prices(n_days=5))
    folder.configure(
        """postgres.url = "${UNSET_DATABASE}"
        dask.address = "${UNSET_SCHEDULER}"
        downloads = [
            { feed = "rates", file = "a.csv", url = "http://127.0.0.1:1", headers.Key = "${UNSET_KEY}" },
            { feed = "rates", file = "b.csv", url = "${UNSET_OPTIONAL}", required = false },
        ]"""
    )
    with pytest.raises(InputError):
        print_check(Workspace(folder.root))
    assert set(re.findall(r"UNSET_(\w+)", capsys.readouterr().out)) == {"DATABASE", "SCHEDULER", "KEY"}
