"""`bankrisk dashboard`, without Superset. tests/dashboards/ has the test in a real one."""

import shutil
import zipfile
from contextlib import closing

import duckdb
import pytest
import yaml

from flows.commands.dashboard import write_dashboard
from flows.common.sql import literal
from flows.common.workspace import Workspace
from flows.errors import InputError
from tests.workspaces import Folder

DATABASE, DASHBOARD = "databases/marts", "dashboards/bank_risk"


def fit(folder, tmp_path, url=None, title="Bank risk"):
    """The archive's documents, by names like `charts/watchlist`."""
    write_dashboard(Workspace(folder.root), tmp_path / "dashboard.zip", url, title)
    with zipfile.ZipFile(tmp_path / "dashboard.zip") as archive:
        return {
            name.removeprefix("dashboard/").removesuffix(".yaml"): yaml.safe_load(archive.read(name))
            for name in archive.namelist()
        }


def with_marts_of(source, root):
    workspace = Workspace(Folder(root).root)
    workspace.published.mkdir()
    shutil.copyfile(Workspace(source.root).marts, workspace.marts)
    return Folder(root)


def test_each_dataset_gives_the_columns_and_metrics_that_it_declares(unlisted, tmp_path):
    documents = fit(unlisted, tmp_path)
    datasets = [document for name, document in documents.items() if name.startswith("datasets/")]
    assert datasets
    with closing(duckdb.connect()) as connection:
        for dataset in datasets:
            rows = connection.sql(dataset["sql"])
            assert sorted(rows.columns) == sorted(column["column_name"] for column in dataset["columns"])
            for metric in dataset["metrics"]:
                assert len(rows.aggregate(metric["expression"]).fetchall()) == 1


def test_the_median_of_a_few_odd_banks_is_not_drawn_as_the_sectors(unlisted, tmp_path):
    metrics = {
        m["metric_name"]: m["expression"] for m in fit(unlisted, tmp_path)["datasets/bank_history"]["metrics"]
    }
    medians = ", ".join(metrics[f"median_{name}_ratio"] for name in ("risk_based", "leverage", "npl"))
    banks = "(values (0.125::double, null, null), (0.125, null, null), (null, 0.63, 0.4))"
    assert duckdb.sql(
        f"select {medians} from {banks} as banks (risk_based_ratio, leverage_ratio, npl_ratio)"
    ).fetchall() == [(0.125, None, None)]


def test_superset_may_read_the_marts_whatever_their_folder_is_called_and_no_other_file(unlisted, tmp_path):
    folder = with_marts_of(unlisted, tmp_path / "country=KE" / "O'Neil, [1]")
    documents = fit(folder, tmp_path)
    with closing(duckdb.connect()) as connection:
        for name, value in documents[DATABASE]["extra"]["engine_params"]["connect_args"]["config"].items():
            connection.execute(f"set {name} = {literal(value)}")
        countries = connection.sql(documents["datasets/banks"]["sql"]).select("country").fetchall()
        assert sorted(countries) == folder.rows("select country from dim_bank order by country")
        with pytest.raises(duckdb.PermissionException):
            connection.execute("from read_blob(?)", [str(tmp_path / "dashboard.zip")])


@pytest.mark.slow
def test_a_new_run_is_read_while_an_earlier_connection_is_still_open(unlisted, accounts_only, tmp_path):
    folder = with_marts_of(unlisted, tmp_path / "workspace")
    marts, banks = Workspace(folder.root).marts, fit(folder, tmp_path)["datasets/banks"]["sql"]
    with closing(duckdb.connect()) as earlier, closing(duckdb.connect()) as later:
        assert len(earlier.sql(banks)) == 3
        shutil.copyfile(Workspace(accounts_only.root).marts, tmp_path / "next").replace(marts)
        assert len(later.sql(banks)) == 7


@pytest.mark.parametrize(
    ("url", "expected"),
    [
        ("postgresql://reader@db/risk", "postgresql://reader:XXXXXXXXXX@db/risk"),
        ("postgres://reader:se@cret@[::1]:5433/risk", "postgresql://reader:XXXXXXXXXX@[::1]:5433/risk"),
        (
            "postgresql://reader@db/risk?password=secret&sslmode=require&sslpassword=secret",
            "postgresql://reader:XXXXXXXXXX@db/risk?sslmode=require",
        ),
    ],
)
def test_no_password_is_written(unlisted, tmp_path, url, expected):
    assert fit(unlisted, tmp_path, url)[DATABASE]["sqlalchemy_uri"] == expected
    assert b"cret" not in (tmp_path / "dashboard.zip").read_bytes()


@pytest.mark.parametrize(
    "url", ["", "host=db password=secret", "postgresql://db/risk", "postgresql://reader:12/secret@db/risk"]
)
def test_a_url_that_cannot_be_read_is_refused_and_not_shown(unlisted, tmp_path, url):
    with pytest.raises(InputError, match="--postgres is not valid") as refusal:
        fit(unlisted, tmp_path, url)
    assert "secret" not in str(refusal.value)


def test_ids_are_the_same_until_the_title_or_the_content_differs(unlisted, tmp_path):
    def ids(*options):
        documents = fit(unlisted, tmp_path, *options)
        return {name: document["uuid"] for name, document in documents.items() if "uuid" in document}

    first, moved = ids(), ids("postgresql://reader@db/risk")
    assert ids() == first
    assert set(ids(None, "Another").values()).isdisjoint(first.values())
    assert moved[DASHBOARD] == first[DASHBOARD]
    assert moved[DATABASE] != first[DATABASE]


def test_what_cannot_be_fitted_is_refused_with_its_cause(unlisted, folder, tmp_path):
    with pytest.raises(InputError, match="Nothing has been published"):
        fit(folder, tmp_path)
    with pytest.raises(InputError, match="--title needs a letter"):
        fit(unlisted, tmp_path, title="?")
    with pytest.raises(InputError, match="Give another --output"):
        write_dashboard(Workspace(unlisted.root), tmp_path, None, "Bank risk")
    older = with_marts_of(unlisted, tmp_path / "older")
    with duckdb.connect(Workspace(older.root).marts) as marts:
        marts.execute("drop table mart.latest_period")
    with pytest.raises(InputError, match="earlier release"):
        fit(older, tmp_path)
