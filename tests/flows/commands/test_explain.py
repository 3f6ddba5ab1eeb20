import re
from datetime import date

import pytest

from flows.commands.explain import print_explanation
from flows.common.version import code_version
from flows.common.workspace import Workspace
from flows.errors import InputError
from tests.workspaces import random_prices


@pytest.fixture
def explain(capsys):
    def text(folder, bank_id, day):
        print_explanation(Workspace(folder.root), bank_id, date.fromisoformat(day), None)
        return capsys.readouterr().out

    return text


def cited_lines(folder, text, what):
    places = re.findall(rf"{what}, [\d-]+: (\S+), line (\d+)", text)
    return [(folder.root / file).read_text().splitlines()[int(line) - 1] for file, line in places]


def test_a_failing_banks_figures_lead_to_the_lines_that_hold_their_inputs(demo, explain):
    text = explain(demo, "B002", "2021-03-15")
    dd, level = demo.row(
        "select dd, alert_level from bank_period "
        "where bank_id = 'B002' and frequency = 'month' and period_end = '2021-03-31'"
    )
    assert re.search(rf"merton +ok +2021-03-31 +2020-12-31 .* {dd:.6g}", text)
    assert re.search(rf"alert_level +{level}", text)
    ((price,), (statement,), (rate,)) = (
        cited_lines(demo, text, what) for what in ("last price", "statement", "rate")
    )
    assert price.startswith("B002,2021-03-31,")
    assert statement.startswith("B002,2020-12-31,")
    assert rate.startswith("XBR,2021-03-31,")
    assert sum(map(int, re.findall(r"prices in the window.* (\d+) rows", text))) == 251
    for words in (code_version(), "default_risk.vol_window = 250", "feeds/cds/cds.csv"):
        assert words in text


@pytest.mark.slow
def test_a_correction_is_traced_to_its_own_file_and_a_backfill_to_its_own_run(folder, explain):
    folder.only().write("prices/a.csv", random_prices(market_cap=10))
    folder.write("statements/s.csv", "bank_id,period_end,total_assets,total_equity\nA,2019-03-31,100,8\n")
    folder.run().write("prices/fix.csv", "bank_id,date,close,market_cap\nA,2019-12-31,90,9\n")
    folder.backfill("2019-12-01", "2019-12-31")
    corrected, left_alone = explain(folder, "A", "2019-12-31"), explain(folder, "A", "2020-01-31")
    assert cited_lines(folder, corrected, "last price") == ["A,2019-12-31,90,9"]
    assert "Published by run 2" in corrected
    assert "loaded feeds/prices/fix.csv" in corrected
    assert "Published by run 1" in left_alone
    assert "A later backfill left this period alone" in left_alone


def test_a_bank_without_prices_is_explained_by_its_statements(unlisted, explain):
    text = explain(unlisted, "B001", "2025-03-31")
    assert [line[:15] for line in cited_lines(unlisted, text, "statement")] == ["B001,2024-12-31"]
    assert "5 rows in lines 2 to 6" in text


@pytest.mark.parametrize(
    ("bank_id", "day", "words"),
    [
        ("x' or 1=1 --", "2020-12-31", "No figures are published"),
        ("B001", "1999-01-01", "periods end from 2020-"),
    ],
)
def test_an_unknown_bank_or_date_is_refused(unlisted, explain, bank_id, day, words):
    with pytest.raises(InputError, match=words):
        explain(unlisted, bank_id, day)
