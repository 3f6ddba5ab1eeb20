"""A workspace written by any release opens whole. Its banks are simulated."""

import re
import tarfile
import tomllib
from datetime import date
from importlib.metadata import version
from pathlib import Path

import duckdb
import pandas as pd
import pytest

from flows.commands.explain import print_explanation
from flows.common.workspace import Workspace
from flows.errors import InputError
from flows.settings.file import toml_value
from flows.warehouse.past import open_publication
from flows.warehouse.reader import open_marts, published_marts
from tests.workspaces import Folder

ARCHIVES = sorted(Path(__file__).parent.glob("*.tar.xz"))
# These only grow, so every old row must still be there as it was.
RECORDS = ("loads", "quarantine", "revisions", "input_prices", "input_statements", "input_rates", "dim_bank")


def raw_row_counts(folder):
    with duckdb.connect(folder.root / "warehouse.duckdb", read_only=True) as warehouse:
        tables = warehouse.sql("select table_name from duckdb_tables() where schema_name = 'raw'").fetchall()
        return {name: warehouse.sql(f"select count(*) from raw.{name}").fetchall() for (name,) in tables}


def contents(folder):
    with open_marts(Workspace(folder.root)) as database:
        marts = published_marts(database)
    return {mart.name: (mart, folder.frame(f"from {mart.name}")) for mart in marts}


def with_its_own_defaults(folder, release):
    """Add the settings that the manual gives for keeping that release's behaviour."""
    page = (Path(__file__).parents[2] / "docs" / "upgrading.md").read_text(encoding="utf-8")
    text = (folder.root / "bankrisk.toml").read_text()
    for block in re.findall(rf"(?s)behaviour of {re.escape(release)}:\n\n```toml\n(.*?)```", page):
        for section, values in tomllib.loads(block).items():
            lines = "".join(f"{key} = {toml_value(value)}\n" for key, value in values.items())
            heading = f"[{section}]\n"
            text = text.replace(heading, heading + lines) if heading in text else f"{text}\n{heading}{lines}"
    return folder.configure(text)


def test_this_release_has_its_workspace():
    assert f"{version('bankrisk')}.tar.xz" in [archive.name for archive in ARCHIVES]


@pytest.mark.parametrize("archive", ARCHIVES, ids=lambda path: path.name)
@pytest.mark.slow
def test_a_released_workspace_opens_whole(archive, tmp_path, capsys):
    with tarfile.open(archive) as packed:
        packed.extractall(tmp_path, filter="data")
    folder = Folder(tmp_path / "workspace")
    raw_before, before = raw_row_counts(folder), contents(folder)
    print_explanation(Workspace(folder.root), "B001", date(2025, 12, 31), None)
    assert "Default risk" in capsys.readouterr().out
    last_run_id, last_published = folder.last_run_id(), folder.rows("from bank_period order by all")
    after = contents(with_its_own_defaults(folder, archive.name.removesuffix(".tar.xz")).run())
    assert raw_row_counts(folder).items() >= raw_before.items()

    with open_publication(Workspace(folder.root), last_run_id) as past:
        assert past.connection.execute("from bank_period order by all").fetchall() == last_published
    print_explanation(Workspace(folder.root), "B001", date(2025, 12, 31), None, last_run_id)
    assert f"Published by run {last_run_id} " in capsys.readouterr().out
    with pytest.raises(InputError, match=f"not kept: the history starts with run {last_run_id}"):
        folder.kept_marts(1)

    for name, (old_mart, old) in before.items():
        mart, new = after[name]
        assert mart.key == old_mart.key, name
        assert {(c.name, c.type) for c in mart.columns} >= {(c.name, c.type) for c in old_mart.columns}, name
        kept = old[mart.key].merge(new[old.columns], how="inner")
        if name != "data_quality":
            assert len(kept) == len(old), name
        if name in RECORDS:
            assert len(old), name
            pd.testing.assert_frame_equal(kept, old, check_dtype=False, obj=name)

    # A corrected model may change figures, but then it must say so.
    (_, old), (mart, new) = before["bank_period"], after["bank_period"]
    both = old.merge(new, on=mart.key, suffixes=("_old", ""))
    n_changed = ((both.dd - both.dd_old).abs() > 1e-9 * both.dd.abs()).sum()
    assert both.spread_method.fillna("").tolist() == both.spread_method_old.fillna("").tolist()
    assert both.alert_level.fillna("").tolist() == both.alert_level_old.fillna("").tolist()
    assert both.dd.count() >= both.dd_old.count() > 0
    assert n_changed <= folder.value(
        """select count(*) from revisions
        where run_id = (select max(run_id) from runs) and table_name = 'bank_period' and column_name = 'dd'"""
    )
