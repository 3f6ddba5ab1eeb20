import re
import tomllib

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


@pytest.mark.parametrize(
    ("thresholds", "advice"),
    [
        ("failure_probability = { critical = 10 }", "For 10%, write 0.1"),
        ("failure_probability = { watch = 1 }", "For 1%, write 0.01"),
        ("failure_probability = { watch = 0 }", "above 0 and below 1"),
        ("npl_ratio = { watch = 0.05, critical = 20 }", "For 20%, write 0.2"),
        ("rising_failure_probability = { watch = 0.5 }", "For a rise of 50%, write 1.5"),
        ("falling_dd = { watch = 33 }", "For 33%, write 0.33"),
        ("falling_dd = { watch = -0.33 }", "above 0"),
        ("below_peers = { watch = 60 }", "For 60%, write 0.6"),
        ("capital_charge = { watch = 8 }", "For 8%, write 0.08"),
        ("basel_zone = { watch = 0.02 }", "For 2% of the days, write 5"),
        ("basel_zone = { watch = 251 }", "from 1 to 250"),
        ("capital_ratio = { watch = 0.1 }", "For capital of 10% against a minimum of 8%, write 1.25"),
        (
            "capital_ratio = { watch = 1.25, critical = 0.08 }",
            "capital of 8% against a minimum of 8%, write 1",
        ),
        ("capital_ratio = { watch = 12 }", "For capital of 12% against a minimum of 8%, write 1.5"),
        ("capital_ratio = { watch = 125 }", "For 125% of the minimum, write 1.25"),
        ("hidden_losses = { watch = 300 }", "For 300%, write 3"),
        ("low_dd = { watch = 200 }", "standard deviations"),
        ("low_book_dd = { watch = 5000 }", "standard deviations"),
        ("low_z_score = { watch = 5000 }", "standard deviations"),
        ("stale_prices = { watch = 0 }", "days"),
        ("stale_statement = { watch = 0.5 }", "days"),
        ("stale_rate = { watch = -400 }", "days"),
    ],
)
def test_a_threshold_that_means_nothing_is_refused_with_what_was_meant(read, thresholds, advice):
    with pytest.raises(InputError, match=rf"{thresholds.split()[0]}\.\w+ is .*{re.escape(advice)}"):
        read(f"alerts.{thresholds}")


def test_every_rule_in_the_wrong_unit_is_named_at_once(read):
    with pytest.raises(
        InputError, match=r"failure_probability\.watch.*npl_ratio\.watch.*capital_ratio\.watch"
    ):
        read(
            """[alerts]
            npl_ratio = { watch = 5, warning = 10, critical = 20 }
            failure_probability = { watch = 1, warning = 3, critical = 10 }
            capital_ratio = { watch = 0.10, warning = 0.09, critical = 0.08 }"""
        )


@pytest.mark.parametrize(
    "thresholds",
    [
        "low_dd = { watch = 3.09, warning = 0, critical = -1 }",
        "low_z_score = { watch = 50, critical = -1 }",
        "capital_ratio = { watch = 3, warning = 0.25, critical = 0 }",
        "falling_dd = { watch = 0.1, warning = 1, critical = 1.5 }",
        "below_peers = { watch = 1, critical = 0 }",
        "capital_charge = { watch = 0.08, critical = 1.5 }",
        "hidden_losses = { watch = 10, warning = 0.5, critical = 0 }",
        "rising_failure_probability = { watch = 1, critical = 100 }",
        "stale_prices = { watch = 1, critical = 99999 }",
    ],
)
def test_an_unusual_threshold_that_means_something_is_kept(read, thresholds):
    ((rule, written),) = tomllib.loads(thresholds).items()
    assert read(f"alerts.{thresholds}").alerts.rules[rule] == written
