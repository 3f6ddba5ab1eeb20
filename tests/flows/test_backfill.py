from dataclasses import replace

import pytest

from flows import pipeline
from flows.common.progress import watching
from flows.errors import InputError
from flows.modelling import var_forecasts
from flows.sample import Scenario, simulate
from tests.workspaces import QUICK_SETTINGS, Folder, assert_same_figures, random_prices, without_bad_prices

SYSTEM = simulate(Scenario(n_banks=6, years=3))
BANK = SYSTEM.feeds["prices"].bank_id.iloc[0]
DATED = {"bank_period": "period_end", "fact_default_risk": "period_end", "fact_var_daily": "date"}


def simulated(root):
    return Folder(root).configure(QUICK_SETTINGS).write_feeds(without_bad_prices(SYSTEM.feeds)).unchecked()


def split(figures, start, end, bank=None):
    """The rows inside a range, and the others."""
    parts = {}, {}
    for mart, column in DATED.items():
        rows = figures[mart]
        inside = rows[column].between(start, end) & ((rows.bank_id == bank) | (bank is None))
        parts[0][mart], parts[1][mart] = (rows[keep].reset_index(drop=True) for keep in (inside, ~inside))
    return parts


@pytest.mark.slow
def test_backfills_fill_their_range_alone_and_add_up_to_one_full_run(tmp_path):
    whole = simulated(tmp_path / "whole").only().run().figures()
    folder = simulated(tmp_path / "chunks")
    inside, outside = split(folder.backfill("2024-08-10", "2025-02-14").figures(), "2024-08-10", "2025-02-14")
    assert_same_figures(inside, split(whole, "2024-08-10", "2025-02-14")[0])
    assert [len(rows) for rows in outside.values()] == [0, 0, 0]
    assert folder.value("select count(*) from fact_determinant_tests") == 0

    folder.only().backfill("2025-02-15", "2025-12-31").backfill("2023-01-01", "2024-08-09")
    assert_same_figures(folder.figures(), whole)

    # With other settings, the chosen bank's rows in the range change, and no others.
    folder.only(*DATED, "revisions")
    changed = "market_risk.ewma_decay = 0.9\ndefault_risk.vol_window = 200"
    folder.configure(QUICK_SETTINGS + changed).backfill("2025-01-01", "2025-06-30", BANK)
    inside, outside = split(folder.figures(), "2025-01-01", "2025-06-30", BANK)
    assert_same_figures(outside, split(whole, "2025-01-01", "2025-06-30", BANK)[1])
    assert folder.rows("select distinct bank_id from revisions where bank_id is not null") == [(BANK,)]
    assert_same_figures(inside, split(folder.run().figures(), "2025-01-01", "2025-06-30", BANK)[0])


@pytest.mark.slow
def test_a_forced_backfill_shows_progress_and_resumes_where_it_stopped(folder, monkeypatch):
    folder.only("fact_var_daily", models=["var_forecasts"]).write("prices/a.csv", random_prices(n_days=500))
    figures = folder.run().figures()
    model = var_forecasts.MODEL
    in_fours = replace(model, units=replace(model.units, months_in_chunk=4))
    models = [in_fours if one is model else one for one in pipeline.MODELS]
    monkeypatch.setattr(pipeline, "MODELS", models)

    def interrupt(activity):
        if activity == "var_forecasts: 2 of 3 chunks":
            raise KeyboardInterrupt

    with watching(interrupt), pytest.raises(KeyboardInterrupt):
        folder.backfill("2020-01-01", "2020-11-30", force=True)
    # Eleven months by two methods, of which two chunks of four months are done.
    assert folder.backfill("2020-01-01", "2020-11-30", force=True).units_computed()["var_forecasts"] == 2 * 3
    assert folder.backfill("2020-01-01", "2020-11-30", force=True).units_computed()["var_forecasts"] == 2 * 11
    assert_same_figures(folder.figures(), figures)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("2020-02-01", "2020-01-01"), "is after --to"),
        (("2019-01-01", "2020-01-01", "B"), "--bank B: the feeds have no bank"),
        (("2010-01-01", "2011-01-01"), "no data from 2010-01-01 to 2011-01-01"),
    ],
)
def test_a_range_that_cannot_be_meant_is_refused(folder, arguments, message):
    folder.unchecked().write("prices/a.csv", random_prices(n_days=5))
    with pytest.raises(InputError, match=message):
        folder.backfill(*arguments)
