"""Making and reading workspaces in tests. Runs here call the pipeline directly, without Prefect."""

import hashlib
import json
import os
import shutil
import sys
import time
from contextlib import ExitStack, closing, contextmanager, nullcontext, suppress
from datetime import date
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pandas as pd

from flows.common.feeds import FEEDS
from flows.common.flags import declared_flags
from flows.common.graph import in_order, sql_graph
from flows.common.marts import marts
from flows.common.sql import union_all
from flows.common.workspace import Workspace
from flows.modelling.registry import MODELS
from flows.modelling.run import Work
from flows.pipeline import run_pipeline
from flows.runner import Runner
from flows.scope import Scope
from flows.warehouse.database import connect
from flows.warehouse.past import open_publication
from flows.warehouse.reader import open_marts

# The methods that need no compiled kernel, for tests that are not about the models.
QUICK_SETTINGS = """
default_risk.methods = ["merton", "merton_zero_rate", "kmv", "naive", "bystrom", "book"]
market_risk.methods = ["historical", "ewma"]
"""
# These tell how the figures came about, and so differ between two routes to the same figures.
HISTORY_MARTS = {
    "runs",
    "loads",
    "quarantine",
    "data_quality",
    "revisions",
    "fact_reviews",
    *(f"input_{feed}" for feed in FEEDS),
}


class Screened(Exception):
    pass


class UntilScreened(Runner):
    def stage(self, name, work):
        if name == "core":
            raise Screened
        return work()


class Skipping(Runner):
    def __init__(self, results):
        """`results` has what each stage that is left out would return if it had nothing to do."""
        self.results = results

    def stage(self, name, work):
        return self.results[name] if name in self.results else work()


def with_what_they_read(names):
    assert set(names) <= {mart.name for mart in marts()}
    tables = [f"mart.{name}" for name in names]
    needed = in_order(
        tables, lambda name: [read for read in sql_graph().reads(name) if read.startswith("mart.")]
    )
    return tuple(mart for mart in marts() if mart.table in needed)


@contextmanager
def publishing_only(chosen):
    with ExitStack() as stack:
        for name, module in list(sys.modules.items()):
            if name.startswith("flows.publish.") and getattr(module, "marts", None) is marts:
                stack.enter_context(patch.object(module, "marts", lambda: chosen))
        yield


