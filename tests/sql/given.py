"""Testing a rule on a few given rows, with no files, screening or models."""

from contextlib import contextmanager
from datetime import date
from itertools import count

import pandas as pd
import pyarrow as pa

from flows.common.feeds import FEEDS
from flows.common.graph import sql_graph
from flows.common.sql import Query
from flows.modelling.failure import build_failure_risk
from flows.modelling.registry import BUILDERS
from flows.settings import Settings
from flows.warehouse.core import build_table, define_macros
from flows.warehouse.database import Database, connect
from flows.warehouse.migrations import migrate
from riskmodels.failure import shipped_model


def statement(period_end, published_on=None, assets=1000.0, equity=100.0, **items):
    """With no date of publication, it is public 45 days after its period."""
    totals = {"total_assets": assets, "total_equity": equity}
    return {"period_end": period_end, "published_on": published_on} | totals | items


def closes(*prices, start="2020-01-06", **columns):
    """One price for each weekday. A list in `columns` has one value for each."""
    days = pd.bdate_range(start, periods=len(prices)).strftime("%Y-%m-%d")
    return [
        {"date": day, "close": float(price)}
        | {name: values[n] if isinstance(values, list) else values for name, values in columns.items()}
        for n, (day, price) in enumerate(zip(days, prices, strict=True))
    ]


def calm(n_days, level=100):
    """Closes that move by 1% each day, up and down in turn."""
    return [level * (1.01 if day % 2 else 1) for day in range(n_days)]


class Rules:
    """Every table of the graph, empty. `given` puts rows in some, and `rows` builds another from them."""

    def __init__(self):
        self._database = Database(connect())
        self._database.execute("attach ':memory:' as warehouse; use warehouse")
        migrate(self._database)
        define_macros(self._database)
        self._database.execute(
            """create schema core; create schema risk; create schema mart;
            create schema if not exists screened;
            create table screened.known_banks (alias varchar, bank_id varchar);
            create table screened.row_outcomes (load_id integer, row_no integer, outcome varchar);
            insert into meta.runs (run_id, status, command, started_at, code_version, settings)
            values (1, 'running', 'run', '2020-01-01', '', '{}')"""
        )
        for feed in FEEDS:
            self._database.execute(
                f"""create table screened.{feed} as select *, 0::bigint as position from raw.{feed};
                create view screened.valid_{feed} as from screened.{feed}"""
            )
        self._database.execute(
            """alter table meta.loads rename to real_loads;
            create table meta.loads as select 1 as load_id, 1 as arrival_run_id, 'a.csv' as file
            union all select 2, 2, 'b.csv'"""
        )
        self._start()
        for name in sql_graph().upstream(name for name in sql_graph().nodes if name.startswith("core.")):
            self._build(name)

    def _start(self):
        self._given, self._built, self._positions = set(), set(), count(1)
        self.settings()

    @contextmanager
    def undoing(self):
        self._database.connection.begin()
        try:
            yield self
        finally:
            self._database.connection.rollback()
            self._start()

    def settings(self, as_of=None, **sections):
        """Periods are quarters unless the settings say otherwise."""
        self._settings = Settings.model_validate({"periods": {"frequencies": ["quarter"]}} | sections)
        self._database = Database(
            self._database.connection,
            self._settings.sql_parameters() | {"requested_as_of": as_of, "patch_from": date.min},
            self._settings.declarations,
        )
        for item in self._settings.declarations.items:
            self._database.execute(
                f"alter table screened.statements add column if not exists {item.stored_name} double"
            )
        self._built = set()
        return self

    def given(self, table, *rows):
        """A column that a row lacks is null. A feed's rows are bank A's, from the first load, in order."""
        feed = FEEDS.get(table.removeprefix("screened."))
        if feed:
            ours = {"load_id": 1} | ({"bank_id": "A"} if "bank_id" in feed.key else {})
            places = ("position", "row_no", "line")
            rows = [ours | dict.fromkeys(places, next(self._positions)) | row for row in rows]
            stored_name = self._settings.declarations.feeds[feed.name].stored_name
            rows = [{stored_name(name): value for name, value in row.items()} for row in rows]
        names = dict.fromkeys(name for row in rows for name in row)
        self._database.append(table, pa.table({name: [row.get(name) for row in rows] for name in names}))
        self._given.add(table)
        self._built = set()
        return self

    def rows(self, table, columns, where="true"):
        """Tuples in order, with dates as text. With one column, its values."""
        for name in self._needed(table):
            self._build(name)
        select = Query(f"select {columns} from {table} where {where} order by all")
        found = [
            tuple(str(value) if isinstance(value, date) else value for value in row.values())
            for row in self._database.rows(select)
        ]
        return [row[0] if len(row) == 1 else row for row in found]

    def row(self, table, columns, where="true"):
        (only,) = self.rows(table, columns, where)
        return only

    def _needed(self, table):
        """Core tables that nothing given reaches are there already, and empty."""
        graph, reached = sql_graph(), set(self._given)
        for name in graph.upstream([table]):
            is_empty = name.startswith("core.") and graph.reads(name) and not graph.reads(name) & reached
            if name not in self._given and not is_empty:
                if name in graph.nodes:
                    reached.add(name)
                if name not in self._built:
                    yield name

    def _build(self, name):
        if name == "risk.failure_risk":
            build_failure_risk(self._database, self._settings, shipped_model())
        elif name in sql_graph().nodes and (builder := BUILDERS.get(sql_graph().nodes[name].stage)):
            # It makes all the stage's tables at once, so it waits for the last.
            if name == f"risk.{sql_graph().nodes[name].stage}":
                builder(self._database, self._settings)
        elif name in sql_graph().nodes:
            build_table(self._database, sql_graph().nodes[name])
        self._built.add(name)
