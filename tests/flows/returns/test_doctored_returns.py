"""The targets for the checks, on all the US banks. The limits were chosen on them, so this is in sample."""

import pytest

from benchmarks.return_checks import detection, read_returns


@pytest.mark.slow
def test_most_material_changes_are_questioned_and_few_honest_returns(shared_data):
    source = shared_data / "us-banks-2001-2020"
    material, untouched = detection(source, read_returns(source))
    assert len(material) > 1000
    assert material["is_questioned"].mean() >= 0.9
    assert untouched["is_questioned"].mean() <= 0.03
