"""The recipes of docs/architecture.md, followed on a copy of the source, for a workspace that is in use."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.workspaces import QUICK_SETTINGS

ROOT = Path(__file__).parents[1]
STATEMENTS = "bank_id,period_end,period_months,total_assets,total_equity,Personnel Expenses\n"


def follow_recipes(source):
    """A block of code whose first line names a file is added to it, before the text that the line quotes."""
    page = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")
    blocks = re.findall(
        r"(?ms)^```\w+\n(?:#|--|//|\{#) (\S+\.\w+)(?:, before `(.+?)`)?[^\n]*\n(.*?)^```", page
    )
    for name, anchor, code in blocks:
        path = source / name
        text = path.read_text(encoding="utf-8") if path.exists() else ""
        at = text.rfind("\n", 0, text.index(anchor)) + 1 if anchor else len(text)
        path.write_text(text[:at] + code + text[at:], encoding="utf-8")
    return [name for name, _, _ in blocks]


@pytest.mark.slow
def test_the_recipes_add_an_item_a_feed_a_model_and_a_report_section(folder, tmp_path):
    folder.configure(QUICK_SETTINGS).write("statements/a.csv", STATEMENTS + "A,2019-12-31,12,100,8,1\n")
    folder.run()
    # This version has lost the first year, and a later file corrects the second.
    folder.write("statements/a.csv", STATEMENTS + "A,2020-12-31,12,150,8,4\n")
    folder.run().write(
        "statements/0.csv", "bank_id,period_end,total_assets,total_equity\nA,2020-12-31,200,8\n"
    )
    folder.run().write("ratings/a.csv", "bank_id,date,score\nA,2021-03-15,7\nA,2021-06-30,5\n")

    source = tmp_path / "source"
    for name in ("flows", "sql", "expectations"):
        shutil.copytree(ROOT / name, source / name)
    assert len(follow_recipes(source)) > 10
    run = f"from flows.pipeline import run_pipeline; run_pipeline({str(folder.root)!r})"
    path = os.pathsep.join(map(str, (source, ROOT)))
    subprocess.run([sys.executable, "-P", "-c", run], env=os.environ | {"PYTHONPATH": path}, check=True)

    assert folder.rows("select total_assets, staff_costs_to_assets from fact_bank_ratios order by 1") == [
        (100, 1 / 100),
        (200, 4 / 200),
    ]
    assert folder.rows("select line, score from input_ratings order by line") == [(2, 7), (3, 5)]
    assert str(folder.value("select arg_max(as_of, run_id) from runs")) == "2021-06-30"
    assert folder.rows("select bank_id, mean_score from fact_rating_means") == [("A", 6)]
    assert 'id="ratings"' in (folder.root / "published/report.html").read_text(encoding="utf-8")