class Folder:
    def __init__(self, root):
        self.root = Path(root)
        self.marts, self.runner, self.is_checked = marts(), Runner(), True
        (self.root / "feeds").mkdir(parents=True, exist_ok=True)

    @classmethod
    def copy_of(cls, source, root):
        shutil.copytree(source, root, copy_function=shutil.copyfile)
        for folder in (root, *(path for path in root.rglob("*") if path.is_dir())):
            folder.chmod(0o755)
        return cls(root)

    def write(self, name, content):
        """Write text, bytes or a DataFrame to a path like `prices/a.csv` under feeds/."""
        path = self.root / "feeds" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        if isinstance(content, pd.DataFrame):
            content = content.to_csv(index=False)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        # A run waits for a file that has only just been written.
        os.utime(path, (time.time() - 60,) * 2)
        return path

    def write_feeds(self, feeds):
        for feed, rows in feeds.items():
            self.write(f"{feed}/all.csv", rows)
        return self

    def feed(self, name):
        """The rows of a feed's CSV files, which must have a `date`."""
        files = sorted((self.root / "feeds" / name).glob("*.csv"))
        return pd.concat(pd.read_csv(path, parse_dates=["date"]) for path in files)

    def configure(self, toml):
        (self.root / "bankrisk.toml").write_text(toml, encoding="utf-8")
        return self

    def only(self, *mart_names, models=None):
        """Make later runs quicker: no audits, Parquet or report, and only these marts and models if named."""
        every_model = {model.name for model in MODELS}
        assert set(models or ()) <= every_model
        left_out = every_model - set(every_model if models is None else models)
        self.runner = Skipping(
            {"audit": [], "parquet": None, "report": None} | dict.fromkeys(left_out, Work(0))
        )
        # A run finds the one before it in `runs`.
        self.marts = with_what_they_read([*mart_names, "runs"]) if mart_names else marts()
        return self

    def unchecked(self):
        """Make later runs take every row as sound. Even on one row, the expectations are slow."""
        self.is_checked = False
        return self

    def screen(self):
        """Load and screen, and stop there. `stored` reads the result."""
        with suppress(Screened):
            run_pipeline(self.root, runner=UntilScreened())
        return self

    def stored(self, sql):
        """Rows from the warehouse itself, where `loads` and `quarantine` stand for those marts' SELECTs."""
        selects = [f"{m.name} as (\n{m.select}\n)" for m in marts() if m.name in ("loads", "quarantine")]
        with closing(connect(Workspace(self.root).warehouse, read_only=True)) as warehouse:
            return warehouse.execute(f"with {', '.join(selects)} {sql}").fetchall()

    def run(self, as_of=None, **options):
        checks = nullcontext() if self.is_checked else patch("flows.screening.stage.quarantine_bad_rows")
        with checks, publishing_only(self.marts):
            run_pipeline(self.root, as_of, self.runner, **options)
        assert self._published_codes() <= declared_flags().keys(), "declare it in sql/flags.toml"
        return self

    def _published_codes(self):
        """Every flag and status in the marts. A run's own status is of another kind."""
        with open_marts(Workspace(self.root)) as published:
            columns = published.connection.execute(
                """select table_name, column_name from duckdb_columns()
                where database_name = 'marts' and table_name <> 'runs'
                and column_name ~ '(.*_)?(flags|status)'"""
            ).fetchall()
            texts = union_all(f"select distinct {column} from {table}" for table, column in columns)
            rows = published.connection.execute(texts).fetchall() if columns else []
        return {code for (text,) in rows if text is not None for code in text.split(",")}

    def backfill(self, start, end, *banks, force=False):
        return self.run(scope=Scope(date.fromisoformat(start), date.fromisoformat(end), banks, force))

    def withdraw(self, name):
        return self.run(withdrawn_file=name)

    def published_bytes(self):
        files = (self.root / "published").rglob("*.*")
        return {path.name: hashlib.sha256(path.read_bytes()).hexdigest() for path in files}

    def units_computed(self):
        return json.loads(self.value("select arg_max(units_computed, run_id) from runs"))

    def rows(self, sql):
        with open_marts(Workspace(self.root)) as published:
            return published.connection.execute(sql).fetchall()

    def row(self, sql):
        (only,) = self.rows(sql)
        return only

    def value(self, sql):
        (only,) = self.row(sql)
        return only

    def frame(self, sql):
        with open_marts(Workspace(self.root)) as published:
            return published.connection.execute(sql).df()

    def kept_marts(self, run_id=None):
        """The exact rows and types of what the history keeps, as they stand or as a run published them."""
        with open_publication(Workspace(self.root), run_id) as published:
            return {
                mart.name: published.table(f"from {mart.name} order by {', '.join(mart.key)}")
                for mart in self.marts
                if mart.history
            }

    def last_run_id(self):
        return self.value("select max(run_id) from runs")

    def figures(self, skip=HISTORY_MARTS):
        with open_marts(Workspace(self.root)) as published:
            return {
                mart.name: published.frame(f"from {mart.name} order by {', '.join(mart.key)}")
                for mart in self.marts
                if mart.name not in skip
            }


class Witness:
    """Notes each publication of a folder as it stands, to compare with its history later."""

    def __init__(self, folder):
        self.folder, self.seen = folder, {}

    def look(self):
        self.seen.setdefault(self.folder.last_run_id(), self.folder.kept_marts())

    def assert_all_come_back(self):
        assert len(self.seen) > 1
        for run_id, seen in self.seen.items():
            recorded = self.folder.kept_marts(run_id)
            assert [name for name in seen if not recorded[name].equals(seen[name])] == [], run_id


def assert_same_figures(actual, expected):
    """Two results of `Folder.figures` agree to 1e-9, as the warehouse promises."""
    assert actual.keys() == expected.keys()
    for name, frame in expected.items():
        # Most marts are the same to the last bit, and that is far quicker to see.
        if actual[name].equals(frame):
            continue
        # pandas cannot tell the type of a column that is all blank, and spells its blanks differently.
        blank = [column for column in frame if frame[column].count() == actual[name][column].count() == 0]
        both = (rows.drop(columns=blank) for rows in (actual[name], frame))
        pd.testing.assert_frame_equal(*both, check_dtype=False, rtol=1e-9, atol=1e-12, obj=name)


def without_bad_prices(feeds):
    """A simulated system's feeds, fit for `Folder.unchecked`."""
    prices = feeds["prices"]
    return feeds | {"prices": prices[(prices.close > 0) & prices.bank_id.isin(feeds["banks"].bank_id)]}


def random_prices(bank_id="A", n_days=300, start="2019-01-01", seed=0, **columns):
    closes = 100 * np.exp(np.cumsum(np.random.default_rng(seed).normal(0, 0.015, n_days)))
    dates = pd.bdate_range(start, periods=n_days)
    return pd.DataFrame({"bank_id": bank_id, "date": dates, "close": closes.round(4), **columns})
