import re

import pytest

from flows.errors import InputError
from flows.settings import Settings, read_settings, settings_template


@pytest.fixture
def read(tmp_path):
    def settings(content):
        path = tmp_path / "bankrisk.toml"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_settings(path)

    return settings


def test_the_template_changes_nothing_and_each_of_its_lines_works_uncommented(read):
    template = settings_template()
    assert read(template).model_dump() == Settings().model_dump()
    sections = template[: template.index("# [[")]
    uncommented = read(re.sub(r"(?m)^# (\w+ = )", r"\1", sections))
    assert uncommented.market_risk.model_fields_set == set(type(uncommented.market_risk).model_fields)
    assert uncommented.alerts.model_dump() == Settings().alerts.model_dump()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            "[market_risk]\nwindo = 100",
            "unknown setting `market_risk.windo`. Did you mean `market_risk.window`",
        ),
        ("vol_window = 100", "Did you mean `default_risk.vol_window`"),
        ('market_risk.window = "long"', '`market_risk.window` has "long": should be a valid integer'),
        ('market_risk.methods = ["var"]', "must be one of historical"),
        ("market_risk.levels = [99]", "level"),
        ("default_risk.vol_window = 100", "min_returns (120) must not exceed vol_window"),
        ("alerts.low_dd = { watch = 1, critical = 2 }", "low_dd must fall from watch to critical"),
        ("alerts.low_dd = { red = 1 }", "alerts.low_dd.red"),
        ("[feeds\n", "not valid TOML"),
        ("[postgres]\n[dask]\n[postgres]\n", "already has that section further up"),
        ("# \u00e9".encode("cp1252"), "not UTF-8"),
        ('[[downloads]]\nfeed = "rates"\nurl = "https://a.example"', "`downloads.file` is missing"),
        ('[[downloads]]\nfeed = "rates"\nurl = "https://a.example"\nfile = "../../x.csv"', "downloads.file"),
    ],
)
def test_a_mistake_is_named(read, content, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read(content)


@pytest.mark.parametrize(
    "url",
    [
        "https://me:SECRET@a.example/x",
        "https://a.example/SECRET",
        "https://me:SECRET/1@a.example",
        "ftp://SECRET",
    ],
)
def test_a_secret_written_into_an_address_reaches_neither_the_record_nor_a_message(read, url):
    try:
        shown = read(f'[webhook]\nurl = "{url}"\nheaders = {{ Key = "SECRET" }}').model_dump_json()
    except InputError as error:
        shown = str(error)
    assert "url" in shown
    assert "SECRET" not in shown
