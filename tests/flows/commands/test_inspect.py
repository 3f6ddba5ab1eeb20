"""`bankrisk inspect`."""

import os
import subprocess
import sys

import pytest

from flows.commands.inspect import print_inspection
from flows.common.workspace import Workspace
from flows.errors import InputError


def test_it_prints_canonical_csv_and_imports_nothing_slow(tmp_path):
    path = tmp_path / "download.csv"
    path.write_text(
        "Date;Open;Close\n03.01.2024;1;2,5\n13.01.2024;1;9\n02.01.2024;1;1.234,5\n13.01.2024;1;3\n"
    )
    command = [
        sys.executable,
        "-X",
        "importtime",
        "-m",
        "flows",
        "inspect",
        path,
        "--feed",
        "prices",
        "--bank",
        "HBL",
    ]
    result = subprocess.run(command, capture_output=True, text=True, check=True, timeout=120, env=os.environ)

    assert (
        result.stdout == "bank_id,date,close\nHBL,2024-01-02,1234.5\nHBL,2024-01-03,2.5\nHBL,2024-01-13,3\n"
    )
    for fact in ("separated by ';'", "as day first", "with a decimal comma", "Not read: Open", "1 replaced"):
        assert fact in result.stderr
    imported = {line.rpartition("|")[2].strip() for line in result.stderr.splitlines()}
    assert "pyarrow" in imported
    assert imported.isdisjoint(
        {"great_expectations", "prefect", "numba", "scipy.stats", "scipy.special", "statsmodels"}
    )


def test_it_uses_the_workspace_and_stores_nothing(folder, tmp_path, capsys):
    folder.configure('[[sources]]\nfile = "prices/x*.csv"\ncolumns = { close = "Kurs" }')
    folder.write("banks/banks.csv", "bank_id,aliases\nHBL,HABIB\n")
    path = tmp_path / "x1.csv"
    path.write_text("Ticker,Date,Kurs\nHABIB,2024-01-02,1\n")
    before = set(folder.root.rglob("*"))
    print_inspection(path, "prices", None, Workspace(folder.root))
    assert capsys.readouterr().out == "bank_id,date,close\nHBL,2024-01-02,1\n"
    assert set(folder.root.rglob("*")) == before


def test_a_few_bad_rows_are_listed_and_left_out(tmp_path, capsys):
    path = tmp_path / "HBL.csv"
    path.write_text(
        "Date,Close\n2024-02-01,{oops}\n" + "".join(f"2024-01-{day:02},1\n" for day in range(1, 31))
    )
    print_inspection(path, "prices", None, None)
    printed = capsys.readouterr()
    assert "Would be quarantined: line 2, column close: '{oops}' is not a number" in printed.err
    assert len(printed.out.splitlines()) == 31


@pytest.mark.parametrize(
    ("name", "feed", "cause"),
    [
        ("a.csv", "rates", 'unit = "percent"'),
        ("a.csv", "rate", "--feed must be"),
        ("b.csv", "rates", "No such file"),
        ("", "rates", "not a regular file"),
    ],
)
def test_mistakes(tmp_path, capsys, name, feed, cause):
    (tmp_path / "a.csv").write_text("currency,date,rate\nUSD,2024-01-02,5.25\n")
    with pytest.raises(InputError, match=cause):
        print_inspection(tmp_path / name, feed, None, None)
    assert not capsys.readouterr().out


def test_a_refusal_names_the_commonest_fault(folder):
    folder.write("banks/b.csv", "bank_id\nA\n")
    path = folder.write(
        "prices/p.csv", "bank_id,date,close\nA,2024-01-02,1O\nB,2024-01-02,1\nB,2024-01-03,1\n"
    )
    with pytest.raises(InputError, match="line 3, column bank_id: 'B' is not in the banks feed"):
        print_inspection(path, "prices", None, Workspace(folder.root))
