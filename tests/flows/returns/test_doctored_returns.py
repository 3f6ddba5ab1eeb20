"""The targets for the checks, on US banks that the limits were not chosen on."""

import pytest

from benchmarks.return_checks import detection, read_returns


@pytest.mark.slow
def test_most_material_changes_are_questioned_and_few_honest_returns(shared_data):
    source = shared_data / "us-banks-2001-2020"
    returns = read_returns(source)
    material, untouched = detection(source, returns[returns["bank_id"].astype(int) % 5 == 1])
    assert len(material) > 300
    assert material["is_questioned"].mean() >= 0.9
    assert untouched["is_questioned"].mean() <= 0.03
