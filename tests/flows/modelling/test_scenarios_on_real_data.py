"""Projections on large US banks, and the demo's. The limits are the project's targets."""

from datetime import date

import pytest

from riskmodels.scenarios import default_link
from tests.workspaces import Folder

OTHERS = """Scenario,Quarter,Real GDP growth (%),Unemployment rate (%)
flat,1,2,4.1
flat,12,2,4.1
growth alone,1,-4,
"""


@pytest.fixture
def large_banks(shared_data, tmp_path):
    folder = Folder.copy_of(shared_data / "us-large-2005-2024", tmp_path / "us")
    folder.write("scenarios/fed.csv", (folder.root / "scenario.csv").read_text())
    folder.write("scenarios/others.csv", OTHERS)
    return folder.only("fact_sector_projection", "fact_npl_link", "fact_npl_replay", models=[])


@pytest.mark.slow
def test_a_flat_scenario_is_calm_and_the_federal_reserves_is_severe(large_banks):
    peaks = dict(
        large_banks.run().rows("select scenario[:4], max(npl_ratio) from fact_sector_projection group by all")
    )
    assert peaks["flat"] < 0.02
    assert 0.04 <= peaks["fed_"] <= 0.12
    of_fed = "scenario like 'fed%'"
    assert (
        0.03
        <= large_banks.value(f"select loss_rate from fact_sector_projection where {of_fed} and quarter = 9")
        <= 0.09
    )
    assert large_banks.row(
        f"""select min(statement_date)::varchar, max(actual_npl_ratio), max(replayed_npl_ratio)
        from fact_npl_replay where {of_fed}"""
    ) == ("2007-12-31", pytest.approx(0.073, abs=0.001), pytest.approx(0.046, abs=0.001))


@pytest.mark.slow
def test_the_default_link_is_the_one_fitted_to_2019(large_banks):
    links = large_banks.run(date(2020, 2, 29)).rows(
        """select link_source, persistence, per_gdp_growth, per_unemployment from fact_npl_link
        where scenario in ('flat', 'growth alone') order by scenario"""
    )
    for (source, *fitted), has_unemployment in zip(links, (True, False), strict=True):
        expected = list(vars(default_link(has_unemployment=has_unemployment)).values())[:3]
        assert (source, fitted) == ("fitted", pytest.approx(expected, abs=0.006))


def test_the_demo_has_breaches_and_cascades_and_its_sector_adds_up(demo):
    assert demo.value("select count(distinct bank_id) from fact_projection where shortfall > 0") > 0
    assert demo.value("select max(n_failed) from fact_contagion") > 0
    assert demo.value("select count(distinct days_survived) from fact_liquidity_stress") > 2
    banks = demo.frame(
        """select country, any_value(breaking_multiple) as multiple, sum(credit_loss) as loss
        from fact_projection inner join dim_bank using (bank_id) group by country, bank_id"""
    )
    for country, multiple, loss in demo.rows(
        "select country, max(breaking_multiple), sum(credit_loss) from fact_sector_projection group by 1"
    ):
        assert multiple is None or multiple in set(banks.multiple[banks.country == country])
        assert 0 < loss <= banks.loss[banks.country == country].sum() * (1 + 1e-9)
