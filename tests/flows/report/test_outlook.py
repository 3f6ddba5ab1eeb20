"""What the report says of scenarios and contagion."""

import pytest


@pytest.mark.slow
def test_the_demos_report_has_the_paths_the_breaches_and_the_cascades(open_report, demo):
    page = open_report(demo)
    name, quarter = demo.row(
        """select name, first_breach_quarter from fact_projection inner join dim_bank using (bank_id)
        order by first_breach_quarter, shortfall desc limit 1"""
    )
    assert page.rows("#scenario-breaches")[0][:3] == [name, "Downturn", str(quarter)]
    assert f"Fails the scenario downturn in quarter {quarter}." in page.text("#watchlist")
    first = """select name from fact_contagion inner join dim_bank using (bank_id)
        order by n_failed desc, capital_lost_share desc"""
    assert page.rows("#cascades")[0][0] == demo.rows(first)[0][0]
    assert len(page.charts("#outlook")) == 4
    assert "A scenario is no forecast" in page.text("#outlook")
