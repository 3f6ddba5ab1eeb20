"""The checks on returns: how many real and doctored returns they question, and what follows a question.

Targets on the US data: at least 90% of material changes are questioned, and at most 3% of untouched returns.

Run: python -m benchmarks.return_checks DATA/us-banks-2001-2020 [OTHER WORKSPACES]
"""

import shutil
import sys
import tempfile
from pathlib import Path

import pandas as pd

from benchmarks.doctoring import doctored
from flows.common.graph import sql_graph
from flows.common.workspace import Workspace
from flows.ingest.collecting.discover import feed_files
from flows.intake import load_and_screen
from flows.settings import Settings
from flows.warehouse.core import build_table
from flows.warehouse.runs import recorded_run
from flows.warehouse.writer import open_warehouse

SEED, SHARE_OF_BANKS = 7, 0.5
JUDGED = """
select
    bank_id,
    period_end,
    known_on,
    failed_on,
    total_equity / total_assets as equity_to_assets,
    (bank_id, period_end) in (select (bank_id, period_end) from core.return_checks) as is_questioned
from core.statements
left join core.listed_banks using (bank_id)
qualify known_on = min(known_on) over (partition by bank_id, period_end)
"""


def read_returns(source: Path) -> pd.DataFrame:
    files = sorted((source / "feeds" / "statements").iterdir())
    read = (
        pd.read_parquet(path) if path.suffix == ".parquet" else pd.read_csv(path, dtype={"bank_id": str})
        for path in files
    )
    returns = pd.concat(read).astype({"bank_id": str})
    return returns.assign(period_end=pd.to_datetime(returns["period_end"]))


def judged(source: Path, returns: pd.DataFrame) -> pd.DataFrame:
    """A row for each return that screening accepts, with `is_questioned`."""
    settings = Settings.model_validate({"feeds": {"max_bad_row_share": 1}})
    with tempfile.TemporaryDirectory() as temporary:
        workspace, graph = Workspace(Path(temporary)), sql_graph()
        shutil.copytree(source / "feeds" / "banks", workspace.feeds / "banks")
        (workspace.feeds / "statements").mkdir()
        returns.to_parquet(workspace.feeds / "statements" / "returns.parquet", index=False)
        with (
            open_warehouse(workspace, settings) as warehouse,
            recorded_run(warehouse, "run", "{}", None) as record,
        ):
            if problems := load_and_screen(record.database, feed_files(workspace), settings):
                sys.exit(problems[0])
            for name in graph.upstream(["core.return_checks"]):
                if name in graph.nodes:
                    build_table(record.database, graph.nodes[name], requested_as_of=None)
            return record.database.connection.execute(JUDGED).df()


def detection(source: Path, returns: pd.DataFrame, seed: int = SEED) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The material changes, and the returns of the banks that were left alone, each with `is_questioned`."""
    filed, changes = doctored(returns, SHARE_OF_BANKS, seed)
    found = judged(source, filed)
    # A return that screening has set aside is left out, so that it counts for neither side.
    material = changes[changes["is_material"]].merge(found, on=["bank_id", "period_end"])
    return material, found[~found["bank_id"].isin(changes["bank_id"])]


def failure_rates(found: pd.DataFrame) -> pd.DataFrame:
    """Failure within two years of a return's publication, by whether it was questioned and by its capital."""
    horizon = found["known_on"] + pd.DateOffset(years=2)
    is_seen = (horizon <= max(found["known_on"].max(), found["failed_on"].max())) & ~(
        found["failed_on"] <= found["known_on"]
    )
    rows = found.assign(fails=found["failed_on"] <= horizon)[is_seen]
    sound = rows[rows["equity_to_assets"] >= 0.08]
    by_question = {
        name: each.groupby("is_questioned").agg(
            n=("fails", "size"),
            rate=("fails", "mean"),
            banks=("bank_id", lambda ids: ids[rows["fails"].loc[ids.index]].nunique()),
        )
        for name, each in (("all", rows), ("equity of 8% or more", sound))
    }
    return pd.concat(by_question)


def main() -> None:
    for source in map(Path, sys.argv[1:]):
        returns = read_returns(source)
        found = judged(source, returns)
        print(
            f"\n{source.name}: {found['is_questioned'].mean():.2%} of {len(found):,} returns are questioned"
        )
        # A small system needs several draws for enough changes.
        n_draws = min(5, 1 + 1000 // returns["bank_id"].nunique())
        material = pd.concat(detection(source, returns, SEED + draw)[0] for draw in range(n_draws))
        print(f"{material['is_questioned'].mean():.1%} of {len(material):,} material changes are questioned")
        print(material.groupby("way")["is_questioned"].agg(["size", "mean"]).round(2).to_string())
        print(failure_rates(found.reset_index(drop=True)).round(4).to_string())


if __name__ == "__main__":
    main()
